/* The lines of a program that the page shows: all, or the start and the end of a long one. */
#ifndef PARTC_PLOT_TEXT_PANE_H
#define PARTC_PLOT_TEXT_PANE_H

#include "base/buffer.h"
#include "base/source.h"

struct text_pane {
    const char *name; /* of the source whose lines these are; NULL for any */
    uint32_t line_count;
    uint32_t next_line; /* of the text that is added next; 0 while the lines are counted */
    size_t widest;      /* in bytes */
    struct buffer html;
};

/* Reads the stream from its start. */
struct text_pane text_pane_of_stream(struct arena *arena, struct source_stream *stream);
struct text_pane text_pane_of_text(struct arena *arena, const struct buffer *text);
/* The line on which a span is listed; 0 if it is not. */
uint32_t text_pane_line_of(const struct text_pane *text_pane, struct span span);

#endif
