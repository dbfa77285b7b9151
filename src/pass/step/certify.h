/* Rehearsals propose a loop, and these prove it for the values between the instances. They all rest
 * on bounds of how the curve bends: see docs/proofs.md. */
#ifndef PARTC_PASS_STEP_CERTIFY_H
#define PARTC_PASS_STEP_CERTIFY_H

#include "ir/proof/holds.h"
#include "pass/step/stepper.h"

/* By what factor at least `count` equal steps must be raised to keep within `allowed`: 1 if they
 * are proved to, and NaN if nothing is known. `refutation` may be NULL; else it gets one, or NULL.
 */
double step_certify_equal(const struct stepper *stepper, const struct loop_plan *plan, expr count,
                          double allowed, const struct answer **refutation);
/* Whether equal steps can be proved at all: the curve has no kink, and for arcs no switch. */
bool step_is_smooth(const struct stepper *stepper, bool for_arcs);
/* Whether each of `count` equal steps sags to this side, by at least `sag`. */
bool step_certify_bend(const struct stepper *stepper, int bend, double count, double sag);
/* Whether the condition, which may use the curve's parameter, holds all along the curve. */
bool step_holds(const struct stepper *stepper, expr condition);

/* What a loop that tests its steps needs, so that nothing hides from its probes. */
struct probe_limits {
    bool needs_scan;        /* a kink or cusp may lie anywhere */
    bool has_moving_joints; /* where its bend jumps */
    double gap;             /* the widest between two probes, as a share of the range */
};

struct probe_limits step_probe_limits(const struct stepper *stepper, const struct loop_plan *plan);

/* The curve as it is at a refutation, which becomes a sample for the self-check too. False after a
 * diagnostic. */
bool step_instance_at(const struct stepper *stepper, const struct answer *refutation,
                      struct curve_instance *instance);

/* Tell the operation what came of it. */
void step_note_guard(const struct stepper *stepper);
void step_rest_on_samples(const struct stepper *stepper);

#endif
