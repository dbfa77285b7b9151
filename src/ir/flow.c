/* Lists the successors of each statement, through jumps, calls and returns. */
#include "ir/flow.h"

#include "base/spelling.h"

typedef LIST(size_t) index_list;

struct flow_tracer {
    struct arena *arena;
    const statement_list *list;
    const size_t *partners;
    index_list labels, routines, calls;
    struct flow *flow;
    size_t effort;
};

static void lead_to(struct flow_tracer *tracer, size_t target) {
    if (target < tracer->list->count)
        LIST_APPEND(tracer->arena, &tracer->flow->targets, target);
}

static bool may_name(struct flow_tracer *tracer, const struct label *wanted, size_t index) {
    const struct label *label = &tracer->list->items[index].label;
    tracer->effort++;
    if (wanted->name || label->name)
        return wanted->name && label->name && same_word(wanted->name, label->name);
    return !expr_is_constant(wanted->number) || expr_same(wanted->number, label->number);
}

static bool lead_to_named(struct flow_tracer *tracer, const struct label *wanted,
                          const index_list *places) {
    size_t before = tracer->flow->targets.count;
    for (size_t i = 0; i < places->count; i++)
        if (may_name(tracer, wanted, places->items[i]))
            lead_to(tracer, places->items[i]);
    return tracer->flow->targets.count > before;
}

static void lead_to_callers(struct flow_tracer *tracer, size_t routine) {
    for (size_t i = 0; i < tracer->calls.count; i++) {
        size_t index = tracer->calls.items[i];
        const struct call *call = &tracer->list->items[index].call;
        if (!may_name(tracer, &call->routine, routine))
            continue;
        lead_to(tracer, index + 1);
        if (!expr_is(call->repeats, 1))
            lead_to(tracer, routine);
    }
}

/* `routine` is the index of the one that holds the statement; SIZE_MAX in the main program. */
static void trace_statement(struct flow_tracer *tracer, size_t index, size_t routine) {
    const struct statement *statement = &tracer->list->items[index];
    bool goes_on = true;
    switch (statement->kind) {
    case STATEMENT_IF:
    case STATEMENT_WHILE: lead_to(tracer, tracer->partners[index] + 1); break;
    case STATEMENT_ELSE:
    case STATEMENT_END_WHILE: lead_to(tracer, tracer->partners[index]); return;
    case STATEMENT_JUMP:
        lead_to_named(tracer, &statement->jump.target, &tracer->labels);
        goes_on = !expr_is(statement->jump.condition, 1);
        break;
    case STATEMENT_CALL:
        tracer->flow->calls_outside[index] =
            !lead_to_named(tracer, &statement->call.routine, &tracer->routines);
        goes_on = tracer->flow->calls_outside[index] ||
                  !expr_is_constant(statement->call.repeats) || statement->call.repeats.number < 1;
        break;
    case STATEMENT_RETURN:
    case STATEMENT_END_ROUTINE:
        if (statement->kind == STATEMENT_RETURN && expr_is(statement->jump.condition, 1))
            lead_to_named(tracer, &statement->jump.target, &tracer->labels);
        else if (routine != SIZE_MAX)
            lead_to_callers(tracer, routine);
        goes_on = false;
        break;
    case STATEMENT_STOP: goes_on = statement->stop.kind < STOP_END; break;
    default: break;
    }
    bool ends_main =
        index + 1 < tracer->list->count && tracer->list->items[index + 1].kind == STATEMENT_ROUTINE;
    if ((goes_on || statement->skippable) && !ends_main)
        lead_to(tracer, index + 1);
}

bool flow_trace(struct context *context, const statement_list *list, struct flow *flow) {
    struct arena *arena = context->arena;
    *flow = (struct flow){.first = NEW_ARRAY(arena, size_t, list->count + 1),
                          .calls_outside = NEW_ARRAY(arena, bool, list->count)};
    struct flow_tracer tracer = {
        .arena = arena, .list = list, .partners = statement_partners(arena, list), .flow = flow};
    for (size_t i = 0; i < list->count; i++) {
        enum statement_kind kind = list->items[i].kind;
        index_list *places = kind == STATEMENT_LABEL     ? &tracer.labels
                             : kind == STATEMENT_ROUTINE ? &tracer.routines
                             : kind == STATEMENT_CALL    ? &tracer.calls
                                                         : NULL;
        if (places)
            LIST_APPEND(arena, places, i);
    }
    size_t routine = SIZE_MAX;
    for (size_t i = 0; i < list->count; i++) {
        routine = list->items[i].kind == STATEMENT_ROUTINE ? i : routine;
        trace_statement(&tracer, i, routine);
        flow->first[i + 1] = flow->targets.count;
        if (!within_limit(context, list->items[i].span, LIMIT_STATEMENTS, tracer.effort))
            return false;
    }
    return true;
}
