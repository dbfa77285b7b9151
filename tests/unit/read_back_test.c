/* The self-check of post must fail when the written text departs from its input, also deep inside a
 * batch, where it takes short cuts. */
#include <string.h>

#include "base/buffer.h"
#include "base/source.h"
#include "control/dialect.h"
#include "read/gcode/read.h"
#include "sim/execute.h"
#include "unit.h"
#include "verify/post/read_back.h"

enum { CHORDS = 700, FAULTY = 400 };

static const char start[] = "S900 M3\nG0 X10 Y0 Z0\nG1 F100\n";

/* Half a circle of radius 10 that climbs by `rise`. One block is moved by `fault`, and gets
 * `extra`. */
static const char *chords(struct arena *arena, double rise, vector fault, const char *extra) {
    struct buffer text = {.arena = arena};
    buffer_add(&text, start);
    for (int i = 1; i <= CHORDS; i++) {
        double share = (double)i / CHORDS;
        vector at = {10 * cos(PI * share), 10 * sin(PI * share), rise * share};
        at = i == FAULTY ? vector_add(at, fault) : at;
        buffer_format(&text, "%sX%.4f Y%.4f Z%.4f\n", i == FAULTY ? extra : "", at.x, at.y, at.z);
    }
    return buffer_text(&text);
}

/* The first error, or "" if the check passes. */
static const char *verdict(struct arena *arena, const char *input, const char *written) {
    struct context context = context_create(arena);
    const struct machine machine = {0};
    const struct read_back_options options = {
        .dialect = dialect_load(&context, "linuxcnc"),
        .machine = &machine,
        .compare = {MACHINE_MILL, 0.0001, 0.005, 0.005, NULL, false},
        .output = output_open(&context, "/dev/null", (struct output_form){0})};
    struct read_back *read_back = read_back_open(&context, &options);
    struct program *program = program_create(arena);
    const struct execute_options execution = {.dialect = options.dialect};
    struct nc_reader *reader =
        nc_open(&context, options.dialect, program,
                execute_open(&context, program, &execution, read_back_input(read_back)));
    nc_allow_batches(reader, execute_batch_terms);
    assert_true(nc_feed(reader, source_wrap(arena, "input", input, strlen(input))) &&
                nc_close(reader));
    read_back_add_text(read_back, written, strlen(written));
    struct read_back_result result;
    bool passed = read_back_close(read_back, true, &result);
    output_abandon(options.output);
    return passed ? "" : context.diagnostics.items[0].message;
}

static const vector none = {0, 0, 0};

static void finds_one_changed_block_in_a_batch(void **state) {
    struct arena *arena = ((struct context *)*state)->arena;
    const char *input = chords(arena, 0, none, "");
    assert_string_equal(verdict(arena, input, input), "");
    assert_non_null(
        strstr(verdict(arena, input, chords(arena, 0, (vector){0, 0, 0.006}, "")), "path"));
    assert_non_null(strstr(verdict(arena, input, chords(arena, 0, none, "F110 ")), "feed"));
    assert_non_null(strstr(verdict(arena, input, chords(arena, 0, none, "G0 ")), "kind"));
    assert_non_null(strstr(verdict(arena, input, chords(arena, 0, none, "M8 ")), "coolant"));
    assert_non_null(strstr(verdict(arena, input, chords(arena, 0, none, "M2\n")), "would end"));
}

static void holds_an_arc_against_every_chord(void **state) {
    struct arena *arena = ((struct context *)*state)->arena;
    const char *helix = arena_format(arena, "%sG3 X-10 Z2 I-10\n", start);
    assert_string_equal(verdict(arena, chords(arena, 2, (vector){0, 0.004, 0}, ""), helix), "");
    const vector faults[] = {{0, 0.006, 0}, {0, -0.006, 0}, {0, 0, 0.006}, {0.1, 0.02, 0}};
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        assert_non_null(strstr(verdict(arena, chords(arena, 2, faults[i], ""), helix), "path"));
    const char *const others[] = {"G2 X-10 Z2 I-10", "G3 X-10 Z2 I-10 P2", "G3 X-10 Z2 I-10 J0.01"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        const char *written = arena_format(arena, "%s%s\n", start, others[i]);
        assert_non_null(strstr(verdict(arena, chords(arena, 2, none, ""), written), "path"));
    }
}

/* Quarter circles, each with its own feed. One in the middle is written as `odd` instead. */
static const char *quarters(struct arena *arena, const char *odd) {
    static const char *const arcs[] = {"G3 X0 Y10 I-10 F100", "G3 X-10 Y0 J-10 F200",
                                       "G3 X0 Y-10 I10 F100", "G3 X10 Y0 J10 F200"};
    struct buffer text = {.arena = arena};
    buffer_add(&text, start);
    for (size_t i = 0; i < 40; i++)
        buffer_format(&text, "%s\n", i == 20 && odd ? odd : arcs[i % COUNT_OF(arcs)]);
    return buffer_text(&text);
}

static void finds_one_changed_arc_in_a_batch(void **state) {
    struct arena *arena = ((struct context *)*state)->arena;
    const char *input = quarters(arena, NULL);
    assert_string_equal(verdict(arena, input, quarters(arena, "G3 X0 Y10 R10.005 F100")), "");
    const char *const others[] = {"G3 X0 Y10 R10.015 F100", "G2 X0 Y10 I-10 F100", "G1 X0 Y10 F100",
                                  "G3 X0 Y10 R-10 F100", "G18 G3 X0 Y10 I-5 F100\nG17"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_non_null(strstr(verdict(arena, input, quarters(arena, others[i])), "path"));
    assert_non_null(strstr(verdict(arena, input, quarters(arena, "G3 X0 Y10 I-10")), "feed"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(finds_one_changed_block_in_a_batch),
        UNIT_TEST(finds_one_changed_arc_in_a_batch),
        UNIT_TEST(holds_an_arc_against_every_chord),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
