/* Translates and improves an existing program: input, passes, writer and self-check. */
#ifndef PARTC_JOB_POST_H
#define PARTC_JOB_POST_H

#include "base/output.h"
#include "job/input.h"
#include "verify/post/read_back.h"

struct post_options {
    const struct dialect *dialect; /* to write */
    const struct machine *machine;
    bool flat, fit_arcs;
    bool rewrite;     /* even for the input's own dialect, whose text is otherwise patched */
    double tolerance; /* 0 for the usual */
    struct feed_law law;
    bool feeds_by_removal;
    size_t piece;        /* with a program for each tool: which to write, from 1 */
    struct buffer *dump; /* gets the IR around each pass; may be NULL */
};

struct post {
    struct read_back_result read_back;
    size_t blocks;
    bool has_more_pieces;
    double tolerance;
    bool has_removal; /* the stock and all tools are known */
    double removed_volume, peak_removal;
};

/* Writes to `output`, which the caller may commit if this succeeds. */
bool post_input(struct input *input, const struct post_options *options, struct output *output,
                struct post *post);

#endif
