/* Taylor models: a polynomial in the box's coordinates, each from -1 to 1, and a bound of the rest.
 * Of order 1 they are affine forms. Unlike intervals they see terms cancel, as in the identities
 * that make two segments tangent for all values. */
#ifndef PARTC_IR_PROOF_TAYLOR_H
#define PARTC_IR_PROOF_TAYLOR_H

#include <stdint.h>

#include "base/arena.h"
#include "ir/expr/interval.h"

enum { MOST_DIMENSIONS = 48, MOST_MONOMIALS = 96, HIGHEST_ORDER = 9 };

/* Monomials by rising degree: 1, then each coordinate, and so on. */
struct taylor_basis {
    size_t dimensions, order, count;
    size_t up_to[HIGHEST_ORDER + 1]; /* how many have at most that degree */
    size_t products;                 /* what one multiplication costs */
    uint8_t exponents[MOST_MONOMIALS][MOST_DIMENSIONS];
    uint8_t degree[MOST_MONOMIALS];
    uint8_t product[MOST_MONOMIALS][MOST_MONOMIALS];
    bool is_even[MOST_MONOMIALS];
};

struct taylor {
    double rest;
    double factors[MOST_MONOMIALS];
};

/* The highest order, up to `wanted`, for which there is room. */
size_t taylor_order(size_t dimensions, size_t wanted);
const struct taylor_basis *taylor_basis(struct arena *arena, size_t dimensions, size_t order);

/* A model that knows only the bounds. */
void taylor_within(const struct taylor_basis *basis, struct interval bounds, struct taylor *result);
/* x * a + y * b. The result may be either operand. */
void taylor_combine(const struct taylor_basis *basis, double x, const struct taylor *a, double y,
                    const struct taylor *b, struct taylor *result);
struct interval taylor_bounds(const struct taylor_basis *basis, const struct taylor *model);

struct taylor_operand {
    const struct taylor *model;
    struct interval bounds;
};

/* Returns the number of multiplications that it took, or -1 if the operation is not smooth there.
 */
int taylor_operate(const struct taylor_basis *basis, enum operator_kind operation,
                   struct taylor_operand left, struct taylor_operand right, struct taylor *result);

#endif
