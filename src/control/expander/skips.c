/* Stands before the frames. One that is worked into the points has no block left to carry its skip
 * mark, and fills a move in from where the last one ended. Neither may depend on block skip. */
#include "control/expander/expander.h"

static const struct target *target_of(const struct statement *statement) {
    return statement->kind == STATEMENT_SET_POSITION ? NULL : statement_target(statement);
}

static bool take_marked(struct expander *expander, const struct statement *statement) {
    const struct target *to = target_of(statement);
    if (to)
        expander->skipped_axes |= to->given & LINEAR_AXES;
    if (!expander->has_skipped_frame)
        expander->unskipped = expander->coordinates.whole;
    bool succeeded = expand_frames(expander, statement);
    expander->has_skipped_frame =
        !transform_same(&expander->unskipped, &expander->coordinates.whole);
    return succeeded;
}

static bool check_unmarked(struct expander *expander, struct span span, const struct target *to) {
    const struct coordinates *coordinates = &expander->coordinates;
    if (expander->has_skipped_frame && !transform_same(&expander->unskipped, &coordinates->whole))
        return diagnose_error(
            expander->context, span,
            "this move lies in a frame that depends on block skip, and that must be "
            "worked into the points; mark the move too, or take the frame's mark off");
    expander->has_skipped_frame = false;
    expander->skipped_axes &= ~(to->given & ~to->incremental);
    if (!coordinates->is_moved)
        return true;
    unsigned used =
        transform_reach(&coordinates->inverse, transform_reach(&coordinates->whole, to->given));
    return expander_knows(expander, span, &(struct position){.known = ~expander->skipped_axes},
                          used);
}

bool expand_skips(struct expander *expander, const struct statement *statement) {
    const struct target *to = target_of(statement);
    if (statement->skippable && !expander->options.guesses)
        return take_marked(expander, statement);
    return (!to || check_unmarked(expander, statement->span, to)) &&
           expand_frames(expander, statement);
}
