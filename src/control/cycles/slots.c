/* Reads a block by the dialect's template for it. */
#include "control/cycles/slots.h"

#include <limits.h>
#include <math.h>

/* Where a slot's value waits for later blocks; MEMORY_FEED for one that is never kept. */
static enum memory memory_of(enum slot slot) {
    static const enum memory memories[SLOT_COUNT] = {[SLOT_END_X] = MEMORY_PASS_X,
                                                     [SLOT_END_Z] = MEMORY_PASS_Z,
                                                     [SLOT_TAPER] = MEMORY_TAPER,
                                                     [SLOT_DEPTH] = MEMORY_DEPTH,
                                                     [SLOT_RETRACT] = MEMORY_RETRACT,
                                                     [SLOT_BACK_OFF] = MEMORY_GROOVE_RETRACT,
                                                     [SLOT_RELIEF_X] = MEMORY_RELIEF_X,
                                                     [SLOT_RELIEF_Z] = MEMORY_RELIEF_Z,
                                                     [SLOT_PASSES] = MEMORY_PASSES,
                                                     [SLOT_FINISHES] = MEMORY_THREAD_FINISHES,
                                                     [SLOT_PULL_OUT] = MEMORY_THREAD_RUN_OUT_Z,
                                                     [SLOT_RUN_OUT_Z] = MEMORY_THREAD_RUN_OUT_Z,
                                                     [SLOT_RUN_OUT_X] = MEMORY_THREAD_RUN_OUT_X,
                                                     [SLOT_ANGLE] = MEMORY_THREAD_ANGLE,
                                                     [SLOT_LEAST_CUT] = MEMORY_THREAD_LEAST_CUT,
                                                     [SLOT_ALLOWANCE] = MEMORY_THREAD_ALLOWANCE};
    return slot < SLOT_COUNT ? memories[slot] : MEMORY_FEED;
}

static bool is_end(enum slot slot) {
    return slot == SLOT_END_X || slot == SLOT_END_Z;
}

static bool has_default(enum slot slot) {
    return (slot >= SLOT_RETRACT && slot <= SLOT_RELIEF_Z) || slot == SLOT_LEAST_CUT;
}

static bool is_kept(const struct template_word *word) {
    return word->types & TYPE_KEPT && memory_of(word->slot) != MEMORY_FEED;
}

static bool block_has(const struct decoder *decoder, const struct template_word *word) {
    return is_end(word->slot) ? decoder_has_any(decoder, word->slot == SLOT_END_X ? "XU" : "ZW")
                              : decoder_peek(decoder, word->letter) != NULL;
}

/* F is read as in any block, and a fixed number says nothing. */
static bool is_needed(const struct template_word *word) {
    return !(word->types & (TYPE_OPTIONAL | TYPE_KEPT)) && !is_end(word->slot) &&
           word->letter != 'F' && word->slot < SLOT_COUNT && !has_default(word->slot);
}

/* How well the block in hand suits one block of a template. The last of two blocks is known by its
 * end point or its contour, and is likelier once the first has been given. */
static int suitability(const struct decoder *decoder, const struct template *template,
                       size_t block) {
    int score = 0;
    bool is_anchored = block == 0;
    char last_letter = 0;
    for (size_t i = 0; i < template->words.count; i++) {
        const struct template_word *word = &template->words.items[i];
        if (word->block != block || word->letter == last_letter)
            continue;
        last_letter = word->letter;
        bool has = block_has(decoder, word);
        score += has ? 2 : is_needed(word) ? -1 : 0;
        is_anchored |= has && (is_end(word->slot) || word->slot == SLOT_FIRST);
    }
    const struct template_word *first = template->words.items;
    score += block > 0 && is_kept(first) && decoder_holds(decoder, memory_of(first->slot));
    return is_anchored ? score : INT_MIN;
}

static size_t choose_block(const struct decoder *decoder, enum meaning meaning, bool is_call,
                           const struct template **chosen) {
    int best = INT_MIN;
    size_t chosen_block = 0;
    for (size_t i = 0; i < decoder->variant->templates.count; i++) {
        const struct template *template = &decoder->variant->templates.items[i];
        if (template_meaning(template->form) != meaning || template->is_call != is_call)
            continue;
        for (size_t block = 0; block < template->block_count; block++) {
            int score = is_call ? 0 : suitability(decoder, template, block);
            if (score > best) {
                best = score;
                *chosen = template;
                chosen_block = block;
            }
        }
    }
    return chosen_block;
}

static expr value_of(struct decoder *decoder, const struct template_word *slot,
                     const struct word *word) {
    enum slot_unit unit = slot_table[slot->slot].unit;
    if (unit == UNIT_FEED)
        return decoder_feed_rate(decoder, word->value);
    if (unit == UNIT_LEAD)
        return decoder_in_millimetres(decoder, word->value);
    if (unit == UNIT_NUMBER || unit == UNIT_LABEL)
        return word->value;
    expr length = slot->types & TYPE_INCREMENTS ? decoder_increments(decoder, word)
                  : slot->types & TYPE_POINTED  ? decoder_fine_length(decoder, word)
                                                : decoder_length(decoder, word);
    int mode = unit == UNIT_X || slot->types & TYPE_DIAMETER ? decoder_mode(decoder, MODE_DIAMETER)
                                                             : DIAMETER_OFF;
    return mode == DIAMETER_OFF ? length : expr_scale(length, 0.5);
}

static void fill(struct slots *slots, enum slot slot, expr value) {
    slots->cycle.value[slot] = value;
    slots->given |= UINT64_C(1) << slot;
}

static void read_arguments(struct decoder *decoder, const struct word *call, struct slots *slots) {
    const struct template *template = slots->template;
    for (size_t i = 0; i < call->argument_count; i++) {
        const struct argument *argument = &call->arguments[i];
        const struct template_word *slot =
            i < template->words.count ? &template->words.items[i] : NULL;
        if (!slot && argument->given && !expr_is(argument->value, 0))
            diagnose_warning(decoder->context, decoder_span(decoder, call),
                             "the arguments after the first %d are not followed; check that they "
                             "leave the moves as they are",
                             (int)template->words.count);
        if (!slot || slot->slot == SLOT_COUNT || !argument->given)
            continue;
        if (slot->slot == SLOT_CONTOUR)
            slots->contour = argument->text;
        else
            fill(slots, slot->slot,
                 value_of(decoder, slot, &(struct word){.value = argument->value}));
    }
}

/* Returns how many slots share the word. The first takes any digits that are left over. */
static size_t read_packed(struct decoder *decoder, const struct template_word *first,
                          const struct template_word *end, struct slots *slots) {
    size_t count = 1;
    while (first + count < end && first[count].letter == first->letter &&
           first[count].block == first->block)
        count++;
    const struct word *word = decoder_take(decoder, first->letter);
    double digits = word ? fabs(decoder_constant(decoder, word->value)) : 0;
    for (size_t i = count; word && i-- > 0; digits = floor(digits / 100))
        if (first[i].slot < SLOT_COUNT)
            fill(slots, first[i].slot, expr_number(i ? fmod(digits, 100) : digits));
    return count;
}

static void read_word(struct decoder *decoder, const struct template_word *slot,
                      struct slots *slots) {
    if (slot->slot == SLOT_LEAD && slot->letter == 'F') {
        fill(slots, SLOT_LEAD, decoder_lead(decoder));
    } else if (slot->slot == SLOT_START_ANGLE) {
        const struct word *word = decoder_take(decoder, slot->letter);
        if (word)
            fill(slots, SLOT_START_ANGLE,
                 expr_scale(word->value, template_angle_unit(decoder->variant)));
    } else if (!is_end(slot->slot)) {
        const struct word *word =
            (is_needed(slot) ? decoder_need : decoder_take)(decoder, slot->letter);
        if (word && slot->slot < SLOT_COUNT)
            fill(slots, slot->slot, value_of(decoder, slot, word));
    }
}

/* After the other words, since U may be one of those. */
static void read_ends(struct decoder *decoder, struct slots *slots) {
    expr *value = slots->cycle.value;
    value[SLOT_END_X] = value[SLOT_START_X] = decoder_stands(decoder, AXIS_X);
    value[SLOT_END_Z] = value[SLOT_START_Z] = decoder_stands(decoder, AXIS_Z);
    struct target to = decoder_axes(decoder, AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z));
    if (target_has(&to, AXIS_X))
        fill(slots, SLOT_END_X, decoder_end(decoder, &to, AXIS_X));
    if (target_has(&to, AXIS_Z))
        fill(slots, SLOT_END_Z, decoder_end(decoder, &to, AXIS_Z));
}

static void exchange_kept(struct decoder *decoder, struct slots *slots) {
    for (size_t i = 0; i < slots->template->words.count; i++) {
        const struct template_word *word = &slots->template->words.items[i];
        if (!is_kept(word))
            continue;
        expr value = slots->cycle.value[word->slot];
        bool is_given = slots_have(slots, word->slot);
        if (!is_given && slots->is_whole && decoder_recall(decoder, memory_of(word->slot), &value))
            fill(slots, word->slot, value);
        else if (is_given || (slots->is_whole && is_end(word->slot)))
            decoder_remember(decoder, memory_of(word->slot), value);
    }
}

bool decoder_slots(struct decoder *decoder, enum meaning meaning, const struct word *code,
                   struct slots *slots) {
    bool is_call = code && code->form == WORD_CALL;
    *slots = (struct slots){0};
    size_t block = choose_block(decoder, meaning, is_call, &slots->template);
    const struct template *template = slots->template;
    if (!template)
        return diagnose_error(decoder->context, decoder_fault(decoder, code),
                              "%s does not say which words this cycle takes; add a line of "
                              "'templates' to its dialect file",
                              decoder->options.dialect->name);
    slots->cycle.form = template->form;
    slots->is_whole = block + 1 == template->block_count;
    if (is_call) {
        read_arguments(decoder, code, slots);
        return !decoder->out.failed;
    }
    const struct template_word *end = template->words.items + template->words.count;
    for (const struct template_word *word = template->words.items; word < end; word++) {
        if (word->block == block && word->types & TYPE_TWO_DIGITS)
            word += read_packed(decoder, word, end, slots) - 1;
        else if (word->block == block)
            read_word(decoder, word, slots);
    }
    if (slots->is_whole && template->form < CYCLE_ROUGH_TURNING)
        read_ends(decoder, slots);
    exchange_kept(decoder, slots);
    return slots->is_whole && !decoder->out.failed;
}
