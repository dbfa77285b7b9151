/* Shared by post.c, which writes a program afresh, and patch.c, which keeps its text. */
#ifndef PARTC_JOB_POSTER_H
#define PARTC_JOB_POSTER_H

#include "back/write.h"
#include "base/buffer.h"
#include "job/post.h"
#include "pass/pass.h"

struct poster {
    struct line_sink lines;
    struct sink tee;
    struct context *context;
    struct input *input;
    const struct post_options *options;
    struct post *post;
    struct skew skew;
    double patched_resolution; /* 0 unless the text is being patched */
    struct buffer text;        /* that has not been handed on */
    struct output *output;     /* NULL to keep all of the text */
    struct read_back *read_back;
    struct sequence_plan *sequences;
    struct feed_source *feeds; /* may be NULL */
    struct sink *read_back_input, *passes;
};

struct pass_options poster_pass_options(const struct poster *poster, bool flat);
/* `text` is as in read_back_options. */
bool poster_open_read_back(struct poster *poster, const struct source *text);

/* Whether a pass is to change the path or the feeds. */
bool poster_has_pass(const struct poster *poster);

enum patch_outcome { PATCH_DONE, PATCH_REFUSED, PATCH_NOT_FOR_IT, PATCH_IMPOSSIBLE };

/* After the last two outcomes nothing has been written or said; `attempt` has the reason. */
enum patch_outcome post_own_text(const struct poster *model, struct context *attempt);
void post_explain_rewriting(struct context *context, const struct context *attempt);

#endif
