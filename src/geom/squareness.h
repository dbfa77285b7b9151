/* A machine whose axes are not at right angles: where it really goes, and what to command. */
#ifndef PARTC_GEOM_SQUARENESS_H
#define PARTC_GEOM_SQUARENESS_H

#include "geom/vector.h"

/* A linear map that leaves the X axis and the XY plane in place:
 *     (x, y, z) -> (x + xy y + xz z,  yy y + yz z,  zz z) */
struct skew {
    double xy, xz, yy, yz, zz;
};

/* From commanded to real positions. Each angle says by how many degrees two axes enclose less
 * than a right angle. `zz` is NaN if no three axes enclose those angles. */
struct skew skew_of_machine(double xy, double xz, double yz);
struct skew skew_inverse(struct skew skew);
/* A bound on how far the map moves a point that is one unit from the origin. */
double skew_strength(struct skew skew);

static inline vector skew_apply(const struct skew *skew, vector point) {
    return (vector){point.x + skew->xy * point.y + skew->xz * point.z,
                    skew->yy * point.y + skew->yz * point.z, skew->zz * point.z};
}

#endif
