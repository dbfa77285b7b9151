/* Holds a spindle's speed against the machine's highest. */
#include "pass/sequence/sequencer.h"

bool limit_speed(struct sequencer *pass, struct spindle *spindle) {
    const struct state *wanted = &pass->now.wanted;
    double highest = pass->options.machine->highest_rpm;
    enum speed_mode mode =
        spindle->mode ? spindle->mode : (enum speed_mode)state_choice(wanted, MODAL_SPEED_MODE);
    /* A part's speeds have been held to it, for all values of the parameters. */
    if (highest == 0 || pass->plan->part)
        return true;
    if (spindle->has_cap && expr_is_constant(spindle->cap) && spindle->cap.number > highest &&
        !pass->list)
        spindle->cap = expr_number(highest);
    if (spindle->mode == SPEED_SURFACE && !spindle->has_cap && !state_has(wanted, MODAL_CAP) &&
        !state_has(&pass->now.sent, MODAL_CAP) && pass->variant->words.speed_cap)
        emit_spindle(&pass->out, (struct spindle){.has_cap = true, .cap = expr_number(highest)});
    if (mode == SPEED_SURFACE || !spindle->has_speed || !expr_is_constant(spindle->speed) ||
        spindle->speed.number <= highest)
        return true;
    return diagnose_error(pass->options.context, pass->out.span,
                          "%g rpm is more than the spindle's %g; lower it, and the feed with it",
                          spindle->speed.number, highest);
}
