/* Where the main program can be cut, so that only the stretch that has no safe equal is unrolled.
 * No loop, branch or jump may span a cut, and no frame, corner or modal call may be on there. Each
 * stretch therefore runs once, and what it does can be recorded. */
#include <math.h>
#include <string.h>

#include "control/expand.h"
#include "control/store.h"
#include "control/targets.h"
#include "translate/translator.h"

/* Each costs a few runs of the program. */
enum { MOST_FAULTS = 32 };

enum variable_use { USE_NONE, USE_READ = 1, USE_WRITTEN = 2 };

struct stretch_cutter {
    struct sink recorder;
    struct context *context;
    struct translate_plan *plan;
    const statement_list *list;
    struct sink *expander;
    size_t first_faulty, last_faulty; /* running one of these is a cause */
    const struct diagnostic *fault;   /* NULL while stretches are recorded */
    struct span fault_span;
    size_t start;                  /* of the stretch that is running */
    struct fixed_stretch *stretch; /* that is being recorded */
    struct store *store;
    uint8_t *uses; /* enum variable_use, by variable */
    bool has_news, loses_skip_mark;
};

static void forbid_cuts(bool *is_spanned, size_t one, size_t other) {
    size_t first = one < other ? one : other;
    memset(is_spanned + first + 1, true, (one < other ? other : one) - first);
}

/* By statement: whether it cannot be the first of a stretch. */
static const bool *find_spans(struct arena *arena, const statement_list *list) {
    const size_t *partners = statement_partners(arena, list);
    const struct targets *targets = targets_index(arena, list);
    bool *is_spanned = NEW_ARRAY(arena, bool, list->count);
    for (size_t i = 0, open_until = 0; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        const struct jump *jump = &statement->jump;
        is_spanned[i] |= i <= open_until && i > 0;
        if (partners[i] > open_until)
            open_until = partners[i];
        bool jumps = statement->kind == STATEMENT_JUMP;
        if ((jumps && jump->target.number.node) ||
            (statement->kind == STATEMENT_RETURN && expr_is(jump->condition, 1))) {
            forbid_cuts(is_spanned, 0, list->count - 1);
            break;
        }
        size_t label =
            jumps ? targets_find_label(targets, jump->target, i, jump->search) : NO_TARGET;
        if (label != NO_TARGET)
            forbid_cuts(is_spanned, i, label);
    }
    return is_spanned;
}

static bool record(struct sink *sink, const struct statement *statement) {
    struct stretch_cutter *cutter = (struct stretch_cutter *)sink;
    if (!cutter->stretch)
        return true;
    statement_keep(cutter->context->arena, &cutter->stretch->actions, statement);
    return within_limit(cutter->context, statement->span, LIMIT_PROGRAM,
                        cutter->stretch->actions.count);
}

/* NULL for a slot that the main program cannot name. */
static struct variable *variable_in(const struct stretch_cutter *cutter, size_t slot) {
    const struct store *store = cutter->store;
    struct variable *variable =
        slot < store->pool_count ? store->program->pool->variables.items[slot] : NULL;
    return variable && store->in_macro && variable->role == VARIABLE_LOCAL ? NULL : variable;
}

static struct assignment present_value(const struct stretch_cutter *cutter,
                                       const struct variable *variable) {
    double value = cutter->store->values.items[variable->index];
    return (struct assignment){variable->value, expr_number(isnan(value) ? 0 : value)};
}

static void note_reading(struct stretch_cutter *cutter, size_t slot) {
    const struct variable *variable = variable_in(cutter, slot);
    if (!variable || cutter->uses[slot])
        return;
    cutter->uses[slot] = USE_READ;
    LIST_APPEND(cutter->context->arena, &cutter->stretch->inputs, present_value(cutter, variable));
}

static void see_reference(void *data, const struct node *node) {
    struct stretch_cutter *cutter = data;
    note_reading(cutter, store_slot(cutter->store, node));
}

static void see_parameter(void *data, long number) {
    struct stretch_cutter *cutter = data;
    if (cutter->stretch)
        note_reading(cutter, store_slot_of_number(cutter->store, number));
}

static void close_stretch(struct stretch_cutter *cutter, size_t end) {
    struct fixed_stretch *stretch = cutter->stretch;
    stretch->end = end;
    stretch->after = *cutter->store->modal;
    for (size_t slot = 0; slot < cutter->store->pool_count; slot++) {
        if (cutter->uses[slot] & USE_WRITTEN && variable_in(cutter, slot))
            LIST_APPEND(cutter->context->arena, &stretch->outputs,
                        present_value(cutter, variable_in(cutter, slot)));
        cutter->uses[slot] = USE_NONE;
    }
    cutter->stretch = NULL;
}

/* Stretches that follow each other are recorded as one. */
static void cut(struct stretch_cutter *cutter, size_t at) {
    struct translate_plan *plan = cutter->plan;
    bool is_fixed = plan->causes[at].message && !cutter->fault;
    cutter->start = at;
    if (cutter->stretch && !is_fixed)
        close_stretch(cutter, at);
    if (cutter->stretch || !is_fixed)
        return;
    plan->stretches[at] = cutter->stretch = NEW(cutter->context->arena, struct fixed_stretch);
    cutter->stretch->first = at;
    cutter->stretch->before = *cutter->store->modal;
}

static void see_statement(void *data, const struct execution *execution) {
    struct stretch_cutter *cutter = data;
    const struct statement *statement = &cutter->list->items[execution->at];
    cutter->store = execution->store;
    if (execution->is_outermost && !cutter->plan->is_spanned[execution->at] &&
        expand_is_idle(cutter->expander))
        cut(cutter, execution->at);
    struct cause *cause = &cutter->plan->causes[cutter->start];
    bool holds_fault =
        execution->at >= cutter->first_faulty && execution->at <= cutter->last_faulty;
    if (cutter->fault && holds_fault && !cause->message) {
        *cause = (struct cause){cutter->fault_span,
                                arena_format(cutter->context->arena, "%s", cutter->fault->message)};
        cutter->has_news = true;
    }
    if (!cutter->stretch)
        return;
    cutter->loses_skip_mark |= statement_is_skippable_flow(statement);
    visit_references(statement, see_reference, cutter);
    size_t slot = statement->kind == STATEMENT_ASSIGN
                      ? store_slot(cutter->store, statement->assign.place.node)
                      : SIZE_MAX;
    if (variable_in(cutter, slot))
        cutter->uses[slot] |= USE_WRITTEN;
}

static bool run_cutter(struct stretch_cutter *cutter) {
    struct translate_plan *plan = cutter->plan;
    const struct program *program = plan->program;
    const struct dialect *source = plan->source;
    const struct expand_options expanding = {
        .what = expansions_for(plan->target, source, program->kind),
        .kind = program->kind,
        .dialect = source};
    const struct execute_options options = {.dialect = source,
                                            .see_statement = see_statement,
                                            .see_parameter = see_parameter,
                                            .data = cutter};
    plan->recording = context_aside(plan->context);
    cutter->context = &plan->recording;
    cutter->recorder.take = record;
    cutter->uses = NEW_ARRAY(cutter->context->arena, uint8_t, program->pool->variables.count);
    cutter->expander = expand_open(cutter->context, &expanding, &cutter->recorder);
    bool ran = plan->run(cutter->context, program, &options, cutter->expander);
    if (ran && cutter->stretch)
        close_stretch(cutter, end_of_main(cutter->list));
    return ran && !cutter->loses_skip_mark;
}

/* The statement that is at fault may not run with the present values. So its whole routine stands
 * for it, or else the statement at which its stretch could begin. */
static bool locate(struct stretch_cutter *cutter) {
    const statement_list *list = cutter->list;
    const struct diagnostic *fault = cutter->fault;
    size_t at = 0;
    while (at < list->count && !(list->items[at].span.line == fault->line && fault->file &&
                                 list->items[at].span.source &&
                                 strcmp(list->items[at].span.source->name, fault->file) == 0))
        at++;
    if (at == list->count)
        return false;
    cutter->fault_span = list->items[at].span;
    cutter->first_faulty = cutter->last_faulty = at;
    while (cutter->last_faulty + 1 < list->count &&
           list->items[cutter->last_faulty + 1].origin == list->items[at].origin)
        cutter->last_faulty++;
    while (cutter->plan->is_spanned[cutter->first_faulty])
        cutter->first_faulty--;
    return true;
}

static void note_variable(void *data, const struct node *node) {
    (void)node;
    *(bool *)data = true;
}

/* Whether something that plain moves would lose lies outside the fixed stretches. */
static bool keeps_a_macro(const struct translate_plan *plan, const statement_list *list) {
    bool keeps = false;
    for (size_t i = 0, end = end_of_main(list); i < end && !keeps; i++) {
        enum statement_kind kind = list->items[i].kind;
        if (plan->stretches[i])
            i = plan->stretches[i]->end - 1;
        else if (kind == STATEMENT_BLOCK)
            visit_references(&list->items[i], note_variable, &keeps);
        else
            keeps = kind == STATEMENT_CALL || kind == STATEMENT_WHILE || kind == STATEMENT_JUMP;
    }
    return keeps;
}

bool fix_stretches(struct translate_plan *plan, const struct diagnostic *fault) {
    struct arena *arena = plan->context->arena;
    const statement_list *list = &plan->program->statements;
    if (!plan->causes) {
        plan->causes = NEW_ARRAY(arena, struct cause, list->count);
        plan->is_spanned = find_spans(arena, list);
    }
    plan->stretches = NEW_ARRAY(arena, struct fixed_stretch *, list->count);
    struct stretch_cutter finder = {.plan = plan, .list = list, .fault = fault};
    return ++plan->faults <= MOST_FAULTS && locate(&finder) && run_cutter(&finder) &&
           finder.has_news && run_cutter(&(struct stretch_cutter){.plan = plan, .list = list}) &&
           keeps_a_macro(plan, list);
}
