/* A derivative takes no notice of jumps and kinks, so a bound of it needs a proof that there are
 * none. They can only lie where abs, min, max, a comparison or a rounding switches. */
#ifndef PARTC_IR_PROOF_SMOOTH_H
#define PARTC_IR_PROOF_SMOOTH_H

#include "ir/proof/holds.h"

enum smoothness {
    SMOOTH_UNPROVED,
    SMOOTH_IN_DIRECTION, /* its pieces meet with one tangent */
    SMOOTH_THROUGHOUT
};

struct smooth_question {
    struct facts *facts;
    const expr *coordinates;
    size_t count;
    const struct variable *parameter;
    expr from, to;
    bool allows_fixed_kinks; /* those whose place depends on nothing, so that every sample has them
                              */
};

enum smoothness prove_smooth(const struct smooth_question *question);

#endif
