/* Builds expressions as they are written, with a control's angles and rounding made the IR's. */
#include <math.h>

#include "control/system_variables.h"
#include "ir/expr/algebra.h"
#include "read/gcode/reader.h"

size_t nc_push(struct nc_reader *reader, struct term term) {
    LIST_APPEND(reader->arena, &reader->line.terms, term);
    return reader->line.terms.count - 1;
}

struct term_row nc_pop(struct nc_reader *reader, size_t first) {
    size_t count = reader->line.terms.count - first;
    reader->line.terms.count = first;
    return (struct term_row){count ? reader->line.terms.items + first : NULL, count};
}

expr nc_make(struct nc_reader *reader, enum operator_kind kind, expr left, expr right) {
    expr made = expr_literally(reader->pool, kind, left, right);
    bool fits = within_limit(reader->context, reader->line.span, LIMIT_NESTING, made.node->depth) &&
                within_limit(reader->context, reader->line.span, LIMIT_EXPRESSION, made.node->size);
    return fits ? made : expr_number(0);
}

static expr make_unary(struct nc_reader *reader, enum operator_kind kind, expr operand) {
    return nc_make(reader, kind, operand, expr_number(0));
}

expr nc_value(struct nc_reader *reader, struct term term, struct span span) {
    if (term.text || term.is_missing)
        diagnose_error(reader->context, span, "a number is needed here");
    else if (term.distance != DISTANCE_MODAL)
        diagnose_error(reader->context, span,
                       "AC() and IC() hold the whole value of a word; compute inside the brackets");
    else if (expr_has_kind(term.value, OPERATOR_VARIABLE) && term.value.node->variable->length)
        diagnose_error(reader->context, span, "%s is an array; give an index in square brackets",
                       term.value.node->variable->name);
    return term.value;
}

expr nc_equals(struct nc_reader *reader, struct term left, struct term right) {
    return nc_apply(reader, nc_operator_of(OPERATOR_EQUAL), left, right, reader->line.span).value;
}

expr nc_opposite(struct nc_reader *reader, expr condition) {
    return condition.node && operator_is_comparison(condition.node->kind)
               ? expr_unary(OPERATOR_NOT, condition)
               : make_unary(reader, OPERATOR_NOT, condition);
}

struct term nc_negate(struct nc_reader *reader, struct term term, struct span span) {
    expr value = nc_value(reader, term, span);
    return (struct term){.value = value.node ? make_unary(reader, OPERATOR_NEGATE, value)
                                             : expr_number(-value.number),
                         .lacks_point = term.lacks_point};
}

expr nc_whole(struct nc_reader *reader, expr value) {
    return value.node ? make_unary(reader, OPERATOR_ROUND, value)
                      : expr_number(round(value.number));
}

static expr combine(struct nc_reader *reader, struct nc_operator operation, expr left, expr right) {
    enum operator_kind kind = operation.kind;
    if (expr_is_truth(left) && expr_is_truth(right))
        kind = kind == OPERATOR_BIT_AND   ? OPERATOR_AND
               : kind == OPERATOR_BIT_OR  ? OPERATOR_OR
               : kind == OPERATOR_BIT_XOR ? OPERATOR_XOR
                                          : kind;
    if (kind == OPERATOR_REMAINDER && reader->family->rounds_remainder)
        return nc_make(reader, kind, nc_whole(reader, left), nc_whole(reader, right));
    if (kind == OPERATOR_MOD && reader->family->unsigned_modulus)
        right =
            right.node ? make_unary(reader, OPERATOR_ABS, right) : expr_number(fabs(right.number));
    expr value = nc_make(reader, kind, left, right);
    return operation.nuance == NUANCE_WHOLE_QUOTIENT ? make_unary(reader, OPERATOR_TRUNCATE, value)
                                                     : value;
}

struct term nc_apply(struct nc_reader *reader, struct nc_operator operation, struct term left,
                     struct term right, struct span span) {
    /* Texts are joined only to be shown, so the first of them will do. */
    if (operation.nuance == NUANCE_JOIN)
        return (struct term){.text = left.text ? left.text : right.text ? right.text : ""};
    return (struct term){.value = combine(reader, operation, nc_value(reader, left, span),
                                          nc_value(reader, right, span))};
}

static expr times_ratio(struct nc_reader *reader, expr value, expr above, expr below) {
    return nc_make(reader, OPERATOR_DIVIDE, nc_make(reader, OPERATOR_MULTIPLY, value, above),
                   below);
}

/* Undoes a written `* PI / 180` rather than add its inverse. */
static expr in_degrees(struct nc_reader *reader, expr radians) {
    if (expr_has_kind(radians, OPERATOR_DIVIDE) && expr_is(radians.node->right, 180)) {
        expr product = radians.node->left;
        if (expr_has_kind(product, OPERATOR_MULTIPLY) &&
            expr_has_kind(product.node->right, OPERATOR_PI))
            return product.node->left;
    }
    return times_ratio(reader, radians, expr_number(180),
                       make_unary(reader, OPERATOR_PI, expr_number(0)));
}

static expr inverse_angle(struct nc_reader *reader, enum operator_kind kind, expr left,
                          expr right) {
    const struct dialect_arithmetic *arithmetic = &reader->dialect->arithmetic;
    expr angle = nc_make(reader, kind, left, right);
    if (arithmetic->inverse_range == RANGE_POSITIVE &&
        (kind == OPERATOR_ASIN || kind == OPERATOR_ATAN2))
        angle = nc_make(reader, OPERATOR_MOD, angle, expr_number(360));
    if (arithmetic->inverse_angles == ANGLE_RADIANS)
        angle = times_ratio(reader, angle, make_unary(reader, OPERATOR_PI, expr_number(0)),
                            expr_number(180));
    return angle;
}

double nc_increments_per_unit(const struct nc_reader *reader) {
    return pow(10, reader->dialect->numbers.decimals + reader->in_inches);
}

static expr rounded_to_increment(struct nc_reader *reader, expr value) {
    expr steps = expr_number(nc_increments_per_unit(reader));
    expr count =
        make_unary(reader, OPERATOR_ROUND, nc_make(reader, OPERATOR_MULTIPLY, value, steps));
    return nc_make(reader, OPERATOR_DIVIDE, count, steps);
}

static expr apply_function(struct nc_reader *reader, struct nc_operator function, expr left,
                           expr right) {
    if (function.nuance == NUANCE_SQUARE)
        return nc_make(reader, OPERATOR_POWER, left, expr_number(2));
    if (function.nuance == NUANCE_IN_ADDRESS)
        return rounded_to_increment(reader, left);
    /* AR[#n] is 0 for an argument that was left out, and else 90 or 91. */
    if (function.nuance == NUANCE_PASSED)
        return nc_make(reader, OPERATOR_MULTIPLY, make_unary(reader, OPERATOR_IS_SET, left),
                       nc_numbered_variable(reader, PASSED_DISTANCE, reader->line.span)->value);
    switch (function.kind) {
    case OPERATOR_SIN:
    case OPERATOR_COS:
    case OPERATOR_TAN:
        if (reader->dialect->arithmetic.angles == ANGLE_RADIANS)
            left = in_degrees(reader, left);
        return make_unary(reader, function.kind, left);
    case OPERATOR_ASIN:
    case OPERATOR_ACOS:
    case OPERATOR_ATAN:
    case OPERATOR_ATAN2: return inverse_angle(reader, function.kind, left, right);
    default: return nc_make(reader, function.kind, left, right);
    }
}

struct term nc_call(struct nc_reader *reader, struct nc_operator function, size_t first,
                    struct span span) {
    struct term_row arguments = nc_pop(reader, first);
    bool is_arc_tangent = function.kind == OPERATOR_ATAN || function.kind == OPERATOR_ATAN2;
    if (is_arc_tangent && reader->family->one_arc_tangent &&
        reader->dialect->arithmetic.atan2_form == ATAN2_SLASH)
        function.kind = arguments.count == 1 ? OPERATOR_ATAN : OPERATOR_ATAN2;
    int needed = function.nuance == NUANCE_SQUARE ? 1 : operator_table[function.kind].operand_count;
    if (!arguments.count || arguments.count != (size_t)needed) {
        if (needed == 1)
            diagnose_error(reader->context, span, "this function takes one value");
        else if (is_arc_tangent && reader->dialect->arithmetic.atan2_form == ATAN2_SLASH)
            diagnose_error(reader->context, span,
                           "this function takes two values; write ATAN[y]/[x]");
        else
            diagnose_error(reader->context, span, "this function takes two values");
        return (struct term){0};
    }
    expr left = nc_value(reader, arguments.items[0], span);
    expr right = arguments.count > 1 ? nc_value(reader, arguments.items[1], span) : expr_number(0);
    return (struct term){.value = apply_function(reader, function, left, right)};
}

/* It may be one of the machine's, which matters only if the program gets there. */
struct term nc_unknown_function(struct nc_reader *reader, const char *name, size_t first,
                                struct span span) {
    nc_pop(reader, first);
    const char *nearest = nc_nearest_keyword(reader, name);
    if (nearest && dialect_operator(reader->dialect, nearest))
        diagnose_error(reader->context, span, "unknown function '%s'; did you mean '%s'?", name,
                       nearest);
    return (struct term){.value = nc_system_variable(reader, name, span)->value};
}
