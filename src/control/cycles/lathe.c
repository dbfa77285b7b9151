/* A lathe's passes, threading cycles and grooving cycles: what their values must be. A program that
 * runs gets their moves, and one that is translated the cycles themselves. */
#include <math.h>

#include "control/cycles/slots.h"
#include "ir/expr/linear.h"
#include "machine/tool.h"

static void send_cycle(struct decoder *decoder, const struct cycle *cycle) {
    if (decoder->options.runs)
        cycle_moves(&decoder->out, cycle, false);
    else
        emit(&decoder->out, (struct statement){.kind = STATEMENT_CYCLE, .cycle = cycle});
}

/* Whether it is known to be 0 or less. */
static bool is_nothing(expr value) {
    return !value.node && !(value.number > 0);
}

static void drop_signs(struct cycle *cycle, const enum slot *slots, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!cycle->value[slots[i]].node)
            cycle->value[slots[i]].number = fabs(cycle->value[slots[i]].number);
}

static double whole_variant(struct decoder *decoder, struct cycle *cycle) {
    double variant = decoder_constant(decoder, cycle->value[SLOT_VARIANT]);
    cycle->value[SLOT_VARIANT] = expr_number(variant);
    return variant == floor(variant) ? variant : -1;
}

static void check_box_thread(struct decoder *decoder, struct cycle *cycle) {
    static const enum slot sizes[] = {SLOT_HEIGHT,    SLOT_FIRST_CUT, SLOT_LEAST_CUT,
                                      SLOT_ALLOWANCE, SLOT_FINISHES,  SLOT_ANGLE};
    const expr *value = cycle->value;
    drop_signs(cycle, sizes, COUNT_OF(sizes));
    if (is_nothing(value[SLOT_FIRST_CUT]) ||
        is_nothing(expr_subtract(value[SLOT_HEIGHT], value[SLOT_ALLOWANCE])))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this thread's first cut, and its height less the allowance, must be above "
                       "0; correct them");
    if (decoder->options.judges && value[SLOT_ANGLE].number != 0 &&
        !template_takes_angle(decoder->variant, value[SLOT_ANGLE].number))
        diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                         "this cycle takes only these angles of the tool: %s; choose one of them",
                         decoder->variant->cycles.thread_angles);
}

static void check_line_thread(struct decoder *decoder, struct cycle *cycle) {
    static const enum slot sizes[] = {SLOT_RUN_OUT_Z};
    expr *value = cycle->value;
    drop_signs(cycle, sizes, COUNT_OF(sizes));
    whole_variant(decoder, cycle);
    value[SLOT_DEGRESSION] = expr_number(decoder_constant(decoder, value[SLOT_DEGRESSION]));
    value[SLOT_END_X] = expr_number(0);
    if (is_nothing(value[SLOT_FIRST_CUT]) || is_nothing(value[SLOT_HEIGHT]) ||
        expr_is(value[SLOT_CREST], 0))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this thread needs an I that is not 0, and J and K above 0; correct them");
}

static void check_counted_thread(struct decoder *decoder, struct cycle *cycle) {
    static const enum slot sizes[] = {SLOT_LEAD,      SLOT_HEIGHT, SLOT_ALLOWANCE, SLOT_RUN_IN,
                                      SLOT_RUN_OUT_Z, SLOT_PASSES, SLOT_FINISHES};
    expr *value = cycle->value;
    drop_signs(cycle, sizes, COUNT_OF(sizes));
    double variant = whole_variant(decoder, cycle);
    double size = decoder_constant(decoder, value[SLOT_SIZE]);
    value[SLOT_ANGLE] = expr_number(decoder_constant(decoder, value[SLOT_ANGLE]));
    value[SLOT_SIZE] = expr_number(0);
    if (expr_is(value[SLOT_LEAD], 0))
        value[SLOT_LEAD] = expr_number(coarse_pitch(size));
    expr length = expr_abs(expr_cancelled(expr_subtract(value[SLOT_END_Z], value[SLOT_START_Z])));
    expr rise = expr_abs(expr_cancelled(expr_subtract(value[SLOT_END_X], value[SLOT_START_X])));
    const char *fault =
        expr_is(value[SLOT_LEAD], 0)
            ? N_("this thread has neither a lead nor a metric size from 3 to 60; give the lead")
        : variant < 1 || variant > 4
            ? N_("this thread's type of machining is not from 1 to 4; correct it")
        : is_nothing(value[SLOT_PASSES]) ||
                is_nothing(expr_subtract(value[SLOT_HEIGHT], value[SLOT_ALLOWANCE]))
            ? N_("this thread's count of passes, and its depth less the allowance, must be above "
                 "0; correct them")
        : is_nothing(expr_subtract(length, rise))
            ? N_("a thread that runs further along X than along Z is not followed; write its moves")
            : NULL;
    if (fault)
        diagnose_error(decoder->context, decoder_fault(decoder, NULL), "%s", _(fault));
}

static void check_groove(struct decoder *decoder, struct slots *slots) {
    static const enum slot sizes[] = {SLOT_STEP_X, SLOT_STEP_Z, SLOT_BACK_OFF};
    if (!slots_have(slots, SLOT_BACK_OFF))
        slots->cycle.value[SLOT_BACK_OFF] = expr_number(decoder->variant->cycles.peck_gap);
    drop_signs(&slots->cycle, sizes, COUNT_OF(sizes));
}

const struct tool_data *decoder_tool_data(const struct decoder *decoder) {
    expr number = decoder->modal.memory[MEMORY_TOOL];
    return decoder_holds(decoder, MEMORY_TOOL) && !number.node
               ? tool_find(decoder->options.tools, (long)number.number)
               : NULL;
}

static void take_blade(struct decoder *decoder, struct cycle *cycle) {
    const struct tool_data *tool = decoder_tool_data(decoder);
    if (tool_has(tool, TOOL_BLADE))
        cycle->value[SLOT_BLADE] = expr_number(tool->value[TOOL_BLADE]);
    else if (decoder->options.needs_tools)
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this cycle's moves depend on the blade's width, which only the control "
                       "knows; give it in a comment such as 'T4 blade 3', or with --tools");
    else if (decoder->options.runs)
        diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                         "only the control knows the blade's width, so this groove is shown as its "
                         "outline; give it in a comment such as 'T4 blade 3', or with --tools");
}

static void check_shaped_groove(struct decoder *decoder, struct cycle *cycle) {
    static const enum slot sizes[] = {SLOT_WIDTH, SLOT_DEPTH, SLOT_STEP_X, SLOT_ALLOWANCE_X,
                                      SLOT_ALLOWANCE_Z};
    expr *value = cycle->value;
    drop_signs(cycle, sizes, COUNT_OF(sizes));
    double variant = whole_variant(decoder, cycle);
    double type = variant > GROOVE_CHAMFER_LEGS ? variant - GROOVE_CHAMFER_LEGS : variant;
    for (enum slot slot = SLOT_RIM; slot <= SLOT_SECOND_CORNER; slot++)
        value[slot] = expr_number(decoder_constant(decoder, value[slot]));
    take_blade(decoder, cycle);
    const char *fault =
        type < 1 || type > 8
            ? N_("this groove's type of machining is not from 1 to 8, or from 11 to 18; correct it")
        : ((int)type - 1) & GROOVE_ON_FACE ||
                fmod(decoder_constant(decoder, value[SLOT_SLOPE]), 180) != 0
            ? N_("this cycle is followed only for a groove in a cylinder; write the moves of one "
                 "in a face or a cone")
        : is_nothing(value[SLOT_WIDTH]) || is_nothing(value[SLOT_DEPTH])
            ? N_("this groove's width and depth must be above 0; correct them")
        : !(fabs(value[SLOT_ANGLE].number) < 90 && fabs(value[SLOT_SECOND_ANGLE].number) < 90)
            ? N_("a flank's angle must be under 90 degrees; correct it")
        : is_nothing(expr_offset(expr_subtract(value[SLOT_WIDTH], value[SLOT_BLADE]), SAME_PLACE))
            ? N_("the blade is wider than the groove; take a narrower one")
            : NULL;
    if (fault)
        diagnose_error(decoder->context, decoder_fault(decoder, NULL), "%s", _(fault));
}

void decoder_lathe_cycle(struct decoder *decoder, enum meaning meaning) {
    struct slots slots;
    if (!decoder_slots(decoder, meaning, decoder->chosen[GROUP_SPECIAL].word, &slots))
        return;
    switch (slots.cycle.form) {
    case CYCLE_BOX_THREAD: check_box_thread(decoder, &slots.cycle); break;
    case CYCLE_LINE_THREAD: check_line_thread(decoder, &slots.cycle); break;
    case CYCLE_COUNTED_THREAD: check_counted_thread(decoder, &slots.cycle); break;
    case CYCLE_SHAPED_GROOVE: check_shaped_groove(decoder, &slots.cycle); break;
    default: check_groove(decoder, &slots); break;
    }
    if (!decoder->out.failed)
        send_cycle(decoder, &slots.cycle);
}

/* Fanuc makes the pass again in a block that holds nothing but F, S or an M code. */
static bool repeats_pass(const struct decoder *decoder) {
    const uint32_t mere_switches = 1U << GROUP_TURN | 1U << GROUP_MIST | 1U << GROUP_COOLANT;
    const struct gathered *block = &decoder->block;
    return decoder->variant->cycles.pass_repeats && !(block->groups & ~mere_switches) &&
           !block->native && !block->place['T' - '@'] && decoder_holds(decoder, MEMORY_PASS_X);
}

void decoder_pass(struct decoder *decoder, enum meaning motion) {
    if (!decoder_has_any(decoder, "XZUWRIK")) {
        if (!repeats_pass(decoder))
            return;
        diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                         "the pass is still modal, so this block makes it again; give G00 first");
    }
    struct slots slots;
    if (decoder_slots(decoder, motion, NULL, &slots))
        send_cycle(decoder, &slots.cycle);
}
