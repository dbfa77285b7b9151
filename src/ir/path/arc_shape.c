/* Sweep, radius and points of an arc that is given by its ends and its centre. */
#include "ir/path/arc_shape.h"

#include "ir/path/place.h"

double arc_sweep(struct arc_shape arc, bool clockwise, int turns) {
    enum axis first = plane_first(arc.plane);
    enum axis second = plane_second(arc.plane);
    double start[] = {arc.from[first] - arc.centre[first], arc.from[second] - arc.centre[second]};
    double end[] = {arc.to[first] - arc.centre[first], arc.to[second] - arc.centre[second]};
    double sense = clockwise ? -1 : 1;
    double angle = atan2(sense * (start[0] * end[1] - start[1] * end[0]),
                         start[0] * end[0] + start[1] * end[1]);
    bool closed = fabs(end[0] - start[0]) < SAME_PLACE && fabs(end[1] - start[1]) < SAME_PLACE;
    if (closed)
        angle = 2 * PI;
    else if (angle <= 0)
        angle += 2 * PI;
    return sense * (angle + 2 * PI * (turns > 1 ? turns - 1 : 0));
}

double arc_radius(struct arc_shape arc, const double *point) {
    double across = point[plane_first(arc.plane)] - arc.centre[plane_first(arc.plane)];
    double up = point[plane_second(arc.plane)] - arc.centre[plane_second(arc.plane)];
    return sqrt(across * across + up * up);
}

void arc_point(struct arc_shape arc, double sweep, double share, double *point) {
    enum axis first = plane_first(arc.plane);
    enum axis second = plane_second(arc.plane);
    double radius = arc_radius(arc, arc.from) * (1 - share) + arc_radius(arc, arc.to) * share;
    double angle = sweep * share + atan2(arc.from[second] - arc.centre[second],
                                         arc.from[first] - arc.centre[first]);
    point[first] = arc.centre[first] + radius * cos(angle);
    point[second] = arc.centre[second] + radius * sin(angle);
}
