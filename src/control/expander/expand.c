#include "control/expander/expander.h"
#include "ir/streak.h"

bool expander_count(struct expander *expander, struct span span, double moves) {
    double total = (double)expander->move_count + moves;
    if (!(total <= (double)expander->context->limits[LIMIT_MOVES]))
        return diagnose_limit(expander->context, span, LIMIT_MOVES);
    expander->move_count = (size_t)total;
    return true;
}

bool expander_knows(struct expander *expander, struct span span, const struct place *place,
                    unsigned axes) {
    unsigned unknown = axes & ~place->known;
    if (!unknown || expander->options.guesses)
        return true;
    return diagnose_error(expander->context, span,
                          "this depends on where the tool stands in %c, which is not known here; "
                          "move to an absolute position first",
                          AXIS_LETTERS[__builtin_ctz(unknown)]);
}

struct hole_sink {
    struct sink sink;
    struct expander *expander;
    bool skippable;
};

static bool take_hole_move(struct sink *sink, const struct statement *statement) {
    struct hole_sink *holes = (struct hole_sink *)sink;
    struct statement copy = *statement;
    copy.skippable = holes->skippable;
    return expand_frames(holes->expander, &copy);
}

static bool expand_hole(struct expander *expander, const struct statement *statement) {
    const struct hole *hole = statement->hole;
    enum axis normal = plane_normal(hole->plane);
    if (hole->retracts_to_start &&
        !expander_knows(expander, statement->span, &expander->here, AXIS_BIT(normal)))
        return false;
    if (!expander_count(expander, statement->span, 3 * hole_most_pecks(hole)))
        return false;
    bool is_known = expander->here.known & AXIS_BIT(normal);
    struct hole_start start = {.has_height = is_known || expander->options.guesses,
                               .is_guessed = !is_known,
                               .height = expr_number(expander->here.axis[normal]),
                               .feed = expander->feed,
                               .spindle = expander->spindle};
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
    struct place end = expander->here;
    place_advance(&end, &hole->at);
    bool is_kept = !(LINEAR_AXES & ~AXIS_BIT(normal) & ~end.known);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        is_kept &= whole->matrix[normal][axis] == (axis == normal) &&
                   whole->matrix[axis][normal] == (axis == normal);
    return is_kept || !expander->coordinates.is_moved;
}

bool expand_holes(struct expander *expander, const struct statement *statement) {
    if (statement->kind == STATEMENT_HOLE &&
        (expander->options.what & EXPAND_HOLES || !can_move_whole(expander, statement->hole)))
        return expand_hole(expander, statement);
    if (statement->kind == STATEMENT_FEED) {
        expander->feed.mode = statement->feed.mode;
        if (statement->feed.has_rate)
            expander->feed = statement->feed;
    }
    if (statement->kind == STATEMENT_SPINDLE && statement->spindle.turn != SPINDLE_UNCHANGED)
        expander->spindle = statement->spindle.turn;
    return expand_frames(expander, statement);
}

static bool is_idle(const struct expander *expander) {
    return !expander->corner.is_held && !expander->contour.is_open &&
           !expander->coordinates.is_moved;
}

static bool is_plain(const struct expander *expander, const struct statement *statement) {
    const struct move *move = &statement->move;
    return statement->kind == STATEMENT_MOVE && move->corner == CORNER_SHARP &&
           !move->machine_coordinates && is_idle(expander) &&
           !(motion_is_arc(move->motion) && move->arc.centre_form == CENTRE_THROUGH);
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct expander *expander = (struct expander *)sink;
    if (!is_plain(expander, statement))
        return expand_corners(expander, statement);
    place_advance(&expander->here, &statement->move.to);
    return sink_take(expander->next, statement);
}

static bool take_streak(struct sink *sink, const struct streak *streak) {
    struct expander *expander = (struct expander *)sink;
    if (!is_idle(expander))
        return streak_unfold(streak, 0, streak->count, sink);
    const struct target end = streak_end(streak);
    place_advance(&expander->here, &end);
    return sink_take_streak(expander->next, streak);
}

static bool finish(struct sink *sink) {
    struct expander *expander = (struct expander *)sink;
    if (expander->corner.is_held)
        return expand_corners(expander, &(struct statement){.kind = STATEMENT_STOP});
    if (expander->contour.is_open)
        return diagnose_error(expander->context, expander->contour.cycle.span,
                              "the program ends inside this cycle's contour; check its last block");
    return sink_finish(expander->next);
}

struct sink *expand_open(struct context *context, const struct expand_options *options,
                         struct sink *next) {
    struct expander *expander = NEW(context->arena, struct expander);
    *expander = (struct expander){.sink = {take, finish, take_streak},
                                  .context = context,
                                  .options = *options,
                                  .next = next,
                                  .hole_style = hole_style_of(options->dialect, options->kind)};
    if (options->what & EXPAND_ORIGINS)
        expander->options.what |= EXPAND_FRAMES;
    coordinates_start(&expander->coordinates);
    return &expander->sink;
}

bool expand_is_idle(const struct sink *sink) {
    return is_idle((const struct expander *)sink);
}

bool expand_is_roughing(const struct sink *sink) {
    return ((const struct expander *)sink)->contour.is_cutting;
}
