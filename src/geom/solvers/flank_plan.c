/* The path along a wall: first what makes a wall impossible, then positions as the tolerance
 * spaces them. */
#include "geom/solvers/flank.h"

#include "base/tolerance.h"

/* Of a ruling's length, the share by which it must rise. */
#define LEAST_RISE 0.05
#define MOST_TWIST 60
/* A step along the wall hardly changes the cut, so it counts for this much only. */
#define SLIP_WEIGHT 0.3
/* Degrees by which the axis may swing round the vertical in one move, and a table with it. */
#define MOST_SWING 4
#define LEAST_STEP 1e-9

static bool refuse(struct flank_path *path, enum flank_fault fault, vector place) {
    path->fault = fault;
    path->place = place;
    return false;
}

static struct ruling ruling_of_step(const struct ruled_surface *wall, size_t step) {
    return ruled_at(wall, (double)step / (double)ruled_steps(wall));
}

static bool check_rails(const struct ruled_surface *wall, struct flank_path *path) {
    size_t rising = 0;
    double flattest = INFINITY;
    vector place = {0};
    for (size_t i = 0; i <= ruled_steps(wall); i++) {
        struct ruling ruling = ruling_of_step(wall, i);
        vector span = ruling_span(&ruling);
        if (span.z > LEAST_RISE * vector_length(span) && span.z > ACCUMULATED_NOISE) {
            rising++;
        } else if (fabs(span.z) < flattest) {
            flattest = fabs(span.z);
            place = ruling.bottom.at;
        }
    }
    return rising > ruled_steps(wall) ||
           refuse(path, rising ? FLANK_RAILS_CROSS : FLANK_UPSIDE_DOWN, place);
}

static bool check_normals(const struct ruled_surface *wall, struct flank_path *path) {
    for (size_t i = 0; i <= ruled_steps(wall); i++) {
        struct ruling ruling = ruling_of_step(wall, i);
        if (!(vector_length(ruling.bottom.rate) > ACCUMULATED_NOISE &&
              vector_length(ruling.top.rate) > ACCUMULATED_NOISE))
            return refuse(path, FLANK_CORNER, ruling.bottom.at);
        if (!(vector_dot(ruling_normal(&ruling, 0), ruling_normal(&ruling, 1)) >
              cos(to_radians(MOST_TWIST))))
            return refuse(path, FLANK_FOLD, ruling.bottom.at);
    }
    return true;
}

/* A rail of degree 1 has corners, and a straight move cuts across each. */
static bool check_corners(const struct flank_job *job, double tolerance, struct flank_path *path) {
    const struct ruled_surface *wall = &job->wall;
    double least_cosine = cos(sqrt(8 * tolerance / job->radius));
    struct ruling last = ruling_of_step(wall, 0);
    for (size_t i = 1; i <= ruled_steps(wall); i++) {
        struct ruling ruling = ruling_of_step(wall, i);
        double bottom = vector_dot(vector_unit(last.bottom.rate), vector_unit(ruling.bottom.rate));
        double top = vector_dot(vector_unit(last.top.rate), vector_unit(ruling.top.rate));
        if ((wall->bottom.spline.degree == 1 && bottom < least_cosine) ||
            (wall->top.spline.degree == 1 && top < least_cosine))
            return refuse(path, FLANK_CORNER, ruling.bottom.at);
        last = ruling;
    }
    return true;
}

/* Across the rulings, positive in a hollow. */
static double curvature_between(const struct ruling *from, const struct ruling *to, double v) {
    vector up = vector_unit(ruling_span(from));
    vector step = vector_subtract(ruling_point(to, v), ruling_point(from, v));
    step = vector_along(step, up, -vector_dot(step, up));
    vector turn = vector_subtract(ruling_normal(to, v), ruling_normal(from, v));
    return -vector_dot(turn, step) / vector_dot(step, step);
}

static bool check_hollows(const struct flank_job *job, struct flank_path *path) {
    double tightest = 0;
    vector place = {0};
    struct ruling last = ruling_of_step(&job->wall, 0);
    for (size_t i = 1; i <= ruled_steps(&job->wall); i++) {
        struct ruling ruling = ruling_of_step(&job->wall, i);
        for (int half = 0; half <= 2; half++) {
            double curvature = curvature_between(&last, &ruling, half / 2.0);
            if (curvature > tightest) {
                tightest = curvature;
                place = ruling_point(&ruling, half / 2.0);
            }
        }
        last = ruling;
    }
    if (tightest * job->radius < 1)
        return true;
    path->hollow_radius = 1 / tightest;
    return refuse(path, FLANK_HOLLOW, place);
}

static double weighed_distance(vector a, vector b, vector travel) {
    vector gap = vector_subtract(a, b);
    return vector_length(vector_along(gap, travel, (SLIP_WEIGHT - 1) * vector_dot(gap, travel)));
}

/* How far a straight move strays from the positions that it passes over. */
static double stray(const struct flank_job *job, const struct flank_position *from,
                    const struct flank_position *to) {
    double half = from->top / 2;
    vector start = pose_point(&from->pose, half);
    vector end = pose_point(&to->pose, half);
    double most = 0;
    for (int quarter = 1; quarter < 4; quarter++) {
        struct flank_position exact =
            flank_position(job, from->u + (to->u - from->u) * quarter / 4);
        double share = segment_nearest(pose_point(&exact.pose, half), start, end);
        struct pose made = pose_between(&from->pose, &to->pose, share);
        for (int level = 0; level < 2; level++) {
            double height = level ? exact.top : exact.bottom;
            vector travel = vector_unit(
                vector_subtract(pose_point(&to->pose, height), pose_point(&from->pose, height)));
            double distance = weighed_distance(pose_point(&made, height),
                                               pose_point(&exact.pose, height), travel);
            most = distance <= most ? most : distance;
        }
    }
    return most;
}

/* Degrees of that swing. A move that goes right over the vertical, or hardly moves, has none. */
static double swing(const struct flank_position *from, const struct flank_position *to,
                    double tolerance) {
    vector first = {from->pose.axis.x, from->pose.axis.y, 0};
    vector last = {to->pose.axis.x, to->pose.axis.y, 0};
    bool goes_over = segment_distance((vector){0}, first, last) * from->top < tolerance / 8;
    if (goes_over || vector_distance(from->pose.tip, to->pose.tip) < tolerance)
        return 0;
    return vector_angle(first, last);
}

/* Moves an end of the path out until the whole line of contact has passed the wall's end. */
static struct flank_position overrun(const struct flank_job *job, double end) {
    struct flank_position position = flank_position(job, end);
    for (int i = 0; i < 4; i++) {
        double lack = end - (end > 0 ? position.first_contact : position.last_contact);
        position = flank_position(job, position.u + lack);
    }
    return position;
}

/* The stray grows as the square of the step, which tells the next step to try. */
static bool space_positions(struct arena *arena, const struct flank_job *job, double tolerance,
                            size_t most_positions, struct flank_path *path) {
    struct flank_position from = overrun(job, 0);
    struct flank_position last = overrun(job, 1);
    double longest = 1 / (double)job->wall.bottom.spline.span_count;
    longest = fmin(longest, 1 / (double)job->wall.top.spline.span_count);
    double step = longest / 8;
    LIST_APPEND(arena, &path->positions, from);
    while (from.u < last.u) {
        double rest = last.u - from.u;
        if (!(step > LEAST_STEP * longest))
            return refuse(path, FLANK_CORNER, ruled_at(&job->wall, from.u).bottom.at);
        if (path->positions.count >= most_positions)
            return refuse(path, FLANK_TOO_MANY_POSITIONS, from.pose.tip);
        struct flank_position to =
            step >= rest ? last : flank_position(job, from.u + fmin(step, rest / 2));
        double error = stray(job, &from, &to);
        double room =
            isnan(error) ? 0
                         : fmin(sqrt(tolerance / error), MOST_SWING / swing(&from, &to, tolerance));
        step = fmin((to.u - from.u) * fmin(0.97 * room, 2), longest);
        if (room >= 1) {
            LIST_APPEND(arena, &path->positions, to);
            from = to;
        }
    }
    return path->positions.count > 1 || refuse(path, FLANK_CORNER, from.pose.tip);
}

struct flank_path flank_plan(struct arena *arena, const struct flank_job *job, double tolerance,
                             size_t most_positions) {
    struct flank_path path = {0};
    if (check_rails(&job->wall, &path) && check_normals(&job->wall, &path) &&
        check_corners(job, tolerance, &path) && check_hollows(job, &path))
        space_positions(arena, job, tolerance, most_positions, &path);
    return path;
}
