/* Runs an existing program to find its faults and its totals. */
#ifndef PARTC_JOB_SURVEY_H
#define PARTC_JOB_SURVEY_H

#include "ir/part.h"
#include "job/input.h"
#include "sim/summary.h"
#include "verify/crash/crash.h"

struct survey {
    const struct machine *machine;
    struct stroke_sink *strokes; /* gets each one; may be NULL */
    struct cut_stock *wanted;    /* as in watch_options, with its tolerance */
    double tolerance;

    struct summary summary;
    const struct cut_stock *stock; /* NULL if nothing is known of it */
};

/* Warns of what ruins parts, and fills in the results. False after an error. */
bool survey_input(struct input *input, struct survey *survey);
/* The totals as an entry of the report. */
struct operation *survey_operation(struct arena *arena, const struct survey *survey);
/* Adds what was removed from a mill's stock, if that is known. */
void survey_record_removal(struct arena *arena, const struct survey *survey,
                           struct operation *operation);

#endif
