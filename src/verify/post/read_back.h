/* The self-check of `post`. A second thread reads the written text back, executes it, and compares
 * its moves with the input's, in constant memory. */
#ifndef PARTC_VERIFY_POST_READ_BACK_H
#define PARTC_VERIFY_POST_READ_BACK_H

#include "base/output.h"
#include "sim/summary.h"
#include "verify/post/compare.h"

struct read_back_options {
    const struct dialect *dialect; /* of the written text */
    const struct machine *machine;
    struct compare_options compare;
    /* The whole text of a program that has flow. Otherwise it comes through read_back_add_text. */
    const struct source *text;
    const struct program *patched; /* the input, if the text is its own; else NULL */
    struct output
        *output; /* may be NULL; gets what comes through read_back_add_text, on the second thread */
};

struct read_back_result {
    size_t input_moves;
    double max_error;
    struct summary summary; /* of the written program; its spans are no longer valid */
};

struct read_back;

/* NULL after a diagnostic. */
struct read_back *read_back_open(struct context *context, const struct read_back_options *options);
/* Takes the input's actions, and must be finished. Refuses more once the check has failed. */
struct sink *read_back_input(struct read_back *read_back);
/* Takes whole lines with their ends. False once the check has failed. */
bool read_back_add_text(struct read_back *read_back, const char *text, size_t length);
/* Waits for the verdict, and adds its diagnostics to the context. With `is_complete` false, both
 * programs have been cut short: only a difference that has been found already is reported. */
bool read_back_close(struct read_back *read_back, bool is_complete,
                     struct read_back_result *result);

#endif
