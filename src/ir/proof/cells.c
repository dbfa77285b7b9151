/* Evaluates formulas: in numbers, in intervals, and in Taylor models that narrow the intervals. */
#include "ir/proof/cells.h"

#include <math.h>
#include <string.h>

/* Work is counted in multiplications of doubles, or what takes as long. */
enum { WORK_OF_VALUE = 6, WORK_OF_INTERVAL = 25, WORK_OF_MONOMIAL = 6 };
enum { FIRST_CELLS = 16 };

struct cells cells_create(struct prover *prover, struct arena *arena) {
    return (struct cells){.prover = prover,
                          .arena = arena,
                          .number = ++prover->search_count,
                          .list = {NEW_ARRAY(arena, struct cell, FIRST_CELLS), 0, FIRST_CELLS}};
}

static bool is_logic(const struct formula *formula) {
    return formula_is(formula, OPERATOR_AND) || formula_is(formula, OPERATOR_OR) ||
           formula_is(formula, OPERATOR_NOT);
}

static bool is_test(const struct formula *formula) {
    return formula->kind == FORMULA_BELOW || formula->kind == FORMULA_ABOVE;
}

size_t cells_add(struct cells *cells, struct formula *formula, bool is_condition) {
    for (size_t i = 0; i < COUNT_OF(cells->replaced); i++)
        formula = formula == cells->replaced[i] ? cells->stand_ins[i] : formula;
    if (formula->search != cells->number) {
        struct cell cell = {.formula = formula};
        bool passes_on = is_condition && is_logic(formula);
        cell.left = formula->left ? cells_add(cells, formula->left, passes_on) : 0;
        cell.right = formula->right ? cells_add(cells, formula->right, passes_on) : 0;
        cell.test = formula->test ? cells_add(cells, formula->test, false) : 0;
        if (formula->kind == FORMULA_DIMENSION) {
            cell.left = cells->dimensions.count;
            LIST_APPEND(cells->arena, &cells->dimensions, formula);
        }
        formula->search = cells->number;
        formula->cell = cells->list.count;
        LIST_APPEND(cells->arena, &cells->list, cell);
    }
    if (!is_condition)
        cells->list.items[formula->cell].is_switch =
            is_test(formula) || formula_is(formula, OPERATOR_FLOOR);
    return formula->cell;
}

static double value_of(const struct cell *cell, const struct cell *all, const double *point) {
    const struct formula *formula = cell->formula;
    switch (formula->kind) {
    case FORMULA_NUMBER: return formula->number;
    case FORMULA_DIMENSION: return point[cell->left];
    case FORMULA_BELOW: return operator_compute(OPERATOR_LESS, all[cell->left].value, 0);
    case FORMULA_ABOVE: return operator_compute(OPERATOR_GREATER, all[cell->left].value, 0);
    case FORMULA_CHOICE: return all[all[cell->test].value != 0 ? cell->left : cell->right].value;
    default:
        return operator_compute(formula->operation, all[cell->left].value, all[cell->right].value);
    }
}

void cells_evaluate(struct cells *cells, const double *point) {
    struct cell *all = cells->list.items;
    for (size_t i = 0; i < cells->list.count; i++)
        all[i].value = value_of(&all[i], all, point);
    cells->work += WORK_OF_VALUE * cells->list.count;
}

static struct interval truth_of(bool may_fail, bool may_hold) {
    return (struct interval){!may_fail, may_hold};
}

/* The operand that a cell with a test stands for, with its sign; NULL while the test is open. */
static const struct cell *side_taken(const struct cell *cell, const struct cell *all,
                                     double *sign) {
    struct interval test = all[cell->test].bounds;
    bool is_true = test.low > 0 || test.high < 0;
    if (!cell->formula->test || (!is_true && test.low != test.high))
        return NULL;
    bool is_size = formula_is(cell->formula, OPERATOR_ABS);
    *sign = is_size && is_true ? -1 : 1;
    return &all[is_size || is_true != formula_is(cell->formula, OPERATOR_MAX) ? cell->left
                                                                              : cell->right];
}

static struct interval bounds_of(const struct cell *cell, const struct cell *all,
                                 const struct box *box) {
    const struct formula *formula = cell->formula;
    if (formula->kind == FORMULA_NUMBER)
        return isfinite(formula->number) ? (struct interval){formula->number, formula->number}
                                         : interval_anything;
    if (formula->kind == FORMULA_DIMENSION)
        return box->sides[cell->left];
    const struct interval *a = &all[cell->left].bounds;
    const struct interval *b = &all[cell->right].bounds;
    double sign = 1;
    const struct cell *side = side_taken(cell, all, &sign);
    if (side)
        return sign > 0 ? side->bounds : (struct interval){-side->bounds.high, -side->bounds.low};
    if (formula_is(formula, OPERATOR_SUBTRACT) &&
        all[cell->left].signature == all[cell->right].signature)
        return (struct interval){0, 0};
    switch (formula->kind) {
    case FORMULA_BELOW: return truth_of(a->high >= 0, a->low < 0);
    case FORMULA_ABOVE: return truth_of(a->low <= 0, a->high > 0);
    case FORMULA_CHOICE: return (struct interval){fmin(a->low, b->low), fmax(a->high, b->high)};
    default: return interval_operate(formula->operation, a, b);
    }
}

/* The model of an operation whose operands have theirs; false if it has none. */
static bool model_operation(struct cells *cells, struct cell *cell) {
    const struct cell *all = cells->list.items;
    double sign = 1;
    const struct cell *side = side_taken(cell, all, &sign);
    if (side) {
        taylor_combine(cells->basis, sign, side->model, 0, side->model, cell->model);
        return true;
    }
    const struct cell *a = &all[cell->left];
    const struct cell *b = &all[cell->right];
    int products = cell->formula->kind != FORMULA_OPERATION
                       ? -1
                       : taylor_operate(cells->basis, cell->formula->operation,
                                        (struct taylor_operand){a->model, a->bounds},
                                        (struct taylor_operand){b->model, b->bounds}, cell->model);
    if (products > 0)
        cells->work += (size_t)products * (cells->basis->products + 4 * cells->basis->count);
    return products >= 0;
}

static void model_cell(struct cells *cells, struct cell *cell) {
    struct interval *bounds = &cell->bounds;
    double radius = (bounds->high - bounds->low) / 2;
    if (!cell->model)
        cell->model = NEW(cells->arena, struct taylor);
    if (radius > 0 && cell->formula->kind != FORMULA_DIMENSION && model_operation(cells, cell) &&
        cell->model->rest < radius) {
        struct interval narrow = taylor_bounds(cells->basis, cell->model);
        /* They miss each other only where a forced switch has left nothing of the box. */
        if (narrow.low <= bounds->high && narrow.high >= bounds->low)
            *bounds =
                (struct interval){fmax(bounds->low, narrow.low), fmin(bounds->high, narrow.high)};
        return;
    }
    taylor_within(cells->basis, *bounds, cell->model);
    if (cell->formula->kind == FORMULA_DIMENSION) {
        cell->model->factors[1 + cell->left] = radius;
        cell->model->rest -= radius;
    }
}

static bool force(struct cell *cell, struct interval *operand, double value) {
    if (value < cell->bounds.low || value > cell->bounds.high)
        return false;
    cell->bounds = (struct interval){value, value};
    if (!is_test(cell->formula))
        *operand = (struct interval){fmax(operand->low, value), fmin(operand->high, value + 1)};
    else if ((cell->formula->kind == FORMULA_ABOVE) == (value != 0))
        operand->low = fmax(operand->low, 0);
    else
        operand->high = fmin(operand->high, 0);
    return true;
}

static const struct taylor_basis *basis_for(struct prover *prover, size_t dimensions,
                                            size_t wanted) {
    size_t order = taylor_order(dimensions, wanted);
    for (size_t i = 0; i < prover->bases.count; i++)
        if (prover->bases.items[i]->dimensions == dimensions &&
            prover->bases.items[i]->order == order)
            return prover->bases.items[i];
    LIST_APPEND(prover->arena, &prover->bases, taylor_basis(prover->arena, dimensions, order));
    return LIST_LAST(&prover->bases);
}

static uint64_t mix(uint64_t bits) {
    bits = (bits ^ (bits >> 31)) * 0x9E3779B97F4A7C15U;
    return (bits ^ (bits >> 29)) * 0xBF58476D1CE4E5B9U;
}

static uint64_t signature_of(const struct cell *cell, const struct cell *all) {
    const struct formula *formula = cell->formula;
    double sign = 1;
    const struct cell *side = formula->test ? side_taken(cell, all, &sign) : NULL;
    if (side && sign > 0)
        return side->signature;
    if (formula->kind != FORMULA_OPERATION)
        return mix(formula->serial);
    bool commutes = formula->operation == OPERATOR_ADD || formula->operation == OPERATOR_MULTIPLY;
    return mix(mix(all[cell->left].signature) + mix(all[cell->right].signature + !commutes) +
               formula->operation);
}

bool cells_bound(struct cells *cells, const struct box *box, size_t order) {
    struct cell *all = cells->list.items;
    cells->basis = order ? basis_for(cells->prover, cells->dimensions.count, order) : NULL;
    cells->work += cells->list.count *
                   (WORK_OF_INTERVAL + (order ? WORK_OF_MONOMIAL * cells->basis->count : 0));
    for (size_t i = 0; i < cells->list.count; i++) {
        struct cell *cell = &all[i];
        cell->bounds = bounds_of(cell, all, box);
        cell->is_needed = false;
        cell->signature = signature_of(cell, all);
        for (size_t k = 0; k < box->forced_count && cell->is_switch; k++)
            if (box->forced[k].cell == i &&
                !force(cell, &all[cell->left].bounds, box->forced[k].value))
                return false;
        if (order)
            model_cell(cells, cell);
    }
    return true;
}

void cells_spread_need(struct cells *cells) {
    struct cell *all = cells->list.items;
    for (size_t i = cells->list.count; i-- > 0;) {
        const struct cell *cell = &all[i];
        double sign = 1;
        if (!cell->is_needed || !cell->formula->left || cell->bounds.low == cell->bounds.high)
            continue;
        const struct cell *side = side_taken(cell, all, &sign);
        all[side ? (size_t)(side - all) : cell->left].is_needed = true;
        all[cell->right].is_needed |= !side && cell->formula->right;
        all[cell->test].is_needed |= !side && cell->formula->test;
    }
}

double formula_value(struct prover *prover, struct formula *formula, const struct answer *answer) {
    if (formula->kind == FORMULA_NUMBER)
        return formula->number;
    struct cells cells = cells_create(prover, arena_create_like(prover->arena));
    size_t result = cells_add(&cells, formula, false);
    double *point = NEW_ARRAY(cells.arena, double, cells.dimensions.count);
    for (size_t i = 0; i < cells.dimensions.count; i++) {
        point[i] = cells.dimensions.items[i]->dimension.usual;
        for (size_t k = 0; k < answer->witness.count; k++)
            if (answer->witness.items[k].dimension == cells.dimensions.items[i])
                point[i] = answer->witness.items[k].value;
    }
    cells_evaluate(&cells, point);
    double value = cells.list.items[result].value;
    arena_destroy(cells.arena);
    return value;
}

struct interval formula_bounds(struct prover *prover, struct formula *formula) {
    struct cells cells = cells_create(prover, arena_create_like(prover->arena));
    size_t result = cells_add(&cells, formula, false);
    size_t count = cells.dimensions.count;
    struct box box = {.sides = NEW_ARRAY(cells.arena, struct interval, count)};
    for (size_t i = 0; i < count; i++)
        box.sides[i] = (struct interval){cells.dimensions.items[i]->dimension.low,
                                         cells.dimensions.items[i]->dimension.high};
    cells_bound(&cells, &box, count > 0 && count <= MOST_DIMENSIONS);
    struct interval bounds = cells.list.items[result].bounds;
    arena_destroy(cells.arena);
    return bounds;
}
