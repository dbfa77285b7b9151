/* A running program's variables, and the values of its expressions. */
#ifndef PARTC_CONTROL_STORE_H
#define PARTC_CONTROL_STORE_H

#include <math.h>

#include "control/dialect.h"
#include "control/modal.h"
#include "ir/program.h"

typedef LIST(double) value_list;

struct numbered_slot {
    long number;
    size_t slot;
};

/* A variable's slot is its index in the pool. One that is only ever reached by a computed number
 * gets a slot after those. NaN stands for no value. */
struct store {
    struct context *context;
    const struct program *program;
    const struct dialect *dialect;
    const struct modal *modal;
    bool *left_to_machine; /* as in execute_options */
    bool warns, doubts;

    value_list values;
    LIST(bool) warned;
    LIST(size_t) locals;
    LIST(struct numbered_slot) numbered; /* in order of number */
    size_t pool_count;

    struct span span;       /* of the statement in hand */
    bool failed;            /* a fault has been reported; stays set until the caller clears it */
    bool has_left_variable; /* to the machine */
    bool in_macro;          /* whose unset locals are arguments that were left out */
    size_t work;            /* statements executed, with long expressions counted as several */
    size_t live_reads;      /* of system variables, which change with no assignment */
};

/* Gives slots to the variables that the pool has gained. */
void store_grow(struct store *store);
double store_compute(struct store *store, const struct node *node);

/* 0 after a fault. A variable with no value counts as 0. */
static inline double store_value(struct store *store, expr value) {
    return value.node ? store_compute(store, value.node) : value.number;
}

/* The same, but NaN for a plain copy of a vacant variable. */
double store_copy(struct store *store, expr value);
/* The slot that an assignment to `place` writes; SIZE_MAX if it is left to the machine. False
 * after a fault. */
bool store_place(struct store *store, expr place, size_t *slot);
/* These give SIZE_MAX for a system variable, and for one that has no slot. */
size_t store_slot(struct store *store, const struct node *node);
size_t store_slot_of_number(const struct store *store, long number);
/* The variable of that number; 0 if it has no value. */
double store_numbered(struct store *store, long number);
/* Does nothing if the program never names that variable. */
void store_set_numbered(struct store *store, long number, double value);

#endif
