/* Squareness: commands each point so that a machine whose axes are not at right angles reaches
 * it. Moves in machine coordinates and reference returns stay as they are. */
#include "pass/square/square.h"

#include <stddef.h>

#include "control/expand.h"

/* What is made of a statement is skipped with it, and the first of it carries its comment. */
static bool stamp(struct sink *sink, const struct statement *statement) {
    struct corrector *corrector = OWNER_OF(sink, struct corrector, stamper);
    struct statement copy = *statement;
    bool is_flow = statement->kind >= STATEMENT_IF && statement->kind <= STATEMENT_END_WHILE;
    copy.skippable = corrector->source->skippable && !is_flow;
    if (statement->kind == STATEMENT_MOVE) {
        copy.comment = corrector->comment;
        corrector->comment = NULL;
    }
    return sink_take(corrector->next, &copy);
}

static bool can_trust_position(struct corrector *corrector, unsigned doubtful) {
    doubtful &= corrector->reads;
    if (!doubtful || corrector->source->skippable)
        return true;
    char letter = AXIS_LETTERS[__builtin_ctz(doubtful)];
    return diagnose_error(corrector->options.context, corrector->source->span,
                          "the correction for squareness needs %c here, which depends on the block "
                          "skip switch; give %c in this block",
                          letter, letter);
}

/* An axis whose place is not known can only make up for a plunge in its next step. */
static void carry_steps(struct corrector *corrector, struct target *to, bool plunges) {
    for (enum axis axis = AXIS_X; axis <= AXIS_Z && to->given & LINEAR_AXES; axis++) {
        unsigned bit = AXIS_BIT(axis);
        double step = to->given & to->incremental & bit ? to->value[axis].number : 0;
        double owed = corrector->here.plunged ? corrector->owed[axis] : 0;
        bool is_placed = (corrector->here.known | (to->given & ~to->incremental)) & bit;
        corrector->owed[axis] = plunges && corrector->here.compensated & bit ? owed + step : 0;
        if (!plunges && !is_placed && owed != 0) {
            target_set(to, axis, expr_number(step + owed));
            to->incremental |= bit;
        }
    }
}

static bool correct_move(struct corrector *corrector, const struct statement *statement) {
    const struct move *move = &statement->move;
    if (move->machine_coordinates)
        return sink_take(corrector->next, statement);
    if (move->corner != CORNER_SHARP && !corrector->options.keeps_blocks)
        return diagnose_error(corrector->options.context, statement->span,
                              "a corner that the control rounds or chamfers cannot be corrected "
                              "for squareness in a macro; add --flat");
    if (motion_is_arc(move->motion)) {
        struct tracker start = corrector->here;
        corrector->comment = statement->comment;
        square_arc(corrector, move);
        corrector->here = start;
        return !corrector->out.failed;
    }
    struct statement copy = *statement;
    bool plunges = tracker_plunges(&corrector->here, move);
    square_target(corrector, &copy.move.to, move->motion != MOTION_RAPID);
    if (corrector->options.flat && (plunges || corrector->here.plunged))
        carry_steps(corrector, &copy.move.to, plunges);
    /* The control would take the least move sideways for an edge, and swing the cutter round it. */
    if (plunges) {
        copy.move.to.given &= ~corrector->here.compensated;
        copy.move.to.incremental &= copy.move.to.given;
    }
    return sink_take(corrector->next, &copy);
}

/* A hole is corrected at its top only, so that a drill or a tap never moves sideways. */
static bool correct_hole(struct corrector *corrector, const struct statement *statement) {
    struct hole hole = *statement->hole;
    enum axis normal = plane_normal(hole.plane);
    bool on_lathe = corrector->options.program->kind == MACHINE_LATHE;
    unsigned across = plane_axes(hole.plane) & ~(on_lathe ? AXIS_BIT(AXIS_Y) : 0);
    struct tracker top = corrector->here;
    tracker_reach(&top, &hole.at);
    top.at[normal] = hole.top;
    unsigned inherited = top.known & across & ~(hole.at.given & ~hole.at.incremental);
    unsigned leaning = square_followers(corrector, AXIS_BIT(normal)) & across;
    if (leaning && !(across & ~top.known)) {
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            if (across & AXIS_BIT(axis))
                target_set(&hole.at, axis, square_command(corrector, top.at, axis));
        hole.at.incremental &= ~across;
        corrector->reads |= inherited;
    } else {
        square_target(corrector, &hole.at, true);
        hole.at.given &= ~AXIS_BIT(normal);
    }
    corrector->reads |= corrector->follows[normal] & inherited;
    expr *heights[] = {&hole.top, &hole.clearance, &hole.bottom, &hole.retract};
    for (size_t i = 0; i < COUNT_OF(heights); i++) {
        top.at[normal] = *heights[i];
        *heights[i] = square_command(corrector, top.at, normal);
    }
    struct statement copy = *statement;
    copy.hole = &hole;
    return sink_take(corrector->next, &copy);
}

static bool refuse_rotation(const struct corrector *corrector, const struct statement *statement) {
    if (corrector->options.keeps_blocks)
        return diagnose_error(
            corrector->options.context, statement->span,
            "a rotation, scale or mirror turns the correction for squareness too");
    return diagnose_error(corrector->options.context, statement->span,
                          "a rotation, scale or mirror cannot be corrected for squareness in a "
                          "macro; add --flat");
}

/* The correction is linear, so a shift is corrected as any other step is. */
static bool correct_frame(struct corrector *corrector, const struct statement *statement) {
    struct frame frame = *statement->frame;
    if (frame.applies && frame.kind != FRAME_SHIFT)
        return refuse_rotation(corrector, statement);
    const struct target *given = &statement->frame->values;
    expr shift[LINEAR_AXIS_COUNT];
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        shift[axis] = target_has(given, axis) ? given->value[axis] : expr_number(0);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z && frame.applies; axis++)
        if (square_followers(corrector, given->given) & AXIS_BIT(axis))
            target_set(&frame.values, axis, square_command(corrector, shift, axis));
    struct statement copy = *statement;
    copy.frame = &frame;
    return sink_take(corrector->next, &copy);
}

static bool correct_declared_position(struct corrector *corrector,
                                      const struct statement *statement) {
    struct statement copy = *statement;
    square_target(corrector, &copy.target, false);
    return sink_take(corrector->next, &copy);
}

/* An origin that counts from the machine's zero was measured with its own axes, and stays. */
static bool correct_origin(struct corrector *corrector, const struct statement *statement) {
    struct statement copy = *statement;
    if (copy.work_origin.has_angle && !expr_is(copy.work_origin.angle, 0))
        return refuse_rotation(corrector, statement);
    if (copy.work_origin.at_tool)
        square_target(corrector, &copy.work_origin.values, false);
    return sink_take(corrector->next, &copy);
}

static bool correct(struct corrector *corrector, const struct statement *statement) {
    struct context *context = corrector->options.context;
    switch (statement->kind) {
    case STATEMENT_MOVE: return correct_move(corrector, statement);
    case STATEMENT_HOLE: return correct_hole(corrector, statement);
    case STATEMENT_FRAME: return correct_frame(corrector, statement);
    case STATEMENT_SET_POSITION: return correct_declared_position(corrector, statement);
    case STATEMENT_WORK_ORIGIN: return correct_origin(corrector, statement);
    case STATEMENT_FEED: corrector->feed = statement->feed; break;
    case STATEMENT_RAW:
        if (square_followers(corrector, statement->raw.axes & LINEAR_AXES) & ~statement->raw.axes ||
            statement->raw.axes & AXIS_BIT(AXIS_X))
            return diagnose_error(context, statement->span,
                                  "this block must be corrected for squareness, but only its "
                                  "machine knows what it means");
        break;
    case STATEMENT_CYCLE:
    case STATEMENT_ROUGH:
        return diagnose_error(context, statement->span,
                              "the control's roughing cycle cannot be corrected for squareness in "
                              "a macro; add --flat");
    case STATEMENT_CALL:
        if (statement->call.timing == TIMING_AFTER_MOVES)
            return diagnose_error(context, statement->span,
                                  "a modal call cannot be corrected for squareness in a macro; "
                                  "add --flat");
        break;
    case STATEMENT_TIP_CONTROL:
        if (statement->tip_control)
            return diagnose_error(context, statement->span,
                                  "with tool tip control the program does not say where the linear "
                                  "axes go, so it cannot be corrected for squareness; use the "
                                  "control's own compensation");
        break;
    default: break;
    }
    return sink_take(corrector->next, statement);
}

bool square_statement(struct corrector *corrector, const struct statement *statement) {
    corrector->source = statement;
    corrector->out.span = statement->span;
    corrector->out.origin = statement->origin;
    corrector->reads = 0;
    if (!correct(corrector, statement) || !can_trust_position(corrector, corrector->here.doubtful))
        return false;
    tracker_follow(&corrector->here, statement);
    return true;
}

static bool take(struct sink *sink, const struct statement *statement) {
    return square_statement((struct corrector *)sink, statement);
}

static bool finish(struct sink *sink) {
    return sink_finish(((struct corrector *)sink)->next);
}

struct corrector *square_corrector(const struct pass_options *options, struct sink *next) {
    struct squareness square = squareness_for(options->machine->square, options->program->kind);
    struct skew inverse = skew_inverse(skew_of_machine(square.xy, square.xz, square.yz));
    /* A part's tolerance comes with the rounding taken off already. */
    double rounding = options->program->generated ? 0 : 1.5 * options->resolution;
    struct corrector *corrector = NEW(options->context->arena, struct corrector);
    *corrector = (struct corrector){
        .sink = {take, finish, square_batch},
        .options = *options,
        .next = next,
        .square = square,
        .inverse = inverse,
        .follows = {AXIS_BIT(AXIS_X) | (inverse.xy != 0 ? AXIS_BIT(AXIS_Y) : 0) |
                        (inverse.xz != 0 ? AXIS_BIT(AXIS_Z) : 0),
                    AXIS_BIT(AXIS_Y) | (inverse.yz != 0 ? AXIS_BIT(AXIS_Z) : 0), AXIS_BIT(AXIS_Z)},
        .tolerance = fmax(options->tolerance - rounding, options->tolerance / 8),
        .stamper = {.take = stamp},
        .out = {.sink = &corrector->stamper, .pool = options->program->pool}};
    return corrector;
}

struct sink *square_open(const struct pass_options *options, struct sink *next) {
    if (squareness_is_true(squareness_for(options->machine->square, options->program->kind)))
        return next;
    if (!options->flat)
        return square_macro_open(options, next);
    struct corrector *corrector = square_corrector(options, next);
    struct skew inverse = corrector->inverse;
    corrector->correction = (struct correction){.x_per_y = expr_number(-inverse.xy),
                                                .x_per_z = expr_number(-inverse.xz),
                                                .y_per_z = expr_number(-inverse.yz),
                                                .y_scale = expr_number(1 / inverse.yy),
                                                .z_scale = expr_number(1 / inverse.zz)};
    if (options->keeps_blocks)
        return &corrector->sink;
    /* What the control would work out between corrected points, it would not correct. */
    const struct expand_options expansion = {EXPAND_ROUGHING | EXPAND_CORNERS | EXPAND_FRAMES |
                                                 EXPAND_ORIGIN_ANGLES,
                                             options->program->kind, options->dialect, false};
    return expand_open(options->context, &expansion, &corrector->sink);
}
