/* Replaces a run of short chords by long lines, arcs and helices that stay within a tolerance of
 * it once they are written. */
#ifndef PARTC_GEOM_CURVE_FIT_H
#define PARTC_GEOM_CURVE_FIT_H

#include <stddef.h>

#include "geom/curve/helix.h"

/* The numbers that can be written: coordinate * scale has this many decimals. */
struct grid {
    vector scale;
    int decimals;
    double spacing; /* of an arc's centre */
};

vector grid_round(const struct grid *grid, vector point);

/* The circles through a piece's start that pass near all chords up to one point. */
struct fit_passage {
    double low, high;   /* how far to the left of the point they can pass */
    double bend, slope; /* one of them: bend (x^2 + y^2) + slope x = y */
    bool holds_height;  /* a helix can end at the point's height */
};

struct fitter {
    double tolerance;
    struct grid grid;
    unsigned planes; /* 1 << first axis, as in vector_from_axis, of each that may hold arcs */
    bool helices;
    struct fit_passage *passages; /* room for as many as there are points */
};

struct fit_piece {
    size_t chords; /* that it replaces */
    vector end;    /* the last chord's own end, or a point of the grid near it */
    bool is_arc, clockwise;
    unsigned first_axis;
    vector centre; /* from the start as it is written; on the grid */
};

/* The chords from points[0] to points[count]. The piece starts at `start`, which is on the grid
 * and within the tolerance of points[0]. */
struct fit_run {
    const vector *points;
    size_t count;
    vector start;
    size_t hint; /* how many chords the piece before it has replaced; may be 0 */
};

/* The next piece. The last one of a run ends on its last point. */
struct fit_piece fit_piece(const struct fitter *fitter, const struct fit_run *run);
/* Whether a path turns so sharply at `point`, between its neighbours, that no piece may run through
 * it. */
bool fit_is_corner(const struct fitter *fitter, const vector *point);

/* The rest is shared by fit.c, fit_reach.c and fit_settle.c only. */

struct fit_reach {
    size_t chords;  /* that one circle can follow */
    size_t on_path; /* the most after which it can pass right through the point */
    vector heading; /* the direction in the plane that the passages take as x */
};

/* Fills in the passages, unless they are NULL. With a hint, a flat run is only probed while the
 * circles have room, and the points between get passages that hold no height. */
struct fit_reach fit_reach(const struct fitter *fitter, const struct fit_run *run,
                           unsigned first_axis);
/* Finds the centre of an arc whose chords, end and plane are set. False if none holds. */
bool fit_settle(const struct fitter *fitter, const struct fit_run *run, struct fit_piece *piece);

/* Radii and chords in spacings of the grid. A control may misread an arc that is smaller, and loses
 * precision on one that is larger. */
enum { FIT_LEAST_RADIUS = 40, FIT_LEAST_CHORD = 20 };
#define FIT_GREATEST_RADIUS 5000.0

#endif
