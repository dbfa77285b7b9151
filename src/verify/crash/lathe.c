/* Follows a lathe's tool through the outline of the stock. Where the tool is not known it is a
 * sharp point, and the way in which it comes to the work tells whether it works in a bore. */
#include "verify/crash/check.h"

/* A tool that plunges this near to an end takes the ring in front of it along: it faces. */
static const double WIDEST_FACING = 6;
static const double STEEPEST_FACE = 0.05;
static const double THINNEST_KERF = 0.01;
/* How far behind its tip an insert's back is felt, and how deep it may rub. */
static const double INSERT_LENGTH = 6;
static const double RUBBING = 0.1;
/* Of the bar's radius: a tool that starts further in works in a hole of unknown size. */
static const double WIDEST_HOLE = 0.75;

struct turning_check {
    struct stock fixtures[SETUP_KIND_COUNT];
    bool has_side, is_inner;
    double mirror; /* -1 for a tool that works on the far side of the axis; 0 until it has moved */
    double unsized_hole_bottom;
    bool was_threading;
    unsigned found, found_before; /* 1 << each kind, in this stroke and in the last */
};

static void lay_in_fixture(struct turning_check *turning, const struct fixture *fixture) {
    struct stock *stock = &turning->fixtures[fixture->kind];
    double radius = fixture->box.high.x;
    double z = fixture->box.high.z;
    if (fixture->kind == SETUP_CHUCK) {
        stock_fill(stock, false, -PROFILE_FAR, z, radius);
    } else if (fixture->kind == SETUP_TAILSTOCK) {
        double body = z + radius / CENTRE_SLOPE;
        profile_raise(stock->sides[0], (vector){z, 0, 0}, (vector){body, radius, 0});
        stock_fill(stock, false, body, PROFILE_FAR, radius);
    }
}

void turning_open(struct crash_check *check) {
    const struct setup *setup = check->options->setup;
    struct turning_check *turning = check->turning = NEW(check->arena, struct turning_check);
    turning->unsized_hole_bottom = PROFILE_FAR;
    check->stock.blank = stock_of_blank(check->arena, &setup->blank);
    check->stock.turned = stock_of_blank(check->arena, &setup->blank);
    check->stock.roots = stock_of_blank(check->arena, &setup->blank);
    for (size_t kind = 0; kind < SETUP_KIND_COUNT; kind++)
        turning->fixtures[kind] = stock_create(check->arena);
    for (size_t i = 0; i < setup->fixtures.count; i++)
        lay_in_fixture(turning, &setup->fixtures.items[i]);
}

void turning_use_tool(struct crash_check *check) {
    check->turning->has_side = check->tool.has_side;
    check->turning->is_inner = check->tool.edge.inner;
    check->turning->mirror = 0;
}

/* A tool that is still where it has crashed is not told of again. */
static bool find(struct crash_check *check, enum finding_kind kind, struct stock *stock,
                 const struct lathe_tool *edge, const struct stroke *stroke, double slack) {
    vector place;
    double depth = stock_depth(stock, edge, stroke, slack, &place);
    check->turning->found |= (unsigned)(depth > 0) << kind;
    if (depth > 0 && !(check->turning->found_before & 1U << kind))
        crash_report(check, (struct finding){kind,
                                             stroke->span,
                                             {edge->inner ? -place.y : place.y, 0, place.x},
                                             .depth = depth});
    return depth > 0;
}

static bool is_on_axis(const struct stroke *stroke) {
    return fabs(stroke->from.axis[AXIS_X]) < GRAZE && fabs(stroke->to.axis[AXIS_X]) < GRAZE;
}

static void settle_side(struct crash_check *check, const struct stroke *stroke) {
    struct turning_check *turning = check->turning;
    struct stock *stock = &check->stock.turned;
    if (!check->tool.has_side && stroke->from.axis[AXIS_Z] > stock->face)
        turning->has_side = false;
    vector place;
    if (turning->has_side || !stock_is_hit(stock, &(struct lathe_tool){0}, stroke, GRAZE, &place))
        return;
    double radius = stroke->from.axis[AXIS_X];
    double outside = profile_height(stock->sides[0], place.x);
    double bore = -profile_height(stock->sides[1], place.x);
    turning->has_side = true;
    turning->is_inner = is_on_axis(stroke) || (place.x > turning->unsized_hole_bottom
                                                   ? radius < WIDEST_HOLE * outside
                                                   : bore > 0 && 2 * radius < bore + outside);
}

/* The control's own compensation puts the nose where a sharp tool would be. */
static struct lathe_tool edge_for(const struct crash_check *check, const struct stroke *stroke) {
    struct lathe_tool edge = check->tool.edge;
    if (stroke->state.compensation != SIDE_ON)
        edge = (struct lathe_tool){.blade = edge.blade};
    edge.inner = check->turning->has_side && check->turning->is_inner;
    return edge;
}

static void check_reach(struct crash_check *check, const struct stroke *stroke) {
    const struct tool_shape *tool = &check->tool;
    struct stock *stock = &check->stock.turned;
    vector at = position_point(&stroke->to);
    double depth = check->turning->is_inner ? stock->face - at.z
                                            : profile_height(stock->sides[0], at.z - GRAZE) - at.x;
    if (!check->turning->is_inner && tool->use != USE_GROOVING)
        return;
    if (tool->stickout > 0 && depth > tool->stickout + GRAZE)
        crash_report(check, (struct finding){FOUND_HOLDER, stroke->span, at,
                                             .depth = depth - tool->stickout});
    else if (tool->flute_length > 0 && depth > tool->flute_length + GRAZE &&
             !(tool->use == USE_GROOVING && check->turning->is_inner) && tool->use != USE_TURNING)
        crash_report(check, (struct finding){FOUND_SHANK, stroke->span, at,
                                             .depth = depth - tool->flute_length});
}

/* A drill or a tap, whose widest place is its shoulder. */
static void take_axial(struct crash_check *check, const struct stroke *stroke) {
    const struct tool_shape *tool = &check->tool;
    struct stock *stock = &check->stock.turned;
    bool is_tap = tool->use == USE_TAPPING || stroke->motion == MOTION_THREAD;
    double radius = tool->cutter.radius * (is_tap ? TAP_CORE : 1);
    struct lathe_tool tip = {.inner = true};
    struct lathe_tool shoulder = {true, .centre = {tool_point_length(tool), -radius, 0}};
    enum finding_kind kind = !stroke_cuts(stroke)  ? FOUND_RAPID
                             : !is_on_axis(stroke) ? FOUND_SIDEWAYS
                                                   : FOUND_NO_HOLE;
    if (kind != FOUND_NO_HOLE || is_tap) {
        if (!find(check, kind, stock, &tip, stroke, GRAZE))
            find(check, kind, stock, &shoulder, stroke, GRAZE);
        return;
    }
    double z = fmin(stroke->from.axis[AXIS_Z], stroke->to.axis[AXIS_Z]);
    if (radius == 0) {
        crash_want_size(check, stroke->span);
        check->turning->unsized_hole_bottom = fmin(check->turning->unsized_hole_bottom, z);
    }
    stock_drill(stock, z, tool_point_length(tool), fmax(radius, THINNEST_KERF));
}

/* What a plunge takes beside the line of its tip: the ring that it faces off, all that it parts
 * off, or else the least kerf. */
static void finish_plunge(struct crash_check *check, const struct lathe_tool *edge,
                          const struct stroke *stroke) {
    struct stock *stock = &check->stock.turned;
    double sign = edge->inner ? -1 : 1;
    double z = stroke->to.axis[AXIS_Z] + edge->centre.x - edge->radius;
    double height = sign * stroke->to.axis[AXIS_X] + edge->centre.y - edge->radius;
    double fall = sign * (stroke->from.axis[AXIS_X] - stroke->to.axis[AXIS_X]);
    if (fabs(stroke->to.axis[AXIS_Z] - stroke->from.axis[AXIS_Z]) >= STEEPEST_FACE * fall)
        return;
    double bore = fmax(0, -profile_height(stock->sides[1], z + THINNEST_KERF / 2));
    if (!edge->inner && height <= bore + SAME_PLACE) {
        stock_drop_front(stock, z);
        return;
    }
    bool faces = edge->blade == 0 &&
                 profile_height(stock->sides[edge->inner], z + WIDEST_FACING) <= height + GRAZE;
    if (faces)
        stock_clear(stock, edge->inner, z + edge->radius, z + WIDEST_FACING, height);
    else if (edge->radius == 0)
        stock_clear(stock, edge->inner, z, z + THINNEST_KERF, height);
}

static void check_back(struct crash_check *check, const struct lathe_tool *edge,
                       const struct stroke *stroke) {
    double angle = to_radians(check->tool.back_angle);
    struct stroke back = {.motion = MOTION_LINE, .from = stroke->to, .to = stroke->to};
    back.span = stroke->span;
    back.to.axis[AXIS_Z] += INSERT_LENGTH * cos(angle);
    back.to.axis[AXIS_X] += INSERT_LENGTH * sin(angle) * (edge->inner ? -1 : 1);
    find(check, FOUND_INSERT_BACK, &check->stock.turned, edge, &back, RUBBING);
}

static void take_stroke(struct crash_check *check, const struct stroke *stroke) {
    struct turning_check *turning = check->turning;
    struct lathe_tool edge = edge_for(check, stroke);
    struct stock *stock = &check->stock.turned;
    bool leaves_thread =
        turning->was_threading && stroke->to.axis[AXIS_X] != stroke->from.axis[AXIS_X];
    if (stroke->motion == MOTION_THREAD) {
        stock_cut(&check->stock.roots, &edge, stroke);
        return;
    }
    /* A tool leaves a thread through the groove that it has cut, and a hole may be that wide. */
    bool is_in_hole = edge.inner && stroke->to.axis[AXIS_Z] > turning->unsized_hole_bottom;
    if (leaves_thread)
        return;
    if (!stroke_cuts(stroke) && !is_in_hole) {
        find(check, FOUND_RAPID, stock, &edge, stroke, GRAZE * (1 + edge.radius));
        return;
    }
    if (!turning->has_side)
        return;
    if (check->tool.use == USE_UNKNOWN)
        crash_want_size(check, stroke->span);
    stock_cut(stock, &edge, stroke);
    finish_plunge(check, &edge, stroke);
    if (check->tool.back_angle > 0 && stroke_cuts(stroke))
        check_back(check, &edge, stroke);
}

static void check_fixtures(struct crash_check *check, const struct stroke *stroke) {
    struct turning_check *turning = check->turning;
    struct lathe_tool edge = edge_for(check, stroke);
    /* Inside the bar, a tool is clear of the jaws. */
    if (!edge.inner && !is_on_axis(stroke))
        find(check, FOUND_CHUCK, &turning->fixtures[SETUP_CHUCK], &edge, stroke, GRAZE);
    edge = edge.inner ? (struct lathe_tool){0} : edge;
    find(check, FOUND_TAILSTOCK, &turning->fixtures[SETUP_TAILSTOCK], &edge, stroke, GRAZE);
}

static struct stroke mirrored(struct stroke stroke) {
    stroke.from.axis[AXIS_X] *= -1;
    stroke.to.axis[AXIS_X] *= -1;
    stroke.centre[AXIS_X] *= -1;
    if (stroke_is_arc(&stroke))
        stroke.motion = stroke.motion == MOTION_CW ? MOTION_CCW : MOTION_CW;
    return stroke;
}

void turning_take(struct crash_check *check, const struct stroke *programmed) {
    struct turning_check *turning = check->turning;
    if (turning->mirror == 0 && fabs(programmed->to.axis[AXIS_X]) > WIDEST_FACING / 2)
        turning->mirror = copysign(1, programmed->to.axis[AXIS_X]);
    struct stroke stroke = turning->mirror < 0 ? mirrored(*programmed) : *programmed;
    turning->found_before = turning->found;
    turning->found = 0;
    settle_side(check, &stroke);
    if (check->options->setup->fixtures.count)
        check_fixtures(check, &stroke);
    enum tool_use use = check->tool.use;
    if (use == USE_DRILLING || use == USE_TAPPING ||
        (use == USE_UNKNOWN && is_on_axis(&stroke) && turning->has_side && turning->is_inner))
        take_axial(check, &stroke);
    else
        take_stroke(check, &stroke);
    if (turning->has_side && stroke_cuts(&stroke))
        check_reach(check, &stroke);
    turning->was_threading =
        stroke.motion == MOTION_THREAD || (turning->was_threading && stroke.motion != MOTION_RAPID);
}
