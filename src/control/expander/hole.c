/* The third stage: replaces holes by their moves, and follows the feed and spindle for them. */
#include "control/expander/expander.h"

enum { MOVES_PER_PECK = 3 };

struct hole_sink {
    struct sink sink;
    struct expander *expander;
    bool skippable;
};

static bool take_hole_move(struct sink *sink, const struct statement *statement) {
    struct hole_sink *holes = (struct hole_sink *)sink;
    struct statement copy = *statement;
    copy.skippable = holes->skippable;
    return expand_skips(holes->expander, &copy);
}

static bool expand_hole(struct expander *expander, const struct statement *statement) {
    const struct hole *hole = statement->hole;
    enum axis normal = plane_normal(hole->plane);
    if (hole->retracts_to_start &&
        !expander_knows(expander, statement->span, &expander->here, AXIS_BIT(normal)))
        return false;
    if (!expander_count(expander, statement->span, MOVES_PER_PECK * hole_most_pecks(hole)))
        return false;
    bool is_known = expander->here.known & AXIS_BIT(normal);
    struct hole_start start = {.has_height = is_known || expander->options.guesses,
                               .is_guessed = !is_known,
                               .height = expr_number(expander->here.axis[normal]),
                               .feed = state_feed(&expander->modal),
                               .spindle = state_choice(&expander->modal, MODAL_TURN)};
    struct hole_sink sink = {{.take = take_hole_move}, expander, statement->skippable};
    struct emitter out = {.sink = &sink.sink, .span = statement->span, .origin = statement->origin};
    if (statement->comment)
        emit_comment(&out, statement->comment);
    hole_moves(&out, hole, &expander->hole_style, &start);
    return !out.failed;
}

/* A hole stays a cycle if the frame leaves its axis as it is, so that a tap stays rigid. */
static bool can_move_whole(const struct expander *expander, const struct hole *hole) {
    const struct transform *whole = &expander->coordinates.whole;
    enum axis normal = plane_normal(hole->plane);
    struct position end = expander->here;
    position_advance(&end, &hole->at);
    bool is_kept = !(plane_axes(hole->plane) & ~end.known);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        is_kept &= whole->matrix[normal][axis] == (axis == normal) &&
                   whole->matrix[axis][normal] == (axis == normal);
    return is_kept || !expander->coordinates.is_moved;
}

bool expand_holes(struct expander *expander, const struct statement *statement) {
    if (statement->kind == STATEMENT_HOLE &&
        (expander->options.what & EXPAND_HOLES || !can_move_whole(expander, statement->hole)))
        return expand_hole(expander, statement);
    state_follow(&expander->modal, statement);
    return expand_skips(expander, statement);
}
