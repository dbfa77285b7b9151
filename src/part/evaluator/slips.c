/* Settings that a control would take, but that no one means: a number in the wrong unit, a cut with
 * no spindle, a feed that the axis cannot follow. */
#include <math.h>

#include "base/spelling.h"
#include "part/evaluator/evaluation.h"

/* In mm/min. */
enum { FASTEST_USUAL_THREAD = 10000 };

/* Beyond these, in mm, minutes and seconds, a value was more likely meant for another unit. */
static const struct {
    const char *name;
    double least, most;
    const char *advice;
} usual[] = {
    {"feed", 1, INFINITY, N_("feed counts per minute; for a feed per turn, write feed_rev")},
    {"feed_rev", 0, 10, N_("feed_rev counts per turn; for a feed per minute, write feed")},
    {"speed", 0, 1800, N_("speed is the surface speed; for turns per minute, write rpm")},
    {"dwell", 0, 99, N_("dwell counts seconds, and not milliseconds")},
    {"pitch", 0, 100, N_("pitch is a length; for 20 threads to the inch, write pitch = 1inch/20")},
};

void slips_check_settings(struct builder *builder, struct setting_group group) {
    for (const struct setting_row *row = group.rows; row && row->name; row++) {
        const struct setting *setting = setting_in(group.settings, row);
        for (size_t i = 0; i < COUNT_OF(usual) && setting->given; i++) {
            if (!same_word(row->name, usual[i].name))
                continue;
            double value = builder_as_written(builder, setting->value);
            double unit = builder->evaluation->decisions->inch ? setting_inch_factor(row) : 1;
            if (value > 0 && (value < usual[i].least || value > usual[i].most))
                diagnose_warning(builder->context, setting->span, "%s = %g looks like a slip: %s",
                                 row->name, value / unit, _(usual[i].advice));
        }
    }
}

static void check_spindle(struct builder *builder) {
    const struct state *state = &builder->evaluation->modal;
    struct operation *operation = builder->operation;
    bool is_stopped = !state_disputes(state, MODAL_TURN) && !state_turns(state);
    /* A broach does not turn, and a grinder's wheel is started by codes of its own. */
    if (operation->makes == DESIGN_HELICAL || operation->makes == DESIGN_FLUTE ||
        state_disputes(state, MODAL_SPEED) || (!is_stopped && state_has(state, MODAL_SPEED)))
        return;
    diagnose_warning(builder->context, operation->span,
                     is_stopped ? N_("this cuts with the spindle stopped; give rpm")
                                : N_("this cuts at whatever speed the spindle last had; give rpm"));
}

void slips_follow(struct builder *builder, const struct statement *statement) {
    if (builder->operation &&
        (statement->kind == STATEMENT_HOLE || statement->kind == STATEMENT_CYCLE ||
         statement->kind == STATEMENT_CURVE ||
         (statement->kind == STATEMENT_MOVE && statement->move.motion != MOTION_RAPID)))
        check_spindle(builder);
}

/* The feed follows the spindle, so the control cannot slow it down without spoiling the thread. */
bool builder_check_lead(struct builder *builder, expr lead) {
    const struct setting *rpm = &builder->common.rpm;
    const struct state *state = &builder->evaluation->modal;
    struct span span = rpm->given ? rpm->span : builder->operation->span;
    double rapid = builder->machine->axes[AXIS_Z].rapid;
    if (!rpm->given && !state_knows(state, MODAL_SPEED))
        return true;
    expr rate = expr_multiply(lead, rpm->given ? rpm->value : state->value[MODAL_SPEED]);
    double fastest = builder_greatest(builder, rate);
    if (rapid == 0 && fastest > FASTEST_USUAL_THREAD)
        diagnose_warning(builder->context, span,
                         "this thread needs Z to move at %g mm/min, which few machines can; lower "
                         "rpm, or give the axis' rapid in a machine file",
                         fastest);
    if (rapid > 0 && fastest > rapid)
        return diagnose_error(builder->context, span,
                              "this thread needs Z to move at %g mm/min, and its rapid is %g; at "
                              "this lead, rpm can be at most %g",
                              fastest, rapid, floor(rapid / builder_greatest(builder, lead)));
    return rapid == 0 || builder_require(builder, span, expr_at_most(rate, expr_number(rapid)),
                                         N_("the thread is too fast for Z; lower rpm"));
}
