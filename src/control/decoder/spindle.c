/* The spindle's direction, speed and limits, and the coolant. Every speed that is sent is the one
 * that then holds, also where the block leaves S out. */
#include "control/decoder/decoder.h"
#include "ir/speed.h"

/* An address of one letter is the limit only beside the code for surface speed. */
static const struct word *take_cap(struct decoder *decoder) {
    const char *address = decoder->variant->words.speed_cap;
    if (!address || (!address[1] && (decoder->variant->spelling[MEANING_SPEED_LIMIT] ||
                                     decoder_code(decoder, GROUP_SPEED) != MEANING_SURFACE_SPEED)))
        return NULL;
    return decoder_take_address(decoder, address);
}

static expr within_top_speed(struct decoder *decoder, expr rpm) {
    expr top;
    return decoder_recall(decoder, MEMORY_TOP_SPEED, &top) ? expr_binary(OPERATOR_MIN, rpm, top)
                                                           : rpm;
}

static void set_cap(struct decoder *decoder, struct spindle *spindle, expr cap) {
    decoder_remember(decoder, MEMORY_CAP, cap);
    spindle->has_cap = true;
    spindle->cap = within_top_speed(decoder, cap);
}

/* In metres, for each unit of a surface speed's S. */
static double surface_unit(struct decoder *decoder, const struct word *word) {
    bool by_lengths = decoder->variant->words.surface_speed_unit == SURFACE_UNIT_OF_LENGTHS;
    if (!decoder_mode(decoder, by_lengths ? MODE_INCH : MODE_INCH_FEED))
        return 1;
    if (word &&
        dialect_assumes(decoder->options.dialect, decoder->options.kind, "surface_speed_unit"))
        diagnose_warning(decoder->context, decoder_span(decoder, word),
                         "no source says that %s takes S in feet per minute in an inch program; "
                         "check the speed on the control",
                         decoder->options.dialect->name);
    return METRES_PER_FOOT;
}

static expr rpm_here(struct decoder *decoder) {
    expr cap = expr_number(0);
    if (decoder_recall(decoder, MEMORY_CAP, &cap) ||
        decoder_recall(decoder, MEMORY_TOP_SPEED, &cap))
        cap = within_top_speed(decoder, cap);
    return surface_rpm(decoder_memory(decoder, MEMORY_SURFACE_SPEED),
                       decoder_stands(decoder, AXIS_X), cap);
}

expr decoder_rpm(struct decoder *decoder) {
    return decoder_mode(decoder, MODE_SURFACE_SPEED) ? rpm_here(decoder)
                                                     : decoder_memory(decoder, MEMORY_SPEED);
}

void decoder_end_surface_speed(struct decoder *decoder, struct spindle *spindle) {
    enum bare_rpm rule = decoder->variant->words.bare_rpm;
    expr speed;
    if (rule == BARE_RPM_NUMBER && decoder_recall(decoder, MEMORY_SURFACE_SPEED, &speed))
        decoder_remember(decoder, MEMORY_SPEED, expr_scale(speed, 1 / surface_unit(decoder, NULL)));
    if (rule != BARE_RPM_PRESENT) {
        spindle->has_speed = decoder_recall(decoder, MEMORY_SPEED, &spindle->speed);
    } else if (decoder->options.runs && target_has(&decoder->modal.position, AXIS_X) &&
               decoder_holds(decoder, MEMORY_SURFACE_SPEED)) {
        decoder_remember(decoder, MEMORY_SPEED, rpm_here(decoder));
    } else if (modal_may_remember(&decoder->modal) & MEMORY_BIT(MEMORY_SURFACE_SPEED)) {
        decoder_forget(decoder, MEMORY_SPEED);
    }
}

/* A surface speed begins only once it has a value, since LinuxCNC refuses G96 without S. */
static void take_surface_speed(struct decoder *decoder, struct spindle *spindle,
                               const struct word *speed) {
    if (speed && !decoder_holds(decoder, MEMORY_SURFACE_SPEED))
        spindle->mode = SPEED_SURFACE;
    if (speed) {
        double unit = surface_unit(decoder, speed);
        decoder_remember(decoder, MEMORY_SURFACE_SPEED,
                         unit == 1 ? speed->value : expr_scale(speed->value, unit));
    }
    spindle->has_speed = decoder_recall(decoder, MEMORY_SURFACE_SPEED, &spindle->speed);
    if (spindle->has_speed)
        return;
    spindle->mode = SPEED_UNCHANGED;
    if (decoder_holds(decoder, MEMORY_SPEED) && !decoder_mode_is(decoder, MODE_TURN, SPINDLE_STOP))
        diagnose_warning(decoder->context, decoder_span(decoder, NULL),
                         "no surface speed has been given yet, so the rpm stays as it is; add S");
}

static void take_speed(struct decoder *decoder, struct spindle *spindle) {
    enum meaning code = decoder_code(decoder, GROUP_SPEED);
    const struct word *speed = decoder_take(decoder, 'S');
    const struct word *cap = take_cap(decoder);
    if (cap)
        set_cap(decoder, spindle, cap->value);
    if (!code && !speed)
        return;
    bool is_surface = decoder_mode(decoder, MODE_SURFACE_SPEED);
    if (code)
        spindle->mode = is_surface ? SPEED_SURFACE : SPEED_RPM;
    if (is_surface) {
        take_surface_speed(decoder, spindle, speed);
    } else if (speed) {
        spindle->has_speed = true;
        spindle->speed = within_top_speed(decoder, speed->value);
        decoder_remember(decoder, MEMORY_SPEED, spindle->speed);
    } else if (decoder->block.had_surface_speed) {
        decoder_end_surface_speed(decoder, spindle);
    }
}

static void switch_spindle(struct decoder *decoder, bool starts, bool stops) {
    enum meaning code = decoder_code(decoder, GROUP_TURN);
    struct spindle spindle = {0};
    if (starts)
        take_speed(decoder, &spindle);
    if (starts && (code == MEANING_SPINDLE_CW || code == MEANING_SPINDLE_CCW))
        spindle.turn = code == MEANING_SPINDLE_CW ? SPINDLE_CW : SPINDLE_CCW;
    if (stops && (code == MEANING_SPINDLE_STOP || code == MEANING_SPINDLE_ORIENT))
        spindle.turn = code == MEANING_SPINDLE_STOP ? SPINDLE_STOP : SPINDLE_ORIENT;
    if (spindle.turn)
        decoder_set_mode(decoder, MODE_TURN, (int)spindle.turn);
    if (spindle.turn || spindle.mode || spindle.has_speed || spindle.has_cap)
        emit_spindle(&decoder->out, spindle);
}

void decoder_send_coolant(struct decoder *decoder, enum coolant coolant) {
    decoder_set_mode(decoder, MODE_COOLANT, (int)coolant);
    emit(&decoder->out, (struct statement){.kind = STATEMENT_COOLANT, .coolant = coolant});
}

void decoder_switch(struct decoder *decoder, bool starts, bool stops) {
    enum meaning coolant = decoder_code(decoder, GROUP_COOLANT);
    switch_spindle(decoder, starts, stops);
    if (starts && decoder_code(decoder, GROUP_MIST))
        decoder_send_coolant(decoder, COOLANT_MIST);
    if (starts && coolant == MEANING_COOLANT_FLOOD)
        decoder_send_coolant(decoder, COOLANT_FLOOD);
    if (stops && coolant == MEANING_COOLANT_OFF)
        decoder_send_coolant(decoder, COOLANT_OFF);
}

void decoder_speed_limit(struct decoder *decoder) {
    const struct word *cap = decoder_take_address(decoder, decoder->variant->words.speed_cap);
    struct spindle spindle = {0};
    if (cap && cap->letter == 'P')
        decoder_take(decoder, 'X'); /* the least speed */
    if (!cap)
        cap = decoder_take(decoder, 'S');
    if (!cap)
        return;
    set_cap(decoder, &spindle, cap->value);
    emit_spindle(&decoder->out, spindle);
}

/* Other controls have no such limit, so it goes into each speed and cap. */
void decoder_top_speed(struct decoder *decoder) {
    const struct word *top = decoder_need(decoder, 'S');
    if (!top)
        return;
    decoder->block.native |=
        decoder->chosen[GROUP_SPECIAL].words | UINT64_C(1) << (top - decoder->block.words);
    decoder_remember(decoder, MEMORY_TOP_SPEED, top->value);
    struct spindle spindle = {.has_cap = decoder_on_lathe(decoder), .cap = top->value};
    if (decoder_recall(decoder, MEMORY_CAP, &spindle.cap))
        spindle.cap = within_top_speed(decoder, spindle.cap);
    if (!decoder_mode(decoder, MODE_SURFACE_SPEED) &&
        decoder_recall(decoder, MEMORY_SPEED, &spindle.speed)) {
        expr slower = within_top_speed(decoder, spindle.speed);
        spindle.has_speed = !expr_same(slower, spindle.speed);
        decoder_remember(decoder, MEMORY_SPEED, spindle.speed = slower);
    }
    if (spindle.has_cap || spindle.has_speed)
        emit_spindle(&decoder->out, spindle);
}
