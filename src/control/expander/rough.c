/* The second stage: holds a roughing cycle's contour until it is whole. */
#include "control/expander/expander.h"

static bool open_contour(struct expander *expander, const struct statement *statement) {
    struct held_contour *contour = &expander->contour;
    /* Such a cycle takes only its way in and out from the start. After a tool change, the place
     * that the last tool was sent to serves for that. */
    const unsigned axes = AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z);
    if (statement->rough->stock_from_contour && !expander->options.guesses &&
        axes & ~expander->here.known && !(axes & ~expander->placed)) {
        struct stroke leg = {.motion = MOTION_RAPID, .plane = PLANE_ZX, .to = expander->here};
        leg.to.known |= axes;
        struct statement approach = move_like(statement, stroke_move(&leg, axes));
        if (!expand_holes(expander, &approach))
            return false;
    }
    contour->is_open = true;
    contour->rough = *statement->rough;
    contour->cycle = *statement;
    contour->first_feed.has_rate = false;
    contour->start = contour->end = expander->here;
    contour->legs.count = contour->statements.count = 0;
    return expander_knows(expander, statement->span, &expander->here, axes);
}

/* Some controls start with a feed of their own, and others would refuse the passes. */
static bool borrow_feed(struct expander *expander) {
    const struct held_contour *contour = &expander->contour;
    if (state_feed(&expander->modal).has_rate || !contour->first_feed.has_rate)
        return true;
    diagnose_warning(expander->context, contour->cycle.span,
                     "this cycle has no feed, so its passes take the first one of the contour; "
                     "give F");
    return expand_holes(expander, &(struct statement){.kind = STATEMENT_FEED,
                                                      .origin = contour->cycle.origin,
                                                      .span = contour->cycle.span,
                                                      .feed = contour->first_feed});
}

static bool close_contour(struct expander *expander) {
    struct held_contour *contour = &expander->contour;
    contour->is_open = false;
    if (contour->legs.count < 2)
        return diagnose_error(expander->context, contour->cycle.span,
                              "this cycle's contour has fewer than two moves; check where it "
                              "starts and ends");
    contour->is_cutting = !contour->rough.only_finishes;
    bool sent = expand_rules(expander) && borrow_feed(expander) && expand_passes(expander);
    contour->is_cutting = false;
    for (size_t i = 0; sent && i < contour->statements.count; i++)
        sent = expand_holes(expander, &contour->statements.items[i]);
    return sent;
}

static bool add_move(struct expander *expander, const struct statement *statement) {
    struct held_contour *contour = &expander->contour;
    struct stroke leg;
    if (!stroke_resolve(expander->context, statement, &contour->end, &leg))
        return false;
    if (statement->move.machine_coordinates || leg.motion == MOTION_THREAD ||
        (motion_is_arc(leg.motion) && leg.plane != PLANE_ZX))
        return diagnose_error(expander->context, statement->span,
                              "a roughing contour holds only lines and arcs in the ZX plane; move "
                              "this block out of it");
    if (!contour->legs.count)
        contour->first_axes = statement->move.to.given;
    leg.origin = statement->origin;
    leg.span = statement->span;
    contour->end = leg.to;
    LIST_APPEND(expander->context->arena, &contour->legs, leg);
    return within_limit(expander->context, statement->span, LIMIT_POINTS, contour->legs.count);
}

/* Feeds, speeds and the like in the contour hold only for the finishing cut. */
static bool add_statement(struct expander *expander, const struct statement *statement) {
    struct held_contour *contour = &expander->contour;
    switch (statement->kind) {
    case STATEMENT_MOVE:
        if (!add_move(expander, statement))
            return false;
        break;
    case STATEMENT_FEED:
        if (!contour->first_feed.has_rate)
            contour->first_feed = statement->feed;
        break;
    case STATEMENT_COMPENSATION:
        if (contour->rough.rules & RULE_TYPES && statement->compensation.side != SIDE_ON)
            diagnose_warning(expander->context, statement->span,
                             "newer controls refuse G41 and G42 inside a roughing contour; put the "
                             "code before the cycle, and G40 after it");
        break;
    case STATEMENT_ROUGH:
    case STATEMENT_HOLE:
    case STATEMENT_HOME:
    case STATEMENT_FRAME:
    case STATEMENT_SET_POSITION:
        return diagnose_error(expander->context, statement->span,
                              "a roughing contour holds only lines and arcs in the ZX plane; move "
                              "this block out of it");
    default: break;
    }
    if (contour->rough.finishes)
        statement_keep(expander->context->arena, &contour->statements, statement);
    return within_limit(expander->context, statement->span, LIMIT_PROGRAM,
                        contour->statements.count);
}

bool expand_roughing(struct expander *expander, const struct statement *statement) {
    struct held_contour *contour = &expander->contour;
    if (contour->is_open)
        return statement->kind == STATEMENT_END_ROUGH ? close_contour(expander)
                                                      : add_statement(expander, statement);
    if (statement->kind == STATEMENT_ROUGH) {
        if (expander->options.what & EXPAND_ROUGHING || expander->coordinates.is_moved)
            return open_contour(expander, statement);
        contour->rough = *statement->rough;
        contour->start = expander->here;
    }
    if (statement->kind == STATEMENT_END_ROUGH && !contour->rough.finishes)
        expander->here = contour->rough.stays ? (struct position){0} : contour->start;
    return expand_holes(expander, statement);
}
