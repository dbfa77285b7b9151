/* The cycles that rough and finish a contour. The caller runs the contour's blocks. */
#include <math.h>
#include <string.h>

#include "control/decoder/decoder.h"

static expr take_length(struct decoder *decoder, char letter) {
    return decoder_length(decoder, decoder_take(decoder, letter));
}

/* An allowance in X is written as X is: as a diameter, as a rule. */
static expr take_allowance_x(struct decoder *decoder, const char *letters) {
    return decoder_coordinate(decoder, decoder_take_any(decoder, letters), AXIS_X, false);
}

static void take_block_numbers(struct decoder *decoder, struct cycle_contour *contour) {
    const struct word *first = decoder_need(decoder, 'P');
    const struct word *last = decoder_need(decoder, 'Q');
    if (first && last) {
        contour->first.number = first->value;
        contour->last.number = last->value;
    }
}

/* G71 U R, G72 W R or G73 U W R: the first of two blocks, or the start of the only one. */
static void take_cuts(struct decoder *decoder, enum rough_kind kind) {
    if (kind != ROUGH_PATTERN) {
        decoder_remember_length(decoder, MEMORY_DEPTH,
                                decoder_take(decoder, kind == ROUGH_TURNING ? 'U' : 'W'));
        decoder_remember_length(decoder, MEMORY_RETRACT, decoder_take(decoder, 'R'));
        return;
    }
    decoder_remember_length(decoder, MEMORY_RELIEF_X, decoder_take(decoder, 'U'));
    decoder_remember_length(decoder, MEMORY_RELIEF_Z, decoder_take(decoder, 'W'));
    if (decoder_peek(decoder, 'R'))
        decoder_remember(decoder, MEMORY_PASSES, decoder_take(decoder, 'R')->value);
}

static void recall_cuts(struct decoder *decoder, struct rough *rough) {
    if (rough->kind == ROUGH_PATTERN) {
        rough->relief_x = decoder_memory(decoder, MEMORY_RELIEF_X);
        rough->relief_z = decoder_memory(decoder, MEMORY_RELIEF_Z);
        rough->passes = decoder_memory(decoder, MEMORY_PASSES);
        return;
    }
    rough->depth = decoder_memory(decoder, MEMORY_DEPTH);
    rough->retract = expr_number(decoder->variant->cycles.peck_gap);
    decoder_recall(decoder, MEMORY_RETRACT, &rough->retract);
}

/* A Haas has one block, with D for the depth or the passes, and I and K for the relief. */
static void take_cuts_by_d(struct decoder *decoder, enum rough_kind kind) {
    const struct word *word = decoder_take(decoder, 'D');
    if (kind == ROUGH_PATTERN) {
        decoder_remember(decoder, MEMORY_PASSES, word->value);
        decoder_remember(decoder, MEMORY_RELIEF_X, take_length(decoder, 'I'));
        decoder_remember(decoder, MEMORY_RELIEF_Z, take_length(decoder, 'K'));
    } else {
        decoder_remember(decoder, MEMORY_DEPTH, decoder_fine_length(decoder, word));
        while (decoder_take_any(decoder, "IK"))
            diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                             "I and K are taken to change only the passes, not the stock that is "
                             "left; check that this is meant");
    }
}

static void rough_by_blocks(struct decoder *decoder, struct cycle_contour *contour) {
    struct rough *rough = &contour->rough;
    bool in_one_block =
        decoder->variant->cycles.roughing == ROUGH_ONE_BLOCK &&
        (decoder_has_any(decoder, "RXZE") ||
         !decoder_holds(decoder, rough->kind == ROUGH_PATTERN ? MEMORY_PASSES : MEMORY_DEPTH));
    if (!decoder_has_any(decoder, "PQ")) {
        take_cuts(decoder, rough->kind);
        contour->use = CONTOUR_NONE;
        return;
    }
    take_block_numbers(decoder, contour);
    if (in_one_block)
        take_cuts(decoder, rough->kind);
    else if (decoder_peek(decoder, 'D'))
        take_cuts_by_d(decoder, rough->kind);
    recall_cuts(decoder, rough);
    if (in_one_block)
        decoder_forget_range(decoder, MEMORY_DEPTH, MEMORY_PASSES);
    rough->allowance_x = take_allowance_x(decoder, in_one_block ? "XE" : "U");
    rough->allowance_z = take_length(decoder, in_one_block ? 'Z' : 'W');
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
    rough->kind = index % 2 ? ROUGH_FACING : ROUGH_TURNING;
    rough->inside = index % 4 >= 2;
    rough->stock_from_contour = true;
    rough->only_finishes = index / 4 == 1;
    if (index / 4 == 2)
        rough->finish_feed =
            decoder_feed_rate(decoder, expr_is(finish_feed, 0) ? rough_feed : finish_feed);
    if (rough->only_finishes)
        rough->allowance_x = rough->allowance_z = rough->distance = expr_number(0);
    expr feed = rough->only_finishes ? finish_feed : rough_feed;
    if (!expr_is(feed, 0))
        emit_feed(&decoder->out, (enum feed_mode)decoder_mode(decoder, MODE_FEED),
                  decoder_feed_rate(decoder, feed));
}

/* CYCLE95(NPP, MID, FALZ, FALX, FAL, FF1, FF2, FF3, VARI, DT, DAM, _VRT) */
static void rough_by_arguments(struct decoder *decoder, struct cycle_contour *contour,
                               const struct word *call) {
    enum {
        DEPTH = 1,
        ALLOWANCE_Z,
        ALLOWANCE_X,
        DISTANCE,
        ROUGH_FEED,
        FINISH_FEED = 7,
        VARIANT,
        RETRACT = 11
    };
    struct rough *rough = &contour->rough;
    name_contour(decoder, contour, call->argument_count ? call->arguments[0].text : NULL);
    rough->depth = decoder_in_millimetres(decoder, decoder_argument(call, DEPTH));
    rough->allowance_z = decoder_in_millimetres(decoder, decoder_argument(call, ALLOWANCE_Z));
    rough->allowance_x = decoder_in_millimetres(decoder, decoder_argument(call, ALLOWANCE_X));
    rough->distance = decoder_in_millimetres(decoder, decoder_argument(call, DISTANCE));
    rough->retract = decoder_in_millimetres(decoder, decoder_argument(call, RETRACT));
    if (expr_is(rough->retract, 0))
        rough->retract = expr_number(1);
    use_variant(decoder, rough, decoder_argument(call, VARIANT), decoder_argument(call, ROUGH_FEED),
                decoder_argument(call, FINISH_FEED));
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
                decoder_parameter(decoder, R_ROUGH_FEED),
                decoder_parameter(decoder, R_FINISH_FEED));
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
    if (call->form == WORD_CALL)
        rough_by_arguments(decoder, contour, call);
    else if (call->form == WORD_KEYWORD)
        rough_by_parameters(decoder, contour);
    else if (decoder->variant->cycles.roughing == ROUGH_SUBROUTINE)
        rough_by_subroutine(decoder, contour);
    else if (meaning == MEANING_FINISH)
        take_block_numbers(decoder, contour);
    else
        rough_by_blocks(decoder, contour);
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
    if (decoder->options.runs || contour->use == CONTOUR_FINISH)
        decoder_lathe_start(decoder);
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

/* What a contour sets holds on after a finishing cut, but not after roughing alone. */
void decoder_leave_contour(struct decoder *decoder, const struct cycle_contour *contour) {
    const struct target *start = &decoder->before_contour.position;
    decoder->out = decoder->at_cycle;
    decoder->in_contour = false;
    if (contour->use == CONTOUR_FINISH) {
        decoder_lathe_move(decoder, MOTION_RAPID,
                           (struct lathe_point){start->value[AXIS_X], start->value[AXIS_Z]});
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
