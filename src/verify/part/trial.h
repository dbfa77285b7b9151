/* One run of a written program for one sample of the parameters, as the checks see it. */
#ifndef PARTC_VERIFY_PART_TRIAL_H
#define PARTC_VERIFY_PART_TRIAL_H

#include "ir/part.h"
#include "ir/path/stroke.h"
#include "ir/path/track.h"
#include "machine/machine.h"

struct cut_stock;
struct dialect;
struct stock;

/* One run through an operation; there are several if it stands in a loop. */
struct visit {
    struct operation *operation;
    const double *values; /* of the part's variables, at the operation's end */
    const struct stroke *strokes;
    size_t stroke_count;
};

/* Is shown what the checks work with, to make a picture of it. Nothing outlasts the call. */
struct observer {
    /* Strokes in a row, and the exact path that they are held against on those axes. */
    void (*see_path)(struct observer *observer, const struct stroke *const *strokes, size_t count,
                     unsigned axes, const track *exact);
    /* A lathe's material as it is clamped, and after each operation. */
    void (*see_stock)(struct observer *observer, struct stock *stock, bool is_fresh);
};

struct trial {
    struct context *context;
    struct arena *scratch; /* lasts for this trial */
    struct part *part;
    const struct machine *machine;
    const struct dialect *dialect;
    double resolution;
    bool is_nominal;  /* the parameters as written: the report takes its figures from this */
    const char *when; /* words for a message, such as " when a = 10"; "" if nominal */
    /* Read back from the text, rounded as the control rounds, and moved to where a machine that is
     * out of square really goes. A stroke's origin is that of the part's statement. */
    stroke_list strokes;
    LIST(struct visit) visits;
    /* The part's own actions before any pass, with numbers for operands and its curves exact. */
    statement_list exact;
    /* What raw words were read back to do to spindle and coolant. */
    statement_list raw_actions;
    const struct cut_stock *stock; /* NULL if the part states none */
    struct observer *observer;     /* may be NULL */
};

/* Raises the operation's max_error to `error`, and refuses the program if that is past the
 * tolerance. `span` is the place in the part. */
bool trial_measure_error(struct trial *trial, struct operation *operation, struct span span,
                         double error);

#endif
