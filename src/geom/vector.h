/* Points and directions in space. Plane geometry leaves z at 0. */
#ifndef PARTC_GEOM_VECTOR_H
#define PARTC_GEOM_VECTOR_H

#include <math.h>

#include "base/angle.h"

typedef struct {
    double x, y, z;
} vector;

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

/* From three numbers in a row. */
static inline vector vector_of(const double *coordinates) {
    return (vector){coordinates[0], coordinates[1], coordinates[2]};
}

static inline vector vector_add(vector a, vector b) {
    return (vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline vector vector_subtract(vector a, vector b) {
    return (vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline vector vector_scale(vector a, double factor) {
    return (vector){a.x * factor, a.y * factor, a.z * factor};
}

/* a + factor * direction */
static inline vector vector_along(vector a, vector direction, double factor) {
    return vector_add(a, vector_scale(direction, factor));
}

static inline vector vector_between(vector a, vector b, double share) {
    return vector_along(a, vector_subtract(b, a), share);
}

static inline double vector_dot(vector a, vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vector vector_cross(vector a, vector b) {
    return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* A quarter turn counter-clockwise, in the plane. */
static inline vector vector_left(vector a) {
    return (vector){-a.y, a.x, 0};
}

static inline double vector_length(vector a) {
    return sqrt(vector_dot(a, a));
}

static inline double vector_distance(vector a, vector b) {
    return vector_length(vector_subtract(a, b));
}

/* The zero vector stays zero. */
static inline vector vector_unit(vector a) {
    double length = vector_length(a);
    return length > 0 ? vector_scale(a, 1 / length) : a;
}

/* In degrees, from 0 to 180. */
static inline double vector_angle(vector a, vector b) {
    return to_degrees(atan2(vector_length(vector_cross(a, b)), vector_dot(a, b)));
}

/* The coordinates in turn from the one at `first` (0 to 2), so that any main plane becomes XY. */
static inline vector vector_from_axis(vector a, unsigned first) {
    return first == 0 ? a : first == 1 ? (vector){a.y, a.z, a.x} : (vector){a.z, a.x, a.y};
}

/* Undoes vector_from_axis. */
static inline vector vector_to_axis(vector a, unsigned first) {
    return vector_from_axis(a, (3 - first) % 3);
}

/* Seen along z: positive if `b` points to the left of `a`. */
static inline double vector_turn(vector a, vector b) {
    return a.x * b.y - a.y * b.x;
}

/* Seen along z. */
static inline double vector_reach(vector a) {
    return sqrt(a.x * a.x + a.y * a.y);
}

/* Where the segment comes nearest to the point: 0 at its start, 1 at its end. */
static inline double segment_nearest(vector point, vector start, vector end) {
    vector chord = vector_subtract(end, start);
    double along = vector_dot(vector_subtract(point, start), chord);
    double square = vector_dot(chord, chord);
    return along <= 0 ? 0 : along >= square ? 1 : along / square;
}

static inline double segment_distance(vector point, vector start, vector end) {
    return vector_distance(point, vector_between(start, end, segment_nearest(point, start, end)));
}

#endif
