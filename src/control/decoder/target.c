/* Where a move ends: by axis words, in polar coordinates, or by the angle of a line. */
#include <math.h>

#include "control/decoder/decoder.h"

bool decoder_is_increment(struct decoder *decoder, const struct word *word) {
    if (word->distance != DISTANCE_MODAL)
        return word->distance == DISTANCE_INCREMENTAL;
    if (decoder->block.first_distance && word < decoder->chosen[GROUP_DISTANCE].word)
        return decoder->block.first_distance == MEANING_INCREMENTAL;
    return decoder_mode(decoder, MODE_INCREMENTAL);
}

static struct target take_axes(struct decoder *decoder, unsigned axes, bool obeys_mode) {
    struct target target = {0};
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        if (!(axes & AXIS_BIT(axis)))
            continue;
        const struct word *word = decoder_take(decoder, AXIS_LETTERS[axis]);
        bool is_increment = word && obeys_mode && decoder_is_increment(decoder, word);
        if (!word && axis <= AXIS_Z && decoder->variant->words.uvw) {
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

static pair standing(struct decoder *decoder) {
    enum plane plane = decoder_plane(decoder);
    return (pair){decoder_stands(decoder, plane_first(plane)),
                  decoder_stands(decoder, plane_second(plane))};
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
    pair spoke = pair_subtract(standing(decoder), decoder_pole(decoder));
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
        remember_pole(decoder,
                      decoder_is_increment(decoder, radius) ? standing(decoder) : (pair){0});
    put_polar(decoder, target, polar_value(decoder, MEMORY_POLAR_RADIUS, radius, false), turned);
}

/* ANG: a line at an angle to the plane's first axis, up to the one coordinate that is given. */
static void put_by_angle(struct decoder *decoder, struct target *target, const struct word *word) {
    enum plane plane = decoder_plane(decoder);
    bool has_first = target_has(target, plane_first(plane));
    if (has_first == target_has(target, plane_second(plane))) {
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "a line by its angle is understood with one coordinate of its end; give "
                       "just one, or both and no angle");
        return;
    }
    enum axis given = has_first ? plane_first(plane) : plane_second(plane);
    enum axis other = has_first ? plane_second(plane) : plane_first(plane);
    pair direction = decoder_direction(word->value);
    expr along = has_first ? direction.u : direction.v;
    if (!along.node && fabs(along.number) < SAME_PLACE)
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "a line at this angle never reaches that coordinate; give the other one");
    expr travel =
        expr_subtract(decoder_end(decoder, target, given), decoder_stands(decoder, given));
    expr aside = expr_divide(expr_multiply(travel, has_first ? direction.v : direction.u), along);
    target_set(target, other, expr_add(decoder_stands(decoder, other), aside));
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
        !(decoder_has_any(decoder, "XYZ") && decoder_mode(decoder, MODE_POLAR))) {
        struct target target = decoder_axes(decoder, axes);
        const struct word *slope = decoder_take_address(decoder, "ANG");
        if (slope)
            put_by_angle(decoder, &target, slope);
        return target;
    }
    unsigned in_plane = LINEAR_AXES & ~AXIS_BIT(plane_normal(decoder_plane(decoder)));
    struct target target = decoder_axes(decoder, axes & ~in_plane);
    if (!keeps_polar_words)
        decoder_forget(decoder, MEMORY_POLE_FIRST, MEMORY_POLAR_ANGLE);
    if (radius || angle)
        put_polar_words(decoder, &target, radius, angle);
    else
        take_polar_axes(decoder, &target);
    return target;
}

void decoder_set_pole(struct decoder *decoder, enum meaning meaning) {
    enum plane plane = decoder_plane(decoder);
    pair base = meaning == MEANING_POLE_FROM_TOOL   ? standing(decoder)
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
