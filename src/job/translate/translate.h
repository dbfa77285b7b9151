/* Turns an input's blocks into actions with its variables, loops and subprograms intact, in a form
 * that the writer takes for any control. */
#ifndef PARTC_JOB_TRANSLATE_TRANSLATE_H
#define PARTC_JOB_TRANSLATE_TRANSLATE_H

#include "job/input.h"

/* Concessions, each of which makes the result less like its input but more often possible. */
enum concession {
    CONCESSION_FIXED_PASSES = 1, /* a roughing cycle becomes the moves that it makes now */
    CONCESSION_COPIES = 2,       /* each call gets its own copy of its subprogram */
    CONCESSION_ALL = 3
};

struct translate_options {
    const struct dialect *target;
    unsigned concessions;
    unsigned *helpful; /* gets the concessions that would change the result */
};

/* For an input that does not stream, and runs. Sends the statements and finishes the sink. False
 * after an error at the line that has no safe equal. */
bool translate_input(struct context *context, const struct input *input,
                     const struct translate_options *options, struct sink *statements);

#endif
