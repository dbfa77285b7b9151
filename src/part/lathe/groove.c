/* `groove`: plunges of a blade, side by side, and parting off. The groove reaches from `z` toward
 * the chuck, and the blade is set at its corner on the chuck's side. */
#include "part/lathe/lathe.h"
#include "part/tooling.h"

/* Plunges overlap by at least a fifth of the blade, so that its rounded corners leave no rib. */
static const double widest_step = 0.8;
static const double peck_retract = 0.3;

struct groove_settings {
    struct setting z, width, d, stock, blade, peck, dwell, side, speed;
};

static const struct setting_row groove_rows[] = {
    SETTING(struct groove_settings, z, SETTING_VALUE, SETTING_REQUIRED,
            N_("Z of the wall that is further from the chuck")),
    SETTING(struct groove_settings, width, SETTING_VALUE, SETTING_POSITIVE,
            N_("how far the groove reaches toward the chuck (the blade's width)")),
    SETTING(struct groove_settings, d, SETTING_VALUE, SETTING_REQUIRED | SETTING_NOT_NEGATIVE,
            N_("diameter of the bottom; 0 parts off")),
    SETTING(struct groove_settings, stock, SETTING_VALUE, SETTING_POSITIVE,
            N_("diameter of the surface that the groove is cut into (the part's stock)")),
    SETTING(struct groove_settings, blade, SETTING_VALUE, SETTING_POSITIVE,
            N_("the blade's width (the groove's)")),
    SETTING(struct groove_settings, peck, SETTING_VALUE, SETTING_POSITIVE,
            N_("break the chip after each step of this depth")),
    SETTING(struct groove_settings, dwell, SETTING_VALUE, SETTING_NOT_NEGATIVE | SETTING_BARE,
            N_("seconds to wait at the bottom")),
    LATHE_SIDE_ROW(struct groove_settings),
    LATHE_SPEED_ROW(struct groove_settings),
    {0},
};

struct grooving {
    struct lathe lathe;
    const struct groove_settings *settings;
    expr width, bottom, clearance;
};

static void emit_pecks(const struct grooving *grooving) {
    const struct lathe *lathe = &grooving->lathe;
    struct emitter *out = lathe->builder->out;
    expr peck = grooving->settings->peck.value;
    struct variable *reached =
        emit_variable(out, "radius of this peck", lathe_sink(lathe, lathe->design->stock, peck));
    expr last = lathe_raise(lathe, grooving->bottom, expr_number(TOOLING_SLIVER));
    emit_while(out, lathe_is_above(lathe, reached->value, last), "pecks");
    emit_axis_move(out, MOTION_LINE, AXIS_X, reached->value);
    emit_axis_move(out, MOTION_RAPID, AXIS_X,
                   lathe_raise(lathe, reached->value, expr_number(peck_retract)));
    emit_assign(out, reached, lathe_sink(lathe, reached->value, peck));
    emit_mark(out, STATEMENT_END_WHILE);
}

static void emit_plunge(const struct grooving *grooving) {
    struct emitter *out = grooving->lathe.builder->out;
    expr dwell = grooving->settings->dwell.value;
    if (grooving->settings->peck.given)
        emit_pecks(grooving);
    emit_axis_move(out, MOTION_LINE, AXIS_X, grooving->bottom);
    if (!expr_is(dwell, 0))
        emit(out, (struct statement){.kind = STATEMENT_DWELL, .seconds = dwell});
    emit_axis_move(out, MOTION_RAPID, AXIS_X, grooving->clearance);
}

/* A cycle that steps has no dwell. Its steps are constants, so the last may be a short one. */
static bool emit_stepping_cycle(const struct grooving *grooving, expr first, expr rest,
                                expr steps) {
    const struct lathe *lathe = &grooving->lathe;
    const struct groove_settings *settings = grooving->settings;
    struct cycle cycle = lathe_cycle(CYCLE_GROOVE, (pair){first, grooving->clearance},
                                     (pair){expr_subtract(first, rest), grooving->bottom});
    expr way_in = lathe_rise(lathe, grooving->clearance, grooving->bottom);
    if (!settings->peck.given && builder_is_open_ended(lathe->builder, way_in))
        return false;
    cycle.value[SLOT_STEP_X] = settings->peck.given
                                   ? lathe_on_grid(lathe, settings->peck.value, OPERATOR_FLOOR)
                                   : expr_number(ceil(builder_greatest(lathe->builder, way_in)));
    if (!expr_is(steps, 0))
        cycle.value[SLOT_STEP_Z] =
            steps.node ? lathe_on_grid(lathe, expr_scale(lathe->design->blade, widest_step),
                                       OPERATOR_FLOOR)
                       : lathe_on_grid(lathe, expr_divide(rest, steps), OPERATOR_CEIL);
    cycle.value[SLOT_BACK_OFF] = expr_number(peck_retract);
    cycle.value[SLOT_DWELL] = settings->dwell.value;
    return lathe_emit_cycle(lathe, cycle);
}

/* It finishes both walls, so it is not for parting off. */
static bool emit_shaped_cycle(const struct grooving *grooving) {
    const struct lathe *lathe = &grooving->lathe;
    const struct lathe_design *design = lathe->design;
    const struct groove_settings *settings = grooving->settings;
    struct cycle cycle =
        lathe_cycle(CYCLE_SHAPED_GROOVE, (pair){settings->z.value, design->stock}, (pair){0});
    if (!lathe_template(lathe, cycle.form) || !lathe_lists_size(lathe, design->blade) ||
        !lathe_always(lathe, expr_greater(grooving->bottom, expr_number(0))))
        return false;
    cycle.value[SLOT_WIDTH] = grooving->width;
    cycle.value[SLOT_BLADE] = design->blade;
    cycle.value[SLOT_DEPTH] = lathe_rise(lathe, design->stock, grooving->bottom);
    cycle.value[SLOT_STEP_X] =
        settings->peck.given ? settings->peck.value : expr_offset(cycle.value[SLOT_DEPTH], 1);
    cycle.value[SLOT_DWELL] = settings->dwell.value;
    cycle.value[SLOT_VARIANT] = expr_number(1 + GROOVE_FROM_FRONT + GROOVE_INNER * design->inner);
    emit_comment(
        lathe->builder->out,
        "set the blade's corner on the chuck's side as this D, and its other corner as the next");
    return lathe_emit_cycle(lathe, cycle);
}

/* The tool stands over the first one, at Z `first`. */
static void emit_plunges(const struct grooving *grooving, expr first) {
    struct builder *builder = grooving->lathe.builder;
    struct emitter *out = builder->out;
    expr blade = grooving->lathe.design->blade;
    expr rest = builder_settle(builder, expr_subtract(grooving->width, blade));
    expr steps =
        expr_unary(OPERATOR_CEIL,
                   expr_offset(expr_divide(rest, expr_scale(blade, widest_step)), -TOOLING_SLIVER));
    bool is_simple = expr_is(steps, 0) && !grooving->settings->peck.given;
    if (!is_simple &&
        (emit_stepping_cycle(grooving, first, rest, steps) || emit_shaped_cycle(grooving)))
        return;
    if (expr_is(steps, 0) || (expr_is(steps, 1) && !grooving->settings->peck.given)) {
        emit_plunge(grooving);
        if (expr_is(steps, 0))
            return;
        emit_axis_move(out, MOTION_RAPID, AXIS_Z, expr_subtract(first, rest));
        emit_plunge(grooving);
        return;
    }
    steps = emit_hold(out, "steps across the groove", steps);
    expr step = expr_divide(rest, lathe_greater(&grooving->lathe, steps, expr_number(1)));
    struct variable *taken = emit_variable(out, "steps taken", expr_number(0));
    emit_while(out, expr_at_most(taken->value, steps), "plunges, side by side");
    emit_axis_move(out, MOTION_RAPID, AXIS_Z,
                   expr_subtract(first, expr_multiply(taken->value, step)));
    emit_plunge(grooving);
    emit_end_count(out, taken);
}

static bool check_sizes(const struct grooving *grooving, const struct use *use) {
    const struct groove_settings *settings = grooving->settings;
    const struct lathe *lathe = &grooving->lathe;
    struct builder *builder = lathe->builder;
    bool sound = builder_require(
        builder, settings->d.span, lathe_is_below(lathe, settings->d.value, settings->stock.value),
        lathe->design->inner
            ? N_("the groove's bottom must be wider than the bore; make d larger than stock")
            : N_("the groove's bottom must lie below the surface; make d smaller than stock, or "
                 "give side = inner"));
    if (!settings->blade.given && !settings->width.given)
        return diagnose_error(builder->context, use->span,
                              "a groove needs the width of its tool; add blade = ...");
    expr spare = expr_subtract(grooving->width, lathe->design->blade);
    return builder_require(builder, settings->blade.span,
                           expr_greater(spare, expr_number(-TOOLING_SLIVER)),
                           N_("the blade is wider than the groove; take a narrower one")) &&
           sound;
}

static bool run_groove(struct builder *builder, const struct use *use) {
    struct groove_settings *settings = NEW(builder->arena, struct groove_settings);
    *settings = *(const struct groove_settings *)use->settings;
    struct grooving grooving = {.lathe = lathe_open(builder, LATHE_GROOVE, settings->side.choice),
                                .settings = settings,
                                .width = settings->width.given ? settings->width.value
                                                               : settings->blade.value,
                                .bottom = expr_divide(settings->d.value, expr_number(2))};
    struct lathe *lathe = &grooving.lathe;
    struct lathe_design *design = lathe->design;
    if (!lathe_default_stock(lathe, use->span, &settings->stock))
        return false;
    design->has_stock = true;
    design->stock = expr_divide(settings->stock.value, expr_number(2));
    design->blade = settings->blade.given ? settings->blade.value : grooving.width;
    expr front = settings->z.value;
    expr back = expr_subtract(front, grooving.width);
    const pair corners[] = {{front, design->stock},
                            {front, grooving.bottom},
                            {back, grooving.bottom},
                            {back, design->stock}};
    lathe_outline(lathe, corners, COUNT_OF(corners));
    lathe_include(lathe, corners[design->inner]);
    grooving.clearance = lathe_clear_of(lathe, design->stock, lathe_gap(lathe));

    struct feed feed;
    bool sound = tooling_feed(builder, &builder->common, use->span, &feed);
    expr first = expr_subtract(front, design->blade);
    if (!check_sizes(&grooving, use) || !sound ||
        !lathe_arrive(lathe, &builder->common, &settings->speed, (pair){first, grooving.clearance}))
        return false;
    emit_feed(builder->out, feed.mode, feed.rate);
    emit_plunges(&grooving, first);
    lathe_leave(lathe, &settings->speed);
    return true;
}

const struct builtin groove_builtin = {
    .name = "groove",
    .help = N_("cuts a groove with a blade, or parts off"),
    .rows = groove_rows,
    .kind = MACHINE_LATHE,
    .makes = DESIGN_LATHE,
    .tools = TOOL_BIT(TOOL_GROOVING),
    .usual_tool = TOOL_GROOVING,
    .run = run_groove,
};
