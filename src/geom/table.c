/* Turns points and directions between the part and the machine. */
#include "geom/table.h"

/* The sine of a tilt too small to have a direction. */
#define VERTICAL 1e-7

static void rotate(double *first, double *second, double degrees) {
    double sine = sin(to_radians(degrees));
    double cosine = cos(to_radians(degrees));
    double turned = *first * cosine - *second * sine;
    *second = *first * sine + *second * cosine;
    *first = turned;
}

static void tilt(const struct table *table, vector *point, double degrees) {
    if (table->tilts_about_y)
        rotate(&point->z, &point->x, degrees);
    else
        rotate(&point->y, &point->z, degrees);
}

static vector turn_to_part(const struct table *table, struct table_angles angles, vector arm) {
    tilt(table, &arm, angles.tilt);
    rotate(&arm.x, &arm.y, angles.turn);
    return arm;
}

vector table_axis(const struct table *table, struct table_angles angles) {
    return turn_to_part(table, angles, (vector){0, 0, 1});
}

struct table_angles table_solve(const struct table *table, vector axis, double branch,
                                double near) {
    double lean = hypot(axis.x, axis.y);
    struct table_angles angles = {copysign(to_degrees(atan2(lean, axis.z)), branch), near};
    if (lean > VERTICAL) {
        double turn = table->tilts_about_y ? atan2(axis.y, axis.x) : atan2(axis.x, -axis.y);
        angles.turn += remainder(to_degrees(turn) + (branch < 0 ? 180 : 0) - near, 360);
    }
    return angles;
}

vector table_to_machine(const struct table *table, struct table_angles angles, vector tip) {
    vector arm = vector_subtract(tip, table->pivot);
    rotate(&arm.x, &arm.y, -angles.turn);
    tilt(table, &arm, -angles.tilt);
    return vector_add(table->pivot, arm);
}

vector table_to_part(const struct table *table, struct table_angles angles, vector machine) {
    return vector_add(table->pivot,
                      turn_to_part(table, angles, vector_subtract(machine, table->pivot)));
}
