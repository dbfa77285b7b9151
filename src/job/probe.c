/* The probe is IR like any part's, so it tries the very constructs that we write. Each test first
 * puts its number into one variable, which so names the culprit even if the control raises an
 * alarm of its own. */
#include "job/probe.h"

#include <string.h>

#include "back/write.h"
#include "base/number.h"
#include "base/source.h"
#include "control/dialect.h"
#include "control/dialect/settings.h"
#include "control/family.h"
#include "ir/emit.h"
#include "read/gcode/read.h"
#include "sim/execute.h"

enum { DEEPEST_NESTING = 16, COMMENT_WIDTH = 60 };

struct probe {
    struct line_sink lines;
    struct buffer *text;
    struct arena *arena;
    const struct dialect *dialect;
    struct emitter out;
    const struct variable *result, *first, *second, *found;
    int count;
    uint32_t line_count, last_line; /* that of the last statement, which alone has an origin */
};

/* Operands at which controls differ: in the unit or range of angles, or in rounding a negative. */
static const struct {
    enum operator_kind kind;
    double left, right;
} cases[] = {
    {OPERATOR_ABS, -2, 0},        {OPERATOR_SQRT, 2, 0},          {OPERATOR_SIN, 30, 0},
    {OPERATOR_COS, 120, 0},       {OPERATOR_TAN, 30, 0},          {OPERATOR_ASIN, -0.5, 0},
    {OPERATOR_ACOS, -0.5, 0},     {OPERATOR_ATAN, -2, 0},         {OPERATOR_ATAN2, -1, -2},
    {OPERATOR_EXP, 1, 0},         {OPERATOR_LN, 10, 0},           {OPERATOR_POWER, 2, 1.5},
    {OPERATOR_TRUNCATE, -1.5, 0}, {OPERATOR_FLOOR, -1.5, 0},      {OPERATOR_CEIL, -1.5, 0},
    {OPERATOR_ROUND, -2.5, 0},    {OPERATOR_ROUND_AWAY, -1.2, 0}, {OPERATOR_SIGN, 0, 0},
    {OPERATOR_SIGN, -2, 0},       {OPERATOR_MOD, -7, 3},          {OPERATOR_MIN, 2, -3},
    {OPERATOR_MAX, -3, 2},
};

/* The settings that the tests below cover, besides the operators and functions that we write. */
static const char *const tried[] = {"angles",       "atan2_form", "bracket_depth", "loop_depth",
                                    "branch_depth", "digits",     "block_length",  "loops",
                                    "branches",     "jumps",      "free",          "spare"};

static void set_result(struct probe *probe, int number, const char *comment) {
    emit(&probe->out, (struct statement){.kind = STATEMENT_ASSIGN,
                                         .comment = comment,
                                         .assign = {probe->result->value, expr_number(number)}});
}

static void begin_test(struct probe *probe, const char *subject) {
    probe->count++;
    set_result(probe, probe->count,
               arena_format(probe->arena, "test %d: %s", probe->count, subject));
}

static void set(struct probe *probe, const struct variable *variable, double number) {
    emit_assign(&probe->out, variable, expr_number(number));
}

/* The end of a program may clear its variables, so it stops first for the operator to look. */
static void fail_if(struct probe *probe, expr condition) {
    const char *message = arena_format(probe->arena, "test %d failed", probe->count);
    emit_if(&probe->out, condition);
    emit(&probe->out, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_ALWAYS, NULL}});
    emit(&probe->out, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_ALARM, message}});
    emit_mark(&probe->out, STATEMENT_END_IF);
}

static void expect(struct probe *probe, double wanted, double within) {
    expr miss = expr_offset(probe->found->value, -number_round(wanted, 6));
    fail_if(probe, expr_greater(expr_square(miss), expr_number(within * within)));
}

static void expect_value(struct probe *probe, expr value, double wanted, double within) {
    emit_assign(&probe->out, probe->found, value);
    expect(probe, wanted, within);
}

/* This comes first, since all later tests would pass on a control that branches the other way. */
static void try_branches(struct probe *probe) {
    struct emitter *out = &probe->out;
    expr never = expr_greater(probe->first->value, expr_number(3));
    begin_test(probe, "a branch is skipped if its condition is false");
    set(probe, probe->first, 2);
    fail_if(probe, never);
    begin_test(probe, "the other branch is then taken");
    set(probe, probe->found, 0);
    emit_if(out, never);
    emit_assign(out, probe->found, expr_offset(probe->found->value, 1));
    emit_mark(out, STATEMENT_ELSE);
    emit_assign(out, probe->found, expr_offset(probe->found->value, 2));
    emit_mark(out, STATEMENT_END_IF);
    expect(probe, 2, 0.5);
}

/* Each is tried on a smaller, an equal and a larger value, and the answers make up one number. */
static void try_comparisons(struct probe *probe) {
    struct emitter *out = &probe->out;
    for (enum operator_kind kind = OPERATOR_LESS; kind <= OPERATOR_NOT_EQUAL; kind++) {
        const struct operator_spelling *spelling = dialect_spelling(probe->dialect, kind);
        if (!spelling)
            continue;
        begin_test(probe, arena_format(probe->arena, "the comparison %s", spelling->text));
        set(probe, probe->found, 0);
        set(probe, probe->first, 2);
        double wanted = 0;
        for (int other = 1; other <= 3; other++) {
            double weight = 1 << (other - 1);
            emit_assign_if(out, expr_binary(kind, probe->first->value, expr_number(other)),
                           probe->found, expr_offset(probe->found->value, weight));
            wanted += weight * operator_compute(kind, 2, other);
        }
        expect(probe, wanted, 0.5);
    }
}

static void try_functions(struct probe *probe) {
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        enum operator_kind kind = cases[i].kind;
        const struct operator_spelling *spelling = dialect_spelling(probe->dialect, kind);
        bool has_two = operator_table[kind].operand_count == 2;
        if (!spelling)
            continue;
        begin_test(probe, spelling->text);
        set(probe, probe->first, cases[i].left);
        if (has_two)
            set(probe, probe->second, cases[i].right);
        expect_value(
            probe,
            expr_binary(kind, probe->first->value, has_two ? probe->second->value : expr_number(0)),
            operator_compute(kind, cases[i].left, cases[i].right), 0.001);
    }
}

static expr literally(struct probe *probe, enum operator_kind kind, expr left, expr right) {
    return expr_literally(probe->out.pool, kind, left, right);
}

static void try_arithmetic(struct probe *probe) {
    const struct dialect *dialect = probe->dialect;
    expr two = probe->first->value;
    begin_test(probe, "products before sums");
    set(probe, probe->first, 2);
    expect_value(probe, expr_add(two, expr_square(two)), 6, 0.5);

    begin_test(probe, "a minus sign before a variable");
    expect_value(probe, expr_negate(two), -2, 0.5);

    begin_test(probe, "a number of 8 digits");
    set(probe, probe->second, 1.2345678);
    expect_value(probe, expr_scale(expr_offset(probe->second->value, -1.2345), 1e7), 678,
                 dialect->numbers.digits < 8 ? 100 : 0.5);

    int depth = dialect->arithmetic.bracket_depth;
    if (depth < 1 || depth > DEEPEST_NESTING)
        return;
    begin_test(probe, arena_format(probe->arena, "brackets %d deep", depth));
    expr nest = two;
    double wanted = 2;
    for (int i = 0; i < depth; i++) {
        nest = literally(probe, OPERATOR_MULTIPLY, two,
                         literally(probe, OPERATOR_SUBTRACT, expr_number(1), nest));
        wanted = 2 * (1 - wanted);
    }
    expect_value(probe, nest, wanted, 0.5);
}

/* The printer breaks the sum up where it must, so its longest block is about the longest of all. */
static void try_block_length(struct probe *probe) {
    int length = probe->dialect->text.block_length;
    if (!length || !dialect_family(probe->dialect)->open)
        return;
    begin_test(probe, arena_format(probe->arena, "blocks of nearly %d characters", length));
    set(probe, probe->first, 2);
    expr sum = probe->first->value;
    int terms = (length < 1000 ? length : 1000) / 2 - 4;
    for (int i = 0; i < terms; i++)
        sum = literally(probe, OPERATOR_ADD, sum, expr_number(1));
    expect_value(probe, sum, 2 + terms, 0.5);
}

static void try_nesting(struct probe *probe, int depth, bool loops) {
    struct emitter *out = &probe->out;
    expr rounds = probe->found->value;
    depth = depth < 1 ? 1 : depth > DEEPEST_NESTING ? DEEPEST_NESTING : depth;
    begin_test(probe,
               arena_format(probe->arena, loops ? "loops %d deep" : "branches %d deep", depth));
    set(probe, probe->found, 0);
    for (int i = 0; i < depth; i++)
        emit(out, (struct statement){.kind = loops ? STATEMENT_WHILE : STATEMENT_IF,
                                     .condition = expr_less(rounds, expr_number(depth - i))});
    for (int i = 0; i < depth; i++) {
        emit_assign(out, probe->found, expr_offset(rounds, 1));
        emit_mark(out, loops ? STATEMENT_END_WHILE : STATEMENT_END_IF);
    }
    expect(probe, depth, 0.5);
}

static void try_last_of(struct probe *probe, struct number_range range) {
    if (!range.given || probe->dialect->variables.named)
        return;
    struct variable *last = pool_add_variable(probe->out.pool, VARIABLE_GLOBAL, NULL);
    last->number = range.last;
    begin_test(probe, arena_format(probe->arena, "variable %ld is free", range.last));
    set(probe, last, 7);
    expect_value(probe, last->value, 7, 0.5);
}

static bool is_written_function(const struct dialect *dialect, const struct assumption *fact) {
    for (const struct dialect_sentence *kind = dialect_sentences; kind->name; kind++)
        for (const struct setting_row *row = kind->rows; row->name; row++)
            if (kind->target >= DIALECT_OPERATORS && row->name == fact->name &&
                kind->name == fact->sentence)
                return dialect_spelling(dialect, (enum operator_kind)row->offset);
    return false;
}

static bool is_tried(const struct dialect *dialect, const struct assumption *fact) {
    for (size_t i = 0; i < COUNT_OF(tried); i++)
        if (strcmp(fact->name, tried[i]) == 0)
            return true;
    return is_written_function(dialect, fact);
}

static void list_untried(struct probe *probe, enum machine_kind kind) {
    struct buffer line = {.arena = probe->arena};
    const char *heading = "these settings are assumed too, and not tried here";
    for (size_t i = 0; i < probe->dialect->assumptions.count; i++) {
        const struct assumption *fact = &probe->dialect->assumptions.items[i];
        if (is_tried(probe->dialect, fact) || (kind && fact->kind && fact->kind != kind))
            continue;
        if (heading)
            emit_comment(&probe->out, heading);
        heading = NULL;
        if (line.length + strlen(fact->name) > COMMENT_WIDTH) {
            emit_comment(&probe->out, line.text);
            buffer_set_length(&line, 0);
        }
        buffer_format(&line, "%s%s", line.length ? ", " : "", fact->name);
    }
    if (line.length)
        emit_comment(&probe->out, line.text);
}

static void emit_tests(struct probe *probe, enum machine_kind kind) {
    const struct dialect *dialect = probe->dialect;
    struct emitter *out = &probe->out;
    emit_comment(out, "nothing moves. When the program stops, read the variable below");
    set_result(probe, -1, "the test that failed, or 0 if none did");
    try_branches(probe);
    try_comparisons(probe);
    try_arithmetic(probe);
    try_functions(probe);
    try_nesting(probe, dialect->flow.loop_depth, true);
    try_nesting(probe, dialect->flow.branch_depth, false);
    try_block_length(probe);
    try_last_of(probe, dialect->variables.free);
    try_last_of(probe, dialect->variables.spare);
    set_result(probe, 0, "all tests passed");
    emit(out, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_ALWAYS, NULL}});
    list_untried(probe, kind);
    out->origin = 1;
    emit(out, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_END, NULL}});
}

static bool take_line(struct line_sink *sink, const char *text, size_t length, uint32_t origin) {
    struct probe *probe = (struct probe *)sink;
    buffer_add_bytes(probe->text, text, length);
    buffer_add_character(probe->text, '\n');
    probe->line_count++;
    if (origin)
        probe->last_line = probe->line_count;
    return true;
}

struct line_watcher {
    struct sink sink;
    uint32_t line;
};

static bool watch(struct sink *sink, const struct statement *statement) {
    ((struct line_watcher *)sink)->line = statement->span.line;
    return true;
}

static bool passes_here(struct context *context, const struct probe *probe,
                        enum machine_kind kind) {
    const struct source *source =
        source_wrap(context->arena, "<probe>", buffer_text(probe->text), probe->text->length);
    const struct program *written =
        nc_read(context, source, &(struct read_options){probe->dialect, kind, INTEGERS_UNITS});
    struct line_watcher watcher = {.sink = {.take = watch}};
    if (!written ||
        !execute_program(context, written, &(struct execute_options){.dialect = probe->dialect},
                         &watcher.sink))
        return false;
    return watcher.line == probe->last_line ||
           diagnose_error(context, (struct span){.source = source, .line = watcher.line},
                          N_("the probe fails on the control that its own dialect describes; check "
                             "the dialect file"));
}

bool probe_write(struct context *context, const struct dialect *dialect,
                 const struct machine *machine, struct buffer *text) {
    if (!dialect_has_macros(dialect))
        return diagnose_system_fault(context, NOWHERE,
                                     "%s has no variables, so there is nothing to probe; name the "
                                     "dialect of a control that runs macros",
                                     dialect->name);
    struct program *program = program_create(context->arena);
    struct pool *pool = program->pool;
    program->generated = true;
    program->name = "probe";
    program->kind = machine->kind ? machine->kind : MACHINE_MILL;
    struct probe probe = {
        .lines = {.take = take_line}, .text = text, .arena = context->arena, .dialect = dialect};
    probe.result = pool_add_variable(pool, VARIABLE_PARAMETER, "result");
    probe.first = pool_add_variable(pool, VARIABLE_PARAMETER, "first");
    probe.second = pool_add_variable(pool, VARIABLE_PARAMETER, "second");
    probe.found = pool_add_variable(pool, VARIABLE_PARAMETER, "found");
    probe.out =
        (struct emitter){.sink = program_collector(context, &program->statements), .pool = pool};
    emit_tests(&probe, machine->kind);
    struct write_options options = {.dialect = dialect, .machine = machine, .moves_nothing = true};
    struct sink *writer = write_open(context, program, &options, &probe.lines);
    return writer && program_send(program, writer) && passes_here(context, &probe, program->kind);
}
