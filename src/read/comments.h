/* What a program's comments say of its tools and its stock: ours, and those of CAM systems. */
#ifndef PARTC_READ_COMMENTS_H
#define PARTC_READ_COMMENTS_H

#include "ir/program.h"

struct kept_comment {
    const char *text;
    uint32_t line;
};

/* Start with `{.context = context}`. The program's units are known only after all of its text. */
struct comments {
    struct context *context;
    const struct source *source;
    LIST(struct kept_comment) kept;
};

/* Takes each piece of the text in turn. */
void comments_gather(struct comments *comments, const struct source *piece);
/* Gives the program its tools and its stock. A comment that is not understood says nothing. */
void comments_apply(const struct comments *comments, struct program *program);
/* The second half of that. */
void comments_find_stock(const struct comments *comments, struct program *program);

#endif
