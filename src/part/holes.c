/* `drill`, `bore` and `tap`, on a mill and along a lathe's axis. */
#include "ir/lathe.h"
#include "part/tooling.h"

struct hole_settings {
    struct setting top, bottom, peck, dwell;
    struct setting retract, shift;     /* bore */
    struct setting pitch, hand, rigid; /* tap */
};

#define HOLE_ROWS                                                                                  \
    SETTING(struct hole_settings, top, SETTING_VALUE, 0, N_("Z where the hole begins (0)")),       \
        SETTING(struct hole_settings, bottom, SETTING_VALUE, SETTING_REQUIRED,                     \
                N_("Z where the hole ends")),                                                      \
        SETTING(struct hole_settings, peck, SETTING_VALUE, SETTING_POSITIVE,                       \
                N_("withdraw after each step of this depth")),                                     \
        SETTING(struct hole_settings, dwell, SETTING_VALUE, SETTING_NOT_NEGATIVE | SETTING_BARE,   \
                N_("seconds to wait at the bottom"))

static const struct setting_row drill_rows[] = {HOLE_ROWS, {0}};

static const struct setting_row bore_rows[] = {
    HOLE_ROWS,
    CHOICE(struct hole_settings, retract, "feed|stop|shift", 0,
           N_("how the bar leaves: at the feed, stopped, or stopped and off the wall (feed)")),
    SETTING(struct hole_settings, shift, SETTING_VALUE, SETTING_POSITIVE,
            N_("how far the bar steps off the wall (0.2)")),
    {0},
};

static const struct setting_row tap_rows[] = {
    HOLE_ROWS,
    SETTING(struct hole_settings, pitch, SETTING_VALUE, SETTING_REQUIRED | SETTING_POSITIVE,
            N_("the thread's pitch")),
    CHOICE(struct hole_settings, hand, "right|left", 0, N_("the thread's hand (right)")),
    CHOICE(struct hole_settings, rigid, "no|yes", 0,
           N_("yes if the spindle is synchronised and the holder does not float (no)")),
    {0},
};

struct position_settings {
    struct setting x, y;
};

/* What all holes of an operation share. */
struct drilling {
    struct hole hole;
    expr step;      /* of a bore or tap in steps; 0 for one go */
    size_t depth;   /* of the flow round the operation */
    bool is_placed; /* by a hole that is made whatever the parameters are */
};

/* Controls peck only when they drill, so this goes in again, deeper each time. */
static void emit_in_steps(struct builder *builder, struct hole hole, expr step) {
    struct emitter *out = builder->out;
    expr bottom = hole.bottom;
    expr retract = hole.retract;
    struct variable *depth = emit_variable(out, "depth so far", hole.top);
    emit_while(out, expr_greater(depth->value, expr_offset(bottom, TOOLING_SLIVER)),
               "one step deeper");
    emit_assign(out, depth, expr_max(expr_subtract(depth->value, step), bottom));
    hole.bottom = depth->value;
    hole.retract = hole.clearance;
    emit(out, (struct statement){.kind = STATEMENT_HOLE, .hole = &hole});
    emit_mark(out, STATEMENT_END_WHILE);
    emit_axis_move(out, MOTION_RAPID, AXIS_Z, retract);
}

static void emit_hole(struct builder *builder, const struct drilling *drilling,
                      const struct position_settings *at) {
    struct hole hole = drilling->hole;
    bool on_lathe = builder->program->kind == MACHINE_LATHE;
    if (on_lathe || at->x.given)
        target_set(&hole.at, AXIS_X, at->x.value);
    if (!on_lathe && at->y.given)
        target_set(&hole.at, AXIS_Y, at->y.value);
    if (expr_is(drilling->step, 0))
        emit(builder->out, (struct statement){.kind = STATEMENT_HOLE, .hole = &hole});
    else
        emit_in_steps(builder, hole, drilling->step);
}

static const struct setting_row position_rows[] = {
    SETTING(struct position_settings, x, SETTING_VALUE, 0, N_("the hole's X")),
    SETTING(struct position_settings, y, SETTING_VALUE, 0, N_("the hole's Y")),
    {0},
};

static bool run_hole(struct builder *builder, const struct use *use) {
    const struct position_settings *at = use->settings;
    struct drilling *drilling = use->data;
    if (builder->program->kind == MACHINE_MILL &&
        at->x.given + at->y.given + drilling->is_placed < 2)
        return diagnose_error(builder->context, use->span,
                              "a hole on a mill needs both x and y; for a lathe, use a machine "
                              "file with kind = lathe");
    if (builder->program->kind == MACHINE_LATHE &&
        !(expr_is(at->x.value, 0) && expr_is(at->y.value, 0)))
        return diagnose_error(builder->context, use->span,
                              "a lathe makes holes only on its axis; leave out x and y");
    drilling->is_placed |= builder_flow_depth(builder) == drilling->depth;
    emit_hole(builder, drilling, at);
    return true;
}

static const struct builtin hole_builtin = {
    .name = "hole",
    .help = N_("a hole's position"),
    .rows = position_rows,
    .run = run_hole,
};

static const struct builtin *const hole_body[] = {&hole_builtin, NULL};

/* On the axis, the turret would swing a longer tool into the work. */
static void leave_axis(struct builder *builder) {
    const struct lathe_design *earlier = part_latest_design(builder->part, DESIGN_LATHE);
    if (earlier)
        tooling_park(builder, AXIS_X, expr_offset(tooling_safe(builder), earlier->greatest_radius));
}

static bool make_holes(struct builder *builder, const struct use *use, struct drilling drilling,
                       const struct feed *feed) {
    const struct hole_settings *settings = use->settings;
    struct hole *hole = &drilling.hole;
    drilling.depth = builder_flow_depth(builder);
    hole->top = setting_or(&settings->top, 0);
    hole->bottom = settings->bottom.value;
    hole->clearance = expr_add(hole->top, tooling_clear(builder));
    hole->retract = tooling_safe_height(builder, hole->top);
    hole->dwell = settings->dwell.value;
    bool sound = tooling_check_heights(builder, use, hole->top, &settings->bottom);
    tooling_begin(builder, &builder->common);
    emit_axis_move(builder->out, MOTION_RAPID, AXIS_Z, hole->retract);
    emit_feed(builder->out, feed->mode, feed->rate);
    builder->role = hole->kind == HOLE_DRILL || hole->kind == HOLE_PECK ? ROLE_ROUGH : ROLE_FINISH;
    if (!builder_run_body(builder, use, BODY_STRUCTURED, &drilling))
        return false;
    if (!use->sentence->block && builder->program->kind == MACHINE_LATHE)
        emit_hole(builder, &drilling, &(struct position_settings){0});
    else if (!use->sentence->block)
        return diagnose_error(builder->context, use->span,
                              "'%s' has no holes; add a block such as { hole x = 0, y = 0 }",
                              use->builtin->name);
    leave_axis(builder);
    return sound;
}

static bool run_drill(struct builder *builder, const struct use *use) {
    const struct hole_settings *settings = use->settings;
    struct hole hole = {.kind = settings->peck.given ? HOLE_PECK : HOLE_DRILL,
                        .peck = settings->peck.value};
    struct feed feed;
    bool has_feed = tooling_feed(builder, &builder->common, use->span, &feed);
    return make_holes(builder, use, (struct drilling){.hole = hole}, &feed) && has_feed;
}

static bool run_bore(struct builder *builder, const struct use *use) {
    static const enum hole_kind kinds[] = {HOLE_BORE_FEED, HOLE_BORE_STOP, HOLE_BORE_SHIFT};
    const struct hole_settings *settings = use->settings;
    struct hole hole = {.kind = kinds[settings->retract.choice]};
    struct feed feed;
    bool sound = tooling_feed(builder, &builder->common, use->span, &feed);
    if (hole.kind == HOLE_BORE_SHIFT)
        hole.shift = setting_or(&settings->shift, 0.2);
    else if (settings->shift.given)
        sound = diagnose_error(builder->context, settings->shift.span,
                               "shift has no effect here; add retract = shift");
    if (hole.kind != HOLE_BORE_FEED && !builder->common.rpm.given)
        sound = diagnose_error(builder->context, use->span,
                               "this retract stops the spindle and must start it again; give rpm");
    return make_holes(builder, use, (struct drilling){.hole = hole, .step = settings->peck.value},
                      &feed) &&
           sound;
}

static bool run_tap(struct builder *builder, const struct use *use) {
    const struct hole_settings *settings = use->settings;
    struct common_settings *common = &builder->common;
    struct hole hole = {.kind = HOLE_TAP,
                        .pitch = settings->pitch.value,
                        .left_hand = settings->hand.choice,
                        .rigid = settings->rigid.choice};
    bool sound = common->rpm.given ||
                 diagnose_error(builder->context, use->span,
                                "a tap's feed comes from its pitch and speed; give rpm");
    if (settings->peck.given && !hole.rigid)
        diagnose_warning(builder->context, settings->peck.span,
                         "in a floating holder the tap must find its thread again after each "
                         "peck; add rigid = yes, or leave out peck");
    const struct setting *own_feed = common->feed.given ? &common->feed : &common->feed_rev;
    if (own_feed->given && !own_feed->is_tools && own_feed->span.source == use->span.source &&
        own_feed->span.line >= use->span.line)
        diagnose_warning(builder->context, own_feed->span,
                         "a tap's feed is always pitch times rpm, so this is ignored; remove it");
    sound &= builder_check_lead(builder, hole.pitch);
    common->spindle.choice = hole.left_hand;
    struct feed feed = {FEED_PER_MINUTE, true, expr_multiply(hole.pitch, common->rpm.value)};
    return make_holes(builder, use, (struct drilling){.hole = hole, .step = settings->peck.value},
                      &feed) &&
           sound;
}

const struct builtin drill_builtin = {
    .name = "drill",
    .help = N_("drills holes"),
    .rows = drill_rows,
    .body = hole_body,
    .makes = DESIGN_HOLES,
    .tools = TOOL_BIT(TOOL_DRILL) | TOOL_BIT(TOOL_SPOT_DRILL) | TOOL_BIT(TOOL_REAMER) |
             TOOL_BIT(TOOL_END_MILL) | TOOL_BIT(TOOL_BALL_MILL) | TOOL_BIT(TOOL_BULL_MILL) |
             TOOL_BIT(TOOL_CHAMFER_MILL),
    .usual_tool = TOOL_DRILL,
    .run = run_drill,
};

const struct builtin bore_builtin = {
    .name = "bore",
    .help = N_("bores or reams holes"),
    .rows = bore_rows,
    .body = hole_body,
    .makes = DESIGN_HOLES,
    .tools = TOOL_BIT(TOOL_BORING) | TOOL_BIT(TOOL_REAMER) | TOOL_BIT(TOOL_DRILL) |
             TOOL_BIT(TOOL_END_MILL),
    .usual_tool = TOOL_BORING,
    .run = run_bore,
};

const struct builtin tap_builtin = {
    .name = "tap",
    .help = N_("taps holes"),
    .rows = tap_rows,
    .body = hole_body,
    .makes = DESIGN_HOLES,
    .tools = TOOL_BIT(TOOL_TAP),
    .usual_tool = TOOL_TAP,
    .run = run_tap,
};
