/* Splines, ruled surfaces, the swept cutter and the table, on shapes with known answers. */
#include "geom/solvers/flank_survey.h"
#include "geom/table.h"
#include "unit.h"

#define assert_point(actual, x, y, z, within)                                                      \
    assert_near(vector_distance(actual, (vector){x, y, z}), 0, within)

static struct arena *arena_of(void **state) {
    return ((struct context *)*state)->arena;
}

static struct even_bspline rail(void **state, int degree, const vector *points, size_t count) {
    return even_bspline_create(arena_of(state),
                               bspline_create(arena_of(state), degree, points, count));
}

static void spline_is_clamped_and_uniform(void **state) {
    vector points[9];
    for (int i = 0; i < 9; i++)
        points[i] = (vector){i, i * i, i % 2};
    struct bspline spline = bspline_create(arena_of(state), 3, points, 9);
    assert_point(bspline_at(&spline, 0).at, 0, 0, 0, 1e-12);
    assert_point(bspline_at(&spline, 1).at, 8, 64, 0, 1e-12);
    assert_point(bspline_at(&spline, 0).rate, 18, 18, 18, 1e-12);
    /* At an inner knot the weights are 1, 4 and 1 sixths. */
    assert_point(bspline_at(&spline, 0.5).at, 4, (9 + 64 + 25) / 6.0, 2 / 6.0, 1e-12);
}

static void even_spline_follows_arc_length(void **state) {
    /* The parabola y = x * x from 0 to 1. */
    const vector points[] = {{0, 0, 0}, {0.5, 0, 0}, {1, 1, 0}};
    struct even_bspline even = rail(state, 2, points, 3);
    double whole = sqrt(5) / 2 + asinh(2) / 4;
    assert_near(even.length, whole, 1e-8);
    double part = 0.3 * sqrt(1.36) / 2 + asinh(0.6) / 4;
    assert_point(even_bspline_at(&even, part / whole).at, 0.3, 0.09, 0, 1e-7);
}

/* Two straight rails that cross in plan: the normals at the ends differ by their angle there. */
static struct flank_job saddle(void **state, double degrees, bool is_best) {
    double rise = 30 * tan(to_radians(degrees));
    const vector bottom[] = {{-30, 0, 0}, {30, 0, 0}};
    const vector top[] = {{-30, -rise, 40}, {30, rise, 40}};
    return (struct flank_job){
        {rail(state, 1, bottom, 2), rail(state, 1, top, 2), false, 1}, 8, is_best, false};
}

static struct flank_survey survey(void **state, const struct flank_job *job) {
    struct flank_path path = flank_plan(arena_of(state), job, 0.001, 10000);
    assert_int_equal(path.fault, FLANK_SOUND);
    return flank_survey_ideal(arena_of(state), job, &path);
}

static void offset_overcuts_by_the_versine_of_the_twist(void **state) {
    struct flank_job job = saddle(state, 10, false);
    struct ruled_twist twist = ruled_twist(&job.wall);
    assert_near(twist.largest, 10, 1e-6);
    assert_int_equal(twist.reversals, 0);
    assert_near(survey(state, &job).max_overcut, 8 * (1 - cos(to_radians(10))), 0.002);
}

static void best_position_all_but_cancels_the_twist(void **state) {
    struct flank_job job = saddle(state, 10, true);
    struct flank_survey result = survey(state, &job);
    assert_near(result.max_overcut, 0, 0.001);
    assert_near(result.max_undercut, 0, 0.001);
}

static void flat_wall_needs_few_moves(void **state) {
    struct flank_job job = saddle(state, 0, true);
    struct flank_path path = flank_plan(arena_of(state), &job, 0.001, 10000);
    assert_in_range(path.positions.count, 2, 5);
    assert_point(path.positions.items[0].pose.tip, -30, 8, 0, 1e-9);
    assert_point(LIST_LAST(&path.positions).pose.tip, 30, 8, 0, 1e-9);
}

static void sweep_measures_between_its_stops(void **state) {
    struct sweep sweep = {.radius = 5, .reach = 20};
    const struct pose poses[] = {{{0, 0, 0}, {0, 0, 1}},
                                 {{100, 0, 0}, {0, 0, 1}},
                                 {{100, 12, 0}, {0, 0, 1}},
                                 {{0, 12, 0}, {0, 0, 1}}};
    for (size_t i = 1; i < COUNT_OF(poses); i++)
        sweep_add(arena_of(state), &sweep, &poses[i - 1], &poses[i]);
    size_t stop = 1;
    assert_near(sweep_near_clearance(&sweep, (vector){37, 8, 10}, &stop), 3, 1e-12);
    assert_near(sweep_clearance(&sweep, (vector){37, 8, 10}, INFINITY), -1, 1e-12);
    assert_near(sweep_clearance(&sweep, (vector){37, 0, -2}, INFINITY), 2, 1e-12);
}

static void tables_give_the_worked_example(void **state) {
    (void)state;
    vector axis = {0.5, 0, sqrt(0.75)};
    struct table table = {0};
    struct table_angles angles = table_solve(&table, axis, 1, 0);
    assert_near(angles.tilt, 30, 1e-9);
    assert_near(angles.turn, 90, 1e-9);
    assert_point(table_to_machine(&table, angles, (vector){10, 20, 30}), 20, 6.3397, 30.9808, 1e-4);
    table.tilts_about_y = true;
    angles = table_solve(&table, axis, 1, 0);
    assert_near(angles.turn, 0, 1e-9);
    assert_point(table_to_machine(&table, angles, (vector){10, 20, 30}), -6.3397, 20, 30.9808,
                 1e-4);
}

static void both_solutions_give_the_axis_and_unwrap(void **state) {
    (void)state;
    vector axis = vector_unit((vector){-3, 2, 5});
    for (int kind = 0; kind < 4; kind++) {
        struct table table = {kind % 2, {5, -7, -70}};
        struct table_angles angles = table_solve(&table, axis, kind < 2 ? 1 : -1, 1000);
        assert_near(angles.turn, 1000, 180);
        assert_point(table_axis(&table, angles), axis.x, axis.y, axis.z, 1e-12);
        vector machine = table_to_machine(&table, angles, (vector){1, 2, 3});
        assert_point(table_to_part(&table, angles, machine), 1, 2, 3, 1e-12);
        assert_near(table_solve(&table, (vector){0, 0, 1}, 1, 77).turn, 77, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(spline_is_clamped_and_uniform),
        UNIT_TEST(even_spline_follows_arc_length),
        UNIT_TEST(offset_overcuts_by_the_versine_of_the_twist),
        UNIT_TEST(best_position_all_but_cancels_the_twist),
        UNIT_TEST(flat_wall_needs_few_moves),
        UNIT_TEST(sweep_measures_between_its_stops),
        UNIT_TEST(tables_give_the_worked_example),
        UNIT_TEST(both_solutions_give_the_axis_and_unwrap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
