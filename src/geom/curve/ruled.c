/* Rulings, normals and twist, and the foot of a point on the surface. */
#include "geom/curve/ruled.h"

#include "base/tolerance.h"
#include "geom/solvers/extremum.h"

static const double least_lead = 1e-5; /* below it the wall has no direction */

enum { STEPS_PER_SPAN = 24, LEAST_STEPS = 200, MOST_FOOT_ITERATIONS = 30 };
/* Degrees of twist below which its sign means nothing. */
#define NO_TWIST 1e-4

struct ruling ruled_at(const struct ruled_surface *surface, double u) {
    if (surface->pairs_by_length)
        return (struct ruling){even_bspline_at(&surface->bottom, u),
                               even_bspline_at(&surface->top, u), surface->side};
    return (struct ruling){bspline_at(&surface->bottom.spline, u),
                           bspline_at(&surface->top.spline, u), surface->side};
}

size_t ruled_steps(const struct ruled_surface *surface) {
    size_t bottom = surface->bottom.spline.span_count;
    size_t top = surface->top.spline.span_count;
    return LEAST_STEPS + STEPS_PER_SPAN * (bottom > top ? bottom : top);
}

vector ruling_normal(const struct ruling *ruling, double v) {
    return vector_scale(vector_unit(vector_cross(ruling_span(ruling), ruling_rate(ruling, v))),
                        ruling->side);
}

double ruling_twist(const struct ruling *ruling) {
    vector bottom = ruling_normal(ruling, 0);
    vector top = ruling_normal(ruling, 1);
    return copysign(vector_angle(bottom, top),
                    vector_dot(vector_cross(bottom, top), ruling_span(ruling)));
}

/* The secant method, on how far the point lies ahead of the ruling. */
struct ruled_foot ruled_foot(const struct ruled_surface *surface, vector point, double u) {
    struct ruled_foot foot;
    double last_lead = 0;
    double stride = 0;
    for (int i = 0; i < MOST_FOOT_ITERATIONS; i++) {
        struct ruling ruling = ruled_at(surface, u);
        vector span = ruling_span(&ruling);
        double v =
            vector_dot(vector_subtract(point, ruling.bottom.at), span) / vector_dot(span, span);
        vector arm = vector_subtract(point, ruling_point(&ruling, v));
        vector normal = ruling_normal(&ruling, v);
        foot = (struct ruled_foot){u, normal, vector_dot(arm, normal)};
        vector ahead = vector_unit(vector_cross(normal, span));
        double lead = vector_dot(arm, ahead);
        if (!(fabs(lead) > least_lead))
            break;
        double plain = lead / vector_dot(ruling_rate(&ruling, v), ahead);
        double gain = i ? stride * lead / (last_lead - lead) / plain : 1;
        stride = plain * (gain > 0 ? fmin(gain, 10) : 1);
        last_lead = lead;
        u += stride;
    }
    return foot;
}

static double lack_of_twist(void *data, double u) {
    struct ruling ruling = ruled_at(data, u);
    return -fabs(ruling_twist(&ruling));
}

struct ruled_twist ruled_twist(const struct ruled_surface *surface) {
    struct ruled_surface copy = *surface;
    size_t steps = ruled_steps(surface);
    struct ruled_twist twist = {0};
    struct extremum most = {0};
    double last = 0;
    for (size_t i = 0; i <= steps; i++) {
        double u = (double)i / (double)steps;
        struct ruling ruling = ruled_at(surface, u);
        double angle = ruling_twist(&ruling);
        if (-fabs(angle) < most.value)
            most = (struct extremum){u, -fabs(angle)};
        if (fabs(angle) > NO_TWIST) {
            twist.reversals += angle * last < 0;
            last = angle;
        }
    }
    double step = 1 / (double)steps;
    most = extremum_refine(lack_of_twist, &copy, fmax(0, most.argument - step), most,
                           fmin(1, most.argument + step), ACCUMULATED_NOISE * step);
    twist.largest = fabs(most.value);
    return twist;
}
