/* Frames: shifts, rotations, scales and mirrors. The tool's position is not known after one. */
#include "back/blocks/writer.h"
#include "control/transform.h"

enum { FACTOR_DECIMALS = 6 };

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
    const char *address = writer->listing.variant->words.rotation;
    if (writer->listing.variant->words.positive_rotation)
        angle = expr_binary(OPERATOR_MOD, angle, expr_number(360));
    words_add(words, address ? address : "R", angle, FIELD_MEASURE, writer->angle_decimals);
}

static void put_shift(struct writer *writer, enum meaning meaning, struct target by, double sign) {
    struct words words = {0};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        by.value[axis] = scaled(by.value[axis], sign);
    /* A frame's X is a radius, whatever the mode. */
    if (writer->in_diameter &&
        (meaning >= MEANING_FRAME_SHIFT || writer->listing.variant->words.shifts_are_radii))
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
