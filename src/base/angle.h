/* Angles are degrees everywhere but inside the mathematics that needs radians. */
#ifndef PARTC_BASE_ANGLE_H
#define PARTC_BASE_ANGLE_H

#include <math.h>

#define PI 3.14159265358979323846

static inline double to_radians(double degrees) {
    return degrees * (PI / 180);
}

static inline double to_degrees(double radians) {
    return radians * (180 / PI);
}

/* How many chords stay within `tolerance` of an arc. The caller rounds it up, and bounds it. */
static inline double chords_needed(double radians, double radius, double tolerance) {
    return fabs(radians) * sqrt(radius / (8 * tolerance));
}

#endif
