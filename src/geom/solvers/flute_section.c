/* The cross-section of a flute. A point of the wheel marks the section at its own radius and at its
 * angle less z / screw, so each side of the flute is an extreme of that angle on a cylinder. No
 * meshing equation is solved: edges, faces and undercut need no cases of their own. */
#include "base/tolerance.h"
#include "geom/solvers/extremum.h"
#include "geom/solvers/flute.h"

static const double touching = 1e-12;  /* the clearance at which the wheel cuts */
static const double rake_probe = 1e-4; /* the share of the depth over which rake is taken */

enum { BEARING_CELLS = 24, MOST_PIERCING_ITERATIONS = 80 };
#define BEARING_WITHIN 1e-10
/* Degrees of backward turning that make a part of the outline count as convex. */
#define LEAST_CONVEX_TURN 1.0

/* The side that the flat face grinds has the lesser angle. */
enum flank { FLANK_RAKE = 1, FLANK_HEEL = -1 };

/* One flank on one cylinder. */
struct probe {
    const struct flute_setup *setup;
    double sine, cosine; /* of the setting */
    double core_bearing, core_radius;
    double radius;
    enum flank flank;
};

double flute_gap(const struct flute_setup *setup, double bearing) {
    double axial = sin(bearing) * sin(to_radians(setup->setting));
    vector inward = {-axial, sqrt(1 - axial * axial), 0};
    return setup->centre_distance * cos(bearing) + setup->offset * axial -
           vector_dot(wheel_support(&setup->wheel, inward), inward);
}

static double overlap(void *data, double bearing) {
    const struct probe *probe = data;
    return -flute_gap(probe->setup, bearing);
}

static struct probe probe_create(const struct flute_setup *setup) {
    double setting = to_radians(setup->setting);
    struct probe probe = {.setup = setup, .sine = sin(setting), .cosine = cos(setting)};
    struct extremum core =
        extremum_search(overlap, &probe, -PI / 2, PI / 2, BEARING_CELLS, BEARING_WITHIN);
    probe.core_bearing = core.argument;
    probe.core_radius = -core.value;
    return probe;
}

/* Where a line of the cylinder enters the wheel: from above on the rake flank, else from below.
 * The clearance is convex along the line, so Newton's method never passes the surface. */
static bool pierce(const struct probe *probe, double bearing, double *z) {
    const struct flute_setup *setup = probe->setup;
    double x = probe->radius * cos(bearing) - setup->centre_distance;
    double y = probe->radius * sin(bearing);
    *z = probe->flank * (setup->wheel.radius + setup->wheel.width + fabs(setup->offset));
    for (int i = 0; i < MOST_PIERCING_ITERATIONS; i++) {
        double across = y * probe->cosine + *z * probe->sine;
        vector point = {y * probe->sine - *z * probe->cosine - setup->offset,
                        sqrt(x * x + across * across), 0};
        vector slope;
        double clearance = wheel_clearance(&setup->wheel, point, &slope);
        if (clearance < touching)
            return true;
        double rate = slope.y * across / point.y * probe->sine - slope.x * probe->cosine;
        if (!(rate * probe->flank > 0))
            return false;
        *z -= clearance / rate;
    }
    return false;
}

static double marked_angle(void *data, double bearing) {
    const struct probe *probe = data;
    double z;
    return pierce(probe, bearing, &z) ? probe->flank * (bearing - z / probe->setup->screw)
                                      : INFINITY;
}

static double pierced_depth(void *data, double bearing) {
    const struct probe *probe = data;
    double z;
    return pierce(probe, bearing, &z) ? -probe->flank * z : INFINITY;
}

/* The wheel lies beyond the core's tangent, which bounds the bearings to try. */
static struct extremum search_cylinder(struct probe *probe, scalar_function *function,
                                       enum flank flank, double radius) {
    probe->flank = flank;
    probe->radius = radius;
    double spread = acos(fmin(1, probe->core_radius / radius));
    return extremum_search(function, probe, probe->core_bearing - spread,
                           probe->core_bearing + spread, BEARING_CELLS, BEARING_WITHIN);
}

static double rake_of(struct probe *probe) {
    double radius = probe->setup->blank_radius;
    double step = rake_probe * (radius - probe->core_radius);
    double inner = search_cylinder(probe, marked_angle, FLANK_RAKE, radius - step).value;
    double outer = search_cylinder(probe, marked_angle, FLANK_RAKE, radius).value;
    return to_degrees(atan(radius * (outer - inner) / step));
}

double flute_rake(const struct flute_setup *setup) {
    struct probe probe = probe_create(setup);
    return rake_of(&probe);
}

void flute_wheel_extent(const struct flute_setup *setup, double *least, double *greatest) {
    struct probe probe = probe_create(setup);
    *least = search_cylinder(&probe, pierced_depth, FLANK_HEEL, setup->blank_radius).value;
    *greatest = -search_cylinder(&probe, pierced_depth, FLANK_RAKE, setup->blank_radius).value;
}

/* Returns the point's angle in radians, which is not wrapped. */
static double trace(struct probe *probe, enum flank flank, double radius, vector *point) {
    struct extremum found = search_cylinder(probe, marked_angle, flank, radius);
    double angle = flank * found.value;
    *point = (vector){radius * cos(angle), radius * sin(angle),
                      (found.argument - angle) * probe->setup->screw};
    return angle;
}

/* A concave outline turns clockwise all the way. The heel's side is the cone's and back edge's. */
static bool heel_has_convex_part(const vector *outline) {
    double turned = 0;
    for (int i = FLUTE_SIDE_STEPS + 2; i + 1 < FLUTE_OUTLINE_POINTS; i++) {
        vector in = vector_subtract(outline[i], outline[i - 1]);
        vector out = vector_subtract(outline[i + 1], outline[i]);
        in.z = out.z = 0;
        if (vector_turn(in, out) > 0)
            turned += vector_angle(in, out);
    }
    return turned > LEAST_CONVEX_TURN;
}

bool flute_grind(const struct flute_setup *setup, struct flute_section *section) {
    struct probe probe = probe_create(setup);
    double depth = setup->blank_radius - probe.core_radius;
    if (probe.core_radius <= 0 || depth <= 0)
        return false;
    *section = (struct flute_section){.core_radius = probe.core_radius, .rake = rake_of(&probe)};
    vector *core = &section->outline[FLUTE_SIDE_STEPS];
    for (int i = 0; i <= FLUTE_SIDE_STEPS; i++) {
        /* The outline is tangent to the core, so even steps along it are squares in the radius. */
        double share = (double)i / FLUTE_SIDE_STEPS;
        double radius = probe.core_radius + depth * fmax(share * share, ROUNDING_NOISE);
        double rake_side = trace(&probe, FLANK_RAKE, radius, core - i);
        section->width_angle = to_degrees(trace(&probe, FLANK_HEEL, radius, core + i) - rake_side);
        if (!isfinite(section->width_angle))
            return false;
        section->widest_angle = fmax(section->widest_angle, section->width_angle);
    }
    section->has_convex_part = heel_has_convex_part(section->outline);
    return true;
}
