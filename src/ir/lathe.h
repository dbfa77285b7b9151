/* What `turn`, `groove` and `thread` are meant to make, and from what: their operation->design. */
#ifndef PARTC_IR_LATHE_H
#define PARTC_IR_LATHE_H

#include "ir/part.h"
#include "ir/path/contour.h"

enum lathe_work { LATHE_TURN, LATHE_GROOVE, LATHE_THREAD };

/* Pairs are Z and a radius. The front is toward +Z, away from the chuck. */
struct lathe_design {
    enum lathe_work work;
    bool inner;
    /* From front to back. A groove's is its walls and bottom, a thread's is its root. */
    struct contour contour;
    bool open_front; /* all that lies in front of the contour's first point is cut away too */

    /* The radius that the cuts start from: of the bar or the hole, and for a groove or thread of
     * the surface there. A `turn` has one only if it roughs. */
    bool has_stock;
    expr stock;
    expr face; /* Z of the stock's front end */

    /* The tool is a circle, or a blade that reaches toward the front from the programmed point. */
    expr nose, blade;
    pair nose_centre; /* from the programmed point */

    /* The origins of the roughing passes; both 0 if there are none, or a control's cycle makes
     * them. The depth is that of a pass, or of a thread. */
    uint32_t first_rough_origin, last_rough_origin;
    expr depth, allowance;
    uint32_t first_contour_origin, last_contour_origin; /* of a `turn`'s finishing cut */
    bool is_finished_by_cycle; /* those statements are the contour as drawn, and not the path */

    /* For later operations to stay clear of: over all settings of the parameters. */
    double greatest_radius, greatest_z;
};

/* NULL for an operation of another kind. */
static inline const struct lathe_design *lathe_design_of(const struct operation *operation) {
    return operation_design(operation, DESIGN_LATHE);
}

/* A height is the radius outside and its negative in a bore, so the tool always comes from above.
 */
static inline double lathe_sign(const struct lathe_design *design) {
    return design->inner ? -1 : 1;
}

/* Where a nose's centre lies from its imaginary tip, in nose radii along Z and the radius. False if
 * there is no such tip. */
bool lathe_tip(double tip, vector *centre);

static inline int lathe_usual_tip(bool inner) {
    return inner ? 2 : 3;
}

/* A trace whose points are Z and the height. */
struct trace lathe_trace(struct arena *arena, const struct lathe_design *design,
                         const struct contour *contour, const double *values, double tolerance);

#endif
