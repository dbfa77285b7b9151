/* The lathe's ways to the work and back, round all material that is known so far. */
#include "part/lathe/lathe.h"

#include "base/tolerance.h"
#include "part/tooling.h"

static const double gap_in_bore = 0.5;

struct lathe lathe_open(struct builder *builder, enum lathe_work work, bool inner) {
    struct lathe_design *design = NEW(builder->arena, struct lathe_design);
    *design = (struct lathe_design){.work = work, .inner = inner, .contour.plane = PLANE_ZX};
    const struct lathe_design *earlier = part_latest_design(builder->part, DESIGN_LATHE);
    if (earlier) {
        design->greatest_radius = earlier->greatest_radius;
        design->greatest_z = earlier->greatest_z;
    }
    builder->operation->design = design;
    struct lathe lathe = {.builder = builder,
                          .design = design,
                          .widest = expr_number(design->greatest_radius),
                          .foremost = expr_number(design->greatest_z)};
    pair corner;
    if (lathe_blank_corner(&lathe, &corner))
        lathe_include(&lathe, corner);
    return lathe;
}

/* Distances that only keep the tool safe read better as round numbers than as formulas. */
static void widen(const struct lathe *lathe, expr value, expr *bound, double *known) {
    double greatest = ceil(builder_greatest(lathe->builder, value) * 2 - ACCUMULATED_NOISE) / 2;
    *known = fmax(*known, greatest);
    bool is_open = builder_is_open_ended(lathe->builder, value);
    *bound = lathe_greater(lathe, *bound, is_open ? value : expr_number(greatest));
}

void lathe_include(struct lathe *lathe, pair corner) {
    widen(lathe, corner.u, &lathe->foremost, &lathe->design->greatest_z);
    widen(lathe, corner.v, &lathe->widest, &lathe->design->greatest_radius);
}

void lathe_outline(struct lathe *lathe, const pair *points, size_t count) {
    for (size_t i = 1; i < count; i++) {
        struct segment line = {.kind = SEGMENT_LINE, .span = lathe->builder->operation->span};
        pair_put(&line.start, PLANE_ZX, points[i - 1]);
        pair_put(&line.end, PLANE_ZX, points[i]);
        LIST_APPEND(lathe->builder->arena, &lathe->design->contour.segments, line);
    }
}

void lathe_move(const struct lathe *lathe, enum motion motion, pair point) {
    struct target to = {0};
    pair_put(&to, PLANE_ZX, point);
    emit_move(lathe->builder->out, motion, to);
}

static void set_speed(const struct lathe *lathe, struct spindle spindle) {
    spindle.has_speed = true;
    emit_spindle(lathe->builder->out, spindle);
}

/* About what the surface speed comes to at the widest place. */
static expr resting_rpm(const struct lathe *lathe, expr speed, expr cap) {
    double slowest = builder_sampled_least(lathe->builder, speed);
    double least_cap = builder_least(lathe->builder, cap);
    double rpm = 1000 * slowest / (2 * PI * fmax(lathe->design->greatest_radius, 1));
    return expr_number(fmin(least_cap, 10 * ceil(rpm / 10)));
}

/* Straight there if the point lies in front of everything; else along the work, and then in. */
static void approach(const struct lathe *lathe, pair point) {
    struct builder *builder = lathe->builder;
    bool inner = lathe->design->inner;
    bool in_front = lathe_always(lathe, expr_greater(point.u, lathe->foremost));
    expr distance = in_front ? tooling_clear(builder) : tooling_safe(builder);
    expr radius = inner ? point.v : expr_add(lathe->widest, distance);
    lathe_move(lathe, MOTION_RAPID,
               (pair){in_front ? point.u : expr_add(lathe->foremost, distance), radius});
    if (!in_front)
        emit_axis_move(builder->out, MOTION_RAPID, AXIS_Z, point.u);
    if (!expr_same(radius, point.v))
        emit_axis_move(builder->out, MOTION_RAPID, AXIS_X, point.v);
}

bool lathe_arrive(struct lathe *lathe, const struct common_settings *settings,
                  const struct setting *speed, pair point) {
    struct builder *builder = lathe->builder;
    struct common_settings starting = *settings;
    double highest = builder->machine->highest_rpm;
    expr cap = setting_or(&settings->rpm, highest);
    if (highest > 0 &&
        !lathe_always(lathe, expr_binary(OPERATOR_LESS_EQUAL, cap, expr_number(highest))))
        cap = expr_binary(OPERATOR_MIN, cap, expr_number(highest));
    starting.rpm.given |= speed->given && highest > 0;
    if (speed->given && !starting.rpm.given)
        return diagnose_error(builder->context, speed->span,
                              "at constant surface speed the spindle races near the axis; give "
                              "rpm as its cap");
    if (speed->given)
        starting.rpm.value = lathe->resting_rpm = resting_rpm(lathe, speed->value, cap);
    tooling_begin(builder, &starting);
    approach(lathe, point);
    if (speed->given)
        set_speed(lathe,
                  (struct spindle){
                      .mode = SPEED_SURFACE, .speed = speed->value, .has_cap = true, .cap = cap});
    return true;
}

void lathe_leave(const struct lathe *lathe, const struct setting *speed) {
    struct builder *builder = lathe->builder;
    expr radius = expr_add(lathe->widest, tooling_safe(builder));
    expr front = expr_add(lathe->foremost, tooling_safe(builder));
    if (lathe->design->inner)
        emit_axis_move(builder->out, MOTION_RAPID, AXIS_Z, front);
    tooling_park(builder, AXIS_X, radius);
    if (!lathe->design->inner)
        tooling_park(builder, AXIS_Z, front);
    if (speed->given)
        set_speed(lathe, (struct spindle){.mode = SPEED_RPM, .speed = lathe->resting_rpm});
}

bool lathe_always(const struct lathe *lathe, expr condition) {
    return builder_always(lathe->builder, condition);
}

expr lathe_greater(const struct lathe *lathe, expr a, expr b) {
    expr excess = expr_subtract(a, b);
    if (lathe_always(lathe, expr_greater(excess, expr_number(-ROUNDING_NOISE))))
        return a;
    if (lathe_always(lathe, expr_less(excess, expr_number(ROUNDING_NOISE))))
        return b;
    return expr_max(a, b);
}

static expr lathe_lesser(const struct lathe *lathe, expr a, expr b) {
    expr greater = lathe_greater(lathe, a, b);
    return expr_same(greater, a) ? b : expr_same(greater, b) ? a : expr_min(a, b);
}

expr lathe_higher(const struct lathe *lathe, expr a, expr b) {
    return lathe->design->inner ? lathe_lesser(lathe, a, b) : lathe_greater(lathe, a, b);
}

expr lathe_clear_of(const struct lathe *lathe, expr radius, expr gap) {
    expr raised = lathe_raise(lathe, radius, gap);
    return lathe->design->inner ? lathe_greater(lathe, raised, expr_number(0)) : raised;
}

expr lathe_gap(const struct lathe *lathe) {
    expr clear = tooling_clear(lathe->builder);
    return lathe->design->inner ? lathe_lesser(lathe, clear, expr_number(gap_in_bore)) : clear;
}
