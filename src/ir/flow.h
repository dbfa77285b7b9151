/* Which statement may run after which. A routine is taken to return to all of its callers. */
#ifndef PARTC_IR_FLOW_H
#define PARTC_IR_FLOW_H

#include "ir/program.h"

struct flow {
    /* Statement i leads to targets[first[i]] up to, but without, targets[first[i + 1]]. */
    size_t *first;
    LIST(size_t) targets;
    bool *calls_outside; /* by statement: a call of a routine that is not in the list */
};

/* False after a diagnostic: there are too many ways. */
bool flow_trace(struct context *context, const statement_list *list, struct flow *flow);

#endif
