/* What the prover reasons about: expressions with every temporary looked through, over the
 * dimensions of a box. Equal formulas are one, and they outlast an attempt at a part, so that an
 * answer can be kept with its question. */
#ifndef PARTC_IR_PROOF_FORMULA_H
#define PARTC_IR_PROOF_FORMULA_H

#include "ir/expr/expr.h"
#include "ir/proof/holds.h"

enum formula_kind {
    FORMULA_NUMBER,
    FORMULA_DIMENSION,
    FORMULA_OPERATION, /* ABS, MIN and MAX have a `test`, which tells on which side they are */
    FORMULA_BELOW,     /* left < 0 */
    FORMULA_ABOVE,     /* left > 0 */
    FORMULA_CHOICE,    /* test ? left : right */
    FORMULA_GIVEN      /* `right`, given the premises `left`: a link of a list */
};

struct dimension {
    const char *name;
    size_t ordinal; /* tells those of one name apart */
    double low, high;
    double spacing; /* of its values from `low` on; 0 if it takes all */
    double usual;
    bool is_parameter;
    /* The program computes it in a way that formulas cannot say, so it may not take every value. */
    bool is_opaque;
};

struct formula {
    enum formula_kind kind;
    enum operator_kind operation;
    struct formula *left, *right, *test;
    double number;
    struct dimension dimension;

    size_t serial, depth;
    struct formula *next_in_bucket;
    size_t search, cell;         /* its place in the search of that number */
    const struct answer *answer; /* of a FORMULA_GIVEN that has been asked */
};

struct prover {
    struct arena *arena;
    struct formula **buckets;
    size_t bucket_count, formula_count, search_count;
    LIST(const struct taylor_basis *) bases;
    size_t work_left;
};

struct formula *formula_number(struct prover *prover, double number);
struct formula *formula_dimension(struct prover *prover, struct dimension dimension);
/* `right` is ignored by a function of one operand. */
struct formula *formula_operation(struct prover *prover, enum operator_kind operation,
                                  struct formula *left, struct formula *right);
struct formula *formula_choice(struct prover *prover, struct formula *test, struct formula *then,
                               struct formula *otherwise);
/* `premises` is NULL for none. */
struct formula *formula_given(struct prover *prover, struct formula *premises,
                              struct formula *condition);

static inline bool formula_is(const struct formula *formula, enum operator_kind operation) {
    return formula->kind == FORMULA_OPERATION && formula->operation == operation;
}

/* question.c */
const struct answer *formula_holds(struct prover *prover, struct formula *premises,
                                   struct formula *condition, enum effort effort);

#endif
