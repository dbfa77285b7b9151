/* Roughing of a shape that is known in numbers. The border is the shape grown by the allowance. A
 * pass runs straight at its level, and along the border where that lies higher. Each hollow is
 * finished before the next, and a model of the stock shows how low the tool may travel. */
#include "geom/region/profile.h"
#include "ir/expr/algebra.h"
#include "part/lathe/rough.h"

static const double touch = 1e-6;

/* A stretch of the border, by the indices of its points, on which the stock is down to `level`. */
struct stretch {
    size_t first, last;
    double level;
};

struct planner {
    struct arena *arena;
    double depth, retract, stock, front;
    double ceiling; /* the axis, in a bore */
    vector_list border;
    struct profile *material;
    vector_list pass;
    vector at;
    rough_moves *moves;
};

/* Sweeps an octagon along the chord. It holds the circle, and has one corner where that has many.
 */
static void grow(struct profile *grown, vector from, vector to, double margin) {
    const double half_side = tan(PI / 8);
    const vector corners[] = {
        {1, half_side, 0}, {half_side, 1, 0}, {-half_side, 1, 0}, {-1, half_side, 0}};
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        vector corner = vector_along(to, corners[i], margin);
        profile_raise(grown, vector_along(from, corners[i], margin), corner);
        if (i > 0)
            profile_raise(grown, vector_along(to, corners[i - 1], margin), corner);
    }
}

static void append_point(struct arena *arena, vector_list *points, vector point) {
    if (points->count >= 2 &&
        segment_distance(LIST_LAST(points), points->items[points->count - 2], point) < touch)
        points->count--;
    if (points->count == 0 || vector_distance(LIST_LAST(points), point) > touch)
        LIST_APPEND(arena, points, point);
}

/* A closed front and the back end are walls that rise through the stock. */
static void make_border(struct planner *planner, const struct roughing *roughing,
                        const double *values) {
    const struct lathe_design *design = roughing->lathe->design;
    struct trace trace = lathe_trace(planner->arena, design, &roughing->turning->path.contour,
                                     values, roughing->coarse);
    double margin = expr_evaluate(roughing->margin, values);
    vector start = trace.points.items[0];
    vector end = LIST_LAST(&trace.points);
    vector entry = design->open_front ? (vector){planner->front, start.y, 0}
                                      : (vector){start.x, fmax(start.y, planner->stock), 0};
    struct profile *grown = profile_create(planner->arena, -PROFILE_FAR);
    grow(grown, start, entry, margin);
    grow(grown, entry, start, margin);
    for (size_t i = 1; i < trace.points.count; i++)
        grow(grown, trace.points.items[i - 1], trace.points.items[i], margin);
    grow(grown, end, (vector){end.x, fmax(end.y, planner->stock), 0}, margin);
    vector_list outline = profile_outline(grown, entry.x, end.x);
    if (!design->open_front)
        append_point(planner->arena, &planner->border, (vector){entry.x, entry.y + margin, 0});
    for (size_t i = 0; i < outline.count; i++)
        append_point(planner->arena, &planner->border, outline.items[i]);
}

static void move(struct planner *planner, enum motion motion, vector to) {
    if (vector_distance(planner->at, to) <= touch)
        return;
    if (motion == MOTION_LINE)
        profile_lower(planner->material, planner->at, to);
    LIST_APPEND(planner->arena, planner->moves, (struct rough_move){motion, to});
    planner->at = to;
}

static bool is_free(const struct planner *planner, vector from, vector to) {
    vector place;
    return !profile_is_hit(planner->material, from, to, 0, SHAPE_NOISE, &place);
}

/* Lifts the tool off the cut: slantwise if there is room, else by feeding up the wall it made. */
static void lift(struct planner *planner, double height) {
    double rise = fmin(planner->retract, height - planner->at.y);
    vector slant = vector_add(planner->at, (vector){rise, rise, 0});
    double wall = fmin(height, profile_height(planner->material, planner->at.x - touch));
    if (rise > 0 && is_free(planner, planner->at, slant))
        move(planner, MOTION_RAPID, slant);
    else if (wall > planner->at.y + SHAPE_NOISE)
        move(planner, MOTION_LINE, (vector){planner->at.x, wall, 0});
    move(planner, MOTION_RAPID, (vector){planner->at.x, height, 0});
}

static void travel(struct planner *planner, vector to) {
    bool at_front = to.x >= planner->front - touch;
    double height = at_front ? planner->at.y : fmax(planner->at.y, to.y);
    vector_list between =
        profile_outline(planner->material, fmax(planner->at.x, to.x), fmin(planner->at.x, to.x));
    for (size_t i = 0; i < between.count; i++)
        height = fmax(height, between.items[i].y);
    height = fmin(height + planner->retract, planner->ceiling);
    if (planner->moves->count)
        lift(planner, height);
    move(planner, MOTION_RAPID, (vector){to.x, planner->at.y, 0});
    double surface = fmax(to.y, profile_height(planner->material, to.x - touch));
    double stop = at_front ? to.y : fmin(planner->at.y, surface + planner->retract);
    move(planner, MOTION_RAPID, (vector){to.x, stop, 0});
    move(planner, MOTION_LINE, to);
}

static vector crossing(vector from, vector to, double level) {
    return vector_between(from, to, (level - from.y) / (to.y - from.y));
}

/* Lays the stretch into `pass`, from where the stock's surface meets it, and nowhere below `floor`.
 * Unless it is the last pass, it ends where it leaves the floor for good. */
static void lay_pass(struct planner *planner, struct stretch stretch, double floor) {
    const vector *points = planner->border.items;
    vector_list *pass = &planner->pass;
    pass->count = 0;
    size_t last = stretch.last;
    while (floor > -PROFILE_FAR && points[last].y >= floor && points[last - 1].y >= floor)
        last--;
    double end_level = floor > -PROFILE_FAR ? floor : stretch.level;
    for (size_t i = stretch.first; i < last; i++) {
        vector from = points[i];
        vector to = points[i + 1];
        if (i == stretch.first && from.y > stretch.level)
            from = crossing(from, to, stretch.level);
        if (i + 1 == last && to.y > end_level)
            to = crossing(from, to, end_level);
        append_point(planner->arena, pass, (vector){from.x, fmax(from.y, floor), 0});
        if ((from.y - floor) * (to.y - floor) < 0)
            append_point(planner->arena, pass, crossing(from, to, floor));
        append_point(planner->arena, pass, (vector){to.x, fmax(to.y, floor), 0});
    }
}

static void cut(struct planner *planner, struct stretch stretch, double floor) {
    lay_pass(planner, stretch, floor);
    if (planner->pass.count < 2)
        return;
    travel(planner, planner->pass.items[0]);
    for (size_t i = 1; i < planner->pass.count; i++)
        move(planner, MOTION_LINE, planner->pass.items[i]);
}

typedef LIST(struct stretch) stretch_list;

/* Adds the parts of a stretch that lie below the level, the frontmost last. */
static void add_parts(struct planner *planner, stretch_list *list, struct stretch stretch,
                      double level) {
    const vector *points = planner->border.items;
    for (size_t i = stretch.last + 1; i-- > stretch.first;) {
        if (points[i].y >= level - SHAPE_NOISE)
            continue;
        size_t last = i < stretch.last ? i + 1 : i;
        while (i > stretch.first && points[i].y < level - SHAPE_NOISE)
            i--;
        LIST_APPEND(planner->arena, list, (struct stretch){i, last, level});
    }
}

static bool reaches_below(const struct planner *planner, struct stretch stretch, double level) {
    for (size_t i = stretch.first; i <= stretch.last; i++)
        if (planner->border.items[i].y < level - SHAPE_NOISE)
            return true;
    return false;
}

bool rough_plan_straight(const struct roughing *roughing, rough_moves *moves) {
    struct builder *builder = roughing->lathe->builder;
    const struct lathe_design *design = roughing->lathe->design;
    const double *values = builder->valuations.items[0].values;
    double over = lathe_sign(design) * expr_evaluate(roughing->over, values);
    struct planner planner = {.arena = builder->arena,
                              .depth = expr_evaluate(roughing->depth, values),
                              .retract = expr_evaluate(roughing->retract, values),
                              .stock = lathe_sign(design) *
                                       expr_evaluate(roughing->turning->stock, values),
                              .front = expr_evaluate(roughing->turning->front, values),
                              .ceiling = over,
                              .moves = moves};
    planner.material = profile_create(planner.arena, planner.stock);
    make_border(&planner, roughing, values);
    planner.at = (vector){planner.border.items[0].x, over, 0};
    struct stretch whole = {0, planner.border.count - 1, planner.stock};
    stretch_list waiting = {0};
    add_parts(&planner, &waiting, whole, planner.stock);
    while (waiting.count) {
        struct stretch stretch = waiting.items[--waiting.count];
        double level = stretch.level - planner.depth;
        if (reaches_below(&planner, stretch, level))
            cut(&planner, stretch, level);
        add_parts(&planner, &waiting, stretch, level);
        if (!within_limit(builder->context, roughing->span, LIMIT_PROGRAM, moves->count))
            return false;
    }
    add_parts(&planner, &waiting, whole, planner.stock);
    while (waiting.count)
        cut(&planner, waiting.items[--waiting.count], -PROFILE_FAR);
    if (moves->count)
        lift(&planner, over);
    return true;
}

void rough_emit_straight(const struct roughing *roughing, const rough_moves *moves) {
    struct emitter *out = roughing->lathe->builder->out;
    if (moves->count)
        emit_comment(out, "roughing");
    for (size_t i = 0; i < moves->count; i++) {
        vector to = moves->items[i].to;
        struct target target = {0};
        if (i == 0 || fabs(to.x - moves->items[i - 1].to.x) > touch)
            target_set(&target, AXIS_Z, expr_number(to.x));
        if (i == 0 || fabs(to.y - moves->items[i - 1].to.y) > touch)
            target_set(&target, AXIS_X, expr_number(lathe_sign(roughing->lathe->design) * to.y));
        emit_move(out, moves->items[i].motion, target);
    }
}
