/* The wheel's profile is convex, so all questions about it have closed forms. */
#include "geom/solvers/wheel.h"

static vector corner_centre(const struct wheel *wheel) {
    return (vector){wheel->corner, wheel->radius - wheel->corner, 0};
}

static vector cone_normal(const struct wheel *wheel) {
    return (vector){cos(to_radians(wheel->bevel)), sin(to_radians(wheel->bevel)), 0};
}

double wheel_corner_width(const struct wheel *wheel) {
    return wheel->corner * (1 + cone_normal(wheel).x);
}

double wheel_back_radius(const struct wheel *wheel) {
    vector normal = cone_normal(wheel);
    vector start = vector_along(corner_centre(wheel), normal, wheel->corner);
    return start.y - (wheel->width - start.x) * normal.x / normal.y;
}

vector wheel_support(const struct wheel *wheel, vector direction) {
    if (direction.x > cone_normal(wheel).x)
        return (vector){wheel->width, wheel_back_radius(wheel), 0};
    return vector_along(corner_centre(wheel), direction, wheel->corner);
}

double wheel_clearance(const struct wheel *wheel, vector point, vector *slope) {
    vector cone = cone_normal(wheel);
    vector arm = vector_subtract(point, corner_centre(wheel));
    if (arm.y > 0 && vector_turn(cone, arm) > 0)
        *slope = vector_unit(arm);
    else
        *slope = vector_dot(arm, cone) > -arm.x ? cone : (vector){-1, 0, 0};
    double clearance = vector_dot(arm, *slope) - wheel->corner;
    if (clearance >= point.x - wheel->width)
        return clearance;
    *slope = (vector){1, 0, 0};
    return point.x - wheel->width;
}
