/* Makes clean lines of text: one kind of line end, no debris of a serial transfer, sound UTF-8. */
#ifndef PARTC_BASE_LINES_H
#define PARTC_BASE_LINES_H

#include "base/buffer.h"
#include "base/context.h"

/* What a quick look at some bytes shows. */
struct census {
    size_t line_feeds, returns;
    bool has_high;   /* bytes beyond ASCII */
    bool has_debris; /* control characters other than tabs and line ends */
};

struct census lines_census(const char *bytes, size_t count);
/* The length of the whole lines at the start of `bytes`. */
size_t lines_whole_length(const char *bytes, size_t count);

struct line_cleaner {
    struct context *context;
    const struct source *source; /* for diagnostics */
    const char *stated_encoding; /* if set, a byte that does not belong to it is an error */
    uint32_t line_count;         /* so far */
    bool after_line_feed;
};

/* Cleans whole lines in place, given their census. False after a diagnostic. */
bool lines_clean(struct line_cleaner *cleaner, struct buffer *text, struct census census);
/* Refuses the next line, of which only the start has been read, if it is too long already. */
bool lines_check_unfinished(struct line_cleaner *cleaner, const char *bytes, size_t count);

#endif
