/* Decides which strokes can be held against the stock, and hands them to the mill or the lathe. */
#include "control/transform.h"
#include "verify/crash/check.h"

/* A tool of another length may come this much nearer. */
static const double ROOM_ON_MILL = 20;
static const double ROOM_ON_LATHE = 30;
enum { MOST_TOOLS = 1000 };

struct crash_check *crash_open(struct context *context, struct arena *arena,
                               const struct crash_options *options) {
    struct crash_check *check = NEW(arena, struct crash_check);
    *check = (struct crash_check){
        context, arena, options,
        .stock = {.kind = options->kind, .setup = options->setup, .is_whole = true}};
    (options->kind == MACHINE_LATHE ? turning_open : mill_open)(check);
    return check;
}

void crash_settle(struct crash_check *check) {
    if (check->milling)
        mill_settle(check);
}

struct cut_stock *crash_finish(struct crash_check *check) {
    if (check->milling)
        mill_put_tool_away(check);
    return &check->stock;
}

void crash_use_tool(struct crash_check *check, const struct tool_shape *tool) {
    crash_finish(check);
    check->tool = *tool;
    size_t index = 0;
    while (index < check->stock.tools.count &&
           check->stock.tools.items[index].number != tool->number)
        index++;
    if (index == check->stock.tools.count && index < MOST_TOOLS)
        LIST_APPEND(check->arena, &check->stock.tools, *tool);
    if (check->turning)
        turning_use_tool(check);
}

static unsigned axes_of(const struct crash_check *check) {
    return check->turning ? plane_axes(PLANE_ZX) : LINEAR_AXES;
}

static bool is_placed(const struct crash_check *check, const struct position *position) {
    return !(axes_of(check) & ~position->known);
}

void crash_change_tool(struct crash_check *check, struct span span) {
    const struct blank *blank = &check->options->setup->blank;
    vector at = position_point(&check->at);
    double distance = vector_length(cuboid_offset(&blank->box, at));
    if (blank->shape != BLANK_UNKNOWN && is_placed(check, &check->at) &&
        distance < (check->turning ? ROOM_ON_LATHE : ROOM_ON_MILL)) {
        crash_settle(check);
        crash_report(check, (struct finding){FOUND_CLOSE_CHANGE, span, at, .depth = distance});
    }
    check->at.known = 0;
}

void crash_pause(struct crash_check *check, struct span span) {
    crash_settle(check);
    check->pause_line = check->has_work_offset ? span.line : 0;
}

static bool is_tilted(const struct stroke *stroke) {
    return stroke_rotation(stroke) > 0 ||
           (stroke->has_tool_axis && vector_reach(stroke->tool_axis) > SAME_PLACE);
}

/* Whether the stroke runs where the stock lies, with the tool upright. */
static bool can_follow(struct crash_check *check, const struct stroke *stroke) {
    if (!check->is_stopped && is_tilted(stroke) && !stroke->in_machine_coordinates) {
        check->is_stopped = true;
        check->stock.is_whole = false;
        if (!check->options->when || !*check->options->when)
            diagnose_note(check->context, stroke->span,
                          "the tool tilts or the work turns here, so the stock is not checked from "
                          "here on");
    }
    if (check->is_stopped || stroke->in_machine_coordinates || !is_placed(check, &stroke->to))
        return false;
    long offset = stroke->state.work_offset ? stroke->state.work_offset : FIRST_WORK_OFFSET;
    if (!check->has_work_offset)
        check->work_offset = offset;
    check->has_work_offset |= stroke_cuts(stroke);
    if (offset != check->work_offset && !check->told_of_offset) {
        check->told_of_offset = true;
        if (!check->options->when || !*check->options->when)
            diagnose_note(check->context, stroke->span,
                          "the stock lies in the first work offset, so the cuts in this one are "
                          "not checked");
    }
    return offset == check->work_offset;
}

/* Each axis runs at its own speed until it is there. Speeds that are not known count as equal. */
static void take_dog_leg(struct crash_check *check, const struct stroke *stroke) {
    const struct machine_axis *axes = check->options->machine->axes;
    bool has_speeds = true;
    double times[LINEAR_AXIS_COUNT];
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        has_speeds &= axes[axis].rapid > 0 || !(axes_of(check) & AXIS_BIT(axis));
    int moving = 0;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        times[axis] = fabs(stroke->to.axis[axis] - stroke->from.axis[axis]) /
                      (has_speeds && axes[axis].rapid > 0 ? axes[axis].rapid : 1);
        moving += times[axis] > 0;
    }
    struct stroke leg = *stroke;
    for (double now = 0; moving > 1;) {
        double next = INFINITY;
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            next = times[axis] > now ? fmin(next, times[axis]) : next;
        if (isinf(next))
            return;
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            if (times[axis] > 0)
                leg.to.axis[axis] =
                    stroke->from.axis[axis] +
                    fmin(1, next / times[axis]) * (stroke->to.axis[axis] - stroke->from.axis[axis]);
        (check->turning ? turning_take : mill_take_detour)(check, &leg);
        leg.from = leg.to;
        now = next;
    }
}

void crash_take(struct crash_check *check, const struct stroke *stroke) {
    if (stroke->motion == MOTION_DWELL)
        return;
    bool follows = can_follow(check, stroke);
    check->at = stroke->to;
    if (!follows) {
        check->at.known = 0;
        return;
    }
    /* From a place that only the machine knows, just the end is sure, and a mill's way down. */
    struct stroke known = *stroke;
    if (!is_placed(check, &stroke->from)) {
        known.from = stroke->to;
        known.motion = stroke_cuts(stroke) ? MOTION_LINE : MOTION_RAPID;
    }
    /* A parameter of the control may make its rapids straight, so both ways must be free. */
    if (stroke->motion == MOTION_RAPID && check->options->rapids_dog_leg)
        take_dog_leg(check, &known);
    (check->turning ? turning_take : mill_take)(check, &known);
}

/* Rounded, since the last digits depend on how many threads have summed them. */
void cut_stock_record(struct arena *arena, struct operation *operation, double volume,
                      double peak) {
    operation_record(arena, operation, "removed_volume", round(volume * 10) / 10);
    operation_record(arena, operation, "peak_removal", round(peak * 10) / 10);
}
