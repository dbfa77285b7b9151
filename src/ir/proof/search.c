/* Seeks a point where the premises hold and the condition fails, by halving the box. Bounds rule
 * parts of it out, and the condition is proved when none is left. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/tolerance.h"
#include "ir/proof/cells.h"

enum {

    MOST_LIMITS = 24,

    MOST_DECIMALS = 6,

    FEW_SWITCHES = 5,
    HALVINGS_FOR_A_SWITCH = 2
};
/* A condition with no more room than this is likely an identity, and worth a high order. */
static const double tight_room = 0.003;
/* As a share of a dimension. A box that is open at this size lies on the edge of the condition. */
static const double narrowest = 1e-11;
static const double degree_weights[HIGHEST_ORDER + 1] = {0, 1, 4, 16, 64, 256, 256, 256, 256, 256};
static const double least_weight = 0.04; /* of a dimension that seems not to matter */

/* A cell that must have this truth at the point sought. */
struct demand {
    size_t cell;
    bool truth;
};

/* sign * (cell - offset) is at least 0, or above it. */
struct limit_on {
    size_t cell;
    double sign, offset;
    bool is_strict;
};

struct search {
    struct cells cells;
    LIST(struct demand) demands;
    LIST(struct box) boxes;
    struct limit_on limits[MOST_LIMITS]; /* those of the present box */
    size_t limit_count, order;
    struct answer *answer;
};

static const struct cell *cell_at(const struct search *search, size_t index) {
    return &search->cells.list.items[index];
}

static const struct dimension *dimension_at(const struct search *search, size_t index) {
    return &search->cells.dimensions.items[index]->dimension;
}

static void demand(struct search *search, struct formula *formula, bool truth) {
    if (formula_is(formula, OPERATOR_NOT)) {
        demand(search, formula->left, !truth);
    } else if (formula_is(formula, truth ? OPERATOR_AND : OPERATOR_OR)) {
        demand(search, formula->left, truth);
        demand(search, formula->right, truth);
    } else {
        LIST_APPEND(search->cells.arena, &search->demands,
                    (struct demand){cells_add(&search->cells, formula, true), truth});
    }
}

static bool is_test(const struct cell *cell) {
    return cell->formula->kind == FORMULA_BELOW || cell->formula->kind == FORMULA_ABOVE;
}

static struct limit_on limit_of(const struct cell *test, bool truth) {
    return (struct limit_on){test->left, (test->formula->kind == FORMULA_ABOVE) == truth ? 1 : -1,
                             0, truth};
}

static void add_limit(struct search *search, struct limit_on limit) {
    if (search->limit_count < MOST_LIMITS)
        search->limits[search->limit_count++] = limit;
}

static void gather_limits(struct search *search, const struct box *box) {
    search->limit_count = 0;
    for (size_t i = 0; i < search->demands.count; i++) {
        const struct cell *cell = cell_at(search, search->demands.items[i].cell);
        if (is_test(cell))
            add_limit(search, limit_of(cell, search->demands.items[i].truth));
    }
    for (size_t i = 0; i < box->forced_count; i++) {
        const struct cell *cell = cell_at(search, box->forced[i].cell);
        double value = box->forced[i].value;
        add_limit(search, is_test(cell) ? limit_of(cell, value != 0)
                                        : (struct limit_on){cell->left, 1, value, false});
        if (!is_test(cell))
            add_limit(search, (struct limit_on){cell->left, -1, value + 1, true});
    }
}

static bool falls_short(double greatest, bool is_strict) {
    return is_strict ? greatest <= ROUNDING_NOISE : greatest < 0;
}

/* Adds the multiple of another limit that cancels most of the sum's slopes. Where both are met the
 * result is too, and it may plainly not be, even along a slanted edge that no box can follow. */
static bool cancel(const struct search *search, struct limit_on other, struct taylor *sum,
                   bool *is_strict) {
    const struct taylor_basis *basis = search->cells.basis;
    const struct taylor *model = cell_at(search, other.cell)->model;
    double along = 0;
    double square = LEAST_DIVISOR * LEAST_DIVISOR;
    for (size_t i = 1; i < basis->count; i++) {
        along -= sum->factors[i] * other.sign * model->factors[i];
        square += model->factors[i] * model->factors[i];
    }
    double factor = along / square;
    if (!(factor > ACCUMULATED_NOISE))
        return false;
    taylor_combine(basis, 1, sum, factor * other.sign, model, sum);
    sum->factors[0] -= factor * other.sign * other.offset;
    *is_strict |= other.is_strict;
    return falls_short(taylor_bounds(basis, sum).high, *is_strict);
}

static bool is_limit_missed(const struct search *search, struct limit_on limit) {
    const struct cell *cell = cell_at(search, limit.cell);
    double nearest = limit.sign > 0 ? cell->bounds.high : cell->bounds.low;
    if (falls_short(limit.sign * (nearest - limit.offset), limit.is_strict))
        return true;
    for (size_t first = 0; first < search->limit_count && search->cells.basis; first++) {
        struct taylor sum;
        bool is_strict = limit.is_strict;
        taylor_combine(search->cells.basis, limit.sign, cell->model, 0, cell->model, &sum);
        sum.factors[0] -= limit.sign * limit.offset;
        for (size_t i = first; i < search->limit_count; i++)
            if (cancel(search, search->limits[i], &sum, &is_strict))
                return true;
    }
    return false;
}

static bool is_ruled_out(const struct search *search, size_t index, bool truth) {
    const struct cell *cell = cell_at(search, index);
    struct interval bounds = cell->bounds;
    if (truth ? bounds.low == 0 && bounds.high == 0 : bounds.low > 0 || bounds.high < 0)
        return true;
    if (is_test(cell))
        return is_limit_missed(search, limit_of(cell, truth));
    if (formula_is(cell->formula, OPERATOR_NOT))
        return is_ruled_out(search, cell->left, !truth);
    if (formula_is(cell->formula, truth ? OPERATOR_AND : OPERATOR_OR))
        return is_ruled_out(search, cell->left, truth) || is_ruled_out(search, cell->right, truth);
    return formula_is(cell->formula, truth ? OPERATOR_OR : OPERATOR_AND) &&
           is_ruled_out(search, cell->left, truth) && is_ruled_out(search, cell->right, truth);
}

static bool is_empty(struct search *search, const struct box *box, size_t order) {
    if (!cells_bound(&search->cells, box, order))
        return true;
    gather_limits(search, box);
    for (size_t i = 0; i < search->demands.count; i++)
        if (is_ruled_out(search, search->demands.items[i].cell, search->demands.items[i].truth))
            return true;
    for (size_t i = 0; i < search->limit_count && box->forced_count; i++)
        if (is_limit_missed(search, search->limits[i]))
            return true;
    return false;
}

static double on_grid(const struct dimension *dimension, double value) {
    if (dimension->spacing > 0)
        value = number_round(dimension->low + dimension->spacing * round((value - dimension->low) /
                                                                         dimension->spacing),
                             9);
    return fmin(fmax(value, dimension->low), dimension->high);
}

/* An undefined condition fails, but an undefined premise is not met. */
static bool is_sought(struct search *search, const double *point, size_t of_condition) {
    cells_evaluate(&search->cells, point);
    for (size_t i = 0; i < search->demands.count; i++) {
        double value = cell_at(search, search->demands.items[i].cell)->value;
        if (isnan(value) ? i >= of_condition : (value != 0) != search->demands.items[i].truth)
            return false;
    }
    return true;
}

/* Names the point in as few decimals as an operator would type. */
static void note_witness(struct search *search, double *point, size_t of_condition) {
    struct answer *answer = search->answer;
    bool is_real = true;
    answer->witness.count = 0;
    for (size_t i = 0; i < search->cells.dimensions.count; i++) {
        const struct dimension *dimension = dimension_at(search, i);
        double exact = point[i];
        for (int decimals = 0; decimals <= MOST_DECIMALS + 1 && dimension->is_parameter;
             decimals++) {
            point[i] = on_grid(dimension, number_round(exact, decimals));
            if (decimals > MOST_DECIMALS ||
                (fabs(point[i] - exact) <= (dimension->high - dimension->low) / 100 &&
                 is_sought(search, point, of_condition)))
                break;
        }
        is_real &= !dimension->is_opaque;
        LIST_APPEND(search->cells.prover->arena, &answer->witness,
                    (struct coordinate){search->cells.dimensions.items[i], point[i]});
    }
    answer->outcome = is_real ? OUTCOME_REFUTED : OUTCOME_UNKNOWN;
}

/* Tries the middle, and the corner toward which the condition runs out. */
static bool probe(struct search *search, const struct box *box, size_t of_condition) {
    double point[MOST_DIMENSIONS] = {0};
    for (int tries = 0; tries < (search->limit_count ? 2 : 1); tries++) {
        for (size_t i = 0; i < search->cells.dimensions.count; i++) {
            const struct limit_on *limit = search->limits;
            double rise =
                tries ? limit->sign * cell_at(search, limit->cell)->model->factors[1 + i] : 0;
            struct interval side = box->sides[i];
            point[i] = on_grid(dimension_at(search, i), rise > 0   ? side.high
                                                        : rise < 0 ? side.low
                                                                   : (side.low + side.high) / 2);
        }
        if (is_sought(search, point, of_condition)) {
            note_witness(search, point, of_condition);
            return true;
        }
    }
    return false;
}

static struct box *add_box(struct search *search, const struct box *like) {
    size_t count = search->cells.dimensions.count;
    struct box box = *like;
    box.halvings++;
    box.sides = NEW_ARRAY(search->cells.arena, struct interval, count);
    if (like->sides)
        memcpy(box.sides, like->sides, count * sizeof *box.sides);
    LIST_APPEND(search->cells.arena, &search->boxes, box);
    return &LIST_LAST(&search->boxes);
}

/* No box is small enough to be rid of a jump, so it is split by the jump's values: at once if it
 * has few of them, and else now and then. */
static bool split_at_switch(struct search *search, const struct box *box) {
    const struct cell *first = NULL;
    size_t count = 0;
    for (size_t i = 0; i < search->cells.list.count; i++) {
        const struct cell *cell = cell_at(search, i);
        if (cell->is_switch && cell->is_needed && cell->bounds.high - cell->bounds.low == 1) {
            first = first ? first : cell;
            count++;
        }
    }
    if (!first || box->forced_count == MOST_FORCED ||
        (count > FEW_SWITCHES && box->halvings < HALVINGS_FOR_A_SWITCH))
        return false;
    for (int side = 0; side < 2; side++) {
        struct box *half = add_box(search, box);
        half->halvings = 0;
        half->forced[half->forced_count++] =
            (struct forced){(size_t)(first - search->cells.list.items), first->bounds.low + side};
    }
    return true;
}

/* Adds each dimension's share of a model's terms, of which the high ones count more. */
static void share_out(const struct taylor_basis *basis, const struct taylor *model, double amount,
                      double *weights) {
    double total = LEAST_DIVISOR;
    for (size_t i = 1; i < basis->count; i++)
        total += fabs(model->factors[i]) * basis->degree[i] * degree_weights[basis->degree[i]];
    for (size_t i = 1; i < basis->count; i++) {
        double share = amount * fabs(model->factors[i]) * degree_weights[basis->degree[i]] / total;
        for (size_t d = 0; d < basis->dimensions && share > 0; d++)
            weights[d] += share * basis->exponents[i][d];
    }
}

/* The share of a cell's width that its polynomial does not explain. */
static double vagueness(const struct cell *cell) {
    double radius = (cell->bounds.high - cell->bounds.low) / 2;
    return radius > 0 ? fmin(cell->model->rest / radius, 1) : 0;
}

/* Weighs the dimensions that the open tests follow. As far as those are vague, it weighs the ones
 * behind the operations where the vagueness arises. */
static void weigh(const struct search *search, double *weights) {
    const struct taylor_basis *basis = search->cells.basis;
    double blame[MOST_DIMENSIONS] = {0};
    double all_blame = LEAST_DIVISOR;
    double vague = 0;
    for (size_t i = 0; i < search->cells.list.count; i++) {
        const struct cell *cell = cell_at(search, i);
        if (!cell->is_needed || !cell->formula->left || cell->bounds.low == cell->bounds.high)
            continue;
        const struct cell *left = cell_at(search, cell->left);
        const struct cell *right = cell->formula->right ? cell_at(search, cell->right) : left;
        if (is_test(cell)) {
            share_out(basis, left->model, 1 - vagueness(left), weights);
            vague += sqrt(vagueness(left));
        }
        double growth = vagueness(cell) - fmax(vagueness(left), vagueness(right));
        /* A sum only brings to light what its terms have lost. */
        if (growth > 0 && cell->formula->kind == FORMULA_OPERATION &&
            cell->formula->operation > OPERATOR_SUBTRACT) {
            share_out(basis, left->model, growth, blame);
            share_out(basis, right->model, growth, blame);
        }
    }
    for (size_t d = 0; d < basis->dimensions; d++)
        all_blame += blame[d];
    for (size_t d = 0; d < basis->dimensions; d++)
        weights[d] += vague * blame[d] / all_blame;
}

static bool split_in_halves(struct search *search, const struct box *box) {
    double weights[MOST_DIMENSIONS] = {0};
    double best = 0;
    size_t widest = 0;
    weigh(search, weights);
    for (size_t i = 0; i < search->cells.dimensions.count; i++) {
        const struct dimension *dimension = dimension_at(search, i);
        double share =
            (box->sides[i].high - box->sides[i].low) / (dimension->high - dimension->low);
        double score = share < narrowest ? 0 : sqrt(share) * (least_weight + weights[i]);
        widest = score > best ? i : widest;
        best = fmax(best, score);
    }
    if (best == 0)
        return false;
    const struct dimension *dimension = dimension_at(search, widest);
    struct interval side = box->sides[widest];
    double middle = on_grid(dimension, (side.low + side.high) / 2 - dimension->spacing / 4);
    add_box(search, box)->sides[widest].high = middle;
    add_box(search, box)->sides[widest].low = on_grid(dimension, middle + dimension->spacing);
    return true;
}

/* Only a plain comparison is likely to be an identity. */
static bool is_tight(const struct search *search, size_t of_condition) {
    return of_condition == 1 && is_test(cell_at(search, search->demands.items[0].cell)) &&
           fabs(cell_at(search, search->limits[0].cell)->value) < tight_room;
}

/* Wide boxes come first, so that a witness lies well inside what it refutes. */
static void run(struct search *search, size_t of_condition, size_t most_work) {
    struct box *whole = add_box(search, &(struct box){0});
    bool is_unbounded = false;
    for (size_t i = 0; i < search->cells.dimensions.count; i++) {
        whole->sides[i] =
            (struct interval){dimension_at(search, i)->low, dimension_at(search, i)->high};
        is_unbounded |= whole->sides[i].high >= interval_anything.high;
    }
    bool is_open = false;
    search->answer->outcome = OUTCOME_UNKNOWN;
    for (size_t next = 0; next < search->boxes.count; next++) {
        struct box box = search->boxes.items[next];
        if (is_empty(search, &box, 0))
            continue;
        if (is_unbounded || search->cells.dimensions.count > MOST_DIMENSIONS)
            return;
        if (is_empty(search, &box, search->order))
            continue;
        if (probe(search, &box, of_condition) || search->cells.work > most_work)
            return;
        if (next == 0 && is_tight(search, of_condition))
            search->order = HIGHEST_ORDER;
        for (size_t i = 0; i < search->demands.count; i++)
            search->cells.list.items[search->demands.items[i].cell].is_needed = true;
        cells_spread_need(&search->cells);
        if (!split_at_switch(search, &box) && !split_in_halves(search, &box))
            is_open = true;
    }
    search->answer->outcome = is_open ? OUTCOME_UNKNOWN : OUTCOME_PROVED;
}

size_t search_box(struct cells cells, const struct question *question, size_t order,
                  size_t most_work, struct answer *answer) {
    struct search search = {cells, .order = order, .answer = answer};
    demand(&search, question->condition, false);
    size_t of_condition = search.demands.count;
    for (size_t i = 0; i < question->premises.count; i++)
        demand(&search, question->premises.items[i], true);
    answer->witness.count = 0;
    run(&search, of_condition, most_work);
    return search.cells.work;
}
