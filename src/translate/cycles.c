/* Runs the input once, to see where its cycles' contours lie and what passes they get. */
#include "control/expand.h"
#include "translate/translator.h"

struct cycle_watcher {
    struct sink gate, recorder; /* before and after the expansion */
    struct translator *translator;
    struct sink *expander;
    struct cycle_run *cycle; /* the one that is running */
    bool is_closing;         /* it, so that all that leaves the expansion is its work */
};

static void see_contour(void *data, size_t block, const struct cycle_contour *contour, size_t start,
                        size_t stop) {
    struct cycle_watcher *watcher = data;
    struct translator *translator = watcher->translator;
    if (!translator->cycles[block])
        translator->cycles[block] = NEW(translator->arena, struct cycle_run);
    watcher->cycle = translator->cycles[block];
    *watcher->cycle = (struct cycle_run){*contour, start, stop, watcher->cycle->runs + 1, {0}};
    if (contour->use == CONTOUR_ROUGH)
        translator->plan->helpful |= CONCESSION_FIXED_PASSES;
}

static bool pass_gate(struct sink *sink, const struct statement *statement) {
    struct cycle_watcher *watcher = (struct cycle_watcher *)sink;
    watcher->is_closing = statement->kind == STATEMENT_END_ROUGH;
    return !watcher->expander || sink_take(watcher->expander, statement);
}

static bool record(struct sink *sink, const struct statement *statement) {
    struct cycle_watcher *watcher = OWNER_OF(sink, struct cycle_watcher, recorder);
    if (!watcher->is_closing || !watcher->cycle)
        return true;
    statement_list *passes = &watcher->cycle->passes;
    statement_keep(watcher->translator->arena, passes, statement);
    return within_limit(watcher->translator->context, statement->span, LIMIT_PROGRAM,
                        passes->count);
}

bool find_cycles(struct translator *translator) {
    const struct program *program = translator->program;
    struct cycle_watcher watcher = {
        {.take = pass_gate}, {.take = record}, .translator = translator};
    translator->cycles =
        NEW_ARRAY(translator->arena, struct cycle_run *, program->statements.count);
    if (translator->plan->concessions & CONCESSION_FIXED_PASSES)
        watcher.expander = expand_open(translator->context,
                                       &(struct expand_options){.what = EXPAND_ROUGHING,
                                                                .kind = program->kind,
                                                                .dialect = translator->source},
                                       &watcher.recorder);
    const struct execute_options options = {
        .dialect = translator->source, .see_contour = see_contour, .data = &watcher};
    return translator->plan->run(translator->context, program, &options, &watcher.gate);
}
