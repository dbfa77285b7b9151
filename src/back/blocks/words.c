/* Adds words to a block, and puts blocks into the listing, or in a flat program prints them. */
#include <math.h>
#include <string.h>

#include "back/blocks/writer.h"

#define MEANING_HELP(enumerator, name, help) [MEANING_##enumerator] = (help),

void refuse_lacking(struct writer *writer, const char *what) {
    diagnose_error(writer->listing.context, writer->statement->span,
                   "%s has no way to write this: %s; leave it out, or choose another dialect",
                   writer->listing.dialect->name, _(what));
    writer->failed = true;
}

void refuse_disputed(struct writer *writer, const char *what) {
    diagnose_error(writer->listing.context, writer->statement->span,
                   "%s needs %s here, which depends on the path taken; state it again",
                   writer->listing.dialect->name, _(what));
    writer->failed = true;
}

void add_meaning(struct writer *writer, struct words *words, enum meaning meaning) {
    static const char *const helps[MEANING_COUNT] = {MEANINGS(MEANING_HELP)};
    const char *spelling = writer_spelling(writer, meaning);
    if (spelling)
        words_add_code(words, spelling);
    else
        refuse_lacking(writer, helps[meaning]);
}

void add_mode(struct writer *writer, struct words *words, enum held mode, enum meaning meaning) {
    if (state_is(&writer->state, mode, (int)meaning))
        return;
    add_meaning(writer, words, meaning);
    state_set_to(&writer->state, mode, (int)meaning);
}

void put_mode(struct writer *writer, enum held mode, enum meaning meaning) {
    struct words words = {0};
    add_mode(writer, &words, mode, meaning);
    put_block(writer, &words);
}

/* Only the control knows the tool's length, so no self-check can see this. */
static void warn_of_length_offset(struct writer *writer, enum meaning plane) {
    writer->has_warned_of_plane = true;
    diagnose_warning(
        writer->listing.context, writer->statement->span,
        "this is written with %s, which on %s can turn the tool's length offset away from Z; "
        "make sure that the control keeps it along Z (on a SINUMERIK 840D, SD42940 = 17)",
        writer_spelling(writer, plane), writer->listing.dialect->name);
}

void add_plane(struct writer *writer, struct words *words, enum plane plane) {
    enum meaning meaning = (enum meaning)(MEANING_PLANE_XY + plane);
    if (plane != PLANE_XY && !writer_is_lathe(writer) && !writer->has_warned_of_plane &&
        writer->listing.variant->words.plane_turns_length && writer_spelling(writer, meaning))
        warn_of_length_offset(writer, meaning);
    if (writer_spelling(writer, meaning) || !writer_is_lathe(writer) || plane != PLANE_ZX)
        add_mode(writer, words, HELD_PLANE, meaning);
}

/* A factor of 1 leaves an input's expression in its own form. */
expr scaled(expr value, double factor) {
    double per_inch = round(factor * MILLIMETRES_PER_INCH);
    if (value.node && (factor == 1 / MILLIMETRES_PER_INCH ||
                       factor == 2 / MILLIMETRES_PER_INCH)) /* it reads better than 0.03937 */
        return expr_divide(expr_scale(value, per_inch), expr_number(MILLIMETRES_PER_INCH));
    return factor == 1 ? value : expr_scale(value, factor);
}

const char *axis_address(enum axis axis) {
    static const char *const addresses[] = {"X", "Y", "Z", "A", "B", "C"};
    return addresses[axis];
}

const char *centre_address(enum axis axis) {
    return axis == AXIS_X ? "I" : axis == AXIS_Y ? "J" : "K";
}

void add_length(struct writer *writer, struct words *words, const char *address, expr length) {
    words_add(words, address, scaled(length, writer->length_scale), FIELD_MEASURE,
              writer->decimals);
}

void add_coordinates(struct writer *writer, struct words *words, const struct target *target) {
    if (target->given & target->incremental)
        refuse_lacking(writer, N_("an origin that moves by an increment"));
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(target, axis))
            words_add(words, axis_address(axis), scaled(target->value[axis], writer->scale[axis]),
                      FIELD_MEASURE, writer_decimals(writer, axis));
}

void add_time(struct words *words, const char *address, enum time_unit unit, expr seconds) {
    if (strcmp(address, "P") == 0 && unit == TIME_MILLISECONDS)
        words_add(words, address, scaled(seconds, 1000), FIELD_NUMBER, 0);
    else
        words_add(words, address, seconds, FIELD_MEASURE, 3);
}

void put_instruction(struct writer *writer, struct instruction instruction) {
    struct arena *arena = writer->listing.context->arena;
    instruction.origin = writer->statement->origin;
    instruction.span = writer->statement->span;
    instruction.skippable = writer->statement->skippable;
    if (!instruction.comment)
        instruction.comment = writer_take_comment(writer);
    if (writer->flat) {
        writer->failed |= !print_instruction(&writer->printer, &instruction);
        return;
    }
    instruction_copy_fields(arena, &instruction);
    LIST_APPEND(arena, &writer->listing.instructions, instruction);
}

void put_block(struct writer *writer, struct words *words) {
    if (words->count)
        put_instruction(writer, (struct instruction){.kind = INSTRUCTION_BLOCK,
                                                     .fields = words->fields,
                                                     .field_count = words->count});
    words->count = 0;
}

void put_meaning(struct writer *writer, enum meaning meaning) {
    struct words words = {0};
    add_meaning(writer, &words, meaning);
    put_block(writer, &words);
}

void put_or_ride(struct writer *writer, struct words *words) {
    if (writer->statement->rides && words->count == 1 && !strchr(words->fields[0].address, ' '))
        words_append(&writer->riders, words);
    else
        put_block(writer, words);
}

/* A G code leads the block, and an M code ends it. */
void add_riders(struct writer *writer, struct words *words) {
    /* Where G97 has left the feed mode open, a restart's first move settles it again. */
    if (writer->riders.count && writer->statement->kind == STATEMENT_MOVE &&
        writer->restart_feed_mode && !writer->statement->move.machine_coordinates &&
        state_knows(&writer->state, HELD_PLAIN_SPEED) &&
        !state_has(&writer->state, HELD_FEED_MODE) &&
        writer->listing.variant->words.surface_speed_per_turn)
        add_mode(writer, &writer->riders, HELD_FEED_MODE, writer->restart_feed_mode);
    for (size_t i = 0; i < writer->riders.count; i++) {
        size_t place = writer->riders.fields[i].address[0] == 'G' ? 0 : words->count;
        memmove(&words->fields[place + 1], &words->fields[place],
                (words->count++ - place) * sizeof *words->fields);
        words->fields[place] = writer->riders.fields[i];
    }
    writer->riders.count = 0;
}
