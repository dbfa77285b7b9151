/* Cuts the arc into ever more pieces, until the circle through each holds the tolerance. */
#include "geom/curve/skew_arc.h"

#include "base/tolerance.h"

static const double least_sweep = 1e-4; /* radians: three points of less give no centre */

/* Beyond this sweep, three points settle a circle too poorly. */
static const double widest_through_points = 1.5 * PI;
/* Every control takes an arc whose radii differ by less. */
static const double radii_agree = 0.0005;

static vector skewed(const struct skewed_arc *arc, vector point) {
    vector mapped = skew_apply(&arc->skew, vector_to_axis(point, arc->first_axis));
    return vector_from_axis(mapped, arc->first_axis);
}

struct arc_skew arc_skew_of(const struct skew *skew, unsigned first_axis) {
    const struct skewed_arc arc = {.first_axis = first_axis, .skew = *skew};
    vector x = skewed(&arc, (vector){1, 0, 0});
    vector y = skewed(&arc, (vector){0, 1, 0});
    vector z = skewed(&arc, (vector){0, 0, 1});
    return (struct arc_skew){x.x,
                             y.x,
                             z.x,
                             x.y,
                             y.y,
                             z.y,
                             .in_plane = (fabs(x.y + y.x) + fabs(x.x - y.y)) / 2,
                             .across = fabs(x.z) + fabs(y.z),
                             .lean = fabs(z.x) + fabs(z.y)};
}

static vector point_of(const struct skewed_arc *arc, size_t piece, size_t count, double share) {
    return skewed(arc, helix_at(&arc->helix, ((double)piece + share) / (double)count, NULL));
}

vector skewed_arc_centre(const struct skewed_arc *arc, size_t piece, size_t count) {
    vector start = point_of(arc, piece, count, 0);
    vector end = point_of(arc, piece, count, 1);
    double sweep = fabs(arc->helix.sweep) / (double)count;
    vector centre = circle_centre_through(start, point_of(arc, piece, count, 0.5), end);
    if (sweep > widest_through_points || !isfinite(centre.x + centre.y) || sweep < least_sweep) {
        centre = arc->helix.centre;
        centre.z += arc->helix.rise * ((double)piece + 0.5) / (double)count;
        centre = skewed(arc, centre);
    }
    return vector_subtract(centre, start);
}

static bool piece_holds(const struct skewed_arc *arc, size_t piece, size_t count,
                        double tolerance) {
    vector start = point_of(arc, piece, count, 0);
    vector end = point_of(arc, piece, count, 1);
    vector centre = vector_add(start, skewed_arc_centre(arc, piece, count));
    double sweep = fabs(arc->helix.sweep) / (double)count;
    int extra_turns = (int)ceil(sweep / (2 * PI) - ROUNDING_NOISE) - 1;
    struct helix written =
        helix_between(start, end, centre, arc->helix.sweep < 0, extra_turns < 0 ? 0 : extra_turns);
    if (fabs(written.growth) > fabs(arc->helix.growth) + radii_agree)
        return false;
    int probes = 10 * (int)fmin(ceil(sweep / PI), 64);
    for (int i = 1; i < probes; i++) {
        double share = (double)i / probes;
        vector velocity;
        vector miss = vector_subtract(point_of(arc, piece, count, share),
                                      helix_at(&written, share, &velocity));
        double lead = vector_dot(miss, vector_unit(velocity));
        double across = vector_length(vector_along(miss, vector_unit(velocity), -lead));
        if (!(across + lead * lead / (2 * written.radius) <= 0.97 * tolerance))
            return false;
    }
    return true;
}

static bool count_holds(const struct skewed_arc *arc, size_t count, double tolerance) {
    for (size_t piece = 0; piece < count; piece++)
        if (!piece_holds(arc, piece, count, tolerance))
            return false;
    return true;
}

size_t skewed_arc_count(const struct skewed_arc *arc, double tolerance, size_t most) {
    if (count_holds(arc, 1, tolerance))
        return 1;
    double fewest = fmax(2, ceil(fabs(arc->helix.sweep) / widest_through_points));
    for (size_t count = (size_t)fewest; count <= most; count += 1 + count / 16)
        if (count_holds(arc, count, tolerance))
            return count;
    return most + 1;
}
