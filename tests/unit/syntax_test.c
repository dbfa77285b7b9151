/* The parser and the values of terms. */
#include <string.h>

#include "base/buffer.h"
#include "base/source.h"
#include "ir/scope.h"
#include "unit.h"

static struct sentence *parse(struct context *context, const char *text) {
    context->diagnostics.count = context->error_count = 0;
    return syntax_parse(context, source_decode(context, "test", text, strlen(text)));
}

/* Runs `def` and `let`, and gives the last value. */
static double run(struct context *context, const char *text) {
    const struct scope *scope = NULL;
    for (const struct sentence *sentence = parse(context, text); sentence && !context->error_count;
         sentence = sentence->next) {
        struct scope binding = {.name = sentence->name, .definition = sentence};
        if (sentence->kind == SENTENCE_LET) {
            binding = (struct scope){.name = sentence->clauses->name};
            scope_evaluate(context, scope, sentence->clauses->value, &binding.value);
        }
        scope = scope_extend(context->arena, scope, binding);
    }
    return scope && !context->error_count ? scope->value.number : NAN;
}

static void assert_refused(struct context *context, const char *text, const char *wanted) {
    run(context, text);
    const char *message = context->error_count ? context->diagnostics.items[0].message : "";
    if (context->error_count != 1 || !strstr(message, wanted))
        fail_msg("'%.60s' gives %zu errors: %s", text, context->error_count, message);
}

static void terms_have_their_values(void **state) {
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"let a = -2^2", -4},
                 {"let a = 2^3^2", 512},
                 {"let a = 2^-1*4", 2},
                 {"let a = 8 - 2 - 1 + 6/3*2", 9},
                 {"let a = not 1 > 2 and 0 or 3 == 3", 1},
                 {"LET a = 2um + 1 INCH + 1.5e-3 + .5 + 1.", 26.9035},
                 {"let a = 30arcmin + 1800arcsec + 1°", 2},
                 {"let a = 1rad*PI", 180},
                 {"let a = Sin(30) + max(1, 5, 3) + min(4, 2) + mod(-1, 3) + atan2(1, 0)", 99.5},
                 {"let mm = 3\nlet sin = 2\nlet a = mm*sin*sin(90)", 6},
                 {"let pi = 3\nlet θ₁ = 2\nlet 长半轴 ＝ （θ₁＋１）×pi", 9},
                 {"let k = 2\ndef f(x, y) = k*x - y\nlet k = 9\nlet a = f(f(3, 1), k)", 1},
                 {"def sin(x) = 7\nlet a = sin(0)", 7},
                 {"let a = 0 > 0 and 1/0 > 1", 0},
                 {"let a = (1 # one\n\n + 2\n) *\n 3", 9}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_near(run(*state, cases[i].text), cases[i].value, 1e-12);
}

static void statements_keep_their_shape(void **state) {
    const struct sentence *first =
        parse(*state, "param a = 25 in 10..40,\n  step = 1  # depth \n"
                      "if a { line x = 1 }\nelse if 0 {}\nelse\n{ close }\n"
                      "part name = \"a \"\"b\"\" # \\\"");
    assert_int_equal(((struct context *)*state)->error_count, 0);
    assert_string_equal(first->comment, "depth");
    assert_int_equal(first->last_line, 2);
    assert_near(first->clauses->range->operands->next->number, 40, 0);
    assert_string_equal(first->next->otherwise->otherwise->name, "close");
    assert_string_equal(first->next->next->clauses->value->text, "a \"b\" # \\");
}

static void each_slip_gets_one_message(void **state) {
    static const char *const cases[][2] = {
        {"line x = 1 y = 2", "comma is missing before 'y'"},
        {"line x 1, y = 2", "'=' is missing after 'x'"},
        {"line x = 1, y", "'=' is missing after 'y'"},
        {"line x = , y = 2", "value is missing after '='"},
        {"line x = 1 +\nline x = 2", "value is missing after '+'"},
        {"line x = 1,\nline x = 2", "no setting follows"},
        {"line x = 1\n, y = 2", "cannot start with ','"},
        {"line x = 1,5, y = 2", "decimals with a point"},
        {"line x = 2arcsek", "did you mean 'arcsec'"},
        {"line x = 2a", "to multiply"},
        {"line x = 2in, y = 1", "'inch'"},
        {"line x = 2(1 + a)", "operator or a comma"},
        {"line x = (1 + 2\nline x = 3", "'(' is never closed"},
        {"line x = 1)", "closes nothing"},
        {"line 1, 2", "name is missing"},
        {"turn {\n line x = 1\n", "'{' is never closed"},
        {"turn { }\n}", "closes nothing"},
        {"turn x = { line x = 1 }", "value is missing"},
        {"part name = \"a\nline x = 1", "closing quote"},
        {"a = 1", "'let'"},
        {"circle(1, 2)", "without parentheses"},
        {"if a = 1 { } else { }", "'=='"},
        {"if 1 < a < 2 { }", "chained"},
        {"if a\nline x = 1", "block"},
        {"else { }", "must follow"},
        {"for i in 5 { }", "needs a range"},
        {"for i in 0...5 { }", "two dots"},
        {"let in = 1", "reserved"},
        {"def f { }", "incomplete"},
        {"include lib", "in quotes"},
        {"let a = 2**3", "'^'"},
        {"let a = 1;", "';'"},
        {"let a = 1e999", "too large"},
        {"let a = sqtr(2)", "did you mean 'sqrt'"},
        {"let depth = 1\nlet a = Depth", "did you mean 'depth'"},
        {"let a = sin(1,5)", "takes 1, and has 2"},
        {"let a = min(1)", "takes 2"},
        {"let a = sin", "is a function"},
        {"let b = 1\nlet a = b(2)", "not a function"},
        {"def b() { }\nlet a = b()", "has no value"},
        {"let a = 1/(2 - 2)", "division by zero"},
        {"def f(x) = sqrt(x)\nlet a = f(-1)", "sqrt(-1) is undefined"},
        {"let a = 1..2", "not a range"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(*state, cases[i][0], cases[i][1]);
}

static void parsing_goes_on_after_a_fault(void **state) {
    struct context *context = *state;
    const struct sentence *sound =
        parse(context, "a x\nb y = {\n c z = (\n d w = 1 v = 2\n}\ne\nf {\n");
    static const uint32_t lines[] = {1, 2, 3, 4, 7};
    assert_int_equal(context->diagnostics.count, COUNT_OF(lines));
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        assert_int_equal(context->diagnostics.items[i].line, lines[i]);
    assert_string_equal(sound->name, "e");
}

static const char *repeated(struct context *context, const char *head, const char *middle,
                            int count, const char *tail) {
    struct buffer text = {.arena = context->arena};
    buffer_add(&text, head);
    for (int i = 0; i < count; i++)
        buffer_format(&text, middle, i + 1, i, i);
    buffer_add(&text, tail);
    return text.text;
}

static void huge_input_meets_a_limit(void **state) {
    struct context *context = *state;
    const char *sum = repeated(context, "let a = ", "1 +\n", 100000, "0");
    assert_refused(context, sum, "--limit expression");
    assert_refused(context, repeated(context, "let a = ", "(\n", 5000, "0"), "--limit nesting");
    assert_refused(context, repeated(context, "", "a {\n", 5000, ""), "--limit nesting");
    assert_refused(context, repeated(context, "", "if 1 {}\nelse ", 5000, "{}"), "--limit nesting");
    assert_refused(context, repeated(context, "let a = ", "1^", 5000, "1"), "operations deep");
    assert_refused(context, "def f(x) = f(x) + f(x)\nlet a = f(1)", "--limit calls");
    assert_refused(context,
                   repeated(context, "def f0(x) = x\n", "def f%d(x) = f%d(x) + f%d(x)\n", 60,
                            "let a = f60(1)"),
                   "--limit expression");
    context->limits[LIMIT_EXPRESSION] = 1000000;
    assert_near(run(context, sum), 100000, 0);
}

static void a_flag_takes_one_constant(void **state) {
    double value = 0;
    assert_true(scope_read_constant(*state, "-D", "−2*3um", &value));
    assert_near(value, -0.006, 1e-15);
    static const char *const faulty[] = {"", "1,5", "1, b = 2", "a", "1 in 0..2", "1/0", "\"1\""};
    for (size_t i = 0; i < COUNT_OF(faulty); i++)
        assert_false(scope_read_constant(*state, "-D", faulty[i], &value));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(terms_have_their_values),    UNIT_TEST(statements_keep_their_shape),
        UNIT_TEST(each_slip_gets_one_message), UNIT_TEST(parsing_goes_on_after_a_fault),
        UNIT_TEST(huge_input_meets_a_limit),   UNIT_TEST(a_flag_takes_one_constant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
