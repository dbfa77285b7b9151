/* The one question: does a condition hold wherever the program can get to this place? That is over
 * the box of the parameters' ranges and the turns of the enclosing loops, less what its branches
 * and alarms exclude. A `param` with no range counts at its written value. */
#ifndef PARTC_IR_PROOF_HOLDS_H
#define PARTC_IR_PROOF_HOLDS_H

#include "base/context.h"
#include "ir/expr/interval.h"
#include "ir/program.h"

enum outcome { OUTCOME_PROVED, OUTCOME_REFUTED, OUTCOME_UNKNOWN };

/* A brief effort suits a question whose answer only makes the program shorter. */
enum effort { EFFORT_BRIEF, EFFORT_FULL };

struct answer {
    enum outcome outcome;
    enum effort effort;
    /* Of a refutation: where the condition is false or undefined. Read it with facts_value. */
    LIST(struct coordinate {
        const struct formula *dimension;
        double value;
    })
    witness;
};

/* Keeps the answers, and counts the work against the limit `proof`. */
struct prover *prover_create(const struct context *context);

/* What is known at one place of a program. It learns from the statements that lead there. */
struct facts *facts_create(struct prover *prover, const struct program *program);
void facts_follow(struct facts *facts, const struct statement *statement);
/* A copy that stays as it is now. */
struct facts *facts_keep(struct facts *facts);

/* Lets the variable take all values between two others, as a curve's parameter does. */
void facts_let_range(struct facts *facts, const struct variable *variable, expr from, expr to);
/* The same for the counter of a loop: from, from + step, and so on for at most `turns` values. */
void facts_let_count(struct facts *facts, const struct variable *variable, expr from, expr step,
                     double turns);
/* The variable has one value that formulas cannot say, such as the result of a search. */
void facts_let_opaque(struct facts *facts, const struct variable *variable, expr from, expr to);
void facts_forget(struct facts *facts, const struct variable *variable);
void facts_assume(struct facts *facts, expr condition);

/* A proof stands to within ROUNDING_NOISE, and takes the condition's roots to be defined. */
const struct answer *holds_with(struct facts *facts, expr condition, enum effort effort);

static inline const struct answer *holds(struct facts *facts, expr condition) {
    return holds_with(facts, condition, EFFORT_FULL);
}

static inline bool is_soon_proved(struct facts *facts, expr condition) {
    return holds_with(facts, condition, EFFORT_BRIEF)->outcome == OUTCOME_PROVED;
}

/* Of the limit `proof`, in its units. */
size_t facts_work_left(const struct facts *facts);

/* A value at the place of a refutation. */
double facts_value(struct facts *facts, const struct answer *refutation, expr value);
/* Bounds that take no search, and so may be wide. */
struct interval facts_bounds(struct facts *facts, expr value);
/* Whether the value is the same for all settings and turns, by its form. */
bool facts_is_constant(struct facts *facts, expr value);

/* Raises `*found`, which the value reaches somewhere, to the greatest that it may reach. Proved if
 * the value never passes that by more than `within`, plus `share` of its size; refuted if it is
 * undefined. */
const struct answer *facts_greatest(struct facts *facts, expr value, double within, double share,
                                    double *found);

#endif
