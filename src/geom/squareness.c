/* The skew of three angles, and its inverse in closed form. */
#include "geom/squareness.h"

/* The columns are the machine's real axes, as unit vectors. */
struct skew skew_of_machine(double xy, double xz, double yz) {
    struct skew skew = {
        .xy = sin(to_radians(xy)), .yy = cos(to_radians(xy)), .xz = sin(to_radians(xz))};
    skew.yz = (sin(to_radians(yz)) - skew.xy * skew.xz) / skew.yy;
    skew.zz = sqrt(1 - skew.xz * skew.xz - skew.yz * skew.yz);
    return skew;
}

struct skew skew_inverse(struct skew skew) {
    return (struct skew){.xy = -skew.xy / skew.yy,
                         .xz = (skew.xy * skew.yz / skew.yy - skew.xz) / skew.zz,
                         .yy = 1 / skew.yy,
                         .yz = -skew.yz / (skew.yy * skew.zz),
                         .zz = 1 / skew.zz};
}

double skew_strength(struct skew skew) {
    return hypot(vector_length((vector){skew.xy, skew.xz, skew.yz}),
                 hypot(skew.yy - 1, skew.zz - 1));
}
