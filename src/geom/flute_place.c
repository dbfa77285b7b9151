/* Where the wheel must stand. Seen along the blank, the wheel touches the core at some bearing,
 * and that bearing gives centre distance and offset in closed form. What is left is a search in
 * the bearing for the rake, which has one peak near 0 and falls as the offset grows. */
#include "geom/extremum.h"
#include "geom/flute.h"

enum { MOST_ROOT_STEPS = 60, SURVEY_STEPS = 12 };
#define RAKE_WITHIN 1e-4
#define STEEPEST_BEARING 85

struct search {
    struct flute_setup *setup;
    double core_radius, rake;
    int evaluations;
};

static void place(struct flute_setup *setup, double core_radius, double bearing) {
    double sine = sin(to_radians(setup->setting));
    double axial = sin(bearing) * sine;
    vector inward = {-axial, sqrt(1 - axial * axial), 0};
    vector contact = wheel_support(&setup->wheel, inward);
    double arm = contact.y / inward.y;
    setup->centre_distance = (core_radius + arm) * cos(bearing);
    setup->offset = (core_radius + arm * (1 - sine * sine)) * sin(bearing) / sine - contact.x;
}

/* By how much the rake falls short, with the wheel moved to that bearing. */
static double shortfall(void *data, double bearing) {
    struct search *search = data;
    search->evaluations++;
    place(search->setup, search->core_radius, bearing);
    return search->rake - flute_rake(search->setup);
}

/* False position, with Anderson and Björck's cure for an end that stays put. */
static bool find_root(struct search *search, struct extremum kept, struct extremum last) {
    for (int i = 0; i < MOST_ROOT_STEPS; i++) {
        double share = last.value / (last.value - kept.value);
        struct extremum next = {last.argument + share * (kept.argument - last.argument), 0};
        next.value = shortfall(search, next.argument);
        if (fabs(next.value) <= RAKE_WITHIN)
            return true;
        if ((next.value < 0) != (last.value < 0))
            kept = last;
        else
            kept.value *= next.value / last.value < 1 ? 1 - next.value / last.value : 0.5;
        last = next;
    }
    return false;
}

/* Beyond this the wheel's centre would come down to the blank. */
static double last_bearing(const struct flute_setup *setup, double core_radius) {
    double share = setup->blank_radius / (core_radius + setup->wheel.radius - setup->wheel.corner);
    return fmin(to_radians(STEEPEST_BEARING), acos(fmin(1, share)));
}

/* Before this the back edge would grind the core, in place of the corner. */
static double first_bearing(const struct flute_setup *setup) {
    double share = cos(to_radians(setup->wheel.bevel)) / sin(to_radians(setup->setting));
    return -asin(fmin(1, share * (1 - 1e-9)));
}

struct flute_solution flute_solve(struct flute_setup *setup, double core_radius, double rake) {
    struct search search = {setup, core_radius, rake, 0};
    struct extremum peak = {0, shortfall(&search, 0)};
    struct extremum end = {last_bearing(setup, core_radius), 0};
    end.value = shortfall(&search, end.argument);
    if (!(peak.value <= 0 && end.value >= 0))
        peak = extremum_search(shortfall, &search, fmax(first_bearing(setup), -end.argument),
                               end.argument, SURVEY_STEPS, 1e-4);
    bool found = peak.value <= 0 && end.value >= 0 && find_root(&search, peak, end);
    return (struct flute_solution){found, search.evaluations, rake - end.value, rake - peak.value};
}

/* The centre distance at which the wheel clears the core in this bearing. */
static double distance_needed(void *data, double bearing) {
    const struct search *search = data;
    return search->setup->centre_distance +
           (search->core_radius - flute_gap(search->setup, bearing)) / cos(bearing);
}

double flute_centre_distance(const struct flute_setup *setup, double core_radius) {
    struct flute_setup copy = *setup;
    struct search search = {.setup = &copy, .core_radius = core_radius};
    double steepest = to_radians(89.9);
    return extremum_search(distance_needed, &search, -steepest, steepest, SURVEY_STEPS, 1e-8).value;
}
