/* Brings expressions down to what the control has: its operations, its angle unit, its conditions
 * and the digits of its constants. */
#include "back/lower/lower.h"

#include <math.h>

#include "back/gcode/syntax.h"
#include "back/lower/stages.h"
#include "base/angle.h"
#include "ir/expr/algebra.h"

static const double least_scaled = 1e-30; /* a smaller constant is as good as zero */
static const double eight_digits = 5e-8;  /* what writing pi out loses */
static const double exact_share = 1e-12;  /* what a product loses in binary */

static const expr zero = {NULL, 0};
static const expr one = {NULL, 1};

static expr make(const struct lowering *lowering, enum operator_kind kind, expr left, expr right) {
    return listing_make(lowering->rebuild.listing, kind, left, right);
}

expr lower_refuse(struct lowering *lowering, enum operator_kind kind) {
    lowering->failed = true;
    diagnose_error(lowering->rebuild.listing->context, lowering->rebuild.current->span,
                   "%s has no way to compute '%s'; use --flat", lowering->dialect->name,
                   operator_table[kind].name);
    return one;
}

/* A number that has too few digits left after its zeros is written with a power of ten. */
expr lower_constant(struct lowering *lowering, double number) {
    int digits = lowering->dialect->numbers.digits;
    if (!isfinite(number)) {
        lowering->failed = true;
        diagnose_error(lowering->rebuild.listing->context, lowering->rebuild.current->span,
                       "a value here is undefined; check for a division by zero");
        return one;
    }
    double written = number_round(number, constant_decimals(lowering->dialect, number));
    double most = pow(10, digits - 1);
    if (digits < 2 || fabs(number) < least_scaled)
        return expr_number(number);
    if (fabs(number) >= 10 * most)
        return make(lowering, OPERATOR_MULTIPLY, lower_constant(lowering, number / most),
                    expr_number(most));
    if (fabs(written - number) <= 5 / most * fabs(number))
        return expr_number(number);
    double scale = fmin(pow(10, ceil(-log10(fabs(number)))), most);
    return make(lowering, OPERATOR_DIVIDE, lower_constant(lowering, number * scale),
                expr_number(scale));
}

expr lower_hold(struct lowering *lowering, expr value) {
    return expr_is_leaf(value) ? value : rebuild_temporary(&lowering->rebuild, value);
}

void lower_if(struct lowering *lowering, expr left, enum operator_kind test, expr right) {
    rebuild_add(
        &lowering->rebuild,
        (struct instruction){.kind = INSTRUCTION_IF, .value = make(lowering, test, left, right)});
}

void lower_end_if(struct lowering *lowering) {
    rebuild_add(&lowering->rebuild, (struct instruction){.kind = INSTRUCTION_END_IF});
}

void lower_assign_if(struct lowering *lowering, expr left, enum operator_kind test, expr right,
                     expr place, expr value) {
    lower_if(lowering, left, test, right);
    rebuild_assign(&lowering->rebuild, place, value);
    lower_end_if(lowering);
}

static expr lower_pi(struct lowering *lowering) {
    return operator_text(lowering->dialect, OPERATOR_PI) ? make(lowering, OPERATOR_PI, zero, zero)
                                                         : expr_number(PI);
}

/* A control without the constant has it written out, to 8 digits or more. */
static bool is_pi(expr value) {
    return value.node ? value.node->kind == OPERATOR_PI : fabs(value.number - PI) < eight_digits;
}

/* An angle that was turned from radians into degrees gets its old form back. */
static expr in_radians(struct lowering *lowering, expr degrees) {
    const struct node *node = degrees.node;
    expr pi = lower_pi(lowering);
    if (node && node->kind == OPERATOR_DIVIDE && is_pi(node->right) &&
        expr_has_kind(node->left, OPERATOR_MULTIPLY) && expr_is(node->left.node->right, 180))
        return node->left.node->left;
    if (node && node->kind == OPERATOR_MULTIPLY && !node->left.node) {
        double factor = number_round(to_radians(node->left.number), 5);
        if (fabs(factor - to_radians(node->left.number)) < exact_share * fabs(factor))
            return factor == 1
                       ? node->right
                       : make(lowering, OPERATOR_MULTIPLY, expr_number(factor), node->right);
    }
    return make(lowering, OPERATOR_DIVIDE, make(lowering, OPERATOR_MULTIPLY, degrees, pi),
                expr_number(180));
}

/* Measuring against the control's own arctangent of 1 is right whichever unit it has. */
static expr in_degrees(struct lowering *lowering, expr angle) {
    const struct dialect_arithmetic *arithmetic = &lowering->dialect->arithmetic;
    if (arithmetic->angles == ANGLE_DEGREES && arithmetic->inverse_angles == ANGLE_DEGREES)
        return angle;
    if (operator_text(lowering->dialect, OPERATOR_ATAN))
        return make(lowering, OPERATOR_DIVIDE,
                    make(lowering, OPERATOR_MULTIPLY, angle, expr_number(45)),
                    make(lowering, OPERATOR_ATAN, one, zero));
    return arithmetic->inverse_angles == ANGLE_DEGREES
               ? angle
               : make(lowering, OPERATOR_MULTIPLY, angle, expr_number(180 / PI));
}

/* Such a control may give 0 to 360 degrees, by a parameter, and has an alarm for no direction. */
static expr signed_direction(struct lowering *lowering, expr y, expr x) {
    bool has_direction = (!x.node && x.number != 0) || (!y.node && y.number != 0);
    expr angle = zero;
    if (has_direction) {
        angle = lower_hold(lowering, in_degrees(lowering, make(lowering, OPERATOR_ATAN2, y, x)));
    } else {
        y = lower_hold(lowering, y);
        x = lower_hold(lowering, x);
        angle = rebuild_temporary(&lowering->rebuild, zero);
        expr size = make(lowering, OPERATOR_ADD, lower_operation(lowering, OPERATOR_ABS, x, zero),
                         lower_operation(lowering, OPERATOR_ABS, y, zero));
        lower_assign_if(lowering, size, OPERATOR_GREATER, zero, angle,
                        in_degrees(lowering, make(lowering, OPERATOR_ATAN2, y, x)));
    }
    lower_assign_if(lowering, angle, OPERATOR_GREATER, expr_number(180), angle,
                    make(lowering, OPERATOR_SUBTRACT, angle, expr_number(360)));
    return angle;
}

expr lower_operation(struct lowering *lowering, enum operator_kind kind, expr left, expr right) {
    const struct dialect_arithmetic *arithmetic = &lowering->dialect->arithmetic;
    bool is_positive = arithmetic->inverse_range == RANGE_POSITIVE;
    if (kind == OPERATOR_PI)
        return lower_pi(lowering);
    if (!operator_text(lowering->dialect, kind) || (kind == OPERATOR_ASIN && is_positive))
        return left.node || right.node
                   ? build_function(lowering, kind, left, right)
                   : lower_constant(lowering, operator_compute(kind, left.number, right.number));
    if (kind == OPERATOR_ATAN2 && is_positive)
        return signed_direction(lowering, left, right);
    if (kind >= OPERATOR_SIN && kind <= OPERATOR_TAN && arithmetic->angles == ANGLE_RADIANS)
        left = in_radians(lowering, left);
    expr value = make(lowering, kind, left, right);
    return kind >= OPERATOR_ASIN && kind <= OPERATOR_ATAN2 ? in_degrees(lowering, value) : value;
}

static expr lower_value(struct lowering *lowering, expr value);
static expr lower_condition(struct lowering *lowering, expr condition);

/* A variable that is 1 if the lowered condition holds, and else 0. It is set by plain tests. */
static expr flag_of(struct lowering *lowering, expr condition) {
    struct rebuild *rebuild = &lowering->rebuild;
    bool starts_true = expr_has_kind(condition, OPERATOR_AND);
    expr flag = rebuild_temporary(rebuild, expr_number(starts_true));
    LIST(expr) parts = {0};
    LIST_APPEND(rebuild->listing->context->arena, &parts,
                starts_true ? listing_opposite(rebuild->listing, condition) : condition);
    while (parts.count) {
        expr part = parts.items[--parts.count];
        if (expr_has_kind(part, OPERATOR_OR)) {
            LIST_APPEND(rebuild->listing->context->arena, &parts, part.node->right);
            LIST_APPEND(rebuild->listing->context->arena, &parts, part.node->left);
            continue;
        }
        if (expr_has_kind(part, OPERATOR_AND))
            part = make(lowering, OPERATOR_GREATER, flag_of(lowering, part), zero);
        lower_assign_if(lowering, part.node->left, part.node->kind, part.node->right, flag,
                        expr_number(!starts_true));
    }
    return flag;
}

/* x < a or x > b is one test of a product, which is exact at both bounds. */
static expr as_one_test(struct lowering *lowering, expr condition) {
    const struct node *below = condition.node->left.node;
    const struct node *above = condition.node->right.node;
    if (condition.node->kind != OPERATOR_OR || below->kind != OPERATOR_LESS ||
        above->kind != OPERATOR_GREATER || !expr_same(below->left, above->left) ||
        !expr_has_kind(below->left, OPERATOR_VARIABLE) || below->right.node || above->right.node ||
        below->right.number > above->right.number)
        return make(lowering, OPERATOR_GREATER, flag_of(lowering, condition), zero);
    return make(lowering, OPERATOR_GREATER,
                make(lowering, OPERATOR_MULTIPLY, expr_subtract(below->left, below->right),
                     expr_subtract(above->left, above->right)),
                zero);
}

static expr lower_comparison(struct lowering *lowering, enum operator_kind kind, expr left,
                             expr right) {
    bool is_blurred =
        lowering->dialect->arithmetic.equal_within > 0 && kind >= OPERATOR_EQUAL &&
        !(expr_is_whole(left, lowering->fractional) && expr_is_whole(right, lowering->fractional));
    left = lower_value(lowering, left);
    right = lower_value(lowering, right);
    if (!is_blurred)
        return make(lowering, kind, left, right);
    expr gap = expr_is(right, 0) ? left : make(lowering, OPERATOR_SUBTRACT, left, right);
    return make(lowering, kind == OPERATOR_EQUAL ? OPERATOR_LESS_EQUAL : OPERATOR_GREATER,
                lower_operation(lowering, OPERATOR_ABS, gap, zero), zero);
}

/* Gives comparisons, which may be joined by AND and OR. */
static expr lower_condition(struct lowering *lowering, expr condition) {
    const struct node *node = condition.node;
    if (!expr_is_truth(condition))
        return lower_comparison(lowering, OPERATOR_NOT_EQUAL, condition, zero);
    if (operator_is_comparison(node->kind))
        return lower_comparison(lowering, node->kind, node->left, node->right);
    expr left = lower_condition(lowering, node->left);
    if (node->kind == OPERATOR_NOT)
        return listing_opposite(lowering->rebuild.listing, left);
    expr right = lower_condition(lowering, node->right);
    if (node->kind != OPERATOR_XOR)
        return make(lowering, node->kind, left, right);
    if (!lowering->dialect->arithmetic.comparison_values) {
        left = flag_of(lowering, left);
        right = flag_of(lowering, right);
    }
    return make(lowering, OPERATOR_NOT_EQUAL, left, right);
}

static expr lower_value(struct lowering *lowering, expr value) {
    const struct node *node = value.node;
    if (!node)
        return lower_constant(lowering, value.number);
    if (node->variable ||
        (node->kind == OPERATOR_IS_SET && lowering->rebuild.listing->program->generated))
        return value;
    if (node->kind >= OPERATOR_VACANT)
        return lower_refuse(lowering, node->kind);
    if (expr_is_truth(value)) {
        expr condition = lower_condition(lowering, value);
        return lowering->dialect->arithmetic.comparison_values ? condition
                                                               : flag_of(lowering, condition);
    }
    expr left = lower_value(lowering, node->left);
    expr right = expr_same(node->left, node->right) && operator_table[node->kind].operand_count == 2
                     ? left
                     : lower_value(lowering, node->right);
    if (node->kind == OPERATOR_POWER && right.node &&
        lowering->rebuild.listing->program->generated &&
        !operator_text(lowering->dialect, OPERATOR_POWER) &&
        expr_is_whole(node->right, lowering->uncounted))
        return build_whole_power(lowering, left, right);
    value = lower_operation(lowering, node->kind, left, right);
    /* In an address, Fanuc's ROUND rounds to the least increment. */
    bool is_changed_by_address = expr_has_kind(value, OPERATOR_ROUND) &&
                                 lowering->rebuild.current->kind == INSTRUCTION_BLOCK &&
                                 dialect_family(lowering->dialect)->rounds_addresses;
    return is_changed_by_address ? lower_hold(lowering, value) : value;
}

/* A word is rounded anyway, so the greater or lesser of two values needs no branch there. */
static expr lower_word(struct lowering *lowering, expr value) {
    const struct node *node = value.node;
    if (node->kind == OPERATOR_MULTIPLY && !node->left.node && node->right.node)
        return make(lowering, node->kind, lower_value(lowering, node->left),
                    lower_word(lowering, node->right));
    if ((node->kind != OPERATOR_MIN && node->kind != OPERATOR_MAX) ||
        operator_text(lowering->dialect, node->kind) ||
        !operator_text(lowering->dialect, OPERATOR_ABS) ||
        !lowering->rebuild.listing->program->generated)
        return lower_value(lowering, value);
    expr a = lower_hold(lowering, lower_value(lowering, node->left));
    expr b = lower_hold(lowering, lower_value(lowering, node->right));
    expr gap = make(lowering, OPERATOR_ABS, expr_subtract(a, b), zero);
    return make(lowering, OPERATOR_DIVIDE,
                make(lowering, node->kind == OPERATOR_MAX ? OPERATOR_ADD : OPERATOR_SUBTRACT,
                     expr_add(a, b), gap),
                expr_number(2));
}

struct renaming {
    expr from, to;
};

static expr rename_node(void *data, const struct node *node, expr left, expr right) {
    const struct renaming *renaming = data;
    if (node->variable)
        return node == renaming->from.node ? renaming->to : node->variable->value;
    return expr_literally(node->pool, node->kind, left, right);
}

/* A value that was built up in a new temporary is built in its own variable instead. Returns
 * whether the assignment is still needed. */
static bool lower_assignment(struct lowering *lowering, struct instruction *instruction) {
    instruction_list *instructions = &lowering->rebuild.instructions;
    size_t first_instruction = instructions->count;
    size_t first_variable = lowering->rebuild.listing->program->pool->variables.count;
    if (!instruction_assigned(instruction)) {
        lower_refuse(lowering, instruction->place.node->kind);
        return false;
    }
    bool is_free = !instruction->skippable &&
                   !expr_uses(instruction->value, instruction_assigned(instruction));
    instruction->value = lower_value(lowering, instruction->value);
    if (!is_free || !expr_has_kind(instruction->value, OPERATOR_VARIABLE) ||
        instruction->value.node->variable->index < first_variable)
        return true;
    struct renaming renaming = {instruction->value, instruction->place};
    for (size_t i = first_instruction; i < instructions->count; i++) {
        struct instruction *added = &instructions->items[i];
        added->value = expr_rewrite(added->value, rename_node, &renaming);
        if (expr_same(added->place, renaming.from)) {
            added->place = renaming.to;
            added->comment = instruction->comment;
            instruction->comment = NULL;
        }
    }
    return false;
}

static bool lower_instruction(struct rebuild *rebuild, struct instruction *instruction) {
    struct lowering *lowering = (struct lowering *)rebuild;
    const struct dialect *dialect = lowering->dialect;
    if (instruction->kind == INSTRUCTION_ASSIGN)
        return lower_assignment(lowering, instruction);
    for (size_t i = 0; i < instruction->field_count; i++)
        if (instruction->fields[i].value.node)
            instruction->fields[i].value = lower_word(lowering, instruction->fields[i].value);
    if (!instruction_has_value(instruction) ||
        (!instruction->value.node && dialect->flow.jumps != JUMP_NONE &&
         instruction->kind == INSTRUCTION_JUMP))
        return true;
    instruction->value = lower_condition(lowering, instruction->value);
    if (expr_is_junction(instruction->value) && !dialect->arithmetic.compound_conditions &&
        dialect->flow.jumps == JUMP_NONE)
        instruction->value = as_one_test(lowering, instruction->value);
    return true;
}

static const bool *fractional_variables(const struct listing *listing, bool trusts) {
    const struct pool *pool = listing->program->pool;
    bool *fractional = NEW_ARRAY(listing->context->arena, bool, pool->variables.count);
    for (size_t i = 0; i < pool->variables.count; i++)
        fractional[i] = pool->variables.items[i]->role == VARIABLE_PARAMETER &&
                        !(trusts && pool->variables.items[i]->is_whole);
    for (bool found = true; found;) {
        found = false;
        for (size_t i = 0; i < listing->instructions.count; i++) {
            const struct instruction *instruction = &listing->instructions.items[i];
            if (instruction_assigned(instruction))
                found |= expr_passes_fraction(instruction_assigned(instruction), instruction->value,
                                              fractional);
        }
    }
    return fractional;
}

bool lower_expressions(struct listing *listing) {
    struct lowering lowering = {.rebuild = {.listing = listing, .change = lower_instruction},
                                .dialect = listing->dialect,
                                .fractional = fractional_variables(listing, false),
                                .uncounted = fractional_variables(listing, true)};
    rebuild_run(&lowering.rebuild);
    return !lowering.failed;
}
