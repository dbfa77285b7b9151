/* Reads an APT CL file into actions with constant operands, piece by piece in constant memory. */
#ifndef PARTC_READ_APT_READ_H
#define PARTC_READ_APT_READ_H

#include "ir/program.h"

enum apt_units { APT_UNITS_UNKNOWN, APT_UNITS_MM, APT_UNITS_INCH };
/* Which way a CIRCLE turns about its vector. */
enum apt_circles { APT_CIRCLES_UNKNOWN, APT_CIRCLES_CW, APT_CIRCLES_CCW };

/* What is unknown is told from the text. */
struct apt_options {
    enum machine_kind kind;
    enum apt_units units; /* until a UNITS record */
    enum apt_circles circles;
};

bool apt_is_likely(const struct source *first_piece);
/* Settles the kind and the units from the start of a file. The program has no statements. */
struct program *apt_survey(struct context *context, const struct source *first_piece,
                           struct apt_options *options);

struct apt_reader;

struct apt_reader *apt_open(struct context *context, const struct apt_options *options,
                            struct sink *sink);
/* `piece` holds whole lines. False once reading on is of no use. */
bool apt_feed(struct apt_reader *reader, const struct source *piece);
/* Must follow apt_open. Finishes the sink, unless there was an error or `is_complete` is false. */
bool apt_close(struct apt_reader *reader, bool is_complete);

#endif
