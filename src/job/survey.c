/* Runs an input through the simulator, its warnings and its summary. */
#include "job/survey.h"

#include "control/dialect.h"
#include "sim/aside.h"
#include "verify/crash/watch.h"

bool survey_input(struct input *input, struct survey *survey) {
    struct context *context = input->context;
    size_t errors_before = context->error_count;
    struct stroke_sink *totals = summary_open(context->arena, survey->machine, survey->strokes);
    const struct watch_options options = {
        input->program, input->dialect,    survey->machine,
        survey->wanted, survey->tolerance, .ignores_slips = input->dialect->format->is_cam};
    struct stroke_sink *aside = survey->strokes ? NULL : aside_open(context->arena, totals);
    struct watch *watch = watch_open(context, &options, aside ? aside : totals);
    input->macro_blocks = summary_macro_blocks(totals);
    input->judges = true;
    bool ran = input_run(input, true, watch_actions(watch));
    if (aside)
        aside_close(aside);
    if (!ran)
        return false;
    survey->summary = *summary_read(totals);
    survey->stock = watch_stock(watch);
    summary_check_travel(context, &survey->summary, survey->machine, SEVERITY_WARNING);
    return context->error_count == errors_before;
}

void survey_record_removal(struct arena *arena, const struct survey *survey,
                           struct operation *operation) {
    const struct cut_stock *stock = survey->stock;
    if (stock && stock->field && stock->is_whole)
        cut_stock_record(arena, operation, stock->removed_volume, stock->peak_removal);
}

struct operation *survey_operation(struct arena *arena, const struct survey *survey) {
    const struct summary *summary = &survey->summary;
    const struct measurement measurements[] = {
        {"moves", (double)summary->moves, NULL},       {"max_error", 0, NULL},
        {"seconds", summary->seconds, NULL},           {"cut_length", summary->cut_length, NULL},
        {"rapid_length", summary->rapid_length, NULL},
    };
    struct operation *operation = NEW(arena, struct operation);
    operation->kind = "program";
    for (size_t i = 0; i < COUNT_OF(measurements); i++)
        operation_measure(arena, operation, measurements[i]);
    survey_record_removal(arena, survey, operation);
    return operation;
}
