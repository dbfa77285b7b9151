/* The whole report as one HTML page that needs no other file. */
#ifndef PARTC_PLOT_PAGE_H
#define PARTC_PLOT_PAGE_H

#include "plot/toolpath.h"

/* An operation's measurements under a heading. */
struct page_entry {
    const char *heading;
    const struct operation *operation;
};

struct page {
    const struct context *context; /* for its warnings */
    const struct picture *picture;
    const char *subtitle;
    const char *summary; /* lines of text */
    LIST(struct page_entry) entries;
    const char *entry_title;         /* heads the column of the entries' headings */
    const struct toolpath *toolpath; /* with its listing; NULL if there is no one program */
};

void page_write(const struct page *page, struct buffer *html);

#endif
