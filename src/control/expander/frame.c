/* The last stage: keeps track of the tool, and takes moves out of the program's own coordinates. */
#include "control/expander/expander.h"

static bool send(struct expander *expander, const struct statement *statement) {
    return sink_take(expander->next, statement);
}

static struct stroke image_of(const struct transform *transform, const struct stroke *leg) {
    struct stroke image = *leg;
    struct position centre = {
        .axis = {leg->centre[AXIS_X], leg->centre[AXIS_Y], leg->centre[AXIS_Z]}};
    centre = transform_place(transform, &centre);
    image.from = transform_place(transform, &leg->from);
    image.to = transform_place(transform, &leg->to);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        image.centre[axis] = centre.axis[axis];
    return image;
}

static bool send_chords(struct expander *expander, const struct statement *statement,
                        const struct stroke *arc, unsigned given) {
    const struct transform *whole = &expander->coordinates.whole;
    double stretch = 0;
    for (size_t row = 0; row < LINEAR_AXIS_COUNT; row++)
        for (size_t column = 0; column < LINEAR_AXIS_COUNT; column++)
            stretch += whole->matrix[row][column] * whole->matrix[row][column];
    size_t count = stroke_chord_count(arc, CHORD_TOLERANCE / sqrt(stretch));
    struct stroke chord = {.motion = MOTION_LINE, .plane = arc->plane, .to = arc->from};
    bool sent = expander_count(expander, statement->span, (double)count);
    for (size_t i = 1; sent && i <= count; i++) {
        chord.from = chord.to;
        chord.to = stroke_at(arc, (double)i / (double)count);
        struct stroke image = image_of(whole, &chord);
        struct statement line = move_like(statement, stroke_move(&image, given));
        sent = send(expander, &line);
    }
    return sent;
}

static bool send_transformed(struct expander *expander, const struct statement *statement) {
    const struct transform *whole = &expander->coordinates.whole;
    const struct move *move = &statement->move;
    unsigned given = move->to.given;
    struct stroke leg;
    if (!stroke_resolve(expander->context, statement, &expander->here, &leg))
        return false;
    expander->here = leg.to;
    if (motion_is_arc(leg.motion))
        given |= plane_axes(leg.plane);
    /* An absolute word from an unknown start must settle every axis that it bears on. */
    unsigned jumps = transform_reach(whole, leg.to.known & ~leg.from.known);
    if (!expander_knows(expander, statement->span, &leg.to,
                        transform_reach(&expander->coordinates.inverse, jumps)))
        return false;

    struct stroke image = image_of(whole, &leg);
    bool reverses = false;
    given = transform_reach(whole, given);
    if (motion_is_arc(leg.motion) && !transform_plane(whole, leg.plane, &image.plane, &reverses))
        return send_chords(expander, statement, &leg, given);
    if (reverses)
        image.motion = leg.motion == MOTION_CW ? MOTION_CCW : MOTION_CW;
    struct move plain = stroke_move(&image, given);
    struct statement copy = *statement;
    copy.move.motion = plain.motion;
    copy.move.plane = plain.plane;
    copy.move.to = plain.to;
    if (motion_is_arc(plain.motion))
        copy.move.arc = plain.arc;
    return send(expander, &copy);
}

static void leave_work(struct expander *expander, const struct target *to) {
    expander->placed = (expander->placed | expander->here.known) & ~to->given;
    coordinates_leave(&expander->coordinates, to, &expander->here);
}

static bool take_move(struct expander *expander, const struct statement *statement) {
    const struct move *move = &statement->move;
    bool through = motion_is_arc(move->motion) && move->arc.centre_form == CENTRE_THROUGH;
    if (move->machine_coordinates)
        leave_work(expander, &move->to);
    else if (expander->coordinates.is_moved ||
             (through && expander->options.what & EXPAND_THROUGH_ARCS))
        return send_transformed(expander, statement);
    else
        position_advance(&expander->here, &move->to);
    return send(expander, statement);
}

static bool take_home(struct expander *expander, const struct statement *statement) {
    const struct target *via = &statement->target;
    struct statement copy = *statement;
    struct stroke leg = {.from = expander->here, .to = expander->here};
    position_advance(&leg.to, via);
    leg = image_of(&expander->coordinates.whole, &leg);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(via, axis) && !(via->incremental & AXIS_BIT(axis)))
            copy.target.value[axis] = expr_number(leg.to.axis[axis]);
    leave_work(expander, &(struct target){.given = via->given});
    return send(expander, &copy);
}

/* What is sent on is a declaration only for the axes whose position no shift can account for. */
static bool take_declaration(struct expander *expander, const struct statement *statement) {
    if (!(expander->options.what & EXPAND_DECLARATIONS)) {
        if (expander->coordinates.is_moved)
            return diagnose_error(expander->context, statement->span,
                                  "a position is declared while a frame is on; cancel the frame "
                                  "first");
        position_advance(&expander->here, &statement->target);
        if (!statement->target.given)
            expander->here.known = 0;
        return send(expander, statement);
    }
    unsigned shifted = expander->here.known | statement->target.incremental |
                       (expander->options.kind == MACHINE_LATHE ? 0 : expander->placed);
    if (expander->options.what & EXPAND_FROM_ZERO)
        shifted = ALL_AXES;
    coordinates_declare(&expander->coordinates, &statement->target, shifted, &expander->here);
    struct stroke leg = {.to = transform_place(&expander->coordinates.whole, &expander->here)};
    struct statement copy = *statement;
    copy.target = stroke_move(&leg, statement->target.given & ~shifted & leg.to.known).to;
    return !copy.target.given || send(expander, &copy);
}

static bool take_compensation(struct expander *expander, const struct statement *statement) {
    struct statement copy = *statement;
    struct compensation *compensation = &copy.compensation;
    bool reverses = false;
    enum plane plane = compensation->plane;
    if (transform_plane(&expander->coordinates.whole, plane, &plane, &reverses))
        compensation->plane = plane;
    if (reverses && compensation->side != SIDE_ON)
        compensation->side = compensation->side == SIDE_LEFT ? SIDE_RIGHT : SIDE_LEFT;
    return send(expander, &copy);
}

static bool take_hole(struct expander *expander, const struct statement *statement) {
    const struct transform *whole = &expander->coordinates.whole;
    position_follow_hole(&expander->here, statement->hole);
    expander->placed |= expander->here.known;
    if (!expander->coordinates.is_moved)
        return send(expander, statement);
    struct hole hole = *statement->hole;
    enum axis normal = plane_normal(hole.plane);
    const struct stroke leg = {.to = transform_place(whole, &expander->here)};
    hole.at = stroke_move(&leg, transform_reach(whole, hole.at.given)).to;
    expr *heights[] = {&hole.top, &hole.clearance, &hole.bottom, &hole.retract};
    for (size_t i = 0; i < COUNT_OF(heights); i++)
        heights[i]->number += whole->shift[normal];
    struct statement copy = *statement;
    copy.hole = &hole;
    return send(expander, &copy);
}

static bool shift_to_tool(struct expander *expander, const struct statement *statement) {
    const struct work_origin *origin = &statement->work_origin;
    if (!expr_is(origin->offset, 0) &&
        origin->offset.number != (double)(FIRST_WORK_OFFSET + expander->coordinates.system))
        return diagnose_error(expander->context, statement->span,
                              "this sets another work offset from where the tool stands, which "
                              "only its machine can work out; select that offset first");
    diagnose_warning(
        expander->context, statement->span,
        "this new origin is added to the moves; the control's work offset stays as it is");
    return expander_knows(expander, statement->span, &expander->here, origin->values.given) &&
           coordinates_set_origin(expander->context, &expander->coordinates, statement,
                                  &expander->here);
}

static bool take_origin(struct expander *expander, const struct statement *statement) {
    struct context *context = expander->context;
    /* This only shifts the moves within their work offset. */
    if (statement->work_origin.at_tool && !expander->options.guesses &&
        expander->options.what & (EXPAND_ORIGINS | EXPAND_TOOL_ORIGINS))
        return shift_to_tool(expander, statement);
    if (expander->options.what & EXPAND_ORIGINS) {
        if (!expander->options.guesses)
            diagnose_warning(context, statement->span,
                             "this origin is added to the moves, which count from the machine's "
                             "zero from here on; clear that work offset on the control");
        return coordinates_set_origin(context, &expander->coordinates, statement, &expander->here);
    }
    struct statement rest = *statement;
    if (expander->options.what & EXPAND_ORIGIN_ANGLES && rest.work_origin.has_angle) {
        struct statement turn = *statement;
        turn.work_origin.values.given = 0;
        turn.work_origin.at_tool = rest.work_origin.has_angle = false;
        if (!coordinates_set_origin(context, &expander->coordinates, &turn, &expander->here))
            return false;
        if (!rest.work_origin.values.given)
            return true;
    }
    if (rest.work_origin.at_tool && expander->coordinates.is_moved)
        return diagnose_error(context, statement->span,
                              "a position is declared while a frame is on; cancel the frame first");
    expander->placed |= expander->here.known;
    expander->here.known = 0;
    return send(expander, &rest);
}

bool expand_frames(struct expander *expander, const struct statement *statement) {
    struct context *context = expander->context;
    struct coordinates *coordinates = &expander->coordinates;
    struct position *here = &expander->here;
    switch (statement->kind) {
    case STATEMENT_COMMENT:
        if (statement->comment && strcmp(statement->comment, DECLARED_START) == 0)
            expander->options.what &= ~(unsigned)EXPAND_FROM_ZERO;
        break;
    case STATEMENT_MOVE: return take_move(expander, statement);
    case STATEMENT_HOME: return take_home(expander, statement);
    case STATEMENT_SET_POSITION: return take_declaration(expander, statement);
    case STATEMENT_COMPENSATION: return take_compensation(expander, statement);
    case STATEMENT_HOLE: return take_hole(expander, statement);
    case STATEMENT_WORK_OFFSET:
        expander->placed |= here->known;
        return coordinates_select(context, coordinates, statement, here) &&
               send(expander, statement);
    case STATEMENT_WORK_ORIGIN: return take_origin(expander, statement);
    case STATEMENT_FRAME:
        if (expander->options.what & EXPAND_FRAMES)
            return coordinates_set_frame(context, coordinates, statement, here);
        break;
    default: break;
    }
    expander->placed |= here->known;
    here->known &= ~statement_loses(statement);
    return send(expander, statement);
}
