/* How each format is told from its text, and read. */
#ifndef PARTC_READ_FORMAT_H
#define PARTC_READ_FORMAT_H

#include "control/format.h"
#include "read/apt/read.h"
#include "read/gcode/read.h"

/* A program with no jumps, loops or calls, which is read piece by piece in constant memory. */
struct streaming {
    const struct dialect *dialect;
    struct program *program; /* gets its name, number and variables, but no statements */
    struct apt_options apt;
    batch_query *batch_terms; /* of the sink; NULL if it takes no batches */
    /* Whole lines. NULL at the end, or after a diagnostic. */
    const struct source *(*next_piece)(void *data);
    void *data;
};

struct format_reader {
    bool (*is_likely)(const struct source *first_piece); /* NULL for G-code, which is all else */
    /* The whole text. NULL after an error. */
    struct program *(*read)(struct context *context, const struct source *source,
                            const struct read_options *options);
    /* Sends the statements and finishes the sink. NULL for a format that is always short. */
    bool (*stream)(struct context *context, const struct streaming *streaming, struct sink *sink);
};

enum format_kind format_of_text(const struct source *first_piece);
const struct format_reader *format_reader_of(const struct dialect *dialect);

#endif
