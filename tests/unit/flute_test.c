/* The flute solver against a model that knows nothing of it: the wheel's rim as a cloud of points.
 */
#include "geom/solvers/flute.h"
#include "unit.h"

static struct flute_setup published_drill(double setting) {
    return (struct flute_setup){.wheel = {61.645, 12.136, 0.13, 70},
                                .blank_radius = 3.994,
                                .screw = 3.994 / tan(to_radians(30)),
                                .setting = setting};
}

enum { CORNER_DISCS = 400, CONE_DISCS = 400 };

/* One disc of the wheel: x along the axis, y its radius. */
static vector disc(const struct wheel *wheel, int index) {
    double last = to_radians(90 - wheel->bevel);
    double angle = -PI / 2 + (last + PI / 2) * fmin(1, (double)index / CORNER_DISCS);
    vector at = {wheel->corner * (1 + sin(angle)), wheel->radius - wheel->corner * (1 - cos(angle)),
                 0};
    double run = (wheel->width - at.x) * fmax(0, index - CORNER_DISCS) / CONE_DISCS;
    return (vector){at.x + run, at.y - run * tan(last), 0};
}

/* The radius (x) and angle (y) at which a point of the rim marks the section. */
static vector mark(const struct flute_setup *setup, vector at, double theta) {
    double beta = to_radians(setup->setting);
    double x = setup->centre_distance - at.y * cos(theta);
    double y = at.y * sin(theta) * cos(beta) + (at.x + setup->offset) * sin(beta);
    double z = at.y * sin(theta) * sin(beta) - (at.x + setup->offset) * cos(beta);
    return (vector){hypot(x, y), atan2(y, x) - z / setup->screw, 0};
}

struct cloud {
    double core;
    double least[2], greatest[2]; /* angles at the blank's radius, and a little below it */
};

#define BELOW 0.002

static double crossing(const struct flute_setup *setup, vector at, double from, double to,
                       double radius) {
    bool starts_inside = mark(setup, at, from).x < radius;
    for (int i = 0; i < 40; i++) {
        double middle = (from + to) / 2;
        *((mark(setup, at, middle).x < radius) == starts_inside ? &from : &to) = middle;
    }
    return mark(setup, at, from).y;
}

static struct cloud brute_force(const struct flute_setup *setup) {
    struct cloud cloud = {INFINITY, {INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    /* The wheel is in the blank only near the angle at which its rim is over the axis. */
    double middle = -acos(setup->centre_distance / (setup->wheel.radius + setup->blank_radius));
    const double step = 0.0005;
    for (int index = 0; index <= CORNER_DISCS + CONE_DISCS; index++) {
        vector at = disc(&setup->wheel, index);
        double last = mark(setup, at, middle - 0.1).x;
        for (int i = 1; i < 1000; i++) {
            double theta = middle - 0.1 + i * step;
            double radius = mark(setup, at, theta).x;
            cloud.core = fmin(cloud.core, radius);
            for (int ring = 0; ring < 2; ring++) {
                double level = setup->blank_radius - ring * BELOW;
                if ((radius < level) == (last < level))
                    continue;
                double angle = crossing(setup, at, theta - step, theta, level);
                cloud.least[ring] = fmin(cloud.least[ring], angle);
                cloud.greatest[ring] = fmax(cloud.greatest[ring], angle);
            }
            last = radius;
        }
    }
    return cloud;
}

static void check_against_cloud(struct flute_setup setup, double rake) {
    struct flute_solution solution = flute_solve(&setup, 1.1, rake);
    assert_true(solution.found);
    assert_in_range(solution.evaluations, 3, 12);
    struct cloud cloud = brute_force(&setup);
    assert_near(cloud.core, 1.1, 0.001);
    assert_near(to_degrees(atan(setup.blank_radius * (cloud.least[0] - cloud.least[1]) / BELOW)),
                rake, 0.05);
    struct flute_section section;
    assert_true(flute_grind(&setup, &section));
    assert_near(section.core_radius, 1.1, 1e-6);
    assert_near(section.width_angle, to_degrees(cloud.greatest[0] - cloud.least[0]), 0.05);
}

static void published_rakes_agree_with_brute_force(void **state) {
    (void)state;
    check_against_cloud(published_drill(60), 5);
    check_against_cloud(published_drill(60), 15);
}

static void cylindrical_wheel_agrees_with_brute_force(void **state) {
    (void)state;
    struct flute_setup setup = published_drill(52);
    setup.wheel = (struct wheel){50, 6, 1.5, 90};
    check_against_cloud(setup, 8);
}

/* From a separate program that works on a grid. The width is given in whole degrees. */
static void reference_table_is_reproduced(void **state) {
    (void)state;
    static const double rows[][5] = {{60, 0, 62.74, 38.9, 114}, {60, 20, 52.72, 17.5, 77},
                                     {60, 28, 40.80, 5.5, 102}, {55, 24, 52.82, 14.8, 84},
                                     {50, 24, 55.96, 15.1, 85}, {40, 16, 61.29, 12.5, 107}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct flute_setup setup = published_drill(rows[i][0]);
        setup.offset = rows[i][1];
        setup.centre_distance = flute_centre_distance(&setup, 1.1);
        struct flute_section section;
        assert_true(flute_grind(&setup, &section));
        assert_near(setup.centre_distance, rows[i][2], 0.01);
        assert_near(section.rake, rows[i][3], 0.1);
        assert_near(section.width_angle, rows[i][4], 0.5);
    }
}

static void reported_range_is_what_can_be_reached(void **state) {
    (void)state;
    struct flute_setup setup = published_drill(40);
    struct flute_solution missed = flute_solve(&setup, 1.1, 15);
    assert_false(missed.found);
    assert_int_equal(missed.range_count, 1);
    assert_true(flute_solve(&setup, 1.1, missed.ranges[0].most - 0.01).found);
    assert_true(flute_solve(&setup, 1.1, missed.ranges[0].least + 0.01).found);
    assert_false(flute_solve(&setup, 1.1, missed.ranges[0].most + 0.01).found);
    assert_false(flute_solve(&setup, 1.1, missed.ranges[0].least - 0.01).found);
}

/* The rake falls on both sides of its peak, so the larger offset is where it is still falling. */
static void of_two_roots_the_larger_offset_is_taken(void **state) {
    (void)state;
    struct flute_setup setup = published_drill(40);
    assert_true(flute_solve(&setup, 1.1, 14.4).found);
    setup.offset += 1;
    setup.centre_distance = flute_centre_distance(&setup, 1.1);
    assert_true(flute_rake(&setup) < 14.4);
}

static void wheel_above_the_blank_grinds_nothing(void **state) {
    (void)state;
    struct flute_setup setup = published_drill(60);
    struct flute_section section;
    setup.centre_distance = 66;
    assert_false(flute_grind(&setup, &section));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(published_rakes_agree_with_brute_force),
        cmocka_unit_test(cylindrical_wheel_agrees_with_brute_force),
        cmocka_unit_test(reference_table_is_reproduced),
        cmocka_unit_test(reported_range_is_what_can_be_reached),
        cmocka_unit_test(of_two_roots_the_larger_offset_is_taken),
        cmocka_unit_test(wheel_above_the_blank_grinds_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
