/* Work offsets, declared positions, and the way to the reference point. */
#include "back/blocks/writer.h"
#include "control/expand.h"
#include "control/transform.h"

enum { PLAIN_OFFSET_COUNT = 6 };

/* Adds one of the codes that are listed together for a meaning. */
static void add_listed(struct writer *writer, struct words *words, enum meaning meaning,
                       int position, const char *what) {
    const struct dialect_variant *variant = writer->listing.variant;
    for (size_t i = 0; i < variant->codes.count; i++) {
        const struct code *code = &variant->codes.items[i];
        if (code->meaning == meaning && code->position == position && code->written) {
            words_add_code(words, code->spelling);
            return;
        }
    }
    refuse_lacking(writer, what);
}

static void put_and_forget(struct writer *writer, struct words *words, unsigned axes) {
    put_block(writer, words);
    state_forget_axes(&writer->state, axes);
}

static void add_whole(struct words *words, const char *address, int number) {
    words_add(words, address, expr_number(number), FIELD_NUMBER, 0);
}

/* From 1 for the first. */
static int count_of_offset(struct writer *writer, expr offset) {
    if (!expr_is_constant(offset))
        refuse_lacking(writer, N_("a work offset that is computed"));
    return expr_is(offset, 0) ? 0 : (int)offset.number - FIRST_WORK_OFFSET + 1;
}

static void leave_to_operator(struct writer *writer, const char *task) {
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_COMMENT, .comment = task});
}

void write_work_offset(struct writer *writer, expr offset) {
    struct words words = {0};
    int count = count_of_offset(writer, offset);
    bool is_first = !writer->has_work_offset;
    writer->has_work_offset |= count != 0;
    if (count == 0 && is_first && !writer_spelling(writer, MEANING_WORK_OFFSET_OFF)) {
        leave_to_operator(writer, "the work offset must be zero");
        diagnose_warning(writer->listing.context, writer->statement->span,
                         "%s cannot turn the work offset off; clear it on the control",
                         writer->listing.dialect->name);
    } else if (count == 0) {
        add_meaning(writer, &words, MEANING_WORK_OFFSET_OFF);
    } else if (count > PLAIN_OFFSET_COUNT && writer_spelling(writer, MEANING_MORE_OFFSETS)) {
        add_meaning(writer, &words, MEANING_MORE_OFFSETS);
        add_whole(&words, "P", count - PLAIN_OFFSET_COUNT);
    } else {
        add_listed(writer, &words, MEANING_WORK_OFFSET, count - 1,
                   N_("a work offset of so high a number"));
    }
    put_or_ride(writer, &words);
    state_forget_axes(&writer->state, ALL_AXES);
}

/* L20 gives the tool's place on LinuxCNC, and elsewhere the origin of a further offset. */
void write_work_origin(struct writer *writer, const struct work_origin *origin) {
    bool counts_from_tool = writer->listing.variant->words.origins == ORIGINS_AT_TOOL;
    int count = count_of_offset(writer, origin->offset);
    bool is_further = !counts_from_tool && count > PLAIN_OFFSET_COUNT;
    if (!counts_from_tool && (origin->at_tool || origin->has_angle || count == 0))
        refuse_lacking(writer, N_("a new origin for a work offset in this form"));
    struct words words = {0};
    struct target values = origin->values;
    if (!counts_from_tool && values.incremental == values.given && values.given &&
        writer_spelling(writer, MEANING_INCREMENTAL)) {
        add_mode(writer, &words, HELD_DISTANCE, MEANING_INCREMENTAL);
        values.incremental = 0;
    } else if (writer_spelling(writer, MEANING_ABSOLUTE)) {
        add_mode(writer, &words, HELD_DISTANCE, MEANING_ABSOLUTE);
    }
    add_meaning(writer, &words, MEANING_WORK_ORIGIN);
    add_whole(&words, "L", origin->at_tool || is_further ? 20 : 2);
    add_whole(&words, "P", is_further ? count - PLAIN_OFFSET_COUNT : count);
    add_coordinates(writer, &words, &values);
    if (origin->has_angle)
        words_add(&words, "R", origin->angle, FIELD_MEASURE, writer->angle_decimals);
    put_and_forget(writer, &words, ALL_AXES);
}

/* Before the first move, a declared position only says where the work lies. */
static bool ask_for_position(struct writer *writer, const struct target *target) {
    struct buffer task = {.arena = writer->listing.context->arena};
    buffer_add(&task, "the work offset must make the start");
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        if (!target_has(target, axis))
            continue;
        if (!expr_is_constant(target->value[axis]))
            return false;
        buffer_format(&task, " %s", axis_address(axis));
        number_append(&task, target->value[axis].number * writer->scale[axis], writer->decimals,
                      NUMBER_SHORT);
    }
    leave_to_operator(writer, task.text);
    write_move(writer, &(struct move){.motion = MOTION_RAPID, .to = *target});
    diagnose_warning(writer->listing.context, writer->statement->span,
                     "%s cannot declare a position, so the tool goes there instead; set the work "
                     "offset on the control to suit",
                     writer->listing.dialect->name);
    return true;
}

void write_set_position(struct writer *writer, const struct target *target) {
    if (!writer_spelling(writer, MEANING_SET_POSITION) && !writer->has_moved && target->given &&
        !target->incremental && ask_for_position(writer, target))
        return;
    if (writer->listing.variant->words.starts_at_zero && target->given & ~writer->state.known &&
        writer->source && !writer->source->mill.words.starts_at_zero)
        leave_to_operator(writer, DECLARED_START);
    struct words words = {0};
    add_meaning(writer, &words, target->given ? MEANING_SET_POSITION : MEANING_CLEAR_POSITION);
    add_coordinates(writer, &words, target);
    put_and_forget(writer, &words, target->given ? target->given : ALL_AXES);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(target, axis))
            state_set(&writer->state, axis, target->value[axis]);
}

static void write_direct_home(struct writer *writer, const struct target *via, bool second) {
    static const char *const numbered[] = {"X1", "Y1", "Z1", "A1", "B1", "C1"};
    struct move move = {.motion = MOTION_RAPID, .to = *via};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (via->incremental & AXIS_BIT(axis) && expr_is(via->value[axis], 0))
            move.to.given &= ~AXIS_BIT(axis);
    write_move(writer, &move);
    struct words words = {0};
    add_listed(writer, &words, MEANING_HOME_DIRECT, second, N_("a move to the reference point"));
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(via, axis))
            words_add(&words,
                      writer->listing.variant->words.numbered_home ? numbered[axis]
                                                                   : axis_address(axis),
                      expr_number(0), FIELD_NUMBER, 0);
    put_and_forget(writer, &words, via->given);
}

void write_home(struct writer *writer, const struct target *target, bool second) {
    if (!writer_spelling(writer, MEANING_HOME)) {
        write_direct_home(writer, target, second);
        return;
    }
    struct target via = *target;
    struct words words = {0};
    /* A restart here under G90 would go home by way of the work's zero. */
    if (via.incremental && !writer->listing.program->generated &&
        !writer->listing.variant->words.incremental_uvw)
        state_forget(&writer->state, HELD_DISTANCE);
    add_distance_mode(writer, &words, &via);
    add_listed(writer, &words, MEANING_HOME, second, N_("a second reference point"));
    add_target(writer, &words, &via, ALL_AXES);
    add_riders(writer, &words);
    put_and_forget(writer, &words, via.given ? via.given : ALL_AXES);
}
