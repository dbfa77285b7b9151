/* Surveys the strokes, and chooses how to draw those with rotary axes. */
#include "plot/placing.h"

#include "verify/pose.h"

double stroke_way(const struct stroke *stroke) {
    double length = stroke_length(stroke);
    return length > 0 ? length : stroke_rotation(stroke);
}

static void include_position(struct range *ranges, const struct position *position) {
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        range_include(&ranges[axis], position->axis[axis]);
}

bool overview_take(struct stroke_sink *sink, const struct stroke *stroke) {
    struct overview *overview = (struct overview *)sink;
    if (stroke->motion == MOTION_DWELL || stroke->in_machine_coordinates)
        return true;
    overview->moves++;
    include_position(overview->all, &stroke->to);
    if (!stroke_cuts(stroke))
        return true;
    include_position(overview->cut, &stroke->from);
    include_position(overview->cut, &stroke->to);
    for (int fifth = 1; fifth < 5 && stroke_is_arc(stroke); fifth++) {
        struct position on_arc = stroke_at(stroke, fifth / 5.0 / stroke->turns);
        include_position(overview->cut, &on_arc);
    }
    for (enum axis axis = AXIS_A; axis < AXIS_COUNT; axis++)
        if (stroke->from.axis[axis] != stroke->to.axis[axis])
            overview->turning |= AXIS_BIT(axis);
    overview->has_tip_control |= stroke->state.tip_control || stroke->has_tool_axis;
    double way = stroke_way(stroke);
    double rise = fabs(stroke->to.axis[AXIS_Z] - stroke->from.axis[AXIS_Z]);
    overview->cut_distance += way;
    overview->sloping_distance += rise > 0 && rise < 0.999 * way ? way : 0;
    scale_include(&overview->feeds, stroke->feed);
    return true;
}

static double farthest(struct range range) {
    return fmax(fabs(range.low), fabs(range.high));
}

static double size_of(const struct range *ranges, const struct placing *placing) {
    vector sides = {range_size(ranges[AXIS_X]), range_size(ranges[AXIS_Y]),
                    range_size(ranges[AXIS_Z])};
    if (placing->kind == PLACING_ON_PART)
        sides =
            (vector){farthest(ranges[AXIS_X]), farthest(ranges[AXIS_Y]), farthest(ranges[AXIS_Z])};
    return vector_length(sides);
}

static enum placing_kind choose_kind(const struct overview *overview, const struct placing *placing,
                                     bool is_part) {
    bool is_turned = false;
    for (enum axis axis = AXIS_A; axis < AXIS_COUNT; axis++)
        is_turned |= farthest(overview->cut[axis]) > 0;
    if (!is_turned || overview->has_tip_control)
        return PLACING_PROGRAMMED;
    if (placing->machine.rotary.kind != ROTARY_NONE)
        return PLACING_ON_PART;
    if (placing->rotary == AXIS_COUNT)
        return is_part ? PLACING_ON_PART : PLACING_PROGRAMMED;
    double radius = 0;
    bool is_tilted = false;
    for (enum axis axis = AXIS_X; axis < AXIS_A; axis++) {
        radius += axis == placing_spindle(placing) ? 0 : farthest(overview->cut[axis]);
        is_tilted |= axis != placing_spindle(placing) && farthest(overview->cut[AXIS_A + axis]) > 0;
    }
    return is_tilted && !is_part ? PLACING_PROGRAMMED
           : radius > 0          ? PLACING_ON_PART
                                 : PLACING_UNROLLED;
}

/* The programmed point of a wheel lies far from the work, so its way round that tells nothing. */
static bool grinds(const struct part *part) {
    return part && part_latest_design(part, DESIGN_FLUTE);
}

struct placing placing_choose(const struct overview *overview, const struct machine *machine,
                              enum machine_kind kind, const struct part *part) {
    struct placing placing = {.machine = *machine, .rotary = AXIS_COUNT};
    for (enum axis axis = AXIS_A; axis < AXIS_COUNT; axis++)
        if (overview->turning == AXIS_BIT(axis))
            placing.rotary = axis;
    placing.kind = choose_kind(overview, &placing, part != NULL);
    if ((kind == MACHINE_LATHE || grinds(part)) && placing.kind == PLACING_ON_PART)
        placing.kind = PLACING_PROGRAMMED;
    if (machine->rotary.kind == ROTARY_NONE && farthest(overview->cut[AXIS_B]) > 0)
        placing.machine.rotary.kind = ROTARY_TABLE_BC;
    placing.size = size_of(overview->cut, &placing);
    if (placing.size == 0)
        placing.size = size_of(overview->all, &placing);
    placing.size = fmax(placing.size, 0.01);
    return placing;
}

vector placing_point(const struct placing *placing, const struct stroke *stroke, double share) {
    if (placing->kind == PLACING_ON_PART)
        return stroke_pose(&placing->machine, stroke, stroke->tool_axis, share).tip;
    struct position position = stroke_at(stroke, share);
    if (placing->kind == PLACING_UNROLLED)
        position.axis[placing_angle_axis(placing)] = position.axis[placing->rotary];
    return position_point(&position);
}

/* A chord of length L that turns through the angle a misses its arc by L a / 8. */
double placing_chords(const struct placing *placing, const struct stroke *stroke,
                      double tolerance) {
    double bend = 0;
    if (stroke_is_arc(stroke))
        bend = fabs(stroke_sweep(stroke)) * stroke_length(stroke);
    if (placing->kind == PLACING_ON_PART) {
        double turn = to_radians(stroke_rotation(stroke));
        bend += turn * turn * placing->size;
    }
    return 1 + floor(sqrt(bend / (8 * tolerance)));
}
