/* Gives each variable a slot, and evaluates expressions as the control does, vacancy included. */
#include "control/store.h"

#include <string.h>

#include "base/spelling.h"
#include "base/tolerance.h"
#include "control/decode.h"
#include "control/system_variables.h"

/* A variable as a reference names it. `slot` is NO_SLOT for #0, and after a fault. */
struct reference {
    size_t slot;
    enum variable_role role;
    const char *name;
    long number;
};

#define NO_SLOT SIZE_MAX

static size_t add_slot(struct store *store, enum variable_role role) {
    struct arena *arena = store->context->arena;
    if (role == VARIABLE_LOCAL)
        LIST_APPEND(arena, &store->locals, store->values.count);
    LIST_APPEND(arena, &store->warned, false);
    LIST_APPEND(arena, &store->values, NAN);
    return store->values.count - 1;
}

/* Where the number stands among the numbered slots, or would. */
static size_t rank_of(const struct store *store, long number) {
    size_t low = 0;
    for (size_t high = store->numbered.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (store->numbered.items[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t store_slot_of_number(const struct store *store, long number) {
    size_t rank = rank_of(store, number);
    bool found = rank < store->numbered.count && store->numbered.items[rank].number == number;
    return found ? store->numbered.items[rank].slot : NO_SLOT;
}

static void number_slot(struct store *store, long number, size_t slot) {
    size_t rank = rank_of(store, number);
    bool is_new = store_slot_of_number(store, number) == NO_SLOT;
    if (is_new) {
        LIST_APPEND(store->context->arena, &store->numbered, (struct numbered_slot){0});
        struct numbered_slot *items = store->numbered.items;
        memmove(items + rank + 1, items + rank, (store->numbered.count - 1 - rank) * sizeof *items);
    }
    store->numbered.items[rank] = (struct numbered_slot){number, slot};
}

void store_grow(struct store *store) {
    const struct pool *pool = store->program->pool;
    for (; store->pool_count < pool->variables.count; store->pool_count++) {
        const struct variable *variable = pool->variables.items[store->pool_count];
        size_t slot = add_slot(store, variable->role);
        if (variable->number >= 0 &&
            (variable->role == VARIABLE_LOCAL || variable->role == VARIABLE_GLOBAL))
            number_slot(store, variable->number, slot);
    }
}

double store_numbered(struct store *store, long number) {
    size_t slot = store_slot_of_number(store, number);
    return slot == NO_SLOT || isnan(store->values.items[slot]) ? 0 : store->values.items[slot];
}

void store_set_numbered(struct store *store, long number, double value) {
    size_t slot = store_slot_of_number(store, number);
    if (slot != NO_SLOT)
        store->values.items[slot] = value;
}

/* True for the first fault of a statement, which is the only one worth a message. */
static bool fails(struct store *store) {
    bool is_first = !store->failed;
    store->failed = true;
    return is_first;
}

static struct reference reference_to(const struct variable *variable) {
    return (struct reference){variable->index, variable->role, variable->name, variable->number};
}

static struct reference resolve_indirect(struct store *store, const struct node *node) {
    double number = round(store_value(store, node->left));
    struct reference reference = {.slot = NO_SLOT, .role = VARIABLE_GLOBAL};
    if (number < 0 || number > INT32_MAX) {
        if (fails(store))
            diagnose_error(store->context, store->span,
                           "there is no variable number %.0f; check the index", number);
    } else if (number > 0 || !store->dialect->variables.vacant) {
        reference.number = (long)number;
        reference.role = numbered_variable_role(store->dialect, reference.number);
        reference.slot = store_slot_of_number(store, reference.number);
        if (reference.slot == NO_SLOT && reference.role != VARIABLE_SYSTEM) {
            reference.slot = add_slot(store, reference.role);
            number_slot(store, reference.number, reference.slot);
        }
    }
    return reference;
}

static struct reference resolve_element(struct store *store, const struct node *node) {
    const struct variable *array = node->left.node->variable;
    double index = round(store_value(store, node->right));
    if (index >= 0 && index < (double)array->length)
        return reference_to(
            store->program->pool->variables.items[array->index + 1 + (size_t)index]);
    if (fails(store))
        diagnose_error(store->context, store->span,
                       "%s has no element %.0f; keep the index from 0 to %zu", array->name, index,
                       array->length - 1);
    return (struct reference){.slot = NO_SLOT, .role = VARIABLE_GLOBAL};
}

static bool is_reference(const struct node *node) {
    return node && (node->kind == OPERATOR_VARIABLE || node->kind == OPERATOR_INDIRECT ||
                    node->kind == OPERATOR_ELEMENT || node->kind == OPERATOR_VACANT);
}

static struct reference resolve(struct store *store, const struct node *node) {
    switch (node->kind) {
    case OPERATOR_VARIABLE: return reference_to(node->variable);
    case OPERATOR_INDIRECT: return resolve_indirect(store, node);
    case OPERATOR_ELEMENT: return resolve_element(store, node);
    default: return (struct reference){.slot = NO_SLOT, .role = VARIABLE_GLOBAL};
    }
}

size_t store_slot(struct store *store, const struct node *node) {
    struct reference reference = resolve(store, node);
    return reference.role == VARIABLE_SYSTEM ? NO_SLOT : reference.slot;
}

static const char *spelling_of(const struct store *store, struct reference reference) {
    return dialect_spell_variable(store->context->arena, store->dialect, reference.name,
                                  reference.number);
}

static const char *nearest_variable(const struct store *store, const char *name) {
    struct suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < store->pool_count; i++) {
        const struct variable *variable = store->program->pool->variables.items[i];
        if (variable->name && !isnan(store->values.items[i]))
            suggestion_offer(&suggestion, variable->name);
    }
    return suggestion.nearest;
}

static void refuse_unknown(struct store *store, struct reference reference) {
    if (!fails(store))
        return;
    const char *spelling = spelling_of(store, reference);
    const char *nearest = reference.name ? nearest_variable(store, reference.name) : NULL;
    if (nearest)
        diagnose_error(store->context, store->span, "%s has no value; did you mean '%s'?", spelling,
                       nearest);
    else if (reference.role == VARIABLE_LOCAL)
        diagnose_error(store->context, store->span, "%s is read before it is set; assign it first",
                       spelling);
    else if (reference.name && *reference.name != '$' && !strchr(reference.name, '['))
        diagnose_error(store->context, store->span,
                       "%s is not defined here, so it is a slip or a system variable that only the "
                       "machine has; define it, or put a number in its place",
                       spelling);
    else
        diagnose_error(store->context, store->span,
                       "%s is a system variable, which only the machine has; put a number in its "
                       "place",
                       spelling);
}

/* One warning does for all, since a probing routine may read hundreds. */
static bool leaves_to_machine(struct store *store, struct reference reference) {
    if (store->left_to_machine && !store->has_left_variable)
        decode_leave(store->context, store->span, spelling_of(store, reference),
                     store->left_to_machine);
    return store->has_left_variable = store->left_to_machine;
}

static double read_system(struct store *store, struct reference reference) {
    const struct system_variable *known = system_variable_find(store->dialect, store->program->kind,
                                                               reference.name, reference.number);
    struct system_reading reading =
        known ? system_variable_read(known, store->modal) : (struct system_reading){.value = NAN};
    store->live_reads++;
    if (reading.doubt)
        diagnose_warning(store->context, store->span, "%s", _(reading.doubt));
    if (!isnan(reading.value))
        return reading.value;
    if (!leaves_to_machine(store, reference))
        refuse_unknown(store, reference);
    return 0;
}

static double read_raw(struct store *store, struct reference reference) {
    if (reference.role == VARIABLE_SYSTEM)
        return read_system(store, reference);
    return reference.slot == NO_SLOT ? NAN : store->values.items[reference.slot];
}

/* A name with no value is a fault; a number with none is worth a warning. */
static void note_unset(struct store *store, struct reference reference) {
    if (reference.slot == NO_SLOT)
        return;
    if (reference.name && store->dialect->variables.named) {
        refuse_unknown(store, reference);
    } else if (store->warns && !store->warned.items[reference.slot] &&
               !(store->in_macro && reference.role == VARIABLE_LOCAL)) {
        store->warned.items[reference.slot] = true;
        diagnose_warning(store->context, store->span,
                         "%s is read before it is set; assign it first, unless the operator does",
                         spelling_of(store, reference));
        if (reference.role == VARIABLE_LOCAL && store->dialect->variables.vacant)
            diagnose_note(
                store->context, NOWHERE,
                "if this is a macro, it needs its arguments; check a program that calls it");
    }
}

static double read_as_number(struct store *store, const struct node *node) {
    struct reference reference = resolve(store, node);
    double value = read_raw(store, reference);
    if (!isnan(value))
        return value;
    note_unset(store, reference);
    return 0;
}

static inline double operand(struct store *store, expr value) {
    if (!value.node)
        return value.number;
    if (value.node->kind == OPERATOR_VARIABLE) {
        double held = store->values.items[value.node->variable->index];
        if (!isnan(held))
            return held;
    }
    return store_compute(store, value.node);
}

/* Asking whether a variable is vacant is no reading of it. */
static double operand_or_vacant(struct store *store, expr value) {
    return is_reference(value.node) ? read_raw(store, resolve(store, value.node))
                                    : store_value(store, value);
}

static void doubt_comparison(struct store *store, enum operator_kind kind, double excess) {
    const struct dialect_arithmetic *arithmetic = &store->dialect->arithmetic;
    bool is_near = fabs(excess) < arithmetic->doubtful_within;
    /* Only values that are meant to be equal are worth a word in LE and GE. */
    bool is_noise = is_near && fabs(excess) < ROUNDING_NOISE;
    bool differs = kind == OPERATOR_LESS_EQUAL ? is_noise && excess > 0
                   : kind == OPERATOR_GREATER_EQUAL
                       ? is_noise && excess < 0
                       : (kind == OPERATOR_EQUAL || kind == OPERATOR_NOT_EQUAL) && !is_near &&
                             fabs(excess) < arithmetic->equal_within;
    if (differs)
        diagnose_warning(
            store->context, store->span,
            "these values are so close that versions of %s disagree on the result; leave a margin",
            store->dialect->name);
}

/* The share by which a sum of decimal steps may miss the end that its author means. */
static const double SUM_NOISE = 1e-12;

static double compare(struct store *store, const struct node *node) {
    const struct dialect_arithmetic *arithmetic = &store->dialect->arithmetic;
    bool is_equality = node->kind == OPERATOR_EQUAL || node->kind == OPERATOR_NOT_EQUAL;
    bool sees_vacant = is_equality && store->dialect->variables.vacant;
    double left = sees_vacant ? operand_or_vacant(store, node->left) : operand(store, node->left);
    double right =
        sees_vacant ? operand_or_vacant(store, node->right) : operand(store, node->right);
    double difference = fabs(left - right);
    bool equal = (isnan(left) && isnan(right)) ||
                 (is_equality && difference < arithmetic->equal_within) ||
                 difference <= arithmetic->relative_tolerance * fabs(left);
    if (!equal && dialect_forgives_rounding(store->dialect) &&
        node->kind == (left > right ? OPERATOR_LESS_EQUAL : OPERATOR_GREATER_EQUAL) &&
        difference <= SUM_NOISE * fabs(left)) {
        equal = true;
        if (store->doubts)
            diagnose_warning(store->context, store->span,
                             "these values differ only by rounding, and are taken as equal; a "
                             "control may not, so leave a margin");
    }
    if (arithmetic->doubtful_within > 0 && store->doubts)
        doubt_comparison(store, node->kind, left - right);
    switch (node->kind) {
    case OPERATOR_LESS: return left < right && !equal;
    case OPERATOR_LESS_EQUAL: return left < right || equal;
    case OPERATOR_GREATER: return left > right && !equal;
    case OPERATOR_GREATER_EQUAL: return left > right || equal;
    case OPERATOR_EQUAL: return equal;
    default: return !equal;
    }
}

static double refuse_result(struct store *store, enum operator_kind kind, double left,
                            double right) {
    struct context *context = store->context;
    /* The operand may be the 0 that stands for what the machine would measure. */
    if (store->has_left_variable || !fails(store))
        return 0;
    if (right == 0 &&
        (kind == OPERATOR_DIVIDE || kind == OPERATOR_MOD || kind == OPERATOR_REMAINDER))
        diagnose_error(context, store->span, "division by zero; test the divisor first");
    else if (kind == OPERATOR_SQRT)
        diagnose_error(context, store->span,
                       "square root of the negative number %g; keep it at zero or above", left);
    else if (operator_table[kind].operand_count == 1)
        diagnose_error(context, store->span, "%s has no value at %g; keep its operand in range",
                       operator_table[kind].name, left);
    else
        diagnose_error(context, store->span,
                       "%s has no finite value for %g and %g; keep its operands in range",
                       operator_table[kind].name, left, right);
    return 0;
}

static double is_set(struct store *store, const struct node *node) {
    if (!is_reference(node))
        return 1;
    struct reference reference = resolve(store, node);
    if (reference.role == VARIABLE_SYSTEM)
        return system_variable_find(store->dialect, store->program->kind, reference.name,
                                    reference.number) != NULL;
    return (!reference.name && store->dialect->variables.named) ||
           !isnan(read_raw(store, reference));
}

double store_compute(struct store *store, const struct node *node) {
    enum operator_kind kind = node->kind;
    if (kind == OPERATOR_VARIABLE || kind >= OPERATOR_VACANT)
        return kind == OPERATOR_IS_SET ? is_set(store, node->left.node)
                                       : read_as_number(store, node);
    if (operator_is_comparison(kind))
        return compare(store, node);
    double left = operand(store, node->left);
    double right = operand(store, node->right);
    double result = kind == OPERATOR_ADD        ? left + right
                    : kind == OPERATOR_MULTIPLY ? left * right
                    : kind == OPERATOR_SUBTRACT ? left - right
                                                : operator_compute(kind, left, right);
    return isfinite(result) ? result : refuse_result(store, kind, left, right);
}

double store_copy(struct store *store, expr value) {
    if (!store->dialect->variables.vacant || !value.node)
        return operand(store, value);
    if (value.node->kind == OPERATOR_NEGATE)
        return -store_copy(store, value.node->left);
    if (!is_reference(value.node))
        return store_compute(store, value.node);
    struct reference reference = resolve(store, value.node);
    double held = read_raw(store, reference);
    if (isnan(held))
        note_unset(store, reference);
    return held;
}

bool store_place(struct store *store, expr place, size_t *slot) {
    struct reference reference = resolve(store, place.node);
    *slot = reference.slot;
    if (reference.role == VARIABLE_SYSTEM && leaves_to_machine(store, reference)) {
        *slot = NO_SLOT;
        return true;
    }
    if (reference.role == VARIABLE_SYSTEM && fails(store))
        diagnose_error(store->context, store->span,
                       "%s is a system variable, and only the machine knows what setting it does; "
                       "remove the assignment",
                       spelling_of(store, reference));
    else if (reference.slot == NO_SLOT && fails(store))
        diagnose_error(store->context, store->span,
                       "#0 is always vacant; assign to another variable");
    return !store->failed;
}
