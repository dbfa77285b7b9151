/* Runs an existing program to find its faults and its totals. */
#ifndef PARTC_JOB_SURVEY_H
#define PARTC_JOB_SURVEY_H

#include "ir/part.h"
#include "job/input.h"
#include "sim/summary.h"

/* Warns of what ruins parts. `strokes` gets each one, and may be NULL. False after an error. */
bool survey_input(struct input *input, const struct machine *machine, struct stroke_sink *strokes,
                  struct summary *summary);
/* The totals as an entry of the report. */
struct operation *survey_operation(struct arena *arena, const struct summary *summary);

#endif
