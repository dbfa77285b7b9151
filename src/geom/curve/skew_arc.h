/* A skew makes a circle an ellipse. These are the arcs that stand in for it. */
#ifndef PARTC_GEOM_CURVE_SKEW_ARC_H
#define PARTC_GEOM_CURVE_SKEW_ARC_H

#include <stddef.h>

#include "geom/curve/helix.h"
#include "geom/squareness.h"

struct skewed_arc {
    struct helix helix;
    unsigned first_axis; /* the helix's x, as in vector_from_axis */
    struct skew skew;
};

/* Into how few pieces of equal angle the arc can be cut; `most` + 1 if that is not enough. */
size_t skewed_arc_count(const struct skewed_arc *arc, double tolerance, size_t most);
/* The centre of one of `count` pieces, from the piece's skewed start, in the helix's axes. */
vector skewed_arc_centre(const struct skewed_arc *arc, size_t piece, size_t count);

/* A skew as seen in an arc's own axes, where it is a shear `xy` or `yx` and little more. */
struct arc_skew {
    double xx, xy, xz, yx, yy, yz;
    double in_plane, across; /* bounds on how it distorts the plane, and how it tilts it */
    double lean;             /* and on how it tilts the plane's normal */
};

struct arc_skew arc_skew_of(const struct skew *skew, unsigned first_axis);

static inline vector arc_skew_apply(const struct arc_skew *skew, vector point) {
    return (vector){skew->xx * point.x + skew->xy * point.y + skew->xz * point.z,
                    skew->yx * point.x + skew->yy * point.y + skew->yz * point.z, 0};
}

/* From the start of an arc of up to half a turn to its middle. Only the centre's distance from the
 * chord counts, so that the point is exact also where the arc is nearly straight. `bulge` gets the
 * sagitta as a share of the chord: half the tangent of a quarter of the sweep. */
static inline vector arc_middle(vector chord, vector centre, double sense, double *bulge) {
    double square = chord.x * chord.x + chord.y * chord.y;
    double aside = sense * vector_turn(chord, centre);
    *bulge = square / (4 * (aside + sqrt(aside * aside + square * square / 4)));
    return vector_along(vector_scale(chord, 0.5), vector_left(chord), -sense * *bulge);
}

/* A bound on how far the skewed arc strays from the circle through its ends and its middle. */
static inline double arc_skew_residue(const struct arc_skew *skew, vector chord, double bulge) {
    double size = fabs(chord.x) + fabs(chord.y);
    /* A steep helix leans too far to be taken for a circle. */
    if (fabs(chord.z) * (skew->lean + skew->across) > size / 50)
        return INFINITY;
    return size * bulge * (2.5 * skew->in_plane * bulge + skew->across) +
           fabs(chord.z) * bulge * (skew->lean + 2 * skew->in_plane);
}

/* A quick test for an arc of up to one turn: whether one arc surely holds the tolerance. If so,
 * `centre`, which counts from the start, becomes that arc's. */
static inline bool skewed_arc_stays_whole(const struct arc_skew *skew, vector chord, bool clockwise,
                                          double tolerance, vector *centre) {
    const double radii_agree = 0.0005, half_turn = 0.51, straight = 1e-4;
    double bulge = INFINITY;
    vector middle = arc_middle(chord, *centre, clockwise ? -1 : 1, &bulge);
    if (bulge > straight && bulge < half_turn) {
        if (!(arc_skew_residue(skew, chord, bulge) <= 0.9 * tolerance))
            return false;
        /* An end that is off its circle stays so, and is no reason to move the centre. */
        double square = chord.x * chord.x + chord.y * chord.y;
        double off = (centre->x * chord.x + centre->y * chord.y) / square - 0.5;
        vector end = arc_skew_apply(skew, chord);
        *centre = vector_along(
            circle_centre_through((vector){0, 0, 0}, arc_skew_apply(skew, middle), end), end, off);
        return true;
    }
    double miss =
        vector_reach(*centre) * 2 * (skew->in_plane + skew->across) + fabs(chord.z) * skew->lean;
    bool is_closed = chord.x == 0 && chord.y == 0;
    if (!(miss <= (is_closed && chord.z == 0 ? tolerance : lesser(tolerance, radii_agree))) ||
        (is_closed && chord.z * skew->lean != 0))
        return false;
    *centre = arc_skew_apply(skew, (vector){centre->x, centre->y, chord.z / 2});
    return true;
}

#endif
