/* The border that roughing passes follow: the shape, moved out by the allowance. No root is sought
 * for its corners. Each is moved by a vector that is chosen now, so that it clears all slopes near
 * it in every valuation. */
#include "ir/expr/algebra.h"
#include "part/contour/certify.h"
#include "part/contour/segment.h"
#include "part/lathe/rough.h"

/* Slopes that differ by more than this have no corner within reach that clears both. */
static const double widest_corner = 150;
/* One shift that clears slopes which differ by more would leave too much on some of them. */
static const double widest_shift = 85;
/* Of the margin: how near a curve's points may come to the rest of the shape. */
static const double least_room = 0.96;
/* Of the margin: what is proved to be left for all values. */
static const double proved_room = 0.7;

/* An arc of more chords takes fewer lines as a curve. */
enum { MOST_CHORDS = 3, CURVE_PLACES = 48 };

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
    /* The chords of a hollow arc only leave more. */
    bool is_hollow = arc->clockwise != roughing->lathe->design->inner;
    double sag = is_hollow ? roughing->coarse + builder_least(builder, roughing->allowance) / 3
                           : roughing->coarse;
    for (size_t i = 0; i < builder->valuations.count; i++) {
        const double *values = builder->valuations.items[i].values;
        double radius = fmax(expr_evaluate(arc->radius, values), roughing->coarse);
        double step = fmin(2 * acos(1 - fmin(sag / radius, 1)), PI / 4);
        needed = fmax(needed, ceil(to_radians(fabs(segment_sweep(arc, PLANE_ZX, values))) / step -
                                   SHAPE_NOISE));
    }
    expr angle = expr_divide(segment_parametrised(builder, arc, PLANE_ZX).to,
                             expr_number(to_degrees(needed)));
    if (!builder_confirm(builder, expr_at_most(expr_multiply(expr_square(angle), arc->radius),
                                               expr_number(8 * sag / proved_room))))
        builder_rest_on_samples(builder, N_("the allowance in a hollow"));
    size_t count = (size_t)needed;
    /* The middle needs no angle, which takes many lines on some controls. */
    if (count == 2 && builder_least(builder, arc->radius) > SHAPE_TOLERANCE) {
        pair spoke = pair_subtract(
            pair_scale(pair_add(segment_start(arc), segment_end(arc)), expr_number(0.5)),
            arc->centre);
        expr stretch = expr_divide(arc->radius, pair_length(spoke));
        add_line(builder->arena, contour, arc->span, pair_along(arc->centre, spoke, stretch));
        add_line(builder->arena, contour, arc->span, segment_end(arc));
        return;
    }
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

/* In allowances. */
static vector shift_clearing(struct slopes slopes) {
    double length = 1 / cos(to_radians(slopes.greatest - slopes.least) / 2);
    double middle = to_radians(slopes.greatest + slopes.least) / 2;
    return (vector){round(100 * length * sin(middle)) / 100,
                    round(100 * length * cos(middle)) / 100, 0};
}

static pair scaled_shift(const struct roughing *roughing, vector shift) {
    return (pair){
        expr_scale(roughing->margin, shift.x),
        lathe_raise(roughing->lathe, expr_number(0), expr_scale(roughing->margin, shift.y))};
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
    *shift = shift_clearing(slopes);
    return true;
}

/* One vector moves a curve that turns little, and its normal any other. */
static struct segment moved_curve(const struct roughing *roughing, const struct shape *shape,
                                  size_t index) {
    struct builder *builder = roughing->lathe->builder;
    struct slopes slopes = {INFINITY, -INFINITY};
    for (const struct trace *trace = shape->traces; trace < shape->traces + shape->trace_count;
         trace++)
        for (size_t i = shape_first_point(trace, index); i < shape_first_point(trace, index + 1);
             i++)
            add_slopes(&slopes, trace, i, 1, 0);
    struct contour one = {.plane = PLANE_ZX,
                          .segments = {&shape->contour.segments.items[index], 1, 0}};
    if (fabs(slopes.greatest - slopes.least) <= widest_shift)
        return contour_shift(builder->arena, &one, scaled_shift(roughing, shift_clearing(slopes)))
            .segments.items[0];
    return segment_offset(builder, one.segments.items, PLANE_ZX,
                          expr_scale(roughing->margin, -lathe_sign(roughing->lathe->design)));
}

/* Whether the point keeps its margin from all of the shape, and lies between the curve's corners.
 */
static bool has_room(const struct roughing *roughing, const struct rough_border *border,
                     size_t index, pair point) {
    const struct shape *shape = &border->shape;
    for (size_t i = 0; i < shape->trace_count; i++) {
        const double *values = shape->valuations[i].values;
        const struct trace *trace = &shape->traces[i];
        double margin = expr_evaluate(roughing->margin, values);
        vector at = pair_evaluate(point, values);
        at.y *= lathe_sign(roughing->lathe->design);
        if (!(at.x <= expr_evaluate(border->corners[index].u, values) + (1 - least_room) * margin &&
              at.x >=
                  expr_evaluate(border->corners[index + 1].u, values) - (1 - least_room) * margin))
            return false;
        /* The way in to an open front is air. */
        for (size_t k = shape_first_point(trace, roughing->lathe->design->open_front);
             k + 1 < trace->points.count; k++)
            if (at.x < trace->points.items[k].x + margin &&
                at.x > trace->points.items[k + 1].x - margin &&
                segment_distance(at, trace->points.items[k], trace->points.items[k + 1]) <
                    least_room * margin)
                return false;
    }
    return true;
}

/* Closer together toward the ends, in thousandths. */
static double share_of_place(int place) {
    return round(500 * (1 - cos(PI * place / CURVE_PLACES))) / 1000;
}

/* Cuts off the ends of the moved curve that its corners stand for. False if it is too tight between
 * them. */
static bool plan_curve(const struct roughing *roughing, struct rough_border *border, size_t index) {
    const struct segment whole = moved_curve(roughing, &border->shape, index);
    int kept[2] = {0, CURVE_PLACES};
    for (int place = 0; place <= CURVE_PLACES; place++) {
        pair point = place == 0 ? segment_start(&whole)
                     : place == CURVE_PLACES
                         ? segment_end(&whole)
                         : curve_point_at(&whole, PLANE_ZX,
                                          curve_parameter_at(&whole, share_of_place(place)));
        if (has_room(roughing, border, index, point))
            continue;
        if (place > kept[0] && place <= kept[1] && kept[1] == CURVE_PLACES)
            kept[1] = place - 1;
        else if (place == kept[0])
            kept[0]++;
    }
    if (kept[0] > CURVE_PLACES / 6 || kept[1] < CURVE_PLACES - CURVE_PLACES / 6)
        return false;
    border->curves[index] = whole;
    for (int at_end = 0; at_end < 2; at_end++) {
        expr parameter = curve_parameter_at(&whole, share_of_place(kept[at_end]));
        if (kept[at_end] % CURVE_PLACES)
            segment_trim(&border->curves[index], PLANE_ZX, at_end,
                         curve_point_at(&whole, PLANE_ZX, parameter), parameter);
    }
    return true;
}

/* The shifts have been chosen to clear the slopes of the samples. */
static bool is_border_clear(const struct roughing *roughing, const struct rough_border *border) {
    struct builder *builder = roughing->lathe->builder;
    size_t first = roughing->lathe->design->open_front; /* the way in to an open front is air */
    struct contour shape = border->shape.contour;
    struct contour pieces = {.plane = PLANE_ZX};
    size_t *owners = NEW_ARRAY(builder->arena, size_t, 3 * shape.segments.count);
    for (size_t i = first; i < shape.segments.count; i++) {
        struct segment lines[2] = {{.kind = SEGMENT_LINE}, {.kind = SEGMENT_LINE}};
        bool is_curve = shape.segments.items[i].kind == SEGMENT_CURVE;
        size_t before = pieces.segments.count;
        pair_put(&lines[0].start, PLANE_ZX, border->corners[i]);
        pair_put(&lines[0].end, PLANE_ZX,
                 is_curve ? segment_start(&border->curves[i]) : border->corners[i + 1]);
        LIST_APPEND(builder->arena, &pieces.segments, lines[0]);
        if (is_curve) {
            lines[1].start = border->curves[i].end;
            pair_put(&lines[1].end, PLANE_ZX, border->corners[i + 1]);
            LIST_APPEND(builder->arena, &pieces.segments, border->curves[i]);
            LIST_APPEND(builder->arena, &pieces.segments, lines[1]);
        }
        for (; before < pieces.segments.count; before++)
            owners[before] = i - first;
    }
    shape.segments.items += first;
    shape.segments.count -= first;
    expr distance =
        expr_scale(roughing->margin, -proved_room * lathe_sign(roughing->lathe->design));
    return certify_border(builder, &shape, distance, &pieces, owners);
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
        border->corners[i] = pair_add(corner, scaled_shift(roughing, shift));
    }
    border->curves = NEW_ARRAY(arena, struct segment, contour.segments.count);
    for (size_t i = 0; i < contour.segments.count; i++)
        if (contour.segments.items[i].kind == SEGMENT_CURVE && !plan_curve(roughing, border, i))
            return NULL;
    if (!shape_is_settled(lathe, &border->shape) && !is_border_clear(roughing, border))
        builder_rest_on_samples(lathe->builder, N_("the allowance in a hollow"));
    return border;
}

struct rough_border *rough_plan_border(const struct roughing *roughing) {
    struct rough_border *border = plan_border(roughing, MOST_CHORDS);
    return border ? border : plan_border(roughing, SIZE_MAX);
}
