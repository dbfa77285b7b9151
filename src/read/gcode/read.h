/* Reads the G-code of any control into the IR: assignments, flow, routines and calls, and a
 * STATEMENT_BLOCK for each block of words. Expressions keep their written form, in degrees.
 *
 * The main program comes first, then each subprogram between ROUTINE and END_ROUTINE. Local
 * subprograms (M97) and repeated sections are routines too. Loops that the IR lacks become WHILE,
 * or a LABEL and a JUMP. A block number is a LABEL only if something may refer to it. */
#ifndef PARTC_READ_GCODE_READ_H
#define PARTC_READ_GCODE_READ_H

#include "ir/path/batch.h"
#include "ir/program.h"

struct dialect;

/* What a length without a decimal point means, on a control where that is a setting. */
enum integers { INTEGERS_UNKNOWN, INTEGERS_UNITS, INTEGERS_INCREMENTS };

struct read_options {
    const struct dialect *dialect; /* told from the text if NULL */
    enum machine_kind kind;        /* likewise, if unknown */
    enum integers integers;        /* likewise */
};

/* Also reads the subprograms that lie beside the file. NULL after an error. */
struct program *nc_read(struct context *context, const struct source *source,
                        const struct read_options *options);

/* An empty program, for options that are all settled. */
struct program *nc_create_program(struct arena *arena, const struct read_options *options);

struct nc_reader;

/* For a program with no jumps, loops or calls: sends its statements as they are read, piece by
 * piece. Fills in the program's name, number and variables, but not its statements. */
struct nc_reader *nc_open(struct context *context, const struct dialect *dialect,
                          struct program *program, struct sink *sink);
/* Lets the reader send batches, on the terms that `query` gets from the sink. */
void nc_allow_batches(struct nc_reader *reader, batch_query *query);
/* `piece` holds whole lines. False once reading on is of no use. */
bool nc_feed(struct nc_reader *reader, const struct source *piece);
/* Finishes the sink, unless there was an error. */
bool nc_close(struct nc_reader *reader);

#endif
