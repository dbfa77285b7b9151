/* An operation in a loop sets up its tool on each turn, since it cannot know what came before. If
 * nothing else in the loop undoes that, once before the loop is enough. */
#include "ir/expr/algebra.h"
#include "pass/sequence/sequencer.h"

struct loop {
    const struct statement *first, *end; /* its WHILE, and its END_WHILE */
    const struct statement *first_action;
    bool varies;
};

static expr note_variation(void *data, expr value) {
    struct loop *loop = data;
    for (const struct statement *at = loop->first; at < loop->end && value.node; at++)
        loop->varies |=
            at->kind == STATEMENT_ASSIGN && expr_uses(value, at->assign.place.node->variable);
    return value;
}

static bool is_invariant(struct loop *loop, const struct statement *statement) {
    struct statement copy;
    union statement_details details;
    loop->varies = false;
    statement_map(statement, &copy, &details, note_variation, loop);
    return !loop->varies;
}

/* Whether all statements of the kind come before the first action, and are the same on each turn.
 */
static bool is_set_once(struct loop *loop, enum statement_kind kind) {
    for (const struct statement *at = loop->first; at < loop->end; at++)
        if (at->kind == STATEMENT_RAW || at->kind == STATEMENT_STOP
                ? at->kind == STATEMENT_RAW || at->stop.kind != STOP_ALARM
                : at->kind == kind && (at > loop->first_action || !is_invariant(loop, at)))
            return false;
    return true;
}

/* If the loop makes no turn, the hoisted call must do no harm: an operation after it may count on
 * the tool from before it. */
static bool may_call_early(const struct loop *loop) {
    const struct statement *before = loop->first - 1;
    const struct statement *after = loop->end + 1;
    while (statement_only_sets(after) && !statement_changes_tool(after))
        after++;
    if (statement_changes_tool(after) ||
        (after->kind == STATEMENT_STOP && after->stop.kind == STOP_END))
        return true;
    return before->kind == STATEMENT_ASSIGN &&
           expr_is(expr_substitute(loop->first->condition, before->assign.place.node->variable,
                                   before->assign.value),
                   1);
}

/* 1 << each kind of statement that goes before the loop. */
static unsigned hoisted_kinds(struct loop *loop) {
    static const enum statement_kind kinds[] = {STATEMENT_TOOL, STATEMENT_WORK_OFFSET,
                                                STATEMENT_SPINDLE, STATEMENT_COOLANT};
    bool calls_tool = false;
    for (loop->first_action = loop->first;
         loop->first_action->kind == STATEMENT_WHILE || statement_only_sets(loop->first_action);
         loop->first_action++)
        calls_tool |= statement_changes_tool(loop->first_action);
    unsigned hoisted = 0;
    calls_tool = calls_tool && may_call_early(loop);
    for (size_t i = 0; i < COUNT_OF(kinds) && calls_tool; i++)
        hoisted |= is_set_once(loop, kinds[i]) ? 1U << kinds[i] : 0;
    return hoisted & 1U << STATEMENT_TOOL && hoisted & 1U << STATEMENT_WORK_OFFSET ? hoisted : 0;
}

static void add_copy(struct arena *arena, statement_list *list, struct statement statement) {
    statement.origin = ORIGIN_ADDED;
    LIST_APPEND(arena, list, statement);
}

/* The way down is copied too, so that it can take the length offset on. */
static void hoist(struct arena *arena, struct loop *loop, statement_list *list) {
    unsigned kinds = hoisted_kinds(loop);
    const struct statement *descent = loop->first_action;
    for (const struct statement *at = loop->first; at < descent; at++)
        if (kinds & 1U << at->kind)
            add_copy(arena, list, *at);
    if (kinds && descent->kind == STATEMENT_MOVE && descent->move.motion == MOTION_RAPID &&
        descent->move.to.given == AXIS_BIT(AXIS_Z) && !descent->move.to.incremental &&
        is_invariant(loop, descent))
        add_copy(arena, list, *descent);
    for (const struct statement *at = loop->first; at <= loop->end; at++)
        if (at >= descent || !(kinds & 1U << at->kind))
            LIST_APPEND(arena, list, *at);
}

statement_list hoist_tool_calls(struct arena *arena, const statement_list *list) {
    const size_t *partners = statement_partners(arena, list);
    statement_list hoisted = {0};
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].kind != STATEMENT_WHILE || i == 0) {
            LIST_APPEND(arena, &hoisted, list->items[i]);
            continue;
        }
        hoist(arena, &(struct loop){.first = &list->items[i], .end = &list->items[partners[i]]},
              &hoisted);
        i = partners[i];
    }
    return hoisted;
}
