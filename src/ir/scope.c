/* Turns terms into expressions. A user's function is inlined at each call. */
#include "ir/scope.h"

#include <math.h>
#include <string.h>

#include "base/angle.h"
#include "base/number.h"
#include "base/source.h"
#include "base/spelling.h"
#include "base/tolerance.h"
#include "ir/action.h"
#include "ir/expr/algebra.h"

/* What the stack can bear, here and in the code that walks expressions. No flag raises it. */
enum { DEEPEST_TERM = 1500 };
/* Looking for pi is only worth it in a formula that someone has typed. */
enum { DEEPEST_PI = 12 };
/* What a few operations on doubles lose of a value. */
static const double doubles_share = 1e-13;

/* The work on one whole term. */
struct calculation {
    struct context *context;
    struct span span;
    struct arena *scratch; /* made when first needed */
    LIST(const struct term *) pending;
    size_t depth, calls, terms;
    bool stopped; /* by a limit */
};

static bool evaluate(struct calculation *work, const struct scope *scope, const struct term *term,
                     expr *value);

/* Branches by the bits of a name's hash. Scopes share all of it but the way to their own name. */
struct name_tree {
    const struct scope *binding;
    const struct name_tree *branches[2];
};

const struct scope *scope_extend(struct arena *arena, const struct scope *outer,
                                 struct scope binding) {
    struct scope *scope = NEW(arena, struct scope);
    *scope = binding;
    scope->outer = outer;
    scope->inch |= outer && outer->inch;
    scope->names = outer ? outer->names : NULL;
    const struct name_tree **link = &scope->names;
    for (uint32_t hash = word_hash(scope->name, 0);; hash >>= 1) {
        struct name_tree *copy = NEW(arena, struct name_tree);
        if (*link)
            *copy = **link;
        *link = copy;
        if (!copy->binding || strcmp(copy->binding->name, scope->name) == 0)
            return copy->binding = scope;
        link = &copy->branches[hash & 1];
    }
}

const struct scope *scope_create(struct arena *arena, bool inch) {
    return inch ? scope_extend(arena, NULL,
                               (struct scope){.name = "the unit of lengths", .inch = true})
                : NULL;
}

double scope_unit(const struct scope *scope) {
    return scope && scope->inch ? MILLIMETRES_PER_INCH : 1;
}

/* So that 38.1 mm is exactly 1.5 inches. */
double scope_from_millimetres(const struct scope *scope, double length) {
    return scope_unit(scope) == 1 ? length
                                  : number_round(length / scope_unit(scope), CONVERTED_DECIMALS);
}

const struct scope *scope_find(const struct scope *scope, const char *name) {
    const struct name_tree *tree = scope ? scope->names : NULL;
    for (uint32_t hash = word_hash(name, 0); tree; tree = tree->branches[hash & 1], hash >>= 1)
        if (strcmp(tree->binding->name, name) == 0)
            return tree->binding;
    return NULL;
}

static struct arena *scratch_of(struct calculation *work) {
    if (!work->scratch)
        work->scratch = arena_create_like(work->context->arena);
    return work->scratch;
}

static bool within(struct calculation *work, enum limit limit, size_t amount) {
    work->stopped = work->stopped || !within_limit(work->context, work->span, limit, amount);
    return !work->stopped;
}

static bool refuse_depth(struct calculation *work) {
    work->stopped = true;
    return diagnose_error(work->context, work->span,
                          "this expression is more than %d operations deep; simplify it",
                          DEEPEST_TERM);
}

static bool find_built_in(const char *name, enum operator_kind *kind) {
    for (*kind = 0; *kind < OPERATOR_COUNT; (*kind)++)
        if (operator_table[*kind].help && same_word(operator_table[*kind].name, name))
            return true;
    return false;
}

static struct span name_span(const struct term *term) {
    struct span span = term->span;
    size_t length = strlen(term->text);
    span.length = length < span.length ? (uint16_t)length : span.length;
    return span;
}

static bool refuse_unknown(struct context *context, const struct scope *scope,
                           const struct term *term) {
    bool is_call = term->kind == TERM_CALL;
    struct suggestion suggestion = {.wanted = term->text};
    for (; scope; scope = scope->outer)
        if ((scope->definition != NULL) == is_call)
            suggestion_offer(&suggestion, scope->name);
    for (const struct operator_row *row = operator_table; row < operator_table + OPERATOR_COUNT;
         row++)
        if (row->help && (row->operand_count > 0) == is_call)
            suggestion_offer(&suggestion, row->name);
    struct span span = name_span(term);
    if (suggestion.nearest)
        return diagnose_error(context, span, "unknown name '%s'; did you mean '%s'?", term->text,
                              suggestion.nearest);
    if (is_call)
        return diagnose_error(context, span, "unknown function '%s'; define it above with 'def'",
                              term->text);
    return diagnose_error(context, span, "unknown name '%s'; define it above with 'param' or 'let'",
                          term->text);
}

static bool refuse_undefined(struct context *context, struct span span, enum operator_kind kind,
                             expr left, expr right) {
    bool divides = kind == OPERATOR_DIVIDE || kind == OPERATOR_MOD;
    if (divides && expr_is(right, 0))
        return diagnose_error(context, span, "division by zero");
    const struct operator_row *row = &operator_table[kind];
    if (row->operand_count == 1 && kind != OPERATOR_EXP && expr_is_constant(left))
        return diagnose_error(context, span, "%s(%.10g) is undefined", row->name, left.number);
    if (kind == OPERATOR_POWER && left.number <= 0)
        return diagnose_error(context, span, "%.10g to the power of %.10g is undefined",
                              left.number, right.number);
    return diagnose_error(context, span, "the result is too large to calculate");
}

/* *value = *value `kind` right */
static bool apply(struct calculation *work, struct span span, enum operator_kind kind, expr *value,
                  expr right) {
    expr left = *value;
    *value = expr_binary(kind, left, right);
    if (!value->node)
        return isfinite(value->number) || refuse_undefined(work->context, span, kind, left, right);
    if (value->node->depth > DEEPEST_TERM)
        return refuse_depth(work);
    return within(work, LIMIT_EXPRESSION, expr_size(*value));
}

static size_t count_terms(const struct term *term) {
    size_t count = 0;
    for (; term; term = term->next)
        count++;
    return count;
}

static bool check_count(struct context *context, const struct term *call, size_t wanted) {
    size_t count = count_terms(call->operands);
    return count == wanted ||
           diagnose_error(context, call->span,
                          "wrong number of values for '%s': it takes %zu, and has %zu here",
                          call->text, wanted, count);
}

static bool runs_along_curve(expr value) {
    const struct node *node = value.node;
    return node && (node->variable ? node->variable->runs_along_curve
                                   : runs_along_curve(node->left) || runs_along_curve(node->right));
}

/* Whether every control gets the value exactly wherever it is a whole number. */
static bool meets_whole_numbers(expr value) {
    const struct node *node = value.node;
    if (!node || node->variable || expr_is_whole(value, NULL))
        return true;
    if (node->kind == OPERATOR_NEGATE)
        return meets_whole_numbers(node->left);
    if (node->kind == OPERATOR_POWER)
        return expr_is_whole(node->left, NULL) && expr_is_whole(node->right, NULL);
    bool by_whole =
        expr_is_whole(node->right, NULL) ||
        (expr_has_kind(node->right, OPERATOR_POWER) && meets_whole_numbers(node->right));
    return node->kind >= OPERATOR_ADD && node->kind <= OPERATOR_DIVIDE &&
           node->kind != OPERATOR_MULTIPLY && by_whole && meets_whole_numbers(node->left);
}

/* 81/2.7 is 30, though in binary it falls a hair short. So what is to be rounded down is first
 * raised by what arithmetic may lose, and the other way round. */
static expr before_rounding(enum operator_kind kind, expr value) {
    double way = kind == OPERATOR_FLOOR ? 1 : kind == OPERATOR_CEIL ? -1 : 0;
    if (way != 0 && expr_is_constant(value) &&
        fabs(value.number - round(value.number)) < doubles_share * fabs(value.number))
        return expr_number(round(value.number));
    if (way == 0 || meets_whole_numbers(value) || runs_along_curve(value))
        return value;
    return expr_add(value, expr_scale(expr_abs(value), way * CONTROL_ROUNDING_SHARE));
}

static bool is_multiple_of_pi(double number) {
    static const double typed_within = 0.0016; /* as 3.14 is */
    double halves = fabs(number) / (PI / 2), nearest = round(halves);
    return (nearest == 1 || nearest == 2 || nearest == 4) &&
           fabs(halves - nearest) < typed_within / PI * nearest;
}

/* How often pi is a factor. One below the line, as in 180/pi, turns radians into degrees. */
static int power_of_pi(const struct scope *scope, const struct term *term, int depth) {
    if (depth > DEEPEST_PI)
        return 0;
    if (term->kind == TERM_NUMBER)
        return is_multiple_of_pi(term->number);
    if (term->kind == TERM_NAME) {
        const struct scope *binding = scope_find(scope, term->text);
        return binding ? binding->power_of_pi : same_word(term->text, "pi");
    }
    if (term->kind != TERM_OPERATION && term->kind != TERM_RANGE)
        return 0;
    int left = power_of_pi(scope, term->operands, depth + 1);
    int right = term->operands->next ? power_of_pi(scope, term->operands->next, depth + 1) : left;
    enum operator_kind kind = term->kind == TERM_RANGE ? OPERATOR_ADD : term->operation;
    if (kind == OPERATOR_MULTIPLY || kind == OPERATOR_DIVIDE)
        return kind == OPERATOR_MULTIPLY ? left + right : left - right;
    bool adds = kind == OPERATOR_ADD || kind == OPERATOR_SUBTRACT || kind == OPERATOR_NEGATE;
    return !adds ? 0 : left > right ? left : right;
}

int scope_power_of_pi(const struct scope *scope, const struct term *term) {
    int power = power_of_pi(scope, term, 0);
    return (power > 0) - (power < 0);
}

void scope_doubt_angle(struct context *context, const struct scope *scope,
                       const struct term *term) {
    if (term->kind != TERM_NUMBER && power_of_pi(scope, term, 0) > 0)
        diagnose_warning(context, term->span,
                         "this angle has pi in it, so it looks like radians, but angles are "
                         "degrees; write 180 in place of pi");
}

static bool call_built_in(struct calculation *work, const struct scope *scope,
                          const struct term *call, enum operator_kind kind, expr *value) {
    const struct term *first = call->operands;
    bool takes_more = (kind == OPERATOR_MIN || kind == OPERATOR_MAX) && first && first->next;
    if (!takes_more &&
        !check_count(work->context, call, (size_t)operator_table[kind].operand_count))
        return false;
    if (kind == OPERATOR_SIN || kind == OPERATOR_COS || kind == OPERATOR_TAN)
        scope_doubt_angle(work->context, scope, first);
    bool sound = !first || evaluate(work, scope, first, value);
    *value = before_rounding(kind, *value);
    if (!first || !first->next)
        return sound && apply(work, call->span, kind, value, expr_number(0));
    for (const struct term *term = first->next; term; term = term->next) {
        expr next;
        sound = evaluate(work, scope, term, &next) && sound &&
                apply(work, call->span, kind, value, next);
    }
    return sound;
}

static bool call_function(struct calculation *work, const struct scope *scope,
                          const struct term *call, const struct scope *function, expr *value) {
    const struct sentence *definition = function->definition;
    size_t count = 0;
    for (const struct clause *clause = definition->clauses; clause; clause = clause->next)
        count++;
    if (!check_count(work->context, call, count))
        return false;
    const struct scope *inner = function;
    const struct clause *parameter = definition->clauses;
    bool sound = true;
    for (const struct term *term = call->operands; term && parameter; term = term->next) {
        struct scope binding = {.name = parameter->name,
                                .span = parameter->span,
                                .power_of_pi = scope_power_of_pi(scope, term)};
        sound &= evaluate(work, scope, term, &binding.value);
        inner = scope_extend(scratch_of(work), inner, binding);
        parameter = parameter->next;
    }
    if (!sound || !within(work, LIMIT_CALLS, work->calls + 1))
        return false;
    size_t listed = work->context->diagnostics.count;
    work->calls++;
    sound = evaluate(work, inner, definition->term, value);
    work->calls--;
    if (work->calls == 0 && !work->stopped && work->context->diagnostics.count > listed)
        diagnose_note(work->context, call->span, "in this call of '%s'", call->text);
    return sound;
}

/* A name, with or without arguments. A value named `sin` does not hide the function. */
static bool evaluate_name(struct calculation *work, const struct scope *scope,
                          const struct term *term, expr *value) {
    struct context *context = work->context;
    bool is_call = term->kind == TERM_CALL;
    const struct scope *binding = scope_find(scope, term->text);
    if (binding && !binding->definition && !is_call) {
        *value = binding->value;
        return !binding->faulty;
    }
    enum operator_kind kind = OPERATOR_PI;
    bool is_defined = binding && binding->definition;
    if (!is_defined && !find_built_in(term->text, &kind))
        return binding ? diagnose_error(context, name_span(term),
                                        "'%s' is a value, not a function; to multiply, write '*'",
                                        term->text)
                       : refuse_unknown(context, scope, term);
    if (is_defined && !binding->definition->term)
        return diagnose_error(context, name_span(term),
                              "'%s' stands for statements and has no value; call it on a line of "
                              "its own",
                              term->text);
    if (!is_call && (is_defined || operator_table[kind].operand_count > 0))
        return diagnose_error(context, term->span, "'%s' is a function; write: %s(...)", term->text,
                              term->text);
    return is_defined ? !binding->faulty && call_function(work, scope, term, binding, value)
                      : call_built_in(work, scope, term, kind, value);
}

static bool evaluate_operand(struct calculation *work, const struct scope *scope,
                             const struct term *term, expr *value) {
    *value =
        expr_number(term->is_length ? scope_from_millimetres(scope, term->number) : term->number);
    if (term->kind == TERM_TEXT)
        return diagnose_error(work->context, term->span, "a number is needed here, not text");
    if (term->kind == TERM_RANGE)
        return diagnose_error(work->context, term->span, "one value is needed here, not a range");
    return term->kind == TERM_NUMBER || evaluate_name(work, scope, term, value);
}

/* So that `n > 0 and 1/n < 2` is sound when n is 0. */
static bool is_settled(enum operator_kind kind, expr left) {
    return expr_is_constant(left) && ((kind == OPERATOR_AND && left.number == 0) ||
                                      (kind == OPERATOR_OR && left.number != 0));
}

/* A long sum leans to the left, so first operands are followed in a loop and not by recursion. */
static bool evaluate(struct calculation *work, const struct scope *scope, const struct term *term,
                     expr *value) {
    *value = expr_number(0);
    if (!within(work, LIMIT_EXPRESSION, ++work->terms))
        return false;
    if (work->depth == DEEPEST_TERM)
        return refuse_depth(work);
    work->depth++;
    size_t base = work->pending.count;
    for (; term->kind == TERM_OPERATION; term = term->operands, work->terms++)
        LIST_APPEND(scratch_of(work), &work->pending, term);
    bool sound = evaluate_operand(work, scope, term, value);
    while (work->pending.count > base) {
        term = work->pending.items[--work->pending.count];
        expr right = expr_number(0);
        if (term->operands->next && !(sound && is_settled(term->operation, *value)))
            sound &= evaluate(work, scope, term->operands->next, &right);
        sound = sound && apply(work, term->span, term->operation, value, right);
    }
    work->depth--;
    return sound;
}

bool scope_evaluate(struct context *context, const struct scope *scope, const struct term *term,
                    expr *value) {
    struct calculation work = {.context = context, .span = term->span};
    bool sound = evaluate(&work, scope, term, value);
    arena_destroy(work.scratch);
    if (!sound)
        *value = expr_number(0);
    return sound;
}

bool scope_read_constant(struct context *context, const char *flag, const char *text,
                         double *value) {
    return scope_read_constant_in(context, NULL, flag, text, value);
}

bool scope_read_constant_in(struct context *context, const struct scope *scope, const char *flag,
                            const char *text, double *value) {
    struct context trial = context_branch(context);
    trial.encoding = NULL;
    const char *line = arena_format(trial.arena, "let value = %s", text);
    const struct source *source = source_decode(&trial, flag, line, strlen(line));
    const struct sentence *sentence = source ? syntax_parse(&trial, source) : NULL;
    const struct clause *clause = sentence && !sentence->next ? sentence->clauses : NULL;
    expr result;
    bool sound = clause && !trial.error_count && !sentence->has_block && !clause->next &&
                 !clause->range && scope_evaluate(&trial, scope, clause->value, &result);
    context_discard(&trial);
    if (!sound)
        return diagnose_error(context, NOWHERE,
                              "%s needs a number, not '%s'; write it like 12.5 or 2um", flag, text);
    *value = result.number;
    return true;
}
