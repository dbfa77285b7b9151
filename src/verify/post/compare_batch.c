/* The comparison's tight loops, for the two cases that make up nearly all of a large program. */
#include "verify/post/comparison.h"

static struct batch_point *points_of(const struct walker *walker) {
    return walker->points.items + walker->first_point;
}

/* Leaves that many strokes of a batch, but not its last. */
static void skip(struct walker *walker, size_t count) {
    struct stroke *stroke = &walker->strokes.items[walker->first];
    if (count == 0)
        return;
    walker->first_point += count;
    position_place(&stroke->to, points_of(walker)[-1].at);
    stroke->points -= (uint32_t)count;
    stroke_advance(stroke, points_of(walker));
    walker->is_measured = false;
}

static struct skew skew_of(const struct comparison *comparison) {
    return comparison->options.skew ? *comparison->options.skew : (struct skew){.yy = 1, .zz = 1};
}

/* The square of the gap in the rotary axes. */
static double turn_between(const struct position *a, const struct position *b) {
    struct position turn = position_minus(a, b);
    position_place(&turn, (vector){0, 0, 0});
    return position_dot(&turn, &turn);
}

static double reach_of(vector point) {
    return fabs(point.x) + fabs(point.y) + fabs(point.z);
}

void walk_batches(struct comparison *comparison) {
    const struct stroke *wanted = stroke_of(&comparison->input);
    const struct stroke *found = stroke_of(&comparison->written);
    const struct batch_point *points = points_of(&comparison->input);
    struct batch_point *written = points_of(&comparison->written);
    const struct skew skew = skew_of(comparison);
    double near = lesser(comparison->options.resolution, comparison->options.line_tolerance);
    double turn = turn_between(&wanted->to, &found->to);
    double largest = comparison->square_error;
    double reach = comparison->reach;
    size_t most = wanted->points < found->points ? wanted->points : found->points;
    size_t count = 0;
    for (; count + 1 < most; count++) {
        vector miss = vector_subtract(points[count].at, skew_apply(&skew, written[count].at));
        double square = vector_dot(miss, miss) + turn;
        if (!(square <= near * near))
            break;
        largest = greater(largest, square);
        reach = greater(reach, reach_of(points[count].at));
        written[count].line = points[count].line;
        written[count].offset = written[count].length = 0;
    }
    comparison->square_error = largest;
    comparison->reach = reach;
    skip(&comparison->input, count);
    skip(&comparison->written, count);
}

/* A point of the input, in the written arc's own plane and from its centre. */
struct spoke {
    vector at;
    double share;       /* of the arc that lies behind it */
    double out, height; /* by how much it misses the arc */
};

static vector spoke_to(const struct walker *arc, const struct skew *inverse, vector point) {
    return vector_subtract(
        vector_from_axis(skew_apply(inverse, point), plane_first(stroke_of(arc)->plane)),
        arc->helix.centre);
}

/* False unless the point lies a small angle ahead. */
static inline bool turn_to(const struct helix *helix, struct spoke *spoke, vector at) {
    double ahead = spoke->at.x * at.x + spoke->at.y * at.y;
    double tangent = vector_turn(spoke->at, at) / ahead;
    double square = tangent * tangent;
    spoke->share += tangent * (1 - square * (1.0 / 3 - square * (0.2 - square / 7))) / helix->sweep;
    spoke->at = at;
    spoke->out = vector_reach(at) - helix->radius - spoke->share * helix->growth;
    spoke->height = at.z - spoke->share * helix->rise;
    return ahead > 0 && square < 0.01;
}

/* The square of a bound on how far the chord between them strays from the arc. It sags inside the
 * straight line between its ends' misses. */
static inline double stray(const struct helix *helix, const struct spoke *from,
                           const struct spoke *to) {
    double angle = (to->share - from->share) * helix->sweep;
    double sag = helix->radius * angle * angle / 2;
    double rise = to->out - from->out;
    double inner = fabs(rise) < sag ? from->out - (sag - rise) * (sag - rise) / (4 * sag) : 0;
    double radial = greater(greater(fabs(from->out), fabs(to->out)), -inner);
    return radial * radial + greater(from->height * from->height, to->height * to->height);
}

bool walk_along_arc(struct comparison *comparison) {
    const struct walker *arc = &comparison->written;
    const struct stroke *wanted = stroke_of(&comparison->input);
    const struct batch_point *points = points_of(&comparison->input);
    const struct helix helix = arc->helix;
    const struct skew inverse = skew_inverse(skew_of(comparison));
    const double stretch = (1 + comparison->strength) * (1 + comparison->strength);
    const double tolerance = comparison->options.arc_tolerance;
    const double last_share = 1 - 4 * tolerance / arc->length;
    double start = helix.start + comparison->written.share * helix.sweep;
    struct spoke spoke = {.at = {cos(start), sin(start), 0}, .share = comparison->written.share};
    if (turn_between(&wanted->to, &stroke_of(arc)->from) +
                turn_between(&wanted->to, &stroke_of(arc)->to) >
            0 ||
        !turn_to(&helix, &spoke, spoke_to(arc, &inverse, position_point(&wanted->from))))
        return false;
    double largest = comparison->square_error;
    size_t count = 0;
    for (struct spoke next = spoke; count + 1 < wanted->points; count++, spoke = next) {
        if (!turn_to(&helix, &next, spoke_to(arc, &inverse, points[count].at)))
            break;
        double square = stretch * stray(&helix, &spoke, &next);
        if (!(square <= tolerance * tolerance && next.share > spoke.share &&
              next.share < last_share))
            break;
        largest = greater(largest, square);
        comparison->reach = greater(comparison->reach, reach_of(points[count].at));
    }
    comparison->square_error = largest;
    if (count > 0)
        comparison->written.share = greater(spoke.share, comparison->written.share);
    skip(&comparison->input, count);
    return count > 0;
}
