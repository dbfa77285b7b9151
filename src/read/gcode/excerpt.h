/* A long program with a little flow is held as an outline. Each piece of its file that has no flow,
 * no variables and no target of a jump stays in the file, and one block stands for it. */
#ifndef PARTC_READ_GCODE_EXCERPT_H
#define PARTC_READ_GCODE_EXCERPT_H

#include "base/source.h"
#include "read/gcode/recognise.h"

struct excerpt {
    struct source_stream *stream;
    struct source_mark mark;
    uint32_t line_count;
    bool is_held; /* it is read with the rest after all */
};

/* As nc_read_settling. `likely` is what the evidence settles the options to. The stream must
 * outlast the program. */
struct program *nc_read_outline(struct context *context, struct source_stream *stream,
                                struct evidence *evidence, const struct read_options *likely,
                                struct read_options *options);
/* As nc_feed, for a reader that streams. */
bool nc_feed_excerpt(struct nc_reader *reader, const struct excerpt *excerpt);

#endif
