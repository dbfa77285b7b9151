/* The angle of a direction, for loops that cannot afford atan2. */
#ifndef PARTC_GEOM_TURN_H
#define PARTC_GEOM_TURN_H

#include "geom/vector.h"

/* From 0 to a whole turn, to 1e-14. A table gives the nearest sixteenth of the tangent, and a
 * series the rest. The direction must have a length. */
static inline double turn_angle(double sine, double cosine) {
    static const double arc_tangents[] = {0.0,
                                          0.06241880999595735,
                                          0.12435499454676144,
                                          0.18534794999569476,
                                          0.24497866312686414,
                                          0.3028848683749714,
                                          0.35877067027057225,
                                          0.4124104415973873,
                                          0.4636476090008061,
                                          0.5123894603107377,
                                          0.5585993153435624,
                                          0.6022873461349642,
                                          0.6435011087932844,
                                          0.6823165548747481,
                                          0.7188299996216245,
                                          0.7531512809621944,
                                          0.7853981633974483};
    double small = lesser(fabs(sine), fabs(cosine));
    double large = greater(fabs(sine), fabs(cosine));
    int nearest = (int)(16 * small / large + 0.5);
    double rest = (16 * small - nearest * large) / (16 * large + nearest * small);
    double square = rest * rest;
    double angle = arc_tangents[nearest] +
                   rest * (1 - square * (1.0 / 3 - square * (0.2 - square * (1.0 / 7))));
    angle = fabs(sine) > fabs(cosine) ? PI / 2 - angle : angle;
    angle = PI / 2 - copysign(PI / 2 - angle, cosine);
    return sine < 0 ? 2 * PI - angle : angle;
}

#endif
