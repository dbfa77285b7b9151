/* Writes a cycle's blocks by the dialect's template. */
#include <math.h>

#include "back/blocks/writer.h"
#include "control/cycles/cycle_moves.h"

enum { NUMBER_DECIMALS = 3, FEED_DECIMALS = 4 };

static const char *address_of(const struct template_word *word) {
    static const char letters[][2] = {"A", "B", "C", "D", "E", "F", "G", "H", "I",
                                      "J", "K", "L", "M", "N", "O", "P", "Q", "R",
                                      "S", "T", "U", "V", "W", "X", "Y", "Z"};
    return word->letter ? letters[word->letter - 'A'] : "";
}

static struct field field_of(const struct writer *writer, const struct template_word *word,
                             expr value) {
    const struct dialect_variant *variant = writer->listing.variant;
    struct field field = {address_of(word), value, FIELD_MEASURE, writer->decimals};
    enum slot_unit unit = slot_table[word->slot].unit;
    if (unit == UNIT_LABEL)
        return (struct field){field.address, value, word->letter ? FIELD_LABEL : FIELD_CONTOUR, 0};
    if (word->slot == SLOT_START_ANGLE && word->letter)
        return (struct field){field.address, scaled(value, 1 / template_angle_unit(variant)),
                              FIELD_NUMBER, template_angle_unit(variant) < 1 ? 0 : NUMBER_DECIMALS};
    if (unit == UNIT_NUMBER)
        field = (struct field){field.address, value, FIELD_NUMBER, NUMBER_DECIMALS};
    else if (unit == UNIT_FEED)
        field = (struct field){field.address, scaled(value, writer->feed_scale), FIELD_MEASURE,
                               FEED_DECIMALS + writer->inch};
    else
        field.value =
            scaled(value, unit == UNIT_X || word->types & TYPE_DIAMETER ? writer->scale[AXIS_X]
                                                                        : writer->length_scale);
    field.decimals += unit == UNIT_LEAD ? 1 + writer->inch : 0;
    if (word->types & TYPE_INCREMENTS)
        field = (struct field){
            field.address,
            scaled(field.value, pow(10, writer->listing.dialect->numbers.decimals + writer->inch)),
            FIELD_NUMBER, 0};
    field.form = word->letter ? field.form : FIELD_ARGUMENT;
    return field;
}

/* A pass keeps its taper, but most programs never give one. */
static bool is_left_out(const struct writer *writer, const struct template_word *word,
                        const struct cycle *cycle) {
    expr value = cycle->value[word->slot];
    if (!(word->types & TYPE_OPTIONAL))
        return false;
    if (word->slot == SLOT_END_X || word->slot == SLOT_END_Z)
        return expr_same(value, cycle->value[word->slot - SLOT_END_X + SLOT_START_X]);
    return (expr_is(value, 0) || (word->slot == SLOT_STARTS && expr_is(value, 1))) &&
           !(word->types & TYPE_KEPT && writer->has_tapered);
}

static void add_packed(struct words *words, const struct template_word *word, double digits,
                       bool follows) {
    if (!follows)
        words_add(words, address_of(word), expr_number(0), FIELD_DIGITS, 0);
    struct field *field = &words->fields[words->count - 1];
    field->value.number = 100 * field->value.number + digits;
    field->decimals += 2;
}

static void add_slot(struct writer *writer, struct words *words, const struct template_word *word,
                     bool follows, const struct cycle *cycle) {
    if (word->slot == SLOT_COUNT)
        words_add(words, address_of(word), expr_number(word->number),
                  word->letter ? FIELD_NUMBER : FIELD_ARGUMENT, 0);
    else if (word->types & TYPE_TWO_DIGITS)
        add_packed(words, word, cycle->value[word->slot].number, follows);
    else if (word->slot == SLOT_FEED && word->letter == 'F')
        add_feed_rate(writer, words);
    else if (!is_left_out(writer, word, cycle))
        words->fields[words->count++] = field_of(writer, word, cycle->value[word->slot]);
    else if (!word->letter)
        words_add(words, "", expr_number(0), FIELD_NO_ARGUMENT, 0);
}

void put_template(struct writer *writer, const struct template *template,
                  const struct cycle *cycle) {
    const struct template_word *slots = template->words.items;
    const char *comment = writer_take_comment(writer);
    size_t i = 0;
    for (size_t block = 0; block < template->block_count; block++) {
        struct words words = {0};
        add_meaning(writer, &words, template_meaning(template->form));
        for (size_t first = i; i < template->words.count && slots[i].block == block; i++)
            add_slot(writer, &words, &slots[i], i > first && slots[i - 1].letter == slots[i].letter,
                     cycle);
        while (words.count && words.fields[words.count - 1].form == FIELD_NO_ARGUMENT)
            words.count--;
        put_instruction(writer, (struct instruction){.kind = INSTRUCTION_BLOCK,
                                                     .comment = block ? NULL : comment,
                                                     .joined = block > 0,
                                                     .fields = words.fields,
                                                     .field_count = words.count});
    }
}

void put_cycle_modes(struct writer *writer, bool feeds) {
    const char *comment = writer_take_comment(writer);
    struct words modes = {0};
    put_offsets(writer);
    add_plane(writer, &modes, PLANE_ZX);
    if (writer_spelling(writer, MEANING_INCREMENTAL))
        add_mode(writer, &modes, HELD_DISTANCE, MEANING_ABSOLUTE);
    if (feeds)
        add_feed_mode(writer, &modes);
    put_block(writer, &modes);
    writer->comment = comment;
}

void end_pass_cycle(struct writer *writer) {
    struct state *state = &writer->state;
    bool is_modal = state_knows(state, HELD_MOTION)
                        ? meaning_is_pass((enum meaning)state_choice(state, HELD_MOTION))
                        : writer->may_pass;
    if (!is_modal || !writer->listing.variant->cycles.pass_repeats)
        return;
    writer->may_pass = false;
    const char *comment = writer_take_comment(writer);
    put_meaning(writer, MEANING_RAPID);
    writer->comment = comment;
    state_set_to(state, HELD_MOTION, MEANING_RAPID);
}

static void follow_cycle(struct writer *writer, const struct template *template,
                         const struct cycle *cycle) {
    struct state *state = &writer->state;
    const char *lead = writer->listing.variant->words.lead;
    if (cycle_cuts_thread(cycle->form) && lead && *lead == 'F') {
        state_forget(state, HELD_FEED);
        state_forget(state, HELD_FEED_INTACT);
    }
    if (cycle->form == CYCLE_COUNTED_THREAD)
        state_forget(state, HELD_THREAD_START);
    state_forget(state, HELD_MOTION);
    if (cycle_is_pass(cycle->form))
        state_set_to(state, HELD_MOTION, (int)template_meaning(template->form));
    /* No source says just where a called cycle leaves the tool. */
    if (cycle_finds_its_start(cycle->form))
        state_forget_axes(state, LINEAR_AXES);
    else if (cycle->form == CYCLE_LINE_THREAD)
        state_forget_axes(state, AXIS_BIT(AXIS_Z));
}

void write_cycle(struct writer *writer, const struct cycle *cycle) {
    struct cycle fitted = *cycle;
    const struct template *template = template_for(writer->listing.variant, &fitted);
    if (!template) {
        refuse_lacking(writer, N_("this cycle"));
        return;
    }
    bool feeds = !cycle_cuts_thread(cycle->form);
    bool has_feed = template_has(template, SLOT_FEED);
    put_cycle_modes(writer, feeds && has_feed);
    if (feeds && !has_feed)
        put_feed(writer);
    check_spindle(writer);
    writer->has_moved = true;
    writer->may_pass |= cycle_is_pass(cycle->form);
    writer->has_tapered |= cycle_is_pass(cycle->form) && !expr_is(cycle->value[SLOT_TAPER], 0);
    put_template(writer, template, &fitted);
    follow_cycle(writer, template, cycle);
}
