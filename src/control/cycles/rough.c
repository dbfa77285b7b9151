/* The cycles that rough and finish a contour. The caller runs the contour's blocks. */
#include <math.h>
#include <string.h>

#include "control/cycles/slots.h"
#include "machine/tool.h"

static expr take_length(struct decoder *decoder, char letter) {
    return decoder_length(decoder, decoder_take(decoder, letter));
}

static unsigned rules_of(const struct decoder *decoder, enum cycle_form form) {
    enum hollows_form hollows = decoder->variant->cycles.hollows;
    if (!decoder->options.judges || hollows == HOLLOWS_UNKNOWN)
        return 0;
    return RULE_ONE_WAY | (form == CYCLE_ROUGH_HOLLOWS   ? 0
                           : hollows == HOLLOWS_OWN_FORM ? RULE_NO_HOLLOWS
                                                         : RULE_TYPES);
}

static void rough_by_blocks(struct decoder *decoder, const struct slots *slots,
                            struct cycle_contour *contour) {
    const expr *value = slots->cycle.value;
    struct rough *rough = &contour->rough;
    contour->first.number = value[SLOT_FIRST];
    contour->last.number = value[SLOT_LAST];
    if (contour->use == CONTOUR_FINISH)
        return;
    if (rough->kind == ROUGH_PATTERN) {
        rough->relief_x = value[SLOT_RELIEF_X];
        rough->relief_z = value[SLOT_RELIEF_Z];
        rough->passes = value[SLOT_PASSES];
    } else {
        rough->depth = value[SLOT_DEPTH];
        rough->retract = slots_have(slots, SLOT_RETRACT)
                             ? value[SLOT_RETRACT]
                             : expr_number(decoder->variant->cycles.peck_gap);
        if (slots_have(slots, SLOT_RELIEF_X) || slots_have(slots, SLOT_RELIEF_Z))
            diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                             "I and K are taken to change only the passes, not the stock that is "
                             "left; check that this is meant");
    }
    rough->allowance_x = value[SLOT_ALLOWANCE_X];
    rough->allowance_z = value[SLOT_ALLOWANCE_Z];
    rough->has_hollows = slots->cycle.form == CYCLE_ROUGH_HOLLOWS;
    rough->rules = rules_of(decoder, slots->cycle.form);
    contour->is_skipped = !decoder->variant->cycles.rough_finishes;
}

/* Q names the subroutine, X and Z the corner of the stock, and D what stays all along the contour.
 * A finishing cycle goes from D to E in P passes. */
static void rough_by_subroutine(struct decoder *decoder, struct cycle_contour *contour) {
    struct rough *rough = &contour->rough;
    const struct word *routine = decoder_need(decoder, 'Q');
    contour->in_routine = true;
    contour->routine.number = routine ? routine->value : expr_number(0);
    rough->stays = true;
    rough->distance = take_length(decoder, 'D');
    if (contour->use == CONTOUR_FINISH) {
        const struct word *passes = decoder_take(decoder, 'P');
        contour->use = CONTOUR_ROUGH;
        rough->kind = ROUGH_PATTERN;
        rough->passes = passes ? passes->value : expr_number(1);
        rough->first_distance = rough->distance;
        rough->distance = take_length(decoder, 'E');
    } else {
        rough->depth = decoder_peek(decoder, 'I') ? take_length(decoder, 'I')
                                                  : decoder_in_millimetres(decoder, expr_number(1));
        rough->retract = decoder_peek(decoder, 'R')
                             ? take_length(decoder, 'R')
                             : decoder_in_millimetres(decoder, expr_number(0.5));
    }
    rough->allowance_x = take_length(decoder, 'U');
    rough->allowance_z = take_length(decoder, 'W');
    rough->skips_hollows = decoder->chosen[GROUP_SPECIAL].code->position == 1; /* G71.1 */
    rough->only_hollows = decoder->chosen[GROUP_SPECIAL].code->position == 2;
    struct target corner = decoder_axes(decoder, AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z));
    if (corner.given)
        emit_move(&decoder->out, MOTION_RAPID, corner);
}

/* A name, or two labels as "START:END". */
static void name_contour(struct decoder *decoder, struct cycle_contour *contour, const char *name) {
    struct arena *arena = decoder->context->arena;
    const char *colon = name ? strchr(name, ':') : NULL;
    if (!name) {
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this cycle names no contour; give the subprogram's name in quotes");
    } else if (colon) {
        contour->first.name = arena_copy_text(arena, name, (size_t)(colon - name));
        contour->last.name = colon + 1;
    } else {
        contour->in_routine = true;
        contour->routine.name = name;
    }
}

/* 1 to 4 rough, 5 to 8 finish and 9 to 12 do both. In each four: along Z outside, along X outside,
 * along Z inside, along X inside. */
static void use_variant(struct decoder *decoder, struct rough *rough, expr variant, expr rough_feed,
                        expr finish_feed) {
    double number = fmod(decoder_constant(decoder, variant), 100);
    if (!(number >= 1 && number <= 12)) {
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this cycle's type of machining is not from 1 to 12; correct it");
        return;
    }
    int index = (int)number - 1;
    const struct tool_data *tool = decoder_tool_data(decoder);
    rough->nose = expr_number(tool_has(tool, TOOL_NOSE) ? tool->value[TOOL_NOSE] : 0);
    rough->kind = index & ROUGH_VARIANT_FACING ? ROUGH_FACING : ROUGH_TURNING;
    rough->inside = index & ROUGH_VARIANT_INSIDE;
    rough->stock_from_contour = true;
    rough->only_finishes = index & ROUGH_VARIANT_FINISHING;
    if (index & ROUGH_VARIANT_BOTH)
        rough->finish_feed = expr_is(finish_feed, 0) ? rough_feed : finish_feed;
    if (rough->only_finishes)
        rough->allowance_x = rough->allowance_z = rough->distance = expr_number(0);
    expr feed = rough->only_finishes ? finish_feed : rough_feed;
    if (!expr_is(feed, 0))
        emit_feed(&decoder->out, (enum feed_mode)decoder_mode(decoder, MODE_FEED), feed);
}

static void rough_by_arguments(struct decoder *decoder, const struct slots *slots,
                               struct cycle_contour *contour) {
    const expr *value = slots->cycle.value;
    struct rough *rough = &contour->rough;
    name_contour(decoder, contour, slots->contour);
    rough->depth = value[SLOT_DEPTH];
    rough->allowance_z = value[SLOT_ALLOWANCE_Z];
    rough->allowance_x = value[SLOT_ALLOWANCE_X];
    rough->distance = value[SLOT_ALLOWANCE];
    rough->retract = expr_is(value[SLOT_RETRACT], 0) ? expr_number(1) : value[SLOT_RETRACT];
    rough->plunge_feed = value[SLOT_PLUNGE_FEED];
    rough->dwell = value[SLOT_DWELL];
    rough->chip_length = value[SLOT_STEP_Z];
    use_variant(decoder, rough, value[SLOT_VARIANT], value[SLOT_FEED], value[SLOT_FINISH_FEED]);
}

/* LCYC95, which leaves G0 and G90 in force. */
static void rough_by_parameters(struct decoder *decoder, struct cycle_contour *contour) {
    enum {
        R_VARIANT = 105,
        R_ALLOWANCE = 106,
        R_DEPTH = 108,
        R_RETRACT = 110,
        R_ROUGH_FEED = 111,
        R_FINISH_FEED = 112
    };
    struct rough *rough = &contour->rough;
    name_contour(decoder, contour, decoder->modal.contour_name);
    rough->distance = decoder_in_millimetres(decoder, decoder_parameter(decoder, R_ALLOWANCE));
    rough->depth = decoder_in_millimetres(decoder, decoder_parameter(decoder, R_DEPTH));
    rough->retract = decoder_in_millimetres(decoder, decoder_parameter(decoder, R_RETRACT));
    use_variant(decoder, rough, decoder_parameter(decoder, R_VARIANT),
                decoder_feed_rate(decoder, decoder_parameter(decoder, R_ROUGH_FEED)),
                decoder_feed_rate(decoder, decoder_parameter(decoder, R_FINISH_FEED)));
    decoder_set_mode(decoder, MODE_MOTION, MEANING_RAPID);
    decoder_set_mode(decoder, MODE_INCREMENTAL, false);
}

void decoder_take_contour_name(struct decoder *decoder) {
    const struct word *word = decoder_take_address(decoder, "_CNAME");
    if (word && word->form == WORD_TEXT)
        decoder->modal.contour_name =
            arena_copy_text(decoder->context->arena, word->text, strlen(word->text));
}

void decoder_rough(struct decoder *decoder, enum meaning meaning) {
    struct cycle_contour *contour = &decoder->decoded->contour;
    const struct word *call = decoder->chosen[GROUP_SPECIAL].word;
    *contour =
        (struct cycle_contour){.use = meaning == MEANING_FINISH ? CONTOUR_FINISH : CONTOUR_ROUGH};
    if (meaning != MEANING_FINISH)
        contour->rough.kind = (enum rough_kind)(meaning - MEANING_ROUGH_TURNING);
    struct slots slots;
    if (call->form == WORD_KEYWORD)
        rough_by_parameters(decoder, contour);
    else if (decoder->variant->cycles.roughing == ROUGH_SUBROUTINE)
        rough_by_subroutine(decoder, contour);
    else if (!decoder_slots(decoder, meaning, call, &slots))
        contour->use = CONTOUR_NONE;
    else
        (slots.template->is_call ? rough_by_arguments : rough_by_blocks)(decoder, &slots, contour);
    for (const struct word *word; meaning == MEANING_FINISH && !contour->in_routine &&
                                  (word = decoder_take_any(decoder, "UWD"));)
        diagnose_warning(decoder->context, decoder_span(decoder, word),
                         "a finishing cycle leaves no allowance, so this word is taken to do "
                         "nothing; check that on the machine");
    decoder->at_cycle = decoder->out;
    decoder->is_cycle_skippable = decoder->is_skippable;
}

void decoder_enter_contour(struct decoder *decoder, const struct cycle_contour *contour) {
    decoder->out = decoder->at_cycle;
    if (decoder->options.runs || contour->use == CONTOUR_FINISH) {
        decoder_stands(decoder, AXIS_X);
        decoder_stands(decoder, AXIS_Z);
    }
    decoder->before_contour = decoder->modal;
    decoder->in_contour = true;
    if (contour->rough.stock_from_contour)
        decoder_set_mode(decoder, MODE_MOTION, MEANING_LINE);
    if (contour->use == CONTOUR_ROUGH)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_ROUGH, .rough = &contour->rough});
}

/* The contour's end is exact only where the cycle leaves no allowance. */
static void stay(struct decoder *decoder, const struct rough *rough, const struct target *end) {
    struct target *position = &decoder->modal.position;
    bool is_exact = expr_is(rough->distance, 0) && expr_is(rough->allowance_x, 0) &&
                    expr_is(rough->allowance_z, 0);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (axis == AXIS_Y || rough->kind == (axis == AXIS_X ? ROUGH_TURNING : ROUGH_FACING))
            continue;
        position->value[axis] = end->value[axis];
        position->given &= ~AXIS_BIT(axis) | (is_exact ? end->given : 0);
    }
}

static void return_to(struct decoder *decoder, const struct target *start) {
    const struct target *position = &decoder->modal.position;
    struct move back = {.motion = MOTION_RAPID, .plane = PLANE_ZX};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis += AXIS_Z - AXIS_X)
        if (!target_has(position, axis) || !expr_same(position->value[axis], start->value[axis]))
            target_set(&back.to, axis, start->value[axis]);
    if (back.to.given)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_MOVE, .move = back});
}

/* What a contour sets holds on after a finishing cut, but not after roughing alone. */
void decoder_leave_contour(struct decoder *decoder, const struct cycle_contour *contour) {
    const struct target *start = &decoder->before_contour.position;
    decoder->out = decoder->at_cycle;
    decoder->in_contour = false;
    if (contour->use == CONTOUR_FINISH) {
        return_to(decoder, start);
        decoder_set_mode(decoder, MODE_MOTION, decoder->before_contour.mode[MODE_MOTION]);
        return;
    }
    emit_mark(&decoder->out, STATEMENT_END_ROUGH);
    const struct target end = decoder->modal.position;
    if (!contour->rough.finishes)
        decoder->modal = decoder->before_contour;
    if (contour->rough.stays)
        stay(decoder, &contour->rough, &end);
    if (contour->rough.stock_from_contour)
        decoder_restore_feed(decoder);
}
