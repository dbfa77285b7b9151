/* Samples a groove's pieces into a cam, and finds there what no servo could cut. */
#include <math.h>

#include "base/angle.h"
#include "ir/expr/algebra.h"
#include "ir/expr/tape.h"
#include "part/special/helical/helical.h"

static const double near_share = 1e-12; /* of the way inward from a point without a slope */
static const double far_share = 1e-8;   /* the same, to see whether the slope grows */
static const double slope_noise = 1e-3; /* the growth that means nothing */

enum { FIRST_INTERVALS = 61, DEEPEST_HALVING = 40, JUMP_HALVINGS = 300 };

static const double shortest_interval = 10 * GRAPH_JUMP_WIDTH;
static const double least_lead = 0.01;
/* In degrees of helix angle. A smaller jump comes from rounded figures. */
static const double least_jump = 0.05;

struct sample_point {
    double parameter, z, c, slope;
};

struct sampler {
    struct context *context;
    struct arena *arena;
    const char *when;
    struct cam *cam;
    struct span span;
    struct tape *tape;
    double middle; /* of the parameter's range */
    bool has_warned;
};

/* At an end the slope may be 0/0, so it is then taken from just inside. If it is still growing
 * there, as that of a root does, it has no limit. */
static bool sample_at(struct sampler *sampler, double parameter, struct sample_point *point) {
    double exact[3], inside[3], further[3];
    tape_run(sampler->tape, parameter, exact);
    *point = (struct sample_point){parameter, exact[0], exact[1], exact[2]};
    if (!isfinite(exact[0]) || !isfinite(exact[1]))
        return diagnose_error(sampler->context, sampler->span,
                              "this piece is undefined where its parameter is %.6g%s", parameter,
                              sampler->when);

    if (isnan(point->slope)) {
        tape_run(sampler->tape, parameter + near_share * (sampler->middle - parameter), inside);
        tape_run(sampler->tape, parameter + far_share * (sampler->middle - parameter), further);
        point->slope =
            fabs(inside[2]) > 1.1 * fabs(further[2]) + slope_noise ? INFINITY : inside[2];
    }
    return true;
}

static bool refuse_steep(struct sampler *sampler, double z) {
    return diagnose_error(sampler->context, sampler->span,
                          "the lead is zero at Z = %.4g%s: C turns while Z stands still, and a cam "
                          "cannot do that; let Z rise all the way",
                          z, sampler->when);
}

static void warn_of_jump(struct sampler *sampler, double z, double before, double after) {
    double per_degree = to_radians(sampler->cam->radius);
    before = to_degrees(atan(per_degree * before));
    after = to_degrees(atan(per_degree * after));
    if (fabs(after - before) < least_jump || sampler->has_warned || *sampler->when)
        return;
    sampler->has_warned = true;
    diagnose_warning(
        sampler->context, sampler->span,
        "the lead jumps at Z = %.4g, from a helix angle of %.2f to %.2f degrees, and no "
        "servo can follow that; blend the two with a piece whose lead is a range",
        z, before, after);
}

/* A steep change of the lead, as where a power law begins, is no jump: it shrinks with the
 * interval. */
static bool look_for_jump(struct sampler *sampler, struct sample_point a, struct sample_point b) {
    for (int i = 0; i < JUMP_HALVINGS && !sampler->has_warned; i++) {
        struct sample_point middle;
        if (!sample_at(sampler, (a.parameter + b.parameter) / 2, &middle))
            return false;
        *(fabs(middle.slope - a.slope) > fabs(b.slope - middle.slope) ? &b : &a) = middle;
    }
    warn_of_jump(sampler, a.z, a.slope, b.slope);
    return true;
}

static bool add_point(struct sampler *sampler, struct sample_point point) {
    struct cam *cam = sampler->cam;
    if (!(fabs(point.slope) <= 360 / least_lead))
        return refuse_steep(sampler, point.z);
    graph_add(sampler->arena, &cam->angle, point.z, point.c);
    graph_add(sampler->arena, &cam->slope, point.z, point.slope);
    return within_limit(sampler->context, sampler->span, LIMIT_MOVES, cam->angle.count);
}

/* The slope is multiplied by the servo's reach later, so it must be as straight as C. */
static bool is_straight(const struct cam *cam, struct sample_point a, struct sample_point middle,
                        struct sample_point b) {
    double share = (middle.z - a.z) / (b.z - a.z);
    double sag = middle.c - (a.c + share * (b.c - a.c));
    double slope_sag = middle.slope - (a.slope + share * (b.slope - a.slope));
    double expected_sag = (b.slope - a.slope) * (b.z - a.z) / 8;
    double drift = b.c - a.c - (b.z - a.z) * (a.slope + 4 * middle.slope + b.slope) / 6;
    double worst = fmax(fmax(fabs(sag), fabs(expected_sag)), fabs(drift) / 10);
    return worst + fabs(slope_sag) * fmax(cam->servo.reach, 1) <= cam_fineness(cam);
}

/* Adds the points after `a`, up to `b`. */
static bool refine(struct sampler *sampler, struct sample_point a, struct sample_point b,
                   int depth) {
    struct sample_point middle;
    if (!sample_at(sampler, (a.parameter + b.parameter) / 2, &middle))
        return false;
    if (middle.z < a.z || b.z < middle.z || (depth == 0 && b.z == a.z))
        return diagnose_error(sampler->context, sampler->span,
                              "Z does not rise after Z = %.4g%s; a groove runs from its lowest Z "
                              "to its highest",
                              a.z, sampler->when);
    if (b.z - a.z < shortest_interval || depth == DEEPEST_HALVING) {
        if (b.z - a.z > 1000 * shortest_interval)
            return diagnose_error(sampler->context, sampler->span,
                                  "Z jumps at Z = %.4g%s; make the curve continuous", a.z,
                                  sampler->when);
        if (fabs(b.c - a.c - (b.z - a.z) * middle.slope) > sampler->cam->tolerance / 2)
            return refuse_steep(sampler, a.z);
        return add_point(sampler, b) && look_for_jump(sampler, a, b);
    }
    if (is_straight(sampler->cam, a, middle, b))
        return add_point(sampler, b);
    return refine(sampler, a, middle, depth + 1) && refine(sampler, middle, b, depth + 1);
}

static bool sample_piece(struct sampler *sampler, const struct helical_piece *piece,
                         const double *values) {
    struct cam *cam = sampler->cam;
    double from = expr_evaluate(piece->from, values), to = expr_evaluate(piece->to, values);
    sampler->tape = tape_compile(sampler->arena, (expr[]){piece->z, piece->c, piece->slope}, 3,
                                 piece->parameter, values);
    sampler->span = piece->span;
    sampler->middle = (from + to) / 2;
    sampler->has_warned = false;
    struct sample_point last;
    if (!sample_at(sampler, from, &last))
        return false;
    struct sample_point first = last;
    if (cam->angle.count > 0) {
        warn_of_jump(sampler, first.z, LIST_LAST(&cam->slope).value, first.slope);
        first.z += GRAPH_JUMP_WIDTH;
        first.c += GRAPH_JUMP_WIDTH * first.slope;
    }
    for (int i = 1; i <= FIRST_INTERVALS; i++) {
        struct sample_point next;
        double parameter = i == FIRST_INTERVALS ? to : from + (to - from) * i / FIRST_INTERVALS;
        if (!sample_at(sampler, parameter, &next) ||
            (i == 1 && next.z > last.z && !add_point(sampler, first)) ||
            !refine(sampler, last, next, 0))
            return false;
        last = next;
    }
    return true;
}

bool helical_lags(const struct helical_design *design) {
    const struct machine_axis *spindle = &design->spindle, *slide = &design->slide;
    bool differ = spindle->gain != slide->gain || spindle->feedforward != slide->feedforward;
    return spindle->gain > 0 && (design->is_table || (slide->gain > 0 && differ));
}

static struct servo servo_of(const struct helical_design *design, double speed) {
    if (!helical_lags(design))
        return (struct servo){0};
    const struct machine_axis *slide = &design->slide;
    return (struct servo){
        servo_reach(speed, design->spindle.gain), design->spindle.feedforward,
        design->is_table ? 0 : (1 - slide->feedforward) * servo_reach(speed, slide->gain)};
}

bool helical_cam(struct context *context, struct arena *arena, const struct helical_design *design,
                 const double *values, const char *when, struct cam *cam) {
    double radius = expr_evaluate(design->diameter, values) / 2;
    *cam = (struct cam){.radius = radius,
                        .tolerance = to_degrees(design->tolerance / radius),
                        .servo = servo_of(design, expr_evaluate(design->speed, values)),
                        .compensates = design->compensates};
    struct sampler sampler = {.context = context, .arena = arena, .when = when, .cam = cam};
    for (size_t i = 0; i < design->pieces.count; i++)
        if (!sample_piece(&sampler, &design->pieces.items[i], values))
            return false;
    if (cam->angle.count < 2)
        return refuse_steep(&sampler, cam->angle.count ? cam->angle.items[0].at : 0);
    cam->from = cam->angle.items[0].at;
    cam->to = LIST_LAST(&cam->angle).at;
    cam_extend(arena, cam, design->run_in, design->run_out);
    return true;
}
