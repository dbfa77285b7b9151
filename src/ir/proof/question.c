/* Answers one question, by searches of growing cost within its budget. A premise joins them only
 * once it has ruled out a point, since each brings dimensions of its own. */
#include <math.h>

#include "ir/proof/cells.h"

enum { MOST_PREMISES = 24, DEEPEST_SLANT = 4 };

struct attempt {
    size_t order, work;
    bool is_sheared;
};

/* A brief effort leaves out the last. */
static const struct attempt attempts[] = {{1, 500000, false},   {2, 4000000, false},
                                          {1, 4000000, true},   {2, 32000000, true},
                                          {2, 20000000, false}, {HIGHEST_ORDER, 60000000, false}};
enum { BRIEF_ATTEMPTS = 5 };

static bool is_parameter(const struct formula *formula) {
    return formula->kind == FORMULA_DIMENSION && formula->dimension.is_parameter;
}

/* A difference with a parameter, such as t - phase, that a jump or a function depends on. */
static struct formula *find_slant(struct prover *prover, struct arena *arena,
                                  struct formula *condition) {
    struct cells cells = cells_create(prover, arena);
    cells_add(&cells, condition, true);
    for (size_t i = 0; i < cells.list.count; i++) {
        const struct formula *user = cells.list.items[i].formula;
        bool is_function = user->kind == FORMULA_OPERATION && user->operation >= OPERATOR_SIN;
        struct formula *inner = is_function || cells.list.items[i].is_switch ? user->left : NULL;
        for (; inner && inner->kind == FORMULA_OPERATION;
             inner = inner->left->kind == FORMULA_NUMBER ? inner->right : inner->left) {
            bool is_sum = inner->operation == OPERATOR_SUBTRACT || inner->operation == OPERATOR_ADD;
            if (is_sum && inner->depth <= DEEPEST_SLANT && inner->left->kind != FORMULA_NUMBER &&
                inner->right->kind != FORMULA_NUMBER &&
                (is_parameter(inner->left) || is_parameter(inner->right)))
                return inner;
        }
    }
    return NULL;
}

static bool depends_on(struct prover *prover, struct arena *arena, struct formula *value,
                       const struct formula *dimension) {
    struct cells cells = cells_create(prover, arena);
    cells_add(&cells, value, false);
    return dimension->search == cells.number;
}

/* Such a difference makes a narrow slanted band, which takes very many boxes. So it becomes a
 * dimension in place of the parameter, whose range is then a premise. */
static size_t search_sheared(struct prover *prover, struct arena *arena,
                             const struct question *question, struct attempt attempt,
                             struct answer *answer) {
    struct formula *slant = find_slant(prover, arena, question->condition);
    if (!slant)
        return 0;
    bool is_second = is_parameter(slant->right);
    struct formula *parameter = is_second ? slant->right : slant->left;
    struct formula *other = is_second ? slant->left : slant->right;
    struct interval bounds = formula_bounds(prover, slant);
    if (!(bounds.high - bounds.low < interval_anything.high) ||
        depends_on(prover, arena, other, parameter))
        return 0;
    struct formula *band = formula_dimension(
        prover, (struct dimension){"band", 0, bounds.low, bounds.high, .is_opaque = true});
    struct formula *solved =
        slant->operation == OPERATOR_ADD
            ? formula_operation(prover, OPERATOR_SUBTRACT, band, other)
            : formula_operation(prover, is_second ? OPERATOR_SUBTRACT : OPERATOR_ADD, other, band);
    struct question sheared = {.condition = question->condition};
    for (size_t i = 0; i < question->premises.count; i++)
        LIST_APPEND(arena, &sheared.premises, question->premises.items[i]);
    LIST_APPEND(arena, &sheared.premises,
                formula_operation(prover, OPERATOR_GREATER_EQUAL, solved,
                                  formula_number(prover, parameter->dimension.low)));
    LIST_APPEND(arena, &sheared.premises,
                formula_operation(prover, OPERATOR_LESS_EQUAL, solved,
                                  formula_number(prover, parameter->dimension.high)));
    struct cells cells = cells_create(prover, arena);
    cells.replaced[0] = slant;
    cells.stand_ins[0] = band;
    cells.replaced[1] = parameter;
    cells.stand_ins[1] = solved;
    struct answer found = {0};
    size_t work = search_box(cells, &sheared, attempt.order, attempt.work, &found);
    if (found.outcome == OUTCOME_PROVED)
        *answer = found;
    return work;
}

static bool is_bounded(struct prover *prover, struct formula *premise) {
    struct cells cells = cells_create(prover, arena_create_like(prover->arena));
    cells_add(&cells, premise, true);
    bool bounded = true;
    for (size_t i = 0; i < cells.dimensions.count; i++)
        bounded &= cells.dimensions.items[i]->dimension.high < interval_anything.high;
    arena_destroy(cells.arena);
    return bounded;
}

/* A premise that the witness breaks; NULL if there is none. One about a variable of which nothing
 * is known, such as the level in a loop of passes, is taken to be met. */
static struct formula *broken_premise(struct prover *prover, struct formula *premises,
                                      const struct answer *answer) {
    for (; premises; premises = premises->left)
        if (!(fabs(formula_value(prover, premises->right, answer)) > 0) &&
            is_bounded(prover, premises->right))
            return premises->right;
    return NULL;
}

static bool has_point(const struct answer *answer) {
    return answer->outcome == OUTCOME_REFUTED || answer->witness.count;
}

static void try_once(struct prover *prover, const struct question *question, struct attempt attempt,
                     struct answer *answer) {
    struct arena *arena = arena_create_like(prover->arena);
    attempt.work = attempt.work < prover->work_left ? attempt.work : prover->work_left;
    size_t work = attempt.is_sheared ? search_sheared(prover, arena, question, attempt, answer)
                                     : search_box(cells_create(prover, arena), question,
                                                  attempt.order, attempt.work, answer);
    prover->work_left -= work < prover->work_left ? work : prover->work_left;
    arena_destroy(arena);
}

const struct answer *formula_holds(struct prover *prover, struct formula *premises,
                                   struct formula *condition, enum effort effort) {
    struct formula *asked = formula_given(prover, premises, condition);
    if (asked->answer &&
        (asked->answer->outcome != OUTCOME_UNKNOWN || asked->answer->effort >= effort))
        return asked->answer;
    struct answer *answer = NEW(prover->arena, struct answer);
    struct question question = {.condition = condition};
    size_t count = prover->work_left == 0   ? 1
                   : effort == EFFORT_BRIEF ? BRIEF_ATTEMPTS
                                            : COUNT_OF(attempts);
    for (size_t i = 0; i < count;) {
        try_once(prover, &question, attempts[i], answer);
        struct formula *broken =
            has_point(answer) ? broken_premise(prover, premises, answer) : NULL;
        if (answer->outcome == OUTCOME_PROVED || (has_point(answer) && !broken))
            break;
        *answer = (struct answer){.outcome = OUTCOME_UNKNOWN};
        if (broken && question.premises.count < MOST_PREMISES)
            LIST_APPEND(prover->arena, &question.premises, broken);
        else
            i++;
    }
    answer->effort = effort;
    return asked->answer = answer;
}
