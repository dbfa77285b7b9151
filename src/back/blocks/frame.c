/* Whatever changes the meaning of coordinates: work offsets, frames and declared positions; and
 * the way to the reference point. The tool's position is not known after any of them. */
#include "back/blocks/writer.h"
#include "control/expand.h"
#include "control/transform.h"

enum { PLAIN_OFFSET_COUNT = 6, FACTOR_DECIMALS = 6 };

/* Adds one of the codes that are listed together for a meaning. */
static void add_listed(struct writer *writer, struct words *words, enum meaning meaning,
                       int position, const char *what) {
    const struct dialect_variant *variant = writer->draft.variant;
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
    if (offset.node)
        refuse_lacking(writer, N_("a work offset that is computed"));
    return expr_is(offset, 0) ? 0 : (int)offset.number - FIRST_WORK_OFFSET + 1;
}

static void leave_to_operator(struct writer *writer, const char *task) {
    put_step(writer, (struct step){.kind = STEP_COMMENT, .comment = task});
}

void write_work_offset(struct writer *writer, expr offset) {
    struct words words = {0};
    int count = count_of_offset(writer, offset);
    bool is_first = !writer->has_work_offset;
    writer->has_work_offset |= count != 0;
    if (count == 0 && is_first && !writer_spelling(writer, MEANING_WORK_OFFSET_OFF)) {
        leave_to_operator(writer, "the work offset must be zero");
        diagnose_warning(writer->draft.context, writer->statement->span,
                         "%s cannot turn the work offset off; clear it on the control",
                         writer->draft.dialect->name);
    } else if (count == 0) {
        add_meaning(writer, &words, MEANING_WORK_OFFSET_OFF);
    } else if (count > PLAIN_OFFSET_COUNT && writer_spelling(writer, MEANING_MORE_OFFSETS)) {
        add_meaning(writer, &words, MEANING_MORE_OFFSETS);
        add_whole(&words, "P", count - PLAIN_OFFSET_COUNT);
    } else {
        add_listed(writer, &words, MEANING_WORK_OFFSET, count - 1,
                   N_("a work offset of so high a number"));
    }
    put_and_forget(writer, &words, ALL_AXES);
}

/* L20 gives the tool's place on LinuxCNC, and elsewhere the origin of a further offset. */
void write_work_origin(struct writer *writer, const struct work_origin *origin) {
    bool is_nist = writer->draft.variant->words.nist_order;
    int count = count_of_offset(writer, origin->offset);
    bool is_further = !is_nist && count > PLAIN_OFFSET_COUNT;
    if (!is_nist && (origin->at_tool || origin->has_angle || count == 0))
        refuse_lacking(writer, N_("a new origin for a work offset in this form"));
    struct words words = {0};
    struct target values = origin->values;
    if (!is_nist && values.incremental == values.given && values.given &&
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
    struct buffer task = {.arena = writer->draft.context->arena};
    buffer_add(&task, "the work offset must make the start");
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        if (!target_has(target, axis))
            continue;
        if (target->value[axis].node)
            return false;
        buffer_format(&task, " %s", axis_address(axis));
        number_append(&task, target->value[axis].number * writer->scale[axis], writer->decimals,
                      NUMBER_SHORT);
    }
    leave_to_operator(writer, task.text);
    write_move(writer, &(struct move){.motion = MOTION_RAPID, .to = *target});
    diagnose_warning(writer->draft.context, writer->statement->span,
                     "%s cannot declare a position, so the tool goes there instead; set the work "
                     "offset on the control to suit",
                     writer->draft.dialect->name);
    return true;
}

void write_set_position(struct writer *writer, const struct target *target) {
    if (!writer_spelling(writer, MEANING_SET_POSITION) && !writer->has_moved && target->given &&
        !target->incremental && ask_for_position(writer, target))
        return;
    if (writer->draft.variant->words.nist_order && target->given & ~writer->state.known &&
        writer->source && !writer->source->mill.words.nist_order)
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
                      writer->draft.variant->words.numbered_home ? numbered[axis]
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
    add_distance_mode(writer, &words, &via);
    add_listed(writer, &words, MEANING_HOME, second, N_("a second reference point"));
    add_target(writer, &words, &via, ALL_AXES);
    put_and_forget(writer, &words, via.given ? via.given : ALL_AXES);
}

static unsigned frame_axes(const struct writer *writer) {
    return writer_is_lathe(writer) ? AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z) : LINEAR_AXES;
}

static struct target with_zeros(struct target target, unsigned axes) {
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (axes & AXIS_BIT(axis) && !target_has(&target, axis))
            target_set(&target, axis, expr_number(0));
    return target;
}

/* The centre in the axes that the frame bears on. One that is left out is where the tool stands. */
static struct target centre_of(struct writer *writer, const struct frame *frame, bool may_omit) {
    unsigned axes =
        frame->kind == FRAME_ROTATE ? plane_axes(frame->plane) : frame->values.given & LINEAR_AXES;
    struct target centre = {0};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        bool is_given = target_has(&frame->centre, axis);
        bool from_tool = !is_given || frame->centre.incremental & AXIS_BIT(axis);
        if (!(axes & AXIS_BIT(axis)) ||
            (may_omit && !is_given && !state_knows(&writer->state, axis)))
            continue;
        if (from_tool && !state_knows(&writer->state, axis))
            refuse_lacking(writer, N_("a frame about the tool, where its position is not known"));
        expr value = is_given ? frame->centre.value[axis] : expr_number(0);
        target_set(&centre, axis, from_tool ? expr_add(writer->state.value[axis], value) : value);
    }
    return centre;
}

static void add_angle(struct writer *writer, struct words *words, expr angle) {
    const char *address = writer->draft.variant->words.rotation;
    words_add(words, address ? address : "R", angle, FIELD_MEASURE, writer->angle_decimals);
}

static void put_shift(struct writer *writer, enum meaning meaning, struct target by, double sign) {
    struct words words = {0};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        by.value[axis] = scaled(by.value[axis], sign);
    /* A frame's X is a radius, whatever the mode. */
    if (writer->in_diameter && meaning >= MEANING_FRAME_SHIFT)
        by.value[AXIS_X] = scaled(by.value[AXIS_X], 0.5);
    add_meaning(writer, &words, meaning);
    add_coordinates(writer, &words, &by);
    put_block(writer, &words);
}

static bool is_zero(const struct target *target) {
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(target, axis) && !expr_is(target->value[axis], 0))
            return false;
    return true;
}

/* Ends the frames that lie within a shift, by giving that shift again. False if it is not known. */
static bool restate_shift(struct writer *writer) {
    struct target shift = {0};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (!state_knows(&writer->state, HELD_SHIFT + axis))
            return false;
        if (frame_axes(writer) & AXIS_BIT(axis))
            target_set(&shift, axis, writer->state.value[HELD_SHIFT + axis]);
    }
    put_shift(writer, MEANING_FRAME_SHIFT, shift, 1);
    return true;
}

/* TRANS and its kin end all earlier frames, ATRANS and its kin none. They act about zero. */
static void write_stacked_frame(struct writer *writer, const struct frame *frame, unsigned active) {
    bool ends_all = !(active & ~frame->cancels);
    bool is_outermost = frame->kind == FRAME_SHIFT && frame->cancels == 1U << FRAME_SHIFT;
    if ((active & ~frame->cancels) == 1U << FRAME_SHIFT && active & frame->cancels &&
        restate_shift(writer))
        active = 1U << FRAME_SHIFT;
    if (!ends_all && (active & frame->cancels || is_outermost))
        refuse_lacking(writer, N_("a frame that changes beneath another"));
    enum meaning first = ends_all ? MEANING_FRAME_SHIFT : MEANING_ADD_SHIFT;
    if (!frame->applies && !(active & frame->cancels))
        return;
    if (!frame->applies || frame->kind == FRAME_SHIFT) {
        put_shift(writer, first, frame->applies ? frame->values : (struct target){0}, 1);
        return;
    }
    struct target centre = centre_of(writer, frame, false);
    if (!is_zero(&centre)) {
        put_shift(writer, first, centre, 1);
        first = MEANING_ADD_SHIFT;
    }
    struct words words = {0};
    if (frame->kind == FRAME_ROTATE)
        add_plane(writer, &words, frame->plane);
    put_block(writer, &words);
    add_meaning(writer, &words, (enum meaning)(first + frame->kind));
    if (frame->kind == FRAME_ROTATE)
        add_angle(writer, &words, frame->angle);
    for (enum axis axis = AXIS_X; frame->kind != FRAME_ROTATE && axis <= AXIS_Z; axis++)
        if (target_has(&frame->values, axis))
            words_add(&words, axis_address(axis),
                      frame->kind == FRAME_SCALE ? frame->values.value[axis] : expr_number(0),
                      FIELD_NUMBER, FACTOR_DECIMALS);
    put_block(writer, &words);
    if (!is_zero(&centre))
        put_shift(writer, MEANING_ADD_SHIFT, centre, -1);
}

static void cancel_frame(struct writer *writer, enum frame_kind kind) {
    static const enum meaning codes[] = {MEANING_SHIFT, MEANING_ROTATE_OFF, MEANING_SCALE_OFF,
                                         MEANING_MIRROR_OFF};
    unsigned axes = kind == FRAME_SHIFT || kind == FRAME_MIRROR ? frame_axes(writer) : 0;
    put_shift(writer, codes[kind], with_zeros((struct target){0}, axes), 1);
}

/* The one factor of G51, which scales all axes. */
static void add_factor(struct writer *writer, struct words *words, const struct frame *frame) {
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (frame_axes(writer) & AXIS_BIT(axis) &&
            !(target_has(&frame->values, axis) &&
              expr_same(frame->values.value[axis], frame->values.value[AXIS_X])))
            refuse_lacking(writer, N_("a scale that differs from axis to axis"));
    words_add(words, "P", frame->values.value[AXIS_X], FIELD_MEASURE, FACTOR_DECIMALS);
}

/* G52, G51.1, G51 and G68: one of each, and in that order from the outside in. */
static void write_coded_frame(struct writer *writer, const struct frame *frame, unsigned active) {
    static const enum meaning codes[] = {MEANING_SHIFT, MEANING_ROTATE, MEANING_SCALE,
                                         MEANING_MIRROR};
    bool shifts = frame->applies && frame->kind == FRAME_SHIFT;
    for (enum frame_kind kind = FRAME_ROTATE; kind <= FRAME_MIRROR; kind++)
        if (active & frame->cancels & 1U << kind)
            cancel_frame(writer, kind);
    if (!shifts && active & frame->cancels & 1U << FRAME_SHIFT)
        cancel_frame(writer, FRAME_SHIFT);
    if (!frame->applies)
        return;
    unsigned left = active & ~frame->cancels;
    unsigned inner = shifts ? left : left & ((2U << frame->kind) - 2);
    if (inner && !(shifts && frame->cancels == 1U << FRAME_SHIFT))
        refuse_lacking(writer, N_("frames in this order"));
    if (shifts) {
        put_shift(writer, MEANING_SHIFT, with_zeros(frame->values, frame_axes(writer)), 1);
        return;
    }
    struct target centre = centre_of(writer, frame, frame->kind != FRAME_MIRROR);
    struct words words = {0};
    if (frame->kind == FRAME_ROTATE)
        add_plane(writer, &words, frame->plane);
    if (writer_spelling(writer, MEANING_ABSOLUTE))
        add_mode(writer, &words, HELD_DISTANCE, MEANING_ABSOLUTE);
    add_meaning(writer, &words, codes[frame->kind]);
    add_coordinates(writer, &words, &centre);
    if (frame->kind == FRAME_ROTATE)
        add_angle(writer, &words, frame->angle);
    if (frame->kind == FRAME_SCALE)
        add_factor(writer, &words, frame);
    put_block(writer, &words);
}

void write_frame(struct writer *writer, const struct frame *frame) {
    enum { ALL_FRAMES = 15 };
    struct state *state = &writer->state;
    bool is_stacked = writer_spelling(writer, MEANING_FRAME_SHIFT);
    /* Where paths disagree, any frame that the program sets up anywhere may be on. */
    unsigned active = state_knows(state, HELD_FRAMES) ? (unsigned)state->value[HELD_FRAMES].number
                                                      : writer->frames_used & ALL_FRAMES;
    if (is_stacked)
        write_stacked_frame(writer, frame, active);
    else
        write_coded_frame(writer, frame, active);
    bool is_only_shift =
        frame->applies && !(active & ~frame->cancels) && frame->values.given <= LINEAR_AXES;
    for (enum axis axis = AXIS_X; frame->kind == FRAME_SHIFT && axis <= AXIS_Z; axis++) {
        state_forget(state, HELD_SHIFT + axis);
        if (is_only_shift)
            state_set(state, HELD_SHIFT + axis, with_zeros(frame->values, LINEAR_AXES).value[axis]);
    }
    unsigned added = frame->applies ? 1U << frame->kind : 0;
    writer->frames_used |= added;
    state_set_to(state, HELD_FRAMES, (int)((active & ~frame->cancels) | added));
    state_forget_axes(state, ALL_AXES);
}
