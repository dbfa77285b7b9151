/* Runs the input once, to see where its cycles' contours lie and what passes they get, and keeps
 * the cycles that the target has too. */
#include "control/cycles/cycle_moves.h"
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
    *watcher->cycle = (struct cycle_run){
        *contour, start, stop, watcher->cycle->runs + 1, {0}, watcher->cycle->has_hollows};
    if (contour->use == CONTOUR_ROUGH)
        translator->plan->helpful |= CONCESSION_FIXED_PASSES;
}

static bool pass_gate(struct sink *sink, const struct statement *statement) {
    struct cycle_watcher *watcher = (struct cycle_watcher *)sink;
    watcher->is_closing = statement->kind == STATEMENT_END_ROUGH;
    if (!watcher->expander)
        return true;
    bool taken = sink_take(watcher->expander, statement);
    if (watcher->is_closing && watcher->cycle)
        watcher->cycle->has_hollows |= expand_had_hollows(watcher->expander);
    return taken;
}

static bool record(struct sink *sink, const struct statement *statement) {
    struct cycle_watcher *watcher = OWNER_OF(sink, struct cycle_watcher, recorder);
    if (!watcher->is_closing || !watcher->cycle ||
        !(watcher->translator->plan->concessions & CONCESSION_FIXED_PASSES))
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
    bool fixes = translator->plan->concessions & CONCESSION_FIXED_PASSES;
    if (fixes || program->kind == MACHINE_LATHE)
        watcher.expander = expand_open(translator->context,
                                       &(struct expand_options){.what = EXPAND_ROUGHING,
                                                                .kind = program->kind,
                                                                .dialect = translator->source,
                                                                .guesses = !fixes},
                                       &watcher.recorder);
    const struct execute_options options = {
        .dialect = translator->source, .see_contour = see_contour, .data = &watcher};
    return translator->plan->run(translator->context, program, &options, &watcher.gate);
}

bool shares_contour(const struct translator *translator, const struct cycle_run *cycle,
                    enum contour_use use) {
    for (size_t i = 0; i < translator->program->statements.count; i++) {
        const struct cycle_run *other = translator->cycles[i];
        if (other && other->contour.use == use && other->start == cycle->start &&
            other->stop == cycle->stop)
            return true;
    }
    return false;
}

struct move_counter {
    struct sink sink;
    size_t count;
};

/* Stops where a loop would be shorter. */
static bool count_move(struct sink *sink, const struct statement *statement) {
    enum { LINES_OF_LOOPS = 12 };
    (void)statement;
    return ++((struct move_counter *)sink)->count <= LINES_OF_LOOPS;
}

bool send_cycle(struct translator *translator, const struct statement *statement,
                struct sink *actions) {
    struct cycle cycle = *statement->cycle;
    struct translate_plan *plan = translator->plan;
    if (!(plan->concessions & CONCESSION_CYCLE_MOVES) &&
        template_for(&translator->target->lathe, &cycle)) {
        plan->helpful |= CONCESSION_CYCLE_MOVES;
        return sink_take(actions, statement);
    }
    if (cycle.form == CYCLE_SHAPED_GROOVE && expr_is(cycle.value[SLOT_BLADE], 0))
        return diagnose_error(
            translator->context, statement->span,
            "this cycle's moves depend on the blade's width, which only the control "
            "knows; give it in a comment such as 'T4 blade 3', or with --tools");
    struct move_counter counter = {{.take = count_move}, 0};
    struct emitter trial = {.sink = &counter.sink, .pool = translator->program->pool};
    cycle_moves(&trial, &cycle, false);
    struct emitter out = {actions, translator->program->pool, statement->span,
                          .origin = statement->origin};
    if (statement->skippable)
        return diagnose_error(
            translator->context, statement->span,
            "this cycle has a skip mark, which its loop cannot keep; take the mark off");
    if (statement->comment)
        emit_comment(&out, statement->comment);
    cycle_moves(&out, &cycle, trial.failed);
    return !out.failed;
}
