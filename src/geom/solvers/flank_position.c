/* One position of the cutter. Its axis has three useful freedoms: it can shift and tilt along the
 * wall's normal, and skew along the wall. The error along the cutter is nearly a parabola, whose
 * three terms those cancel. A closed form gives the skew, and a few Gauss-Newton iterations on the
 * true distances finish the job. Their number is fixed, so that the result is smooth in u. */
#include "geom/solvers/flank.h"

enum { NODE_COUNT = 5, FITTING_ITERATIONS = 3, LIFTING_ITERATIONS = 3 };

/* Least squares at Chebyshev's nodes come close to making the largest error least. */
static const double nodes[NODE_COUNT] = {-0.951056516, -0.587785252, 0, 0.587785252, 0.951056516};

/* Where the twist vanishes the skew has no effect of first order, and an undamped correction would
 * swing the axis about. This is the square of the effect at which a correction is halved. */
#define SKEW_DAMPING 1e-5

/* The stretch of the axis that faces the wall. */
struct shaft {
    vector middle, half;
};

static double skew_estimate(const struct flank_job *job, const struct ruling *ruling, double u) {
    vector normal = ruling_normal(ruling, 0.5);
    vector span = ruling_span(ruling);
    vector rate = ruling_rate(ruling, 0.5);
    double across = vector_dot(rate, vector_cross(normal, vector_unit(span)));
    double up = vector_dot(rate, vector_unit(span));
    /* A wide difference, so that a jump in a rail's curvature makes none in the axis. */
    double step = fmin(job->radius / 8 / fabs(across), 1 / (double)ruled_steps(&job->wall));
    struct ruling behind = ruled_at(&job->wall, u - step);
    struct ruling ahead = ruled_at(&job->wall, u + step);
    double bend =
        vector_dot(vector_subtract(ruling_rate(&ahead, 0.5), ruling_rate(&behind, 0.5)), normal) /
        (2 * step);
    double torsion = vector_dot(vector_subtract(ruling->top.rate, ruling->bottom.rate), normal) /
                     (across * vector_length(span));
    double curvature = (bend - 2 * torsion * across * up) / (across * across);
    double room = 1 - job->radius * (curvature + job->radius * torsion * torsion);
    return -job->radius * torsion / (1 + sqrt(fmax(room, 0)));
}

/* The least-squares solution of three columns, the last one damped, by Cramer's rule. */
static vector fit(const vector *effects, const double *errors) {
    vector first = {0};
    vector second = {0};
    vector third = {0, 0, SKEW_DAMPING};
    vector wanted = {0};
    for (int i = 0; i < NODE_COUNT; i++) {
        first = vector_along(first, effects[i], effects[i].x);
        second = vector_along(second, effects[i], effects[i].y);
        third = vector_along(third, effects[i], effects[i].z);
        wanted = vector_along(wanted, effects[i], -errors[i]);
    }
    vector solution = {vector_dot(wanted, vector_cross(second, third)),
                       vector_dot(wanted, vector_cross(third, first)),
                       vector_dot(wanted, vector_cross(first, second))};
    return vector_scale(solution, 1 / vector_dot(first, vector_cross(second, third)));
}

static struct shaft best_shaft(const struct flank_job *job, const struct ruling *ruling, double u) {
    vector normal = ruling_normal(ruling, 0.5);
    vector half = vector_scale(ruling_span(ruling), 0.5);
    struct shaft shaft = {
        vector_along(ruling_point(ruling, 0.5), normal, job->radius),
        vector_along(half, vector_cross(normal, half), skew_estimate(job, ruling, u))};
    vector across = vector_unit(vector_cross(normal, half));
    double feet[NODE_COUNT] = {u, u, u, u, u};
    for (int iteration = 0; iteration < FITTING_ITERATIONS; iteration++) {
        vector effects[NODE_COUNT];
        double errors[NODE_COUNT];
        for (int i = 0; i < NODE_COUNT; i++) {
            struct ruled_foot foot =
                ruled_foot(&job->wall, vector_along(shaft.middle, shaft.half, nodes[i]), feet[i]);
            double facing = vector_dot(foot.normal, normal);
            effects[i] =
                (vector){facing, nodes[i] * facing, nodes[i] * vector_dot(foot.normal, across)};
            errors[i] = foot.distance - job->radius;
            feet[i] = foot.u;
        }
        vector change = fit(effects, errors);
        shaft.middle = vector_along(shaft.middle, normal, change.x);
        shaft.half = vector_along(vector_along(shaft.half, normal, change.y), across, change.z);
    }
    return shaft;
}

static struct shaft offset_shaft(const struct flank_job *job, const struct ruling *ruling) {
    return (struct shaft){
        vector_along(ruling_point(ruling, 0.5), ruling_normal(ruling, 1), job->radius),
        vector_scale(ruling_span(ruling), 0.5)};
}

vector flank_floor_normal(const struct ruling *ruling) {
    vector along = vector_unit(ruling->bottom.rate);
    return vector_unit(vector_along((vector){0, 0, 1}, along, -along.z));
}

double flank_floor_clearance(const struct ruling *ruling, const struct pose *pose, double radius) {
    vector up = flank_floor_normal(ruling);
    return vector_dot(vector_subtract(pose->tip, ruling->bottom.at), up) -
           radius * vector_length(vector_cross(pose->axis, up));
}

/* How far up its axis the cutter must go to rest on the floor. A rail that climbs and bends has
 * another floor plane at each ruling, so the lift is repeated for the ruling beside the new tip. */
static double floor_lift(const struct flank_job *job, struct pose pose, double u) {
    double lift = 0;
    for (int iteration = 0; iteration < LIFTING_ITERATIONS; iteration++) {
        struct pose lifted = {pose_point(&pose, lift), pose.axis};
        u = ruled_foot(&job->wall, lifted.tip, u).u;
        struct ruling ruling = ruled_at(&job->wall, u);
        lift -= flank_floor_clearance(&ruling, &lifted, job->radius) /
                vector_dot(pose.axis, flank_floor_normal(&ruling));
    }
    return lift;
}

struct flank_position flank_position(const struct flank_job *job, double u) {
    struct ruling ruling = ruled_at(&job->wall, u);
    struct shaft shaft = job->is_best ? best_shaft(job, &ruling, u) : offset_shaft(job, &ruling);
    struct pose pose = {vector_subtract(shaft.middle, shaft.half), vector_unit(shaft.half)};
    double low = ruled_foot(&job->wall, pose.tip, u).u;
    double high = ruled_foot(&job->wall, vector_add(shaft.middle, shaft.half), u).u;
    struct ruling at_tip = ruled_at(&job->wall, low);
    struct ruling at_top = ruled_at(&job->wall, high);
    double bottom = vector_dot(vector_subtract(at_tip.bottom.at, pose.tip), pose.axis);
    double top = vector_dot(vector_subtract(at_top.top.at, pose.tip), pose.axis);
    double lift = job->has_floor ? floor_lift(job, pose, low) : bottom;
    pose.tip = pose_point(&pose, lift);
    return (struct flank_position){
        u, pose, bottom - lift, top - lift, fmin(low, high), fmax(low, high)};
}
