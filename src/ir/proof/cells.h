/* The formulas of one search, laid out in order, and their values at a point or over a box. */
#ifndef PARTC_IR_PROOF_CELLS_H
#define PARTC_IR_PROOF_CELLS_H

#include "ir/proof/formula.h"
#include "ir/proof/taylor.h"

enum { MOST_FORCED = 12 };

struct cell {
    const struct formula *formula;
    size_t left, right, test; /* a dimension's `left` is its place in the box */
    uint64_t signature;       /* equal for cells that compute the same within the present box */
    bool is_switch;           /* a jump or a kink, on which other values depend */
    bool is_needed;           /* within the present box */
    double value;
    struct interval bounds;
    struct taylor *model;
};

/* A switch that is held at one of its values: the part of the box where it has that one. */
struct forced {
    size_t cell;
    double value;
};

struct box {
    struct interval *sides;
    struct forced forced[MOST_FORCED];
    size_t forced_count;
    size_t halvings; /* since a switch was last forced */
};

struct cells {
    struct prover *prover;
    struct arena *arena;
    size_t number;
    LIST(struct cell) list;
    LIST(const struct formula *) dimensions;
    const struct taylor_basis *basis; /* NULL while the cells have no models */
    size_t work;
    struct formula *replaced[2], *stand_ins[2]; /* which are added in their place */
};

/* Only the latest cells of a prover can be added to. */
struct cells cells_create(struct prover *prover, struct arena *arena);
/* Returns the formula's cell. A `condition` is only asked for its truth. */
size_t cells_add(struct cells *cells, struct formula *formula, bool is_condition);

void cells_evaluate(struct cells *cells, const double *point);
/* By intervals alone if `order` is 0. False if a forced value cannot be had within the box. */
bool cells_bound(struct cells *cells, const struct box *box, size_t order);

/* Marks what the cells that are marked as needed depend on, within the box last bounded. */
void cells_spread_need(struct cells *cells);

/* A value where the dimensions are as in the witness, or else as usual. */
double formula_value(struct prover *prover, struct formula *formula, const struct answer *answer);
struct interval formula_bounds(struct prover *prover, struct formula *formula);

/* search.c */
struct question {
    struct formula *condition;
    LIST(struct formula *) premises;
};

/* Fills in the answer, with Taylor models of at least that order. Returns the work that it took. */
size_t search_box(struct cells cells, const struct question *question, size_t order,
                  size_t most_work, struct answer *answer);

#endif
