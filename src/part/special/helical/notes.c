/* A cam table holds one stroke, so its comments say what the operator must set for the rest. */
#include "base/number.h"
#include "part/special/helical/helical.h"

static void state_tooling(struct builder *builder) {
    const struct common_settings *common = &builder->common;
    if (common->tool.given)
        emit_comment(builder->out,
                     program_format(builder->program, N_("tool %g"), common->tool.value.number));
    if (common->rpm.given)
        emit_comment(builder->out, program_format(builder->program, N_("tool speed %g rpm"),
                                                  common->rpm.value.number));
    if (common->coolant.choice)
        emit_comment(builder->out, "coolant on");
}

void helical_state_settings(struct builder *builder, const struct helical_design *design,
                            const struct cam *cam) {
    struct emitter *out = builder->out;
    state_tooling(builder);
    emit_comment(out, program_format(builder->program,
                                     N_("diameter %g, work from Z%g to Z%g, run-in %g, run-out %g"),
                                     2 * cam->radius, number_round(cam->from, 4),
                                     number_round(cam->to, 4), design->run_in, design->run_out));
    if (helical_lags(design) && design->compensates)
        emit_comment(out, program_format(builder->program,
                                         N_("lag compensated for gain %g/s and feed-forward %g"),
                                         design->spindle.gain, design->spindle.feedforward));
    else
        emit_comment(out, "lag not compensated");
    if (design->starts.number > 1)
        emit_comment(out, program_format(builder->program, N_("%g starts: index C by %.7g degrees"),
                                         design->starts.number, 360 / design->starts.number));
    if (design->passes.number > 1 || design->infeed.number > 0)
        emit_comment(out,
                     program_format(builder->program, N_("passes: %g, infeed %g in X for each"),
                                    design->passes.number, design->infeed.number));
    emit_comment(out, program_format(builder->program,
                                     N_("retract %g in X off the surface before each return"),
                                     design->retract.number));
    emit_comment(out, "use the same speed on every pass, with the feed override at 100 percent");
}
