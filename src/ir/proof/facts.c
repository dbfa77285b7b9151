/* Follows a program in symbols: each variable's value as a formula of the parameters, and the
 * conditions that hold on the way to the present statement. */
#include <math.h>
#include <string.h>

#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "ir/proof/cells.h"

/* A value that is deeper than this is opaque, which bounds all recursion. */
enum { DEEPEST = 300, REMEMBERED = 1024, MOST_RISES = 48 };

struct change {
    size_t variable;
    struct formula *value;
};
typedef LIST(struct change) change_list;

/* An IF or WHILE that is open. */
struct nest {
    struct formula *condition, *premises_before;
    struct formula *learnt; /* within the present way; NULL for nothing */
    change_list undo, first_way;
    struct formula *after_first_way;
    bool is_loop, in_second_way;
};

struct facts {
    struct prover *prover;
    const struct program *program;
    LIST(struct formula *) values; /* by variable; NULL where nothing is known */
    struct formula *premises;
    LIST(struct nest) nests;
    size_t opaque_count;
    bool is_counting; /* the next loop has told its counter */
};

struct conversion {
    struct facts *facts;
    const struct node *nodes[REMEMBERED];
    struct formula *formulas[REMEMBERED];
};

static struct formula **value_slot(struct facts *facts, size_t variable) {
    while (facts->values.count <= variable)
        LIST_APPEND(facts->prover->arena, &facts->values, NULL);
    return &facts->values.items[variable];
}

static struct formula *anything(struct facts *facts) {
    return formula_dimension(facts->prover,
                             (struct dimension){"", ++facts->opaque_count, interval_anything.low,
                                                interval_anything.high, .is_opaque = true});
}

static struct formula *convert(struct conversion *conversion, expr value) {
    struct facts *facts = conversion->facts;
    const struct node *node = value.node;
    if (!node || node->kind == OPERATOR_PI)
        return formula_number(facts->prover, expr_evaluate(value, NULL));
    if (node->variable) {
        struct formula **known = value_slot(facts, node->variable->index);
        return *known ? *known : (*known = anything(facts));
    }
    size_t slot = node->serial % REMEMBERED;
    if (conversion->nodes[slot] == node)
        return conversion->formulas[slot];
    struct formula *left = convert(conversion, node->left);
    struct formula *formula =
        formula_operation(facts->prover, node->kind, left, convert(conversion, node->right));
    conversion->nodes[slot] = node;
    return conversion->formulas[slot] = formula;
}

static struct formula *formula_of(struct facts *facts, expr value) {
    if (expr_is_constant(value))
        return formula_number(facts->prover, value.number);
    return convert(&(struct conversion){.facts = facts}, value);
}

static struct formula *operate(const struct facts *facts, enum operator_kind operation,
                               struct formula *left, struct formula *right) {
    return formula_operation(facts->prover, operation, left, right);
}

static void set(struct facts *facts, size_t variable, struct formula *value) {
    struct formula **slot = value_slot(facts, variable);
    if (facts->nests.count)
        LIST_APPEND(facts->prover->arena, &LIST_LAST(&facts->nests).undo,
                    (struct change){variable, *slot});
    *slot = value && value->depth < DEEPEST ? value : NULL;
}

static void learn(struct facts *facts, struct formula *condition) {
    if (!condition || condition->depth >= DEEPEST ||
        (condition->kind == FORMULA_NUMBER && condition->number != 0))
        return;
    facts->premises = formula_given(facts->prover, facts->premises, condition);
    if (facts->nests.count) {
        struct formula **learnt = &LIST_LAST(&facts->nests).learnt;
        *learnt = *learnt ? operate(facts, OPERATOR_AND, *learnt, condition) : condition;
    }
}

struct facts *facts_create(struct prover *prover, const struct program *program) {
    struct facts *facts = NEW(prover->arena, struct facts);
    *facts = (struct facts){.prover = prover, .program = program};
    for (size_t i = 0; i < program->parameters.count; i++) {
        const struct parameter *parameter = &program->parameters.items[i];
        struct dimension dimension = {parameter->variable->name,
                                      .low = parameter_nearest(parameter, parameter->low),
                                      .high = parameter_nearest(parameter, parameter->high),
                                      .spacing = parameter->step,
                                      .usual = parameter->value,
                                      .is_parameter = true};
        set(facts, parameter->variable->index,
            parameter->has_range ? formula_dimension(prover, dimension)
                                 : formula_number(prover, parameter->value));
    }
    return facts;
}

struct facts *facts_keep(struct facts *facts) {
    struct arena *arena = facts->prover->arena;
    struct facts *copy = NEW(arena, struct facts);
    *copy = (struct facts){facts->prover, facts->program, .premises = facts->premises,
                           .opaque_count = facts->opaque_count};
    for (size_t i = 0; i < facts->values.count; i++)
        LIST_APPEND(arena, &copy->values, facts->values.items[i]);
    return copy;
}

/* What a loop's condition reads changes from turn to turn, unless it is known to count. */
static void forget_changing(struct facts *facts, expr condition) {
    const struct node *node = condition.node;
    if (!node)
        return;
    if (!node->variable) {
        forget_changing(facts, node->left);
        forget_changing(facts, node->right);
    } else if (node->variable->role == VARIABLE_TEMPORARY) {
        facts_forget(facts, node->variable);
    }
}

static void open_nest(struct facts *facts, const struct statement *statement) {
    bool is_loop = statement->kind == STATEMENT_WHILE;
    if (is_loop && !facts->is_counting)
        forget_changing(facts, statement->condition);
    facts->is_counting = false;
    struct formula *condition = formula_of(facts, statement->condition);
    LIST_APPEND(facts->prover->arena, &facts->nests,
                (struct nest){condition, facts->premises, .is_loop = is_loop});
    facts->premises = formula_given(facts->prover, facts->premises, condition);
}

/* Takes back what a way has done, and returns that. */
static change_list leave_way(struct facts *facts, struct nest *nest) {
    change_list done = {0};
    for (size_t i = 0; i < nest->undo.count; i++) {
        size_t variable = nest->undo.items[i].variable;
        LIST_APPEND(facts->prover->arena, &done,
                    (struct change){variable, *value_slot(facts, variable)});
    }
    while (nest->undo.count) {
        struct change change = nest->undo.items[--nest->undo.count];
        *value_slot(facts, change.variable) = change.value;
    }
    facts->premises = nest->premises_before;
    return done;
}

static void take_second_way(struct facts *facts, struct nest *nest) {
    nest->first_way = leave_way(facts, nest);
    nest->after_first_way = nest->learnt;
    nest->learnt = NULL;
    nest->in_second_way = true;
    facts->premises = formula_given(facts->prover, facts->premises,
                                    operate(facts, OPERATOR_NOT, nest->condition, NULL));
}

static struct formula *after_way(const change_list *way, size_t variable, struct formula *before) {
    for (size_t i = 0; i < way->count; i++)
        if (way->items[i].variable == variable)
            return way->items[i].value;
    return before;
}

/* That `learnt` holds unless `escape` does. */
static void learn_unless(struct facts *facts, struct formula *escape, struct formula *learnt) {
    if (learnt)
        learn(facts, learnt->kind == FORMULA_NUMBER ? escape
                                                    : operate(facts, OPERATOR_OR, escape, learnt));
}

static void close_nest(struct facts *facts) {
    struct nest *open = &LIST_LAST(&facts->nests);
    if (!open->in_second_way)
        take_second_way(facts, open);
    const change_list ways[] = {open->first_way, leave_way(facts, open)};
    struct nest nest = facts->nests.items[--facts->nests.count];
    change_list merged = {0};
    for (size_t way = 0; way < COUNT_OF(ways); way++) {
        for (size_t i = 0; i < ways[way].count; i++) {
            size_t variable = ways[way].items[i].variable;
            struct formula *before = *value_slot(facts, variable);
            struct formula *first = after_way(&ways[0], variable, before);
            struct formula *second = after_way(&ways[1], variable, before);
            LIST_APPEND(
                facts->prover->arena, &merged,
                (struct change){variable,
                                first && second && !nest.is_loop
                                    ? formula_choice(facts->prover, nest.condition, first, second)
                                    : NULL});
        }
    }
    for (size_t i = 0; i < merged.count; i++)
        set(facts, merged.items[i].variable, merged.items[i].value);
    if (nest.is_loop)
        return;
    learn_unless(facts, operate(facts, OPERATOR_NOT, nest.condition, NULL), nest.after_first_way);
    learn_unless(facts, nest.condition, nest.learnt);
}

void facts_follow(struct facts *facts, const struct statement *statement) {
    switch (statement->kind) {
    case STATEMENT_ASSIGN: {
        const struct variable *variable = statement->assign.place.node->variable;
        if (variable && variable->role != VARIABLE_PARAMETER)
            set(facts, variable->index, formula_of(facts, statement->assign.value));
        break;
    }
    case STATEMENT_IF:
    case STATEMENT_WHILE: open_nest(facts, statement); break;
    case STATEMENT_ELSE: take_second_way(facts, &LIST_LAST(&facts->nests)); break;
    case STATEMENT_END_IF:
    case STATEMENT_END_WHILE: close_nest(facts); break;
    case STATEMENT_STOP:
        if (statement->stop.kind == STOP_ALARM && facts->nests.count)
            LIST_LAST(&facts->nests).learnt = formula_number(facts->prover, 0);
        break;
    default: break;
    }
}

static void let_along(struct facts *facts, const struct variable *variable, expr from, expr way,
                      struct dimension dimension) {
    dimension.name = variable->name ? variable->name : "";
    dimension.ordinal = variable->index;
    struct formula *share = formula_dimension(facts->prover, dimension);
    set(facts, variable->index,
        operate(facts, OPERATOR_ADD, formula_of(facts, from),
                operate(facts, OPERATOR_MULTIPLY, formula_of(facts, way), share)));
}

void facts_let_range(struct facts *facts, const struct variable *variable, expr from, expr to) {
    let_along(facts, variable, from, expr_subtract(to, from),
              (struct dimension){.high = 1, .usual = 0.5});
}

void facts_let_opaque(struct facts *facts, const struct variable *variable, expr from, expr to) {
    let_along(facts, variable, from, expr_subtract(to, from),
              (struct dimension){.high = 1, .usual = 0.5, .is_opaque = true});
}

void facts_let_count(struct facts *facts, const struct variable *variable, expr from, expr step,
                     double turns) {
    let_along(facts, variable, from, step,
              (struct dimension){.high = fmax(turns - 1, 0), .spacing = 1});
    facts->is_counting = true;
}

void facts_forget(struct facts *facts, const struct variable *variable) {
    set(facts, variable->index, NULL);
}

void facts_assume(struct facts *facts, expr condition) {
    learn(facts, formula_of(facts, condition));
}

const struct answer *holds_with(struct facts *facts, expr condition, enum effort effort) {
    static const struct answer proved = {.outcome = OUTCOME_PROVED};
    struct formula *formula = formula_of(facts, condition);
    if (formula->kind == FORMULA_NUMBER && fabs(formula->number) > 0)
        return &proved;
    return formula_holds(facts->prover, facts->premises, formula, effort);
}

size_t facts_work_left(const struct facts *facts) {
    return facts->prover->work_left / 1000;
}

double facts_value(struct facts *facts, const struct answer *refutation, expr value) {
    return formula_value(facts->prover, formula_of(facts, value), refutation);
}

struct interval facts_bounds(struct facts *facts, expr value) {
    return formula_bounds(facts->prover, formula_of(facts, value));
}

bool facts_is_constant(struct facts *facts, expr value) {
    return formula_of(facts, value)->kind == FORMULA_NUMBER;
}

/* Asks for ever more above what is known, since a witness may pass a bound by very little. */
const struct answer *facts_greatest(struct facts *facts, expr value, double within, double share,
                                    double *found) {
    static const struct answer unknown = {.outcome = OUTCOME_UNKNOWN};
    double stride = 0;
    for (int rises = 0; rises < MOST_RISES && isfinite(*found); rises++) {
        double least = within + share * fabs(*found);
        const struct answer *answer =
            holds(facts, expr_at_most(value, expr_number(*found + fmax(stride, least))));
        bool is_passed = answer->outcome == OUTCOME_REFUTED || answer->witness.count;
        if (!is_passed && stride <= least)
            return answer;
        double reached = is_passed ? facts_value(facts, answer, value) : *found;
        if (!isfinite(reached))
            return answer;
        stride = reached > *found ? reached - *found : stride / 8;
        *found = reached;
    }
    return &unknown;
}
