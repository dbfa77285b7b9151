/* Writes the IR as a control's text. */
#ifndef PARTC_BACK_WRITE_H
#define PARTC_BACK_WRITE_H

#include "ir/program.h"
#include "machine/machine.h"

struct dialect;

/* Gets the text line by line, as UTF-8 without the line end. `origin` is that of the statement
 * that the line carries out; a line that moves or assigns has exactly one. */
struct line_sink {
    bool (*take)(struct line_sink *sink, const char *text, size_t length, uint32_t origin);
    /* Many lines of a flat program at once, each with its "\n". May be NULL. */
    bool (*take_many)(struct line_sink *sink, const char *text, size_t length, size_t count);
};

struct write_options {
    const struct dialect *dialect;
    const struct dialect *source; /* of an input program, whose way of running cycles is kept */
    const struct machine *machine;
    bool flat;         /* no variables or flow will come, so each line can leave at once */
    bool keeps_heads;  /* of an input's lines: their numbers, and the modes that they state again */
    bool merges_lines; /* so a number that has no block any more is left out */
    bool moves_nothing; /* so it gets no safe start line, whose codes may shift an offset */
};

/* The sink takes the statements of `program`, with no curves or blocks among them. It adds the
 * header and the safe start line, builds what the control lacks, and refuses what cannot fit. */
struct sink *write_open(struct context *context, const struct program *program,
                        const struct write_options *options, struct line_sink *lines);

#endif
