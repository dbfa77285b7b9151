/* For APT output. A CL file knows no machine: it has no frames, origins or rotary axes, and each
 * move names a whole point. This pass leaves only what such a file can say. */
#include <math.h>

#include "control/cycles/hole_moves.h"
#include "control/dialect.h"
#include "control/expand.h"
#include "ir/path/stroke.h"
#include "ir/path/tracker.h"
#include "ir/state.h"
#include "pass/pass.h"

struct locator {
    struct sink sink;
    struct context *context;
    const struct program *program;
    struct sink *next;
    struct hole_style style;
    struct position here;
    unsigned whole;     /* the axes of a point */
    size_t held_rapids; /* that have not yet reached a known point */
    struct statement held;
    bool told_of_joining;
    double tool_axis[LINEAR_AXIS_COUNT];
    struct state modal;
};

static bool refuse(const struct locator *pass, const struct statement *statement,
                   const char *what) {
    return diagnose_error(pass->context, statement->span,
                          "an APT CL file cannot express %s; choose a G-code dialect", _(what));
}

static bool send_point(struct locator *pass, struct statement statement) {
    struct move *move = &statement.move;
    move->to = (struct target){0};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (pass->here.known & pass->whole & AXIS_BIT(axis))
            target_set(&move->to, axis, expr_number(pass->here.axis[axis]));
    pass->held_rapids = 0;
    return sink_take(pass->next, &statement);
}

/* A GOTO may leave out Z, but nothing else. */
static bool can_be_named(const struct locator *pass) {
    unsigned unknown = pass->whole & ~pass->here.known;
    return !unknown || (unknown == AXIS_BIT(AXIS_Z) && pass->whole == LINEAR_AXES);
}

static bool refuse_unknown(const struct locator *pass, struct span span) {
    char letter = AXIS_LETTERS[__builtin_ctz(pass->whole & ~pass->here.known)];
    return diagnose_error(pass->context, span,
                          "an APT move names a whole point, and %c is not known here; move to an "
                          "absolute %c before it",
                          letter, letter);
}

/* A rapid that leads to no point at all is a retreat, which is left to the post-processor. */
static bool release(struct locator *pass) {
    if (!pass->held_rapids)
        return true;
    if (can_be_named(pass))
        return send_point(pass, pass->held);
    pass->held_rapids = 0;
    if (!pass->program->generated)
        diagnose_warning(pass->context, pass->held.span,
                         "this rapid leads to no known point, so it is left out of the APT file; "
                         "give all of its coordinates");
    return true;
}

static bool take_rapid(struct locator *pass, const struct statement *statement) {
    if (pass->whole & ~pass->here.known) {
        pass->held = *statement;
        pass->held.comment = NULL;
        pass->held_rapids++;
        return true;
    }
    if (pass->held_rapids && !pass->program->generated && !pass->told_of_joining) {
        pass->told_of_joining = true;
        diagnose_warning(pass->context, statement->span,
                         "an APT move names a whole point, so the rapids from an unknown place up "
                         "to here become one; check that the straight way is clear");
    }
    return send_point(pass, *statement);
}

static bool go_home(struct locator *pass, const struct statement *statement, unsigned axes) {
    axes &= pass->whole;
    struct statement home = *statement;
    home.kind = STATEMENT_HOME;
    home.target = (struct target){.given = axes, .incremental = axes};
    home.second_home = false;
    bool sound = release(pass) && (!axes || sink_take(pass->next, &home));
    pass->here.known &= ~axes;
    return sound;
}

static bool turns_rotary_axis(const struct target *to) {
    for (enum axis axis = AXIS_A; axis < AXIS_COUNT; axis++)
        if (target_has(to, axis) && !expr_is(to->value[axis], 0))
            return true;
    return false;
}

static bool take_move(struct locator *pass, struct statement statement) {
    struct move *move = &statement.move;
    if (move->machine_coordinates && move->motion == MOTION_RAPID) {
        diagnose_warning(pass->context, statement.span,
                         "APT has no machine coordinates, so this is written as GOHOME");
        return go_home(pass, &statement, move->to.given);
    }
    if (move->machine_coordinates || move->motion == MOTION_THREAD)
        return refuse(pass, &statement,
                      move->machine_coordinates ? N_("a cut in machine coordinates")
                                                : N_("a thread that is cut pass by pass"));
    if (turns_rotary_axis(&move->to))
        return refuse(pass, &statement, N_("the angle of a rotary axis"));
    if (move->motion != MOTION_RAPID && state_feed(&pass->modal).mode == FEED_INVERSE_TIME)
        return refuse(pass, &statement, N_("a feed in inverse time"));
    if (move->has_tool_axis || state_choice(&pass->modal, MODAL_TIP_CONTROL)) {
        const double *axis = move->has_tool_axis ? move->tool_axis : pass->tool_axis;
        for (size_t i = 0; i < LINEAR_AXIS_COUNT && !motion_is_arc(move->motion); i++)
            move->tool_axis[i] = pass->tool_axis[i] = axis[i];
        move->has_tool_axis = !motion_is_arc(move->motion);
    }
    if (move->motion != MOTION_RAPID && !release(pass))
        return false;
    bool has_start = can_be_named(pass);
    unsigned adrift = (move->to.incremental | (motion_is_arc(move->motion) ? move->to.given : 0)) &
                      pass->whole & ~pass->here.known;
    if (adrift || (motion_is_arc(move->motion) && !has_start))
        return refuse_unknown(pass, statement.span);
    position_advance(&pass->here, &move->to);
    if (move->motion == MOTION_RAPID)
        return take_rapid(pass, &statement);
    return can_be_named(pass) ? send_point(pass, statement) : refuse_unknown(pass, statement.span);
}

static bool is_cycle(const struct hole *hole) {
    return hole->plane == PLANE_XY && hole->bottom.number < hole->top.number &&
           hole->clearance.number >= hole->top.number &&
           hole->retract.number >= hole->clearance.number && expr_is(hole->peck_decrease, 0) &&
           hole->kind <= HOLE_BORE_SHIFT && (hole->kind != HOLE_TAP || hole->pitch.number > 0);
}

static bool take_hole(struct locator *pass, const struct statement *statement) {
    struct hole hole = *statement->hole;
    enum axis normal = plane_normal(hole.plane);
    bool has_height = pass->here.known & AXIS_BIT(normal);
    struct emitter out = {
        .sink = &pass->sink, .span = statement->span, .origin = statement->origin};
    if (hole.retracts_to_start && !has_height)
        return refuse_unknown(pass, statement->span);
    if (!is_cycle(&hole) || !has_height || statement->skippable) {
        const struct hole_start start = {has_height, false, expr_number(pass->here.axis[normal]),
                                         .feed = state_feed(&pass->modal),
                                         .spindle = state_choice(&pass->modal, MODAL_TURN)};
        if (statement->skippable || (hole.kind == HOLE_TAP && hole.rigid))
            return refuse(pass, statement, N_("this hole"));
        if (!(hole_most_pecks(&hole) <= (double)pass->context->limits[LIMIT_POINTS]))
            return diagnose_limit(pass->context, statement->span, LIMIT_POINTS);
        hole_moves(&out, &hole, &pass->style, &start);
        return !out.failed;
    }
    hole.retract = hole_exit(&hole, expr_number(pass->here.axis[AXIS_Z]));
    hole.retracts_to_start = false;
    if (pass->whole & ~pass->here.known) {
        emit_move(&out, MOTION_RAPID, hole.at);
        hole.at = (struct target){0};
    }
    if (pass->here.axis[AXIS_Z] < hole.clearance.number - SAME_PLACE)
        emit_axis_move(&out, MOTION_RAPID, AXIS_Z, hole.clearance);
    position_advance(&pass->here, &hole.at);
    if (pass->whole & ~pass->here.known)
        return !out.failed && refuse_unknown(pass, statement->span);
    hole.at = (struct target){0};
    for (enum axis axis = AXIS_X; axis <= AXIS_Y; axis++)
        if (pass->whole & AXIS_BIT(axis))
            target_set(&hole.at, axis, expr_number(pass->here.axis[axis]));
    pass->here.axis[AXIS_Z] = hole.retract.number;
    struct statement located = *statement;
    located.hole = &hole;
    return !out.failed && sink_take(pass->next, &located);
}

static bool take_home(struct locator *pass, const struct statement *statement) {
    struct statement way = *statement;
    way.kind = STATEMENT_MOVE;
    way.move = (struct move){.motion = MOTION_RAPID, .to = statement->target};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (way.move.to.incremental & AXIS_BIT(axis) && expr_is(way.move.to.value[axis], 0))
            way.move.to.given &= ~AXIS_BIT(axis);
    way.move.to.incremental &= way.move.to.given;
    return (!way.move.to.given || take_move(pass, way)) &&
           go_home(pass, statement, statement->target.given ? statement->target.given : ALL_AXES);
}

/* Only a start comes this far. The tool is sent to where the program says that it stands. */
static bool take_declaration(struct locator *pass, const struct statement *statement) {
    diagnose_warning(pass->context, statement->span,
                     "APT cannot declare a position, so this is written as a rapid to it; set the "
                     "work offset to match");
    return take_move(pass,
                     (struct statement){.kind = STATEMENT_MOVE,
                                        .span = statement->span,
                                        .move = {.motion = MOTION_RAPID, .to = statement->target}});
}

static bool take_work_offset(struct locator *pass, const struct statement *statement) {
    expr last = pass->modal.value[MODAL_WORK_OFFSET];
    if (pass->here.known && !expr_is(last, 0) && !expr_same(last, statement->work_offset))
        return refuse(pass, statement, N_("a second work offset"));
    state_follow(&pass->modal, statement);
    return true;
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct locator *pass = (struct locator *)sink;
    switch (statement->kind) {
    case STATEMENT_MOVE: return take_move(pass, *statement);
    case STATEMENT_HOLE: return take_hole(pass, statement);
    case STATEMENT_HOME: return take_home(pass, statement);
    case STATEMENT_WORK_OFFSET: return take_work_offset(pass, statement);
    case STATEMENT_SET_POSITION: return take_declaration(pass, statement);
    case STATEMENT_TIP_CONTROL: state_follow(&pass->modal, statement); return true;
    case STATEMENT_TOOL:
        if (statement->tool.name)
            return refuse(pass, statement, N_("a tool that is called by its name"));
        if (statement->tool.changes && !release(pass))
            return false;
        pass->here.known &= ~statement_loses(statement);
        break;
    case STATEMENT_DWELL:
    case STATEMENT_STOP: return release(pass) && sink_take(pass->next, statement);
    default: state_follow(&pass->modal, statement); break;
    }
    return sink_take(pass->next, statement);
}

static bool finish(struct sink *sink) {
    struct locator *pass = (struct locator *)sink;
    return release(pass) && sink_finish(pass->next);
}

struct sink *locations_open(const struct pass_options *options, struct sink *next) {
    if (!options->dialect->format->has_locations)
        return next;
    enum machine_kind kind = options->program->kind;
    struct locator *pass = NEW(options->context->arena, struct locator);
    *pass = (struct locator){.sink = {take, finish},
                             .context = options->context,
                             .program = options->program,
                             .next = next,
                             .style = hole_style_of(options->dialect, kind),
                             .whole = LINEAR_AXES & ~(kind == MACHINE_LATHE ? AXIS_BIT(AXIS_Y) : 0),
                             .tool_axis = {0, 0, 1}};
    const struct expand_options expansion = {EXPAND_ALL & ~(unsigned)EXPAND_HOLES, kind,
                                             options->dialect, false};
    return expand_open(options->context, &expansion, &pass->sink);
}
