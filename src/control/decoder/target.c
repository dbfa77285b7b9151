/* Where a move ends: by axis words, or in polar coordinates. */
#include "control/decoder/decoder.h"
#include "ir/expr/algebra.h"

bool decoder_is_increment(struct decoder *decoder, const struct word *word) {
    if (word->distance != DISTANCE_MODAL)
        return word->distance == DISTANCE_INCREMENTAL;
    if (decoder->block.first_distance && word < decoder->chosen[GROUP_DISTANCE].word)
        return decoder->block.first_distance == MEANING_INCREMENTAL;
    return decoder_mode(decoder, MODE_INCREMENTAL);
}

/* An address cannot name an axis too. */
static bool is_radius_letter(const struct decoder *decoder, char letter) {
    const char *radius = decoder->variant->words.radius;
    return radius && radius[0] == letter && !radius[1];
}

static struct target take_axes(struct decoder *decoder, unsigned axes, bool obeys_mode) {
    struct target target = {0};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        if (!(axes & AXIS_BIT(axis)) ||
            (axis > AXIS_Z && is_radius_letter(decoder, AXIS_LETTERS[axis])))
            continue;
        const struct word *word = decoder_take(decoder, AXIS_LETTERS[axis]);
        bool is_increment = word && obeys_mode && decoder_is_increment(decoder, word);
        if (!word && axis <= AXIS_Z && decoder->variant->words.incremental_uvw) {
            word = decoder_take(decoder, "UVW"[axis]);
            is_increment = true;
        }
        if (!word)
            continue;
        target_set(&target, axis, decoder_coordinate(decoder, word, axis, is_increment));
        target.incremental |= is_increment ? AXIS_BIT(axis) : 0;
    }
    return target;
}

struct target decoder_axes(struct decoder *decoder, unsigned axes) {
    return take_axes(decoder, axes, true);
}

struct target decoder_point(struct decoder *decoder) {
    return take_axes(decoder, ALL_AXES, false);
}

pair decoder_pole(struct decoder *decoder) {
    return (pair){decoder_memory(decoder, MEMORY_POLE_FIRST),
                  decoder_memory(decoder, MEMORY_POLE_SECOND)};
}

static void remember_pole(struct decoder *decoder, pair pole) {
    decoder_remember(decoder, MEMORY_POLE_FIRST, pole.u);
    decoder_remember(decoder, MEMORY_POLE_SECOND, pole.v);
}

pair decoder_direction(expr angle) {
    return (pair){expr_unary(OPERATOR_COS, angle), expr_unary(OPERATOR_SIN, angle)};
}

/* The radius or the angle that was last given, or else that of the place where the tool stands. */
static expr last_polar(struct decoder *decoder, enum memory memory) {
    expr value;
    if (decoder_recall(decoder, memory, &value))
        return value;
    pair spoke = pair_subtract(decoder_start_in_plane(decoder), decoder_pole(decoder));
    if (memory == MEMORY_POLAR_RADIUS)
        return pair_length(spoke);
    return expr_is(spoke.u, 0) && expr_is(spoke.v, 0)
               ? spoke.u
               : expr_binary(OPERATOR_ATAN2, spoke.v, spoke.u);
}

static expr polar_value(struct decoder *decoder, enum memory memory, const struct word *word,
                        bool is_increment) {
    expr value = memory == MEMORY_POLAR_RADIUS ? decoder_length(decoder, word)
                                               : decoder_angle(decoder, word);
    if (!word || is_increment)
        value = expr_add(last_polar(decoder, memory), value);
    return value;
}

static void put_polar(struct decoder *decoder, struct target *target, expr radius, expr angle) {
    const struct variable *kept = decoder->options.polar_angle;
    if (kept && !expr_same(angle, kept->value)) {
        if (expr_uses(radius, kept))
            decoder_refuse_unsettled(decoder);
        emit_assign(&decoder->out, kept, angle);
        modal_forget(&decoder->modal, kept);
        angle = kept->value;
    }
    decoder_remember(decoder, MEMORY_POLAR_RADIUS, radius);
    decoder_remember(decoder, MEMORY_POLAR_ANGLE, angle);
    pair_put(target, decoder_plane(decoder),
             pair_along(decoder_pole(decoder), decoder_direction(angle), radius));
}

/* AP and RP, or @ and ^. */
static void put_polar_words(struct decoder *decoder, struct target *target,
                            const struct word *radius, const struct word *angle) {
    put_polar(decoder, target,
              polar_value(decoder, MEMORY_POLAR_RADIUS, radius,
                          radius && decoder_is_increment(decoder, radius)),
              polar_value(decoder, MEMORY_POLAR_ANGLE, angle,
                          angle && decoder_is_increment(decoder, angle)));
}

/* Under G16 the plane's first axis is the radius and its second the angle. An incremental radius
 * makes the tool's place the pole. */
static void take_polar_axes(struct decoder *decoder, struct target *target) {
    enum plane plane = decoder_plane(decoder);
    const struct word *radius = decoder_take(decoder, AXIS_LETTERS[plane_first(plane)]);
    const struct word *angle = decoder_take(decoder, AXIS_LETTERS[plane_second(plane)]);
    if (!radius && !angle)
        return;
    expr turned = polar_value(decoder, MEMORY_POLAR_ANGLE, angle,
                              angle && decoder_is_increment(decoder, angle));
    if (radius)
        remember_pole(decoder, decoder_is_increment(decoder, radius)
                                   ? decoder_start_in_plane(decoder)
                                   : (pair){0});
    put_polar(decoder, target, polar_value(decoder, MEMORY_POLAR_RADIUS, radius, false), turned);
}

struct target decoder_target(struct decoder *decoder, unsigned axes) {
    const struct word *radius = decoder_take(decoder, '@');
    const struct word *angle = decoder_take(decoder, '^');
    bool keeps_polar_words = !radius && !angle;
    if (keeps_polar_words && decoder->block.named) {
        radius = decoder_take_address(decoder, "RP");
        angle = decoder_take_address(decoder, "AP");
    }
    if (!radius && !angle &&
        !(decoder_has_any(decoder, "XYZ") && decoder_mode(decoder, MODE_POLAR)))
        return decoder_axes(decoder, axes);
    unsigned in_plane = plane_axes(decoder_plane(decoder));
    struct target target = decoder_axes(decoder, axes & ~in_plane);
    if (!keeps_polar_words)
        decoder_forget_range(decoder, MEMORY_POLE_FIRST, MEMORY_POLAR_ANGLE);
    if (radius || angle)
        put_polar_words(decoder, &target, radius, angle);
    else
        take_polar_axes(decoder, &target);
    return target;
}

void decoder_set_pole(struct decoder *decoder, enum meaning meaning) {
    enum plane plane = decoder_plane(decoder);
    pair base = meaning == MEANING_POLE_FROM_TOOL   ? decoder_start_in_plane(decoder)
                : meaning == MEANING_POLE_FROM_POLE ? decoder_pole(decoder)
                                                    : (pair){0};
    const struct word *radius = decoder_take_address(decoder, "RP");
    if (radius) {
        expr angle = decoder_angle(decoder, decoder_take_address(decoder, "AP"));
        remember_pole(decoder,
                      pair_along(base, decoder_direction(angle), decoder_length(decoder, radius)));
    } else {
        struct target point = decoder_point(decoder);
        remember_pole(decoder, pair_add(base, pair_of(&point, plane)));
    }
}
