/* The program's own shifts, rotations, scalings and mirrors. */
#include "control/decoder/decoder.h"

enum { ALL_FRAMES = 1 << FRAME_SHIFT | 1 << FRAME_ROTATE | 1 << FRAME_SCALE | 1 << FRAME_MIRROR };

struct frame_link {
    struct frame frame;
    const struct frame_link *earlier;
};

static const struct frame_link *frame_link(struct decoder *decoder, const struct frame *frame) {
    struct frame_link *link = NEW(decoder->context->arena, struct frame_link);
    *link = (struct frame_link){*frame, frame->cancels == ALL_FRAMES ? NULL : decoder->frames};
    return link;
}

void decoder_restore_frames(struct decoder *decoder, const struct frame_link *frames) {
    if (frames == decoder->frames)
        return;
    LIST(const struct frame *) order = {0};
    for (const struct frame_link *link = frames; link; link = link->earlier)
        LIST_APPEND(decoder->context->arena, &order, &link->frame);
    const struct frame none = {.kind = FRAME_SHIFT, .cancels = ALL_FRAMES};
    if (!order.count || LIST_LAST(&order)->cancels != ALL_FRAMES)
        LIST_APPEND(decoder->context->arena, &order, &none);
    for (size_t i = order.count; i-- > 0;)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_FRAME, .frame = order.items[i]});
    decoder->frames = frames;
}

static void send_frame(struct decoder *decoder, struct frame frame) {
    if (decoder->variant->spelling[MEANING_FRAME_SHIFT] && decoder->options.runs)
        decoder->frames = frame_link(decoder, &frame);
    emit(&decoder->out, (struct statement){.kind = STATEMENT_FRAME, .frame = &frame});
}

static struct frame replacing(enum frame_kind kind) {
    return (struct frame){.kind = kind, .cancels = 1U << kind, .applies = true};
}

void decoder_cancel_frames(struct decoder *decoder) {
    if (decoder_code(decoder, GROUP_ROTATE_OFF))
        send_frame(decoder, (struct frame){.kind = FRAME_ROTATE, .cancels = 1U << FRAME_ROTATE});
    if (decoder_code(decoder, GROUP_SCALE_OFF))
        send_frame(decoder, (struct frame){.kind = FRAME_SCALE, .cancels = 1U << FRAME_SCALE});
}

void decoder_cancel_shift(struct decoder *decoder) {
    const struct modal *modal = &decoder->modal;
    if (modal_may_remember(modal) >> MEMORY_SHIFT & ALL_AXES)
        send_frame(decoder, (struct frame){.kind = FRAME_SHIFT, .cancels = 1U << FRAME_SHIFT});
    decoder_forget_range(decoder, MEMORY_SHIFT, MEMORY_MIRROR - 1);
}

/* An axis that G52 does not name keeps its shift. */
static void shift(struct decoder *decoder) {
    struct frame frame = replacing(FRAME_SHIFT);
    frame.values = decoder_point(decoder);
    frame.applies = false;
    if (decoder->variant->words.shifts_are_radii && decoder_mode(decoder, MODE_DIAMETER))
        frame.values.value[AXIS_X] = expr_scale(frame.values.value[AXIS_X], 2);
    if (decoder->variant->words.shift_is_declaration)
        decoder_replace_declarations(decoder, frame.values.given);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        enum memory memory = (enum memory)(MEMORY_SHIFT + axis);
        expr value = frame.values.value[axis];
        if (!target_has(&frame.values, axis) || frame.values.incremental & AXIS_BIT(axis))
            value = expr_add(decoder_memory(decoder, memory), value);
        decoder_forget(decoder, memory);
        if (expr_is(value, 0))
            continue;
        decoder_remember(decoder, memory, value);
        target_set(&frame.values, axis, value);
        frame.applies = true;
    }
    frame.values.incremental = 0;
    send_frame(decoder, frame);
}

static void rotate(struct decoder *decoder) {
    const char *address = decoder->variant->words.rotation;
    struct frame frame = replacing(FRAME_ROTATE);
    frame.plane = decoder_plane(decoder);
    frame.centre = decoder_point(decoder);
    const struct word *angle = decoder_take_address(decoder, address);
    frame.angle = decoder_angle(decoder, angle ? angle : decoder_need(decoder, 'R'));
    send_frame(decoder, frame);
}

/* Fanuc counts a factor in thousandths, and Haas does not. */
static expr factor_of(struct decoder *decoder, const struct word *word) {
    enum { LARGEST_WHOLE_FACTOR = 10 };
    double size = fabs(word->value.number);
    if (!word->lacks_point || !decoder->options.dialect->numbers.increments ||
        size <= LARGEST_WHOLE_FACTOR)
        return word->value;
    diagnose_warning(decoder->context, decoder_span(decoder, word),
                     "this factor is taken as thousandths, but its unit is a parameter of the "
                     "control; check it there");
    return expr_number(word->value.number / 1000);
}

static void scale(struct decoder *decoder) {
    struct frame frame = replacing(FRAME_SCALE);
    frame.centre = decoder_point(decoder);
    const struct word *common = decoder_has_any(decoder, "IJK") ? NULL : decoder_need(decoder, 'P');
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        const struct word *word = common ? common : decoder_take(decoder, "IJK"[axis]);
        if (word)
            target_set(&frame.values, axis, factor_of(decoder, word));
    }
    send_frame(decoder, frame);
}

/* Each axis is turned on and off by itself. The word's value is where its mirror stands. */
static void mirror(struct decoder *decoder, bool on) {
    struct target named = decoder_point(decoder);
    unsigned axes = !on && !named.given ? 0 : (unsigned)decoder_mode(decoder, MODE_MIRRORED);
    axes = on ? axes | named.given : axes & ~named.given;
    if (axes & ROTARY_AXES)
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "only X, Y and Z can be mirrored; remove the other axis");
    struct frame frame = replacing(FRAME_MIRROR);
    frame.applies = axes;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        enum memory memory = (enum memory)(MEMORY_MIRROR + axis);
        if (on && target_has(&named, axis))
            decoder_remember(decoder, memory, named.value[axis]);
        if (axes & AXIS_BIT(axis)) {
            target_set(&frame.values, axis, expr_number(0));
            target_set(&frame.centre, axis, decoder_memory(decoder, memory));
        }
    }
    decoder_set_mode(decoder, MODE_MIRRORED, (int)axes);
    send_frame(decoder, frame);
}

/* ROT X Y Z turns about Z, then about the new Y, then about the new X. */
static void rotate_in_space(struct decoder *decoder, struct frame frame) {
    const struct word *angle = decoder_take_address(decoder, decoder->variant->words.rotation);
    if (angle || !decoder_has_any(decoder, "XYZ")) {
        frame.plane = decoder_plane(decoder);
        frame.applies = angle;
        frame.angle = decoder_angle(decoder, angle);
        send_frame(decoder, frame);
        return;
    }
    for (frame.plane = PLANE_XY; frame.plane <= PLANE_YZ; frame.plane++) {
        angle = decoder_take(decoder, AXIS_LETTERS[plane_normal(frame.plane)]);
        frame.applies = true;
        frame.angle = decoder_angle(decoder, angle);
        if (angle) {
            send_frame(decoder, frame);
            frame.cancels = 0;
        }
    }
}

/* These work about the origin, and a shift in X is a radius. */
static void stack_frame(struct decoder *decoder, enum frame_kind kind, bool adds) {
    struct frame frame = {.kind = kind, .cancels = adds ? 0 : ALL_FRAMES};
    if (kind != FRAME_SHIFT)
        frame.centre.given = LINEAR_AXES;
    if (kind == FRAME_ROTATE) {
        rotate_in_space(decoder, frame);
        return;
    }
    for (enum axis axis = AXIS_X; axis < (kind == FRAME_SHIFT ? AXIS_COUNT : AXIS_A); axis++) {
        const struct word *word = decoder_take(decoder, AXIS_LETTERS[axis]);
        if (word)
            target_set(&frame.values, axis,
                       kind == FRAME_SHIFT && axis <= AXIS_Z ? decoder_length(decoder, word)
                                                             : word->value);
    }
    frame.applies = frame.values.given;
    send_frame(decoder, frame);
}

void decoder_frame(struct decoder *decoder, enum meaning meaning) {
    if (meaning == MEANING_SHIFT)
        shift(decoder);
    else if (meaning == MEANING_ROTATE)
        rotate(decoder);
    else if (meaning == MEANING_SCALE)
        scale(decoder);
    else if (meaning == MEANING_MIRROR || meaning == MEANING_MIRROR_OFF)
        mirror(decoder, meaning == MEANING_MIRROR);
    else if (meaning >= MEANING_ADD_SHIFT)
        stack_frame(decoder, (enum frame_kind)(meaning - MEANING_ADD_SHIFT), true);
    else
        stack_frame(decoder, (enum frame_kind)(meaning - MEANING_FRAME_SHIFT), false);
}
