/* The @-codes of the SINUMERIK System 800, each an operation and its operands in a row. */
#include <math.h>

#include "read/gcode/reader.h"

enum at_code {
    AT_JUMP = 100,
    AT_CASE = 111,
    AT_FIRST_TEST = 121, /* @12x opens an IF, @13x a WHILE, and @14x closes a REPEAT */
    AT_FIRST_UNTIL = 141,
    AT_LAST_TEST = 146,
    AT_CLEAR = 200,
    AT_SWAP = 202,
    AT_FIRST_SYSTEM = 300,
    AT_LAST_SYSTEM = 499,
    AT_HYPOTENUSE = 614,
    AT_INCREMENT = 620,
    AT_DECREMENT = 621,
    AT_WHOLE_PART = 622,
    AT_STOP_LOOK_AHEAD = 714,
    AT_HIGHEST = 999
};

struct at {
    struct nc_reader *reader;
    int code;
    const struct term *operands;
    size_t first, count;
    struct span span;
};

static bool has_operands(const struct at *at, size_t needed) {
    if (at->count != needed)
        diagnose_error(at->reader->context, at->span,
                       "@%d takes %zu operands; write each as R or K with a number", at->code,
                       needed);
    return at->count == needed && at->operands;
}

/* A minus sign means a search backward. The test that ends a loop searches so without one. */
static void jump(const struct at *at, expr condition, expr target) {
    bool closes_loop = at->code >= AT_FIRST_UNTIL && at->code <= AT_LAST_TEST;
    enum jump_search search = target.node                        ? SEARCH_BOTH_WAYS
                              : target.number < 0 || closes_loop ? SEARCH_BACKWARD
                                                                 : SEARCH_FORWARD;
    target = target.node ? nc_make(at->reader, OPERATOR_ABS, target, expr_number(0))
                         : expr_number(fabs(target.number));
    nc_jump(at->reader, condition, search, nc_numbered(target), at->span);
}

/* The named condition lets the program go on, so the jump is made when it fails. */
static void jump_unless(const struct at *at, enum operator_kind kind) {
    if (!has_operands(at, 3))
        return;
    expr condition = nc_make(at->reader, kind, at->operands[0].value, at->operands[1].value);
    jump(at, nc_opposite(at->reader, condition), at->operands[2].value);
}

/* A value, then pairs of a case and its target: an odd count of three or more. */
static void choose_case(const struct at *at) {
    if (!has_operands(at, at->count < 3 ? 3 : at->count | 1))
        return;
    for (size_t i = 1; i < at->count; i += 2)
        jump(at, nc_equals(at->reader, at->operands[0], at->operands[i]),
             at->operands[i + 1].value);
}

static void set_result(const struct at *at, expr value) {
    nc_assign(at->reader, at->operands[0], (struct term){.value = value}, at->span);
}

static void change(const struct at *at, enum operator_kind kind, double operand) {
    if (has_operands(at, 1))
        set_result(at, nc_make(at->reader, kind, at->operands[0].value, expr_number(operand)));
}

static void swap(const struct at *at) {
    if (!has_operands(at, 2))
        return;
    expr old = pool_add_variable(at->reader->pool, VARIABLE_TEMPORARY, "old")->value;
    nc_emit_assignment(at->reader, old, at->operands[0].value, at->span);
    set_result(at, at->operands[1].value);
    nc_assign(at->reader, at->operands[1], (struct term){.value = old}, at->span);
}

static void hypotenuse(const struct at *at) {
    if (!has_operands(at, 3))
        return;
    expr a = at->operands[1].value;
    expr b = at->operands[2].value;
    expr sum = nc_make(at->reader, OPERATOR_ADD, nc_make(at->reader, OPERATOR_MULTIPLY, a, a),
                       nc_make(at->reader, OPERATOR_MULTIPLY, b, b));
    set_result(at, nc_make(at->reader, OPERATOR_SQRT, sum, expr_number(0)));
}

/* The codes that the dialect file lists. It has each comparison once, as @12x. */
static void apply_listed(const struct at *at) {
    struct nc_reader *reader = at->reader;
    bool is_test = at->code >= AT_FIRST_TEST && at->code <= AT_LAST_TEST;
    buffer_set_length(&reader->scratch, 0);
    buffer_format(&reader->scratch, "@%d", is_test ? AT_FIRST_TEST - 1 + at->code % 10 : at->code);
    const struct operator_spelling *spelling =
        dialect_operator(reader->dialect, reader->scratch.text);
    if (!spelling && at->code >= AT_FIRST_SYSTEM && at->code <= AT_LAST_SYSTEM)
        diagnose_error(reader->context, at->span,
                       "@%d uses a system variable, which only the machine has; put a number in "
                       "its place",
                       at->code);
    else if (!spelling)
        diagnose_error(reader->context, at->span,
                       "@%d is not known in %s; write the same with other codes", at->code,
                       reader->dialect->name);
    else if (operator_is_comparison(spelling->kind))
        jump_unless(at, spelling->kind);
    else if (has_operands(at, 1 + (size_t)operator_table[spelling->kind].operand_count))
        set_result(at,
                   nc_call(reader, nc_operator_of(spelling->kind), at->first + 1, at->span).value);
}

void nc_at_code(struct nc_reader *reader, double number, size_t first, struct span span) {
    size_t count = reader->line.terms.count - first;
    const struct at at = {.reader = reader,
                          .code = (int)fmin(number, AT_HIGHEST),
                          .operands = count ? reader->line.terms.items + first : NULL,
                          .first = first,
                          .count = count,
                          .span = span};
    if (reader->line.words.count && at.code != AT_STOP_LOOK_AHEAD) {
        diagnose_error(reader->context, span,
                       "an @-code follows other words; give it its own block");
        return;
    }
    switch (at.code) {
    case AT_JUMP:
        if (has_operands(&at, 1))
            jump(&at, expr_number(1), at.operands[0].value);
        break;
    case AT_CASE: choose_case(&at); break;
    case AT_CLEAR:
        if (has_operands(&at, 1))
            set_result(&at, expr_number(0));
        break;
    case AT_SWAP: swap(&at); break;
    case AT_HYPOTENUSE: hypotenuse(&at); break;
    case AT_INCREMENT: change(&at, OPERATOR_ADD, 1); break;
    case AT_DECREMENT: change(&at, OPERATOR_SUBTRACT, 1); break;
    case AT_WHOLE_PART: change(&at, OPERATOR_TRUNCATE, 0); break;
    case AT_STOP_LOOK_AHEAD: has_operands(&at, 0); break;
    default: apply_listed(&at); break;
    }
    nc_pop(reader, first);
}
