#include "geom/region/profile.h"
#include "unit.h"

static struct profile *block(void **state) {
    return profile_create(((struct context *)*state)->arena, 10);
}

static bool is_hit(struct profile *profile, vector from, vector to, double radius) {
    vector place;
    return profile_is_hit(profile, from, to, radius, 0.01, &place);
}

static void cuts_take_only_what_lies_above(void **state) {
    struct profile *profile = block(state);
    profile_lower(profile, (vector){0, 12, 0}, (vector){8, 4, 0});
    profile_lower(profile, (vector){9, 7, 0}, (vector){1, 7, 0});
    const double heights[][2] = {{0.5, 10}, {3, 7}, {6, 6}, {7.5, 4.5}, {8.5, 7}, {9.5, 10}};
    for (size_t i = 0; i < COUNT_OF(heights); i++)
        assert_near(profile_height(profile, heights[i][0]), heights[i][1], 1e-12);
    profile_raise(profile, (vector){0, 8, 0}, (vector){20, 8, 0});
    assert_int_equal(profile_outline(profile, 12, 0).count, 6);
}

static void a_disc_leaves_its_own_shape(void **state) {
    struct profile *profile = block(state);
    profile_sweep(profile, (vector){0, 5, 0}, (vector){4, 8, 0}, 1);
    assert_near(profile_height(profile, 0), 4, 0.01);
    assert_near(profile_height(profile, -0.6), 4.2, 0.015);
    assert_near(profile_height(profile, 2.6), 5.7, 1e-12);
    assert_near(profile_height(profile, 5.1), 10, 0);
}

static void touching_is_no_hit(void **state) {
    struct profile *profile = block(state);
    profile_lower(profile, (vector){0, 2, 0}, (vector){5, 2, 0});
    assert_false(is_hit(profile, (vector){-0.005, 2, 0}, (vector){-0.005, 20, 0}, 0));
    assert_true(is_hit(profile, (vector){-0.02, 2, 0}, (vector){-0.02, 20, 0}, 0));
    assert_false(is_hit(profile, (vector){1, 3, 0}, (vector){4, 3, 0}, 1));
    assert_true(is_hit(profile, (vector){1, 3, 0}, (vector){4.02, 3, 0}, 1));
}

static void a_move_with_free_ends_can_hit(void **state) {
    struct profile *profile = block(state);
    profile_lower(profile, (vector){0, 2, 0}, (vector){5, 2, 0});
    profile_lower(profile, (vector){6, 2, 0}, (vector){50, 2, 0});
    assert_true(is_hit(profile, (vector){1, 5, 0}, (vector){40, 5, 0}, 0));
    assert_true(is_hit(profile, (vector){4, 8, 0}, (vector){6, 11, 0}, 0));
    assert_true(is_hit(profile, (vector){2, 10.9, 0}, (vector){40, 10.9, 0}, 1));
    assert_false(is_hit(profile, (vector){2, 11, 0}, (vector){40, 11, 0}, 1));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(cuts_take_only_what_lies_above),
        UNIT_TEST(a_disc_leaves_its_own_shape),
        UNIT_TEST(touching_is_no_hit),
        UNIT_TEST(a_move_with_free_ends_can_hit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
