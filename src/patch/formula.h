/* A value in a macro, as the patcher writes it: a number, plus multiples of expressions that stand
 * in the program. Each of those is a variable whose name is its text. */
#ifndef PARTC_PATCH_FORMULA_H
#define PARTC_PATCH_FORMULA_H

#include "base/buffer.h"
#include "control/dialect.h"

enum { MOST_SUMMANDS = 8 };

struct formula {
    double constant;
    struct summand {
        const struct variable *text;
        double factor;
    } summands[MOST_SUMMANDS];
    size_t count;
};

/* `value` times `scale`, rounded as it will be written. False if it has no such form. */
bool formula_of(expr value, double scale, struct formula *formula);
/* Whether it is one of those expressions and nothing more. */
bool formula_is_bare(const struct formula *formula);
/* Without outer brackets. */
void formula_write(const struct formula *formula, const struct dialect *dialect,
                   struct buffer *out);

#endif
