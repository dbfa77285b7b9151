/* Whether an operation may leave its passes to one of the control's cycles. */
#include "control/dialect.h"
#include "part/lathe/lathe.h"

/* Out of square, the correction tapers every cylinder, and some of them into hollows. */
const struct template *lathe_template(const struct lathe *lathe, enum cycle_form form) {
    const struct builder *builder = lathe->builder;
    return builder->flat || !squareness_is_true(builder->machine->square)
               ? NULL
               : template_of(&builder->dialect->lathe, form);
}

bool lathe_lists_size(const struct lathe *lathe, expr size) {
    const struct builder *builder = lathe->builder;
    const struct habits *habits = &builder->machine->habits;
    return expr_is_constant(size) && builder->common.tool.given &&
           expr_is_constant(builder->common.tool.value) && !habits->omits_tool_list &&
           !habits->omits_comments;
}

expr lathe_on_grid(const struct lathe *lathe, expr length, enum operator_kind rounding) {
    const double noise = rounding == OPERATOR_CEIL ? -1e-6 : 1e-6; /* in steps */
    double step = lathe->builder->resolution;
    length = builder_settle(lathe->builder, length);
    return length.node
               ? length
               : expr_scale(expr_unary(rounding, expr_number(length.number / step + noise)), step);
}

/* A machine with a coarser step than its control's may count increments in either. */
bool lathe_emit_cycle(const struct lathe *lathe, struct cycle cycle) {
    struct builder *builder = lathe->builder;
    if (!lathe_template(lathe, cycle.form) || !template_for(&builder->dialect->lathe, &cycle) ||
        (builder->dialect->numbers.increments &&
         builder->machine->resolution > dialect_resolution(builder->dialect)))
        return false;
    emit(builder->out, (struct statement){.kind = STATEMENT_CYCLE, .cycle = &cycle});
    return true;
}

struct cycle lathe_cycle(enum cycle_form form, pair start, pair end) {
    return (struct cycle){form,
                          {[SLOT_START_Z] = start.u,
                           [SLOT_START_X] = start.v,
                           [SLOT_END_Z] = end.u,
                           [SLOT_END_X] = end.v}};
}
