/* Looks ahead in a program that is held whole. */
#include "ir/expr/algebra.h"
#include "pass/sequence/sequencer.h"

bool statement_only_sets(const struct statement *statement) {
    enum statement_kind kind = statement->kind;
    return kind == STATEMENT_COMMENT || kind == STATEMENT_ASSIGN || kind == STATEMENT_FEED ||
           kind == STATEMENT_SPINDLE || kind == STATEMENT_COOLANT || kind == STATEMENT_TOOL ||
           kind == STATEMENT_WORK_OFFSET;
}

static bool is_alarm(const struct statement *statement) {
    return statement->kind == STATEMENT_STOP && statement->stop.kind == STOP_ALARM;
}

static bool opens(const struct statement *statement) {
    return statement->kind == STATEMENT_IF || statement->kind == STATEMENT_WHILE;
}

size_t structure_end(const struct sequencer *pass, size_t opener) {
    size_t end = pass->partners[opener];
    return pass->list->items[end].kind == STATEMENT_ELSE ? pass->partners[end] : end;
}

bool structure_acts(const struct sequencer *pass, size_t from) {
    for (size_t i = from, end = structure_end(pass, from); i < end; i++) {
        const struct statement *statement = &pass->list->items[i];
        if (statement->kind > STATEMENT_END_WHILE && !is_alarm(statement))
            return true;
    }
    return false;
}

/* The first statement from there on that is in no structure without actions. */
static size_t skip_arithmetic(const struct sequencer *pass, size_t at) {
    while (at < pass->list->count && opens(&pass->list->items[at]) && !structure_acts(pass, at))
        at = structure_end(pass, at) + 1;
    return at;
}

bool calls_tool_first(const struct sequencer *pass, size_t from) {
    for (size_t i = from; (i = skip_arithmetic(pass, i)) < pass->list->count; i++) {
        const struct statement *statement = &pass->list->items[i];
        if (statement_changes_tool(statement) || is_alarm(statement))
            return true;
        if (statement->kind == STATEMENT_IF) {
            if (!calls_tool_first(pass, i + 1))
                return false;
            i = pass->partners[i];
        } else if (statement->kind == STATEMENT_ELSE) {
            i = pass->partners[i];
        } else if (statement->kind != STATEMENT_WHILE && statement->kind != STATEMENT_END_IF &&
                   !statement_only_sets(statement)) {
            return false;
        }
    }
    return false;
}

bool retracts_next(const struct sequencer *pass, size_t from) {
    for (size_t i = from; (i = skip_arithmetic(pass, i)) < pass->list->count; i++) {
        const struct statement *statement = &pass->list->items[i];
        if (statement_changes_tool(statement) ||
            (statement->kind == STATEMENT_STOP && !is_alarm(statement)))
            return true;
        if (!statement_only_sets(statement) &&
            !(statement->kind == STATEMENT_MOVE && statement->move.parks))
            return false;
    }
    return false;
}

enum feed_mode feed_mode_ahead(const struct sequencer *pass, size_t from) {
    for (size_t i = from; pass->list && i < pass->list->count; i++) {
        const struct statement *statement = &pass->list->items[i];
        if (statement->kind == STATEMENT_FEED || statement->kind == STATEMENT_CURVE) {
            struct feed feed =
                statement->kind == STATEMENT_FEED ? statement->feed : statement->curve->feed;
            return feed.mode == FEED_PER_TURN ? FEED_PER_TURN : FEED_PER_MINUTE;
        }
    }
    return state_feed(&pass->now.wanted).mode == FEED_PER_TURN ? FEED_PER_TURN : FEED_PER_MINUTE;
}

/* The value that `value` will have at statement `to`, on the first way into each structure. */
static expr traced_back(const struct sequencer *pass, expr value, size_t from, size_t to) {
    while (to-- > from) {
        const struct statement *statement = &pass->list->items[to];
        if (statement->kind == STATEMENT_ASSIGN)
            value = expr_substitute(value, statement->assign.place.node->variable,
                                    statement->assign.value);
    }
    return value;
}

/* Whether a structure that ends between the two assigns a variable that the value reads. */
static bool is_branched(const struct sequencer *pass, expr value, size_t from, size_t to) {
    for (size_t i = from; i < to; i++) {
        if (!opens(&pass->list->items[i]) || structure_end(pass, i) > to)
            continue;
        expr after = traced_back(pass, value, structure_end(pass, i), to);
        if (!expr_same(after, traced_back(pass, after, i, structure_end(pass, i))))
            return true;
    }
    return false;
}

struct target place_ahead(const struct sequencer *pass, size_t from, unsigned axes) {
    struct target place = {0};
    for (size_t i = from; axes && (i = skip_arithmetic(pass, i)) < pass->list->count; i++) {
        const struct statement *statement = &pass->list->items[i];
        const struct move *move = &statement->move;
        if (opens(statement) ||
            (statement_only_sets(statement) && statement->kind != STATEMENT_TOOL))
            continue;
        bool is_hole = statement->kind == STATEMENT_HOLE;
        if (!is_hole && (statement->kind != STATEMENT_MOVE || move->machine_coordinates ||
                         (move->motion != MOTION_RAPID && i > from) ||
                         (move->has_tool_axis && move->tool_axis[AXIS_Z] != 1)))
            break;
        const struct target *to = statement_target(statement);
        for (enum axis axis = AXIS_X; axis < AXIS_Z; axis++) {
            expr value = traced_back(pass, to->value[axis], from, i);
            if (axes & to->given & ~to->incremental & AXIS_BIT(axis) && isfinite(value.number) &&
                !is_branched(pass, to->value[axis], from, i))
                target_set(&place, axis, value);
        }
        axes &= is_hole ? 0 : ~to->given;
    }
    return place;
}

bool tool_ahead(const struct sequencer *pass, expr *number) {
    if (!pass->list) {
        bool has_more = pass->tool_count < pass->plan->tools.count;
        *number = expr_number(has_more ? pass->plan->tools.items[pass->tool_count] : 0);
        return has_more;
    }
    for (size_t i = pass->at + 1; i < pass->list->count; i++) {
        const struct statement *statement = &pass->list->items[i];
        if (statement->kind == STATEMENT_TOOL && statement->tool.selects) {
            *number = statement->tool.number;
            return expr_is_constant(*number) && !statement->tool.name && statement->tool.changes;
        }
    }
    return false;
}
