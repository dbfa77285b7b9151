/* Machine files. */
#include <string.h>

#include "base/source.h"
#include "machine/machine.h"
#include "unit.h"

static bool read_text(struct context *context, const char *text, struct machine *machine) {
    *machine = (struct machine){0};
    context->diagnostics.count = 0;
    return machine_read(context, source_decode(context, "shop/a.machine", text, strlen(text)),
                        machine);
}

static void every_word_is_read(void **state) {
    struct machine machine;
    assert_true(read_text(
        *state,
        "machine name = \"Lathe 2\", kind = LATHE, dialect = \"own.dialect\", resolution = 0.1um\n"
        "let top = 200\nchange d = top, z = top/4\nsquare xz = 36arcsec\n"
        "axis name = x, min = -10, max = 630, rapid = 6000\naxis name = X, origin = 0, accel = 5\n"
        "axis name = c, gain = 30, feedforward = 0.5, reversed = yes\n"
        "rotary kind = table_bc, rtcp = yes, pivot_z = -70",
        &machine));
    assert_int_equal(machine.kind, MACHINE_LATHE);
    assert_string_equal(machine.dialect, "shop/own.dialect");
    assert_near(machine.resolution, 1e-4, 1e-15);
    assert_int_equal(machine.change.given, AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z));
    assert_near(machine.change.value[AXIS_X].number, 100, 0);
    assert_near(machine.square.xz, 0.01, 1e-15);
    const struct machine_axis *x = &machine.axes[AXIS_X], *c = &machine.axes[AXIS_C];
    assert_true(x->has_min && x->has_origin && x->max == 630 && x->rapid == 6000 &&
                x->acceleration == 5);
    assert_true(c->gain == 30 && c->feedforward == 0.5 && c->reversed && !c->has_min);
    assert_true(machine.rotary.kind == ROTARY_TABLE_BC && machine.rotary.rtcp);
    assert_near(machine.rotary.pivot[AXIS_Z], -70, 0);
}

static void faults_are_named(void **state) {
    static const char *const cases[][2] = {{"axes name = x", "did you mean 'axis'"},
                                           {"axis name = x, gian = 3", "did you mean 'gain'"},
                                           {"axis gain = 3", "needs the setting 'name'"},
                                           {"axis name = q", "x, y, z, a, b, c"},
                                           {"axis name = x, gain = 0", "greater than 0"},
                                           {"axis name = x, min = 5, max = 1", "less than 'max'"},
                                           {"axis name = x, min = 1, MIN = 2", "twice"},
                                           {"axis name = c, feedforward = 60", "0 to 1"},
                                           {"machine kind = lahte", "did you mean 'lathe'"},
                                           {"machine name = 7", "in quotes"},
                                           {"square xy = 14.585", "with its unit"},
                                           {"change x = 1, d = 2", "keep one"},
                                           {"rotary rtcp = yes", "needs its kind"},
                                           {"groove z = 1", "no place in a machine file"},
                                           {"include \"none.machine\"", "shop/none.machine"}};
    struct context *context = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct machine machine;
        assert_false(read_text(context, cases[i][0], &machine));
        if (context->diagnostics.count != 1 ||
            !strstr(context->diagnostics.items[0].message, cases[i][1]))
            fail_msg("%s: %s", cases[i][0], context->diagnostics.items[0].message);
    }
}

static void the_flag_refines_the_file(void **state) {
    struct squareness square = {.xy = 0.5, .yz = 0.25};
    assert_true(machine_read_square(*state, "xy=36arcsec,xz=-0.001", &square));
    assert_true(square.xy == 0.01 && square.xz == -0.001 && square.yz == 0.25);
    assert_false(machine_read_square(*state, "", &square));
}

int main(void) {
    const struct CMUnitTest tests[] = {UNIT_TEST(every_word_is_read), UNIT_TEST(faults_are_named),
                                       UNIT_TEST(the_flag_refines_the_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
