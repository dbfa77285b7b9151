/* Each proof of the stock check fails on moves that are spoilt for it, and on no others. The part
 * is a step from radius 8 to the bar's 10 at Z -20, roughed 1 deep with an allowance of 0.2. */
#include <string.h>

#include "ir/lathe.h"
#include "unit.h"
#include "verify/part/checks.h"

enum { ROUGHING = 1, FINISHING };

struct step {
    enum motion kind;
    uint32_t origin;
    double z, radius;
};

static const struct step sound_steps[] = {
    {MOTION_RAPID, ROUGHING, 2, 9},
    {MOTION_LINE, ROUGHING, -19.8, 9},
    {MOTION_RAPID, ROUGHING, -19.3, 9.5},
    {MOTION_RAPID, ROUGHING, 2, 9.5},
    {MOTION_RAPID, ROUGHING, 2, 8.2},
    {MOTION_LINE, ROUGHING, -19.8, 8.2},
    {MOTION_RAPID, ROUGHING, -19.3, 8.7},
    {MOTION_RAPID, ROUGHING, 2, 8.7},
    {MOTION_RAPID, 0, 2, 8},
    {MOTION_LINE, 0, 0, 8},
    {MOTION_LINE, FINISHING, -20, 8},
    {MOTION_LINE, FINISHING, -20, 10},
    {MOTION_RAPID, 0, -20, 30},
};

static void add_line(struct arena *arena, struct contour *contour, vector from, vector to) {
    struct segment line = {.kind = SEGMENT_LINE};
    pair_put(&line.start, PLANE_ZX, (pair){expr_number(from.x), expr_number(from.y)});
    pair_put(&line.end, PLANE_ZX, (pair){expr_number(to.x), expr_number(to.y)});
    LIST_APPEND(arena, &contour->segments, line);
}

static struct trial trial_of(struct context *context, struct lathe_design *design) {
    struct arena *arena = context->arena;
    *design = (struct lathe_design){.contour.plane = PLANE_ZX,
                                    .open_front = true,
                                    .has_stock = true,
                                    .stock = expr_number(10),
                                    .first_rough_origin = ROUGHING,
                                    .last_rough_origin = ROUGHING,
                                    .first_contour_origin = FINISHING,
                                    .last_contour_origin = FINISHING,
                                    .depth = expr_number(1),
                                    .allowance = expr_number(0.2)};
    add_line(arena, &design->contour, (vector){0, 8, 0}, (vector){-20, 8, 0});
    add_line(arena, &design->contour, (vector){-20, 8, 0}, (vector){-20, 10, 0});
    struct operation *operation = NEW(arena, struct operation);
    *operation = (struct operation){.makes = DESIGN_LATHE, .tolerance = 0.005, .design = design};
    struct trial trial = {
        .context = context, .scratch = arena, .part = NEW(arena, struct part), .when = ""};
    trial.part->program = program_create(arena);
    trial.part->program->kind = MACHINE_LATHE;
    struct position at = {0};
    for (size_t i = 0; i < COUNT_OF(sound_steps); i++) {
        struct stroke stroke = {
            .motion = sound_steps[i].kind, .origin = sound_steps[i].origin, .from = at};
        at.axis[AXIS_Z] = sound_steps[i].z;
        at.axis[AXIS_X] = sound_steps[i].radius;
        stroke.to = at;
        stroke.to.known = ALL_AXES;
        LIST_APPEND(arena, &trial.strokes, stroke);
    }
    LIST_APPEND(arena, &trial.visits,
                (struct visit){.operation = operation,
                               .strokes = trial.strokes.items,
                               .stroke_count = trial.strokes.count});
    trial.machine = NEW(context->arena, struct machine);
    return trial;
}

/* Moves the end of one stroke, and expects these words in the refusal. */
static void expect_refusal(void **state, size_t index, enum axis axis, double to,
                           const char *words) {
    struct context *context = *state;
    struct lathe_design design;
    struct trial trial = trial_of(context, &design);
    assert_true(check_stock(&trial));
    trial.strokes.items[index].to.axis[axis] = trial.strokes.items[index + 1].from.axis[axis] = to;
    assert_false(check_stock(&trial));
    assert_non_null(strstr(LIST_LAST(&context->diagnostics).message, words));
}

static void a_low_return_is_a_crash(void **state) {
    expect_refusal(state, 3, AXIS_X, 8.8, "a rapid goes through the stock");
}

static void a_rapid_past_the_face_is_a_crash(void **state) {
    expect_refusal(state, 8, AXIS_Z, -0.1, "a rapid goes through the stock");
}

static void a_low_cut_goes_into_the_part(void **state) {
    expect_refusal(state, 10, AXIS_X, 7.99, "a cut goes into the part");
}

static void a_long_cut_goes_into_the_shoulder(void **state) {
    expect_refusal(state, 10, AXIS_Z, -20.01, "a cut goes into the part");
}

static void a_low_pass_is_too_deep(void **state) {
    expect_refusal(state, 1, AXIS_X, 8.95, "cuts deeper than 1");
}

static void a_long_pass_takes_the_allowance(void **state) {
    expect_refusal(state, 1, AXIS_Z, -19.9, "cuts into the allowance");
}

/* With the imaginary tip, moves along cylinders and faces are the contour's own. */
static void a_nose_is_measured_against_the_contour(void **state) {
    struct lathe_design design;
    struct trial trial = trial_of(*state, &design);
    design.nose = expr_number(0.4);
    design.nose_centre = (pair){design.nose, design.nose};
    trial.strokes.items[11].to.axis[AXIS_X] = 9.6;
    trial.strokes.items[9].to.axis[AXIS_Z] = trial.strokes.items[10].from.axis[AXIS_Z] = -0.4;
    assert_true(check_turn(&trial, trial.visits.items));
    trial.strokes.items[10].from.axis[AXIS_X] = 8.01;
    assert_false(check_turn(&trial, trial.visits.items));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(a_low_return_is_a_crash),
        UNIT_TEST(a_rapid_past_the_face_is_a_crash),
        UNIT_TEST(a_low_cut_goes_into_the_part),
        UNIT_TEST(a_long_cut_goes_into_the_shoulder),
        UNIT_TEST(a_low_pass_is_too_deep),
        UNIT_TEST(a_long_pass_takes_the_allowance),
        UNIT_TEST(a_nose_is_measured_against_the_contour),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
