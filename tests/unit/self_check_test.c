/* Spoils written programs on purpose, and sees the self-check refuse each one. */
#include <string.h>

#include "base/source.h"
#include "control/dialect.h"
#include "job/build.h"
#include "unit.h"

static const char part[] = "param a = 25 in 10..40\n"
                           "path tool = 1, rpm = 800, feed = 150, tolerance = 2um {\n"
                           "  start x = 0, y = 0, z = -1\n"
                           "  curve t in 0..90, x = a*cos(t) - a, y = 15*sin(t)\n"
                           "  line y = 31\n"
                           "  arc x = -a - 7, y = 38, radius = 7, turn = ccw\n"
                           "}\n"
                           "drill tool = 2, rpm = 900, feed = 60, bottom = -21, peck = 4 {\n"
                           "  hole x = 73, y = 0\n"
                           "}\n";

/* Whether the program passes once `old` is changed to `spoilt`, which is as long. */
static bool passes_with(struct context *context, const char *old, const char *spoilt) {
    static const struct machine machine;
    struct build_options options = {.dialect = dialect_load(context, "linuxcnc"),
                                    .machine = &machine};
    const struct source *source = source_wrap(context->arena, "test.part", part, strlen(part));
    struct build *build = build_compile(context, source, &options);
    assert_non_null(build);
    char *place = strstr(build->text.text, old);
    if (!place)
        fail_msg("no %s in\n%s", old, build->text.text);
    for (size_t i = 0; place && spoilt[i]; i++)
        place[i] = spoilt[i];
    return build_check(context, build);
}

static void an_untouched_program_passes(void **state) {
    assert_true(passes_with(*state, "Y31", "Y31"));
}

static void each_spoilt_program_is_refused(void **state) {
    static const char *const changes[][2] = {
        {"15*", "16*"},   {"Y31", "Y32"},   {"G3 ", "G2 "},   {"F150", "F250"},
        {"S800", "S880"}, {"M3", "M4"},     {"T2 M", "T3 M"}, {"G83 X73", "G83 X74"},
        {"Z-21", "Z-22"}, {"Z-21", "Z-20"}, {"Q4", "Q9"},     {"GT 40", "GT 39"},
        {"= 25", "= 26"}, {"G1 ", "G0 "},
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        struct context branch = context_branch(*state);
        if (passes_with(&branch, changes[i][0], changes[i][1]) || branch.error_count == 0)
            fail_msg("%s in place of %s was not noticed", changes[i][1], changes[i][0]);
        context_discard(&branch);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(an_untouched_program_passes),
        UNIT_TEST(each_spoilt_program_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
