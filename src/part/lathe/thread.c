/* `thread`: passes that each take the same area, so that the depth grows with the root of the
 * pass's number. They are the control's own cycle where it has one, and else a loop. */
#include "control/dialect.h"
#include "ir/expr/linear.h"
#include "part/lathe/lathe.h"
#include "part/tooling.h"

/* Of the ISO metric profile, in pitches: 17/24 and 5/8 of its triangle's height. */
static const double outer_depth = 0.6134;
static const double inner_depth = 0.5413;
/* The slide needs some way to catch up with the spindle. */
static const double run_in_leads = 2;
static const double plunge_per_turn = 0.05;
static const double metric_angle = 60;

struct thread_settings {
    struct setting z, d, pitch, depth, passes, starts, side, hand;
};

static const struct setting_row thread_rows[] = {
    SETTING(struct thread_settings, z, SETTING_RANGE, SETTING_REQUIRED,
            N_("where the thread begins and ends, as in 0..-20")),
    SETTING(struct thread_settings, d, SETTING_VALUE, SETTING_REQUIRED | SETTING_POSITIVE,
            N_("the nominal diameter: 20 for M20, outside and in a bore")),
    SETTING(struct thread_settings, pitch, SETTING_VALUE, SETTING_REQUIRED | SETTING_POSITIVE,
            N_("from one crest to the next")),
    SETTING(struct thread_settings, depth, SETTING_VALUE, SETTING_POSITIVE,
            N_("from crest to root (that of a metric thread)")),
    SETTING(struct thread_settings, passes, SETTING_VALUE, SETTING_POSITIVE | SETTING_WHOLE,
            N_("passes to the full depth (2, and 6 more for each millimetre of it)")),
    SETTING(struct thread_settings, starts, SETTING_VALUE, SETTING_POSITIVE | SETTING_WHOLE,
            N_("how many threads run side by side (1)")),
    LATHE_SIDE_ROW(struct thread_settings),
    CHOICE(struct thread_settings, hand, "right|left", 0, N_("the thread's hand (right)")),
    {0},
};

struct threading {
    struct lathe lathe;
    expr pitch, starts, passes;
    expr from, to; /* Z of a pass */
    expr clearance;
    pair crest; /* at the front */
    bool toward_chuck, is_metric;
};

/* Toward the chuck, each further start begins a pitch earlier, in the air. The other way there is
 * no room for that, so it begins at another angle of the spindle, and the tool is fed in. */
static void emit_pass(const struct threading *threading, expr radius, expr start) {
    struct emitter *out = threading->lathe.builder->out;
    struct move pass = {.motion = MOTION_THREAD, .plane = PLANE_ZX};
    pass.thread.lead = expr_multiply(threading->pitch, threading->starts);
    target_set(&pass.to, AXIS_Z, threading->to);
    expr from = threading->from;
    if (threading->toward_chuck)
        from = expr_add(from, expr_multiply(start, threading->pitch));
    else
        pass.thread.start_angle = expr_divide(expr_scale(start, 360), threading->starts);
    struct cycle cycle = lathe_cycle(CYCLE_THREAD_PASS, (pair){from, threading->clearance},
                                     (pair){threading->to, radius});
    cycle.value[SLOT_LEAD] = pass.thread.lead;
    emit_axis_move(out, MOTION_RAPID, AXIS_Z, from);
    if (threading->toward_chuck && lathe_emit_cycle(&threading->lathe, cycle))
        return;
    if (!threading->toward_chuck)
        emit_feed(out, FEED_PER_TURN, expr_number(plunge_per_turn));
    emit_axis_move(out, threading->toward_chuck ? MOTION_RAPID : MOTION_LINE, AXIS_X, radius);
    emit(out, (struct statement){.kind = STATEMENT_MOVE, .move = pass});
    emit_axis_move(out, MOTION_RAPID, AXIS_X, threading->clearance);
}

static void emit_starts(const struct threading *threading, expr radius) {
    struct emitter *out = threading->lathe.builder->out;
    if (expr_is(threading->starts, 1)) {
        emit_pass(threading, radius, expr_number(0));
        return;
    }
    struct variable *start = emit_variable(out, "starts done", expr_number(0));
    emit_while(out, expr_less(start->value, threading->starts), "each start at this depth");
    emit_pass(threading, radius, start->value);
    emit_end_count(out, start);
}

static void emit_passes(const struct threading *threading) {
    const struct lathe *lathe = &threading->lathe;
    struct emitter *out = lathe->builder->out;
    expr passes = emit_hold(out, "passes", threading->passes);
    struct variable *pass = emit_variable(out, "pass", expr_number(1));
    emit_while(out, expr_at_most(pass->value, passes), "thread passes of equal chip area");
    expr share = expr_sqrt(expr_divide(pass->value, passes));
    emit_starts(threading, lathe_sink(lathe, lathe->design->stock,
                                      expr_multiply(lathe->design->depth, share)));
    emit_end_count(out, pass);
}

/* The last pass is the cycle's finishing pass. A cycle that cannot feed in radially goes down the
 * flank, if the tool's angle is known. */
static bool emit_box_cycle(const struct threading *threading) {
    const struct lathe *lathe = &threading->lathe;
    struct builder *builder = lathe->builder;
    expr depth = lathe->design->depth;
    struct cycle cycle =
        lathe_cycle(CYCLE_BOX_THREAD, (pair){threading->from, threading->clearance},
                    (pair){threading->to, lathe_sink(lathe, threading->crest.v, depth)});
    expr *value = cycle.value;
    bool is_radial = template_takes_angle(&builder->dialect->lathe, 0);
    if (!lathe_always(lathe, expr_greater(threading->passes, expr_number(1))) ||
        !(is_radial || threading->is_metric))
        return false;
    value[SLOT_LEAD] = threading->pitch;
    value[SLOT_FINISHES] = expr_number(1);
    value[SLOT_ANGLE] = expr_number(is_radial ? 0 : metric_angle);
    value[SLOT_HEIGHT] = lathe_on_grid(lathe, depth, OPERATOR_ROUND);
    value[SLOT_FIRST_CUT] = lathe_on_grid(
        lathe, expr_divide(depth, expr_unary(OPERATOR_SQRT, threading->passes)), OPERATOR_ROUND);
    expr roughed = expr_multiply(value[SLOT_FIRST_CUT],
                                 expr_unary(OPERATOR_SQRT, expr_offset(threading->passes, -1)));
    expr left = expr_subtract(value[SLOT_HEIGHT], roughed);
    /* The control's rounding must not add a roughing pass. */
    value[SLOT_ALLOWANCE] = lathe_on_grid(
        lathe, left.node ? expr_offset(left, 2 * builder->resolution) : left, OPERATOR_CEIL);
    return lathe_always(lathe, expr_greater(value[SLOT_ALLOWANCE], expr_number(0))) &&
           lathe_emit_cycle(lathe, cycle);
}

static bool emit_line_cycle(const struct threading *threading) {
    const struct lathe *lathe = &threading->lathe;
    struct cycle cycle =
        lathe_cycle(CYCLE_LINE_THREAD, (pair){threading->from, threading->clearance},
                    (pair){threading->to, expr_number(0)});
    expr *value = cycle.value;
    value[SLOT_LEAD] = threading->pitch;
    value[SLOT_CREST] = expr_subtract(threading->crest.v, threading->clearance);
    value[SLOT_CREST] = builder_settle(lathe->builder, value[SLOT_CREST]);
    value[SLOT_HEIGHT] = lathe->design->depth;
    value[SLOT_FIRST_CUT] = lathe_on_grid(
        lathe, expr_divide(value[SLOT_HEIGHT], expr_unary(OPERATOR_SQRT, threading->passes)),
        OPERATOR_CEIL);
    value[SLOT_DEGRESSION] = expr_number(2);
    /* The tool returns further off than it starts, for which a bore may have no room. */
    return !lathe->design->inner && lathe_emit_cycle(lathe, cycle);
}

static bool emit_counted_cycle(const struct threading *threading) {
    const struct lathe *lathe = &threading->lathe;
    struct cycle cycle = lathe_cycle(CYCLE_COUNTED_THREAD, threading->crest,
                                     (pair){threading->to, threading->crest.v});
    expr *value = cycle.value;
    value[SLOT_LEAD] = threading->pitch;
    value[SLOT_RUN_IN] = expr_cancelled(expr_subtract(threading->from, threading->crest.u));
    value[SLOT_HEIGHT] = lathe->design->depth;
    value[SLOT_PASSES] = threading->passes;
    value[SLOT_STARTS] = threading->starts;
    value[SLOT_VARIANT] = expr_number(1 + THREAD_EQUAL_AREA + THREAD_INNER * lathe->design->inner);
    return lathe_emit_cycle(lathe, cycle);
}

/* The cycles come in at a rapid, which needs air where they start. They would cut each of several
 * starts to its full depth in turn, which springs the crest between them. */
static bool emit_cycle(const struct threading *threading) {
    return threading->toward_chuck && expr_is(threading->starts, 1) &&
           (emit_counted_cycle(threading) || emit_box_cycle(threading) ||
            emit_line_cycle(threading));
}

static bool require_whole(struct builder *builder, const struct setting *count) {
    return builder_require_whole(builder, count,
                                 N_("this count must be a whole number; give its param step = 1"));
}

static bool check_sizes(struct builder *builder, const struct thread_settings *settings,
                        expr depth) {
    bool sound =
        builder_require(builder, settings->z.span,
                        expr_binary(OPERATOR_NOT_EQUAL, settings->z.value, settings->z.end),
                        N_("the thread has no length; write its two ends, as in z = 0..-20"));
    sound &= builder_require(builder, settings->d.span,
                             expr_greater(settings->d.value, expr_scale(depth, 2)),
                             N_("the thread is deeper than its radius; check d, pitch and depth"));
    sound &= require_whole(builder, &settings->passes);
    return require_whole(builder, &settings->starts) && sound;
}

/* With the spindle turning clockwise, travel toward the chuck makes a right-hand thread. The
 * spindle's direction belongs to how the tool is mounted, so the hand settles the travel. */
static void lay_out(struct threading *threading, const struct thread_settings *settings) {
    struct lathe *lathe = &threading->lathe;
    struct builder *builder = lathe->builder;
    struct lathe_design *design = lathe->design;
    expr major = expr_divide(settings->d.value, expr_number(2));
    design->has_stock = true;
    design->stock = design->inner ? expr_subtract(major, design->depth) : major;
    expr root = lathe_sink(lathe, design->stock, design->depth);
    expr front = lathe_greater(lathe, settings->z.value, settings->z.end);
    expr back = expr_subtract(expr_add(settings->z.value, settings->z.end), front);
    lathe_outline(lathe, (pair[]){{front, root}, {back, root}}, 2);
    lathe_include(lathe, (pair){front, major});
    threading->crest = (pair){front, design->stock};
    threading->is_metric = !settings->depth.given;

    threading->clearance = lathe_clear_of(lathe, design->stock, lathe_gap(lathe));
    threading->toward_chuck = settings->hand.choice == builder->common.spindle.choice;
    expr run_in = expr_scale(expr_multiply(threading->pitch, threading->starts), run_in_leads);
    run_in = lathe_greater(lathe, run_in, tooling_clear(builder));
    threading->from = threading->toward_chuck ? expr_add(front, run_in) : back;
    threading->to = threading->toward_chuck ? back : expr_add(front, threading->pitch);
    /* That cycle finds its own way in, along X, from in front of all the work. */
    if (threading->toward_chuck && !design->inner && expr_is(threading->starts, 1) &&
        lathe_template(lathe, CYCLE_COUNTED_THREAD) &&
        lathe_always(lathe, expr_greater(threading->from, lathe->foremost)))
        threading->clearance = expr_add(lathe->widest, tooling_clear(builder));
    if (!threading->toward_chuck)
        LIST_APPEND(builder->arena, &builder->operation->remarks,
                    _("note: for its hand this thread is cut away from the chuck; it begins at its "
                      "back end, which needs a relief groove"));
}

static bool run_thread(struct builder *builder, const struct use *use) {
    static const struct setting constant_rpm = {0};
    const struct thread_settings *settings = use->settings;
    struct threading threading = {.lathe = lathe_open(builder, LATHE_THREAD, settings->side.choice),
                                  .pitch = settings->pitch.value,
                                  .starts = setting_or(&settings->starts, 1)};
    struct lathe *lathe = &threading.lathe;
    expr depth =
        settings->depth.given
            ? settings->depth.value
            : expr_scale(threading.pitch, lathe->design->inner ? inner_depth : outer_depth);
    lathe->design->depth = depth;
    threading.passes = settings->passes.given
                           ? settings->passes.value
                           : expr_offset(expr_unary(OPERATOR_CEIL, expr_scale(depth, 6)), 2);
    if (!check_sizes(builder, settings, depth) ||
        !builder_check_lead(builder, expr_multiply(threading.pitch, threading.starts)))
        return false;
    lay_out(&threading, settings);
    if (!lathe_arrive(lathe, &builder->common, &constant_rpm,
                      (pair){threading.from, threading.clearance}))
        return false;
    if (!emit_cycle(&threading))
        emit_passes(&threading);
    lathe_leave(lathe, &constant_rpm);
    return true;
}

const struct builtin thread_builtin = {
    .name = "thread",
    .help = N_("cuts a thread with a single-point tool"),
    .rows = thread_rows,
    .kind = MACHINE_LATHE,
    .makes = DESIGN_LATHE,
    .tools = TOOL_BIT(TOOL_THREADING),
    .usual_tool = TOOL_THREADING,
    .run = run_thread,
};
