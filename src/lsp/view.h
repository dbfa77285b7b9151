/* One file as the editor shows it and as the compiler reads it, and the way between the places in
 * the two. They differ where a typographic sign was made plain or an invisible one dropped. */
#ifndef PARTC_LSP_VIEW_H
#define PARTC_LSP_VIEW_H

#include "lsp/document.h"

typedef LIST(const char *) line_starts;

struct view {
    const struct source *source;
    line_starts shown, read;
};

/* A file that cannot be read as text gives an empty source, and no diagnostic. */
struct view *view_open(struct context *context, const char *path);
/* The line as the compiler reads it, without its end. Lines count from 1. */
struct source view_line(const struct view *view, uint32_t line);
/* The rest of the line that `text` points into, without leading blanks, and cut short if long. */
const char *view_excerpt(struct arena *arena, const char *text);
/* A span of no length. */
struct span view_place(const struct view *view, struct cursor position);
struct range view_range(const struct view *view, struct span span);
/* From the start of one line to the end of another. */
struct range view_lines(const struct view *view, uint32_t first, uint32_t last);

#endif
