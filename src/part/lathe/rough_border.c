/* The border that roughing passes follow: the shape, moved out by the allowance. No root is sought
 * for its corners. Each is moved by a vector that is chosen now, so that it clears all slopes near
 * it in every valuation. */
#include "ir/expr/algebra.h"
#include "part/contour/segment.h"
#include "part/lathe/rough.h"

/* Slopes that differ by more than this have no corner within reach that clears both. */
static const double widest_corner = 150;
/* A curve that bends more than this within the allowance counts as having a corner. */
static const double sharpest_bend = 50;

/* An arc of more chords takes fewer lines as a curve. */
enum { MOST_CHORDS = 8 };

/* Of chords, in degrees: 90 up a shoulder, 0 along a cylinder, -90 down a wall. */
struct slopes {
    double least, greatest;
};

static void add_line(struct arena *arena, struct contour *contour, struct span span, pair to) {
    struct segment line = {
        .kind = SEGMENT_LINE, .span = span, .start = LIST_LAST(&contour->segments).end};
    pair_put(&line.end, PLANE_ZX, to);
    LIST_APPEND(arena, &contour->segments, line);
}

static void add_arc(const struct roughing *roughing, struct contour *contour,
                    const struct segment *arc, size_t most_chords) {
    struct builder *builder = roughing->lathe->builder;
    double needed = 1;
    for (size_t i = 0; i < builder->valuations.count; i++) {
        const double *values = builder->valuations.items[i].values;
        double radius = fmax(expr_evaluate(arc->radius, values), roughing->coarse);
        double step = fmin(2 * acos(1 - roughing->coarse / radius), PI / 4);
        needed = fmax(needed, ceil(to_radians(fabs(segment_sweep(arc, PLANE_ZX, values))) / step));
    }
    size_t count = (size_t)needed;
    struct segment curve = count > 1 ? segment_as_curve(builder, arc, PLANE_ZX) : *arc;
    if (count > most_chords) {
        LIST_APPEND(builder->arena, &contour->segments, curve);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        expr at = curve_parameter_at(&curve, (double)i / needed);
        add_line(builder->arena, contour, arc->span, curve_point_at(&curve, PLANE_ZX, at));
    }
    add_line(builder->arena, contour, arc->span, segment_end(arc));
}

static struct contour lines_and_curves(const struct roughing *roughing, size_t most_chords) {
    const struct turning *turning = roughing->turning;
    const struct lathe *lathe = roughing->lathe;
    struct arena *arena = lathe->builder->arena;
    pair start = shape_start(&turning->path);
    pair end = shape_end(&turning->path);
    struct contour contour = {.plane = PLANE_ZX};
    struct segment entry = {.kind = SEGMENT_LINE, .span = roughing->span};
    pair_put(&entry.start, PLANE_ZX,
             lathe->design->open_front
                 ? (pair){turning->front, start.v}
                 : (pair){start.u, lathe_higher(lathe, start.v, turning->stock)});
    pair_put(&entry.end, PLANE_ZX, start);
    LIST_APPEND(arena, &contour.segments, entry);
    for (size_t i = 0; i < turning->path.contour.segments.count; i++) {
        const struct segment *segment = &turning->path.contour.segments.items[i];
        if (segment->kind == SEGMENT_ARC)
            add_arc(roughing, &contour, segment, most_chords);
        else
            LIST_APPEND(arena, &contour.segments, *segment);
    }
    expr out_of_stock = lathe_higher(lathe, end.v, turning->stock);
    if (!expr_same(out_of_stock, end.v))
        add_line(arena, &contour, roughing->span, (pair){end.u, out_of_stock});
    return contour;
}

/* Adds the slopes of the chords that come within `reach` of a point, on one side of it. */
static void add_slopes(struct slopes *slopes, const struct trace *trace, size_t point, int way,
                       double reach) {
    const vector *points = trace->points.items;
    for (size_t i = point; way < 0 ? i > 0 : i + 1 < trace->points.count;
         i = way < 0 ? i - 1 : i + 1) {
        if (vector_distance(points[i], points[point]) > reach)
            return;
        vector chord = way < 0 ? vector_subtract(points[i], points[i - 1])
                               : vector_subtract(points[i + 1], points[i]);
        double slope = to_degrees(atan2(chord.y, fabs(chord.x)));
        if (vector_length(chord) > SHAPE_NOISE)
            *slopes = (struct slopes){fmin(slopes->least, slope), fmax(slopes->greatest, slope)};
    }
}

/* For each trace, `points` holds the index of the corner. The result is in allowances. */
static bool corner_shift(const struct shape *shape, const size_t *points, double margin,
                         vector *shift) {
    double length = 1;
    struct slopes slopes = {INFINITY, -INFINITY};
    for (double searched = 0; length > searched + 0.01;) {
        searched = length;
        for (size_t i = 0; i < shape->trace_count; i++) {
            add_slopes(&slopes, &shape->traces[i], points[i], -1, margin * length + SHAPE_NOISE);
            add_slopes(&slopes, &shape->traces[i], points[i], 1, margin * length + SHAPE_NOISE);
        }
        if (!(fabs(slopes.greatest - slopes.least) <= widest_corner))
            return false;
        length = 1 / cos(to_radians(slopes.greatest - slopes.least) / 2);
    }
    double middle = to_radians(slopes.greatest + slopes.least) / 2;
    *shift = (vector){round(100 * length * sin(middle)) / 100,
                      round(100 * length * cos(middle)) / 100, 0};
    return true;
}

static bool bends_gently(const struct shape *shape, double margin) {
    for (const struct trace *trace = shape->traces; trace < shape->traces + shape->trace_count;
         trace++) {
        for (size_t i = 1; i + 1 < trace->points.count; i++) {
            const struct trace_place *places = trace->places.items;
            if (places[i].segment != places[i + 1].segment)
                continue;
            struct slopes ahead = {INFINITY, -INFINITY};
            struct slopes behind = ahead;
            add_slopes(&behind, trace, i, -1, SHAPE_NOISE);
            size_t end = i + 1;
            while (end + 1 < trace->points.count && places[end + 1].segment == places[i].segment &&
                   vector_distance(trace->points.items[end], trace->points.items[i]) < margin)
                end++;
            add_slopes(&ahead, trace, end, -1, SHAPE_NOISE);
            if (fabs(ahead.least - behind.least) > sharpest_bend)
                return false;
        }
    }
    return true;
}

static struct rough_border *plan_border(const struct roughing *roughing, size_t most_chords) {
    const struct lathe *lathe = roughing->lathe;
    struct arena *arena = lathe->builder->arena;
    struct contour kinked = lines_and_curves(roughing, most_chords);
    struct contour contour;
    if (!contour_split_kinks(lathe->builder, &kinked, &contour))
        return NULL;
    struct rough_border *border = NEW(arena, struct rough_border);
    border->shape = shape_of(lathe, &contour);
    border->corners = NEW_ARRAY(arena, pair, contour.segments.count + 1);
    double margin = builder_greatest(lathe->builder, roughing->margin);
    size_t *points = NEW_ARRAY(arena, size_t, border->shape.trace_count);
    for (size_t i = 0; i <= contour.segments.count; i++) {
        for (size_t k = 0; k < border->shape.trace_count; k++)
            points[k] = shape_first_point(&border->shape.traces[k], i);
        vector shift;
        if (!corner_shift(&border->shape, points, margin, &shift))
            return NULL;
        pair corner = i ? segment_end(&contour.segments.items[i - 1]) : shape_start(&border->shape);
        border->corners[i] =
            (pair){expr_add(corner.u, expr_scale(roughing->margin, shift.x)),
                   lathe_raise(lathe, corner.v, expr_scale(roughing->margin, shift.y))};
    }
    return bends_gently(&border->shape, margin) ? border : NULL;
}

struct rough_border *rough_plan_border(const struct roughing *roughing) {
    struct rough_border *border = plan_border(roughing, MOST_CHORDS);
    return border ? border : plan_border(roughing, SIZE_MAX);
}
