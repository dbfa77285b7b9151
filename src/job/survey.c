/* Runs an input through the simulator, its warnings and its summary. */
#include "job/survey.h"

#include "control/dialect.h"
#include "sim/motion.h"

bool survey_input(struct input *input, const struct machine *machine, struct stroke_sink *strokes,
                  struct summary *summary) {
    struct context *context = input->context;
    size_t errors_before = context->error_count;
    struct stroke_sink *totals = summary_open(context->arena, machine, strokes);
    const struct motion_options options = {input->program->kind, input->dialect,
                                           .lints = !input->dialect->format->is_cam};
    if (!input_run(input, true, motion_open(context, &options, totals)))
        return false;
    *summary = *summary_read(totals);
    summary_check_travel(context, summary, machine, SEVERITY_WARNING);
    return context->error_count == errors_before;
}

struct operation *survey_operation(struct arena *arena, const struct summary *summary) {
    const struct measurement measurements[] = {
        {"moves", (double)summary->moves, NULL},       {"max_error", 0, NULL},
        {"seconds", summary->seconds, NULL},           {"cut_length", summary->cut_length, NULL},
        {"rapid_length", summary->rapid_length, NULL},
    };
    struct operation *operation = NEW(arena, struct operation);
    operation->kind = "program";
    for (size_t i = 0; i < COUNT_OF(measurements); i++)
        operation_measure(arena, operation, measurements[i]);
    return operation;
}
