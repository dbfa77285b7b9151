/* Where the wheel must stand. Seen along the blank, the wheel touches the core at some bearing,
 * and that bearing gives centre distance and offset in closed form. What is left is a search in
 * the bearing for the rake, which has one peak near 0 and falls as the offset grows.
 * Where a steep flat face takes the cutting edge over from the corner, the rake jumps. */
#include "base/tolerance.h"
#include "geom/solvers/extremum.h"
#include "geom/solvers/flute.h"

static const double peak_within = 1e-4;     /* radians of bearing */
static const double distance_within = 1e-8; /* radians of bearing */

enum { MOST_ROOT_ITERATIONS = 60, SURVEY_CELLS = 12 };
#define RAKE_WITHIN 1e-4
#define STEEPEST_BEARING 85
/* The rake jumps if it changes by more than these degrees in so few radians of bearing. */
#define JUMP_HEIGHT 2
#define JUMP_WIDTH 2e-3

struct search {
    struct flute_setup *setup;
    double core_radius, rake;
    struct flute_solution solution;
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
    search->solution.evaluations++;
    place(search->setup, search->core_radius, bearing);
    return search->rake - flute_rake(search->setup);
}

static struct extremum try_bearing(struct search *search, double bearing) {
    return (struct extremum){bearing, shortfall(search, bearing)};
}

/* False position, with Anderson and Björck's cure for an end that stays put. */
static bool find_root(struct search *search, struct extremum kept, struct extremum last) {
    for (int i = 0; i < MOST_ROOT_ITERATIONS; i++) {
        double share = last.value / (last.value - kept.value);
        struct extremum next =
            try_bearing(search, last.argument + share * (kept.argument - last.argument));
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
    return -asin(fmin(1, share * (1 - ROUNDING_NOISE)));
}

/* Keeps the ranges apart and in order. */
static void add_range(struct flute_solution *solution, struct rake_range added) {
    struct rake_range *ranges = solution->ranges;
    int count = 0;
    for (int i = 0; i < solution->range_count; i++)
        if (ranges[i].most < added.least || ranges[i].least > added.most)
            ranges[count++] = ranges[i];
        else
            added = (struct rake_range){fmin(added.least, ranges[i].least),
                                        fmax(added.most, ranges[i].most)};
    if (count == FLUTE_MOST_RANGES)
        return;
    solution->range_count = count + 1;
    for (; count > 0 && ranges[count - 1].least > added.least; count--)
        ranges[count] = ranges[count - 1];
    ranges[count] = added;
}

/* Takes the root nearest to `from` that is not a jump, and notes the rakes on the way there. */
static bool survey(struct search *search, struct extremum from, struct extremum to) {
    if (fabs(to.value - from.value) <= JUMP_HEIGHT) {
        add_range(&search->solution,
                  (struct rake_range){search->rake - fmax(from.value, to.value),
                                      search->rake - fmin(from.value, to.value)});
        return from.value * to.value <= 0 && find_root(search, from, to);
    }
    if (fabs(to.argument - from.argument) < JUMP_WIDTH)
        return false;
    struct extremum middle = try_bearing(search, (from.argument + to.argument) / 2);
    return survey(search, from, middle) || survey(search, middle, to);
}

bool flute_face_is_steep(const struct flute_setup *setup) {
    return setup->blank_radius * tan(to_radians(setup->setting)) >
           setup->screw * (1 + ROUNDING_NOISE);
}

static bool find_place(struct search *search) {
    struct extremum end = try_bearing(search, last_bearing(search->setup, search->core_radius));
    if (!flute_face_is_steep(search->setup) && end.value >= 0) {
        struct extremum middle = try_bearing(search, 0);
        if (middle.value <= 0 && find_root(search, middle, end))
            return true;
    }
    double first = fmax(first_bearing(search->setup), -end.argument);
    struct extremum peak =
        extremum_search(shortfall, search, first, end.argument, SURVEY_CELLS, peak_within);
    return survey(search, end, peak) || survey(search, peak, try_bearing(search, first));
}

struct flute_solution flute_solve(struct flute_setup *setup, double core_radius, double rake) {
    struct search search = {.setup = setup, .core_radius = core_radius, .rake = rake};
    search.solution.found = find_place(&search);
    return search.solution;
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
    return extremum_search(distance_needed, &search, -steepest, steepest, SURVEY_CELLS,
                           distance_within)
        .value;
}
