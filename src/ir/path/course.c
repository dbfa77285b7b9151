/* Segments in numbers: points on them, chords along them, and where two of them cross. */
#include <math.h>

#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "ir/expr/tape.h"
#include "ir/path/contour.h"

static const double share_nudge = 1e-7;     /* a share of a course that moves no point noticeably */
static const double crossing_within = 1e-7; /* the gap that still is a crossing */
static const double converged_gap = 1e-10;  /* at which Newton's method ends */

/* A curve is first probed on an even grid, so that a narrow bump cannot hide behind a chord. */
enum { GRID = 256, DEEPEST = 40, MOST_CHORDS = 400000, NEWTON_ITERATIONS = 40 };

vector pair_evaluate(pair point, const double *values) {
    return (vector){expr_evaluate(point.u, values), expr_evaluate(point.v, values), 0};
}

double segment_sweep(const struct segment *arc, enum plane plane, const double *values) {
    double sense = arc->clockwise ? -1 : 1;
    if (arc->whole)
        return sense * 360;
    vector centre = pair_evaluate(arc->centre, values);
    vector first = vector_subtract(pair_evaluate(pair_of(&arc->start, plane), values), centre);
    vector last = vector_subtract(pair_evaluate(pair_of(&arc->end, plane), values), centre);
    double angle = to_degrees(atan2(sense * vector_cross(first, last).z, vector_dot(first, last)));
    if (angle < 0)
        angle = arc->may_vanish && angle > -90 ? 0 : angle + 360;
    return sense * angle;
}

struct course course_of(struct arena *arena, const struct segment *segment, enum plane plane,
                        const double *values) {
    struct course course = {.kind = segment->kind,
                            .start = pair_evaluate(pair_of(&segment->start, plane), values),
                            .end = pair_evaluate(pair_of(&segment->end, plane), values)};
    if (segment->kind == SEGMENT_ARC) {
        course.centre = pair_evaluate(segment->centre, values);
        course.sweep = segment_sweep(segment, plane, values);
    } else if (segment->kind == SEGMENT_CURVE) {
        pair point = pair_of(&segment->point, plane);
        course.from = expr_evaluate(segment->from, values);
        course.to = expr_evaluate(segment->to, values);
        course.tape =
            tape_compile(arena, (expr[]){point.u, point.v}, 2, segment->parameter, values);
    }
    return course;
}

vector course_at(const struct course *course, double share) {
    if (share == 1 || (share > 1 && course->kind == SEGMENT_CURVE))
        return course->end;
    if (share == 0 || (share < 0 && course->kind == SEGMENT_CURVE))
        return course->start;
    if (course->kind == SEGMENT_LINE)
        return vector_between(course->start, course->end, share);
    if (course->kind == SEGMENT_ARC) {
        vector spoke = vector_subtract(course->start, course->centre);
        double angle = to_radians(course->sweep * share);
        return vector_along(vector_along(course->centre, spoke, cos(angle)), vector_left(spoke),
                            sin(angle));
    }
    double point[2];
    double parameter = course->from + share * (course->to - course->from);
    /* A single undefined point, such as 0/0, has a neighbour that serves as well. */
    if (!tape_run(course->tape, parameter, point))
        tape_run(course->tape,
                 parameter + share_nudge * (0.5 - share) * (course->to - course->from) +
                     ROUNDING_NOISE,
                 point);
    return (vector){point[0], point[1], 0};
}

struct course_tracer {
    struct arena *arena;
    const struct course *course;
    size_t segment, most_points;
    double tolerance;
    struct trace *trace;
    vector grid[GRID + 1];
};

static void add_point(struct course_tracer *tracer, vector point, double share) {
    if (!isfinite(point.x + point.y) && tracer->trace->points.count)
        return;
    LIST_APPEND(tracer->arena, &tracer->trace->points, point);
    LIST_APPEND(tracer->arena, &tracer->trace->places,
                (struct trace_place){tracer->segment, share});
}

static bool strays(const struct course_tracer *tracer, vector point, vector start, vector end) {
    return segment_distance(point, start, end) > tracer->tolerance;
}

static void trace_cell(struct course_tracer *tracer, double from, vector start, double to,
                       vector end, int depth) {
    double half = (from + to) / 2;
    vector middle = course_at(tracer->course, half);
    /* The second point is off centre, to see an inflection or a wave that fits the grid. */
    if (depth < DEEPEST && tracer->trace->points.count < tracer->most_points &&
        (strays(tracer, middle, start, end) ||
         (depth < 2 &&
          strays(tracer, course_at(tracer->course, from + 0.2137 * (to - from)), start, end)))) {
        trace_cell(tracer, from, start, half, middle, depth + 1);
        trace_cell(tracer, half, middle, to, end, depth + 1);
    } else {
        add_point(tracer, end, to);
    }
}

static void trace_grid(struct course_tracer *tracer, int first, int last) {
    const vector *grid = tracer->grid;
    if (last - first == 1) {
        trace_cell(tracer, (double)first / GRID, grid[first], (double)last / GRID, grid[last], 0);
        return;
    }
    bool splits = last - first > GRID / 16;
    for (int i = first + 1; i < last && !splits; i++)
        splits = strays(tracer, grid[i], grid[first], grid[last]);
    if (splits) {
        trace_grid(tracer, first, (first + last) / 2);
        trace_grid(tracer, (first + last) / 2, last);
    } else {
        trace_cell(tracer, (double)first / GRID, grid[first], (double)last / GRID, grid[last], 1);
    }
}

void course_trace(struct arena *arena, const struct course *course, size_t segment,
                  double tolerance, struct trace *trace) {
    struct course_tracer tracer;
    tracer.arena = arena;
    tracer.course = course;
    tracer.segment = segment;
    tracer.most_points = trace->points.count + (trace->is_coarse ? 0 : MOST_CHORDS);
    tracer.tolerance = tolerance;
    tracer.trace = trace;
    if (trace->points.count == 0)
        add_point(&tracer, course->start, 0);
    if (course->kind == SEGMENT_CURVE) {
        for (int i = 0; i <= GRID; i++)
            tracer.grid[i] = course_at(course, (double)i / GRID);
        trace_grid(&tracer, 0, GRID);
        if (!trace->is_coarse && trace->points.count >= tracer.most_points) {
            trace->is_coarse = true;
            trace->coarse_segment = segment;
        }
        return;
    }
    double radius = vector_distance(course->start, course->centre);
    double needed = chords_needed(to_radians(course->sweep), radius, tolerance);
    size_t chords = (size_t)fmin(fmax(ceil(needed), 1), MOST_CHORDS);
    for (size_t i = 1; i <= chords; i++)
        add_point(&tracer, course_at(course, (double)i / (double)chords),
                  (double)i / (double)chords);
}

static vector velocity(const struct course *course, double share) {
    double step = share > 0.5 ? -share_nudge : share_nudge;
    return vector_scale(vector_subtract(course_at(course, share + step), course_at(course, share)),
                        1 / step);
}

/* A step that would leave a curve goes half of the way to its end. */
static double step_on(const struct course *course, double share, double step) {
    double next = share + step;
    if (course->kind != SEGMENT_CURVE || (next > 0 && next < 1))
        return next;
    return (share + (next >= 1)) / 2;
}

bool courses_cross(const struct course *first, const struct course *second, double shares[2]) {
    for (int iteration = 0; iteration < NEWTON_ITERATIONS; iteration++) {
        vector gap = vector_subtract(course_at(second, shares[1]), course_at(first, shares[0]));
        if (vector_length(gap) < converged_gap)
            return true;
        vector along_first = velocity(first, shares[0]);
        vector along_second = velocity(second, shares[1]);
        double area = vector_cross(along_first, along_second).z;
        if (!(fabs(area) > 0))
            return false;
        shares[0] = step_on(first, shares[0], vector_cross(gap, along_second).z / area);
        shares[1] = step_on(second, shares[1], vector_cross(gap, along_first).z / area);
    }
    return vector_distance(course_at(second, shares[1]), course_at(first, shares[0])) <
           crossing_within;
}
