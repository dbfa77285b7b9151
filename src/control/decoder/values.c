/* A word's place for messages, and its value in millimetres, degrees or seconds. */
#include <math.h>

#include "control/decoder/decoder.h"

struct span decoder_span(const struct decoder *decoder, const struct word *word) {
    struct span span = decoder->out.span;
    if (word) {
        span.offset = word->offset;
        span.length = word->length;
    }
    return span;
}

struct span decoder_fault(struct decoder *decoder, const struct word *word) {
    decoder->out.failed = true;
    return decoder_span(decoder, word);
}

void decoder_refuse_unsettled(struct decoder *decoder) {
    if (decoder->has_skipped_modes)
        diagnose_error(
            decoder->context, decoder_fault(decoder, NULL),
            "this block relies on a modal state that depends on block skip or on the path "
            "taken; give its codes and values in full");
    else
        diagnose_error(
            decoder->context, decoder_fault(decoder, NULL),
            "this block relies on a modal state that depends on the path taken; give its "
            "codes and values in full");
}

const struct word *decoder_need(struct decoder *decoder, char letter) {
    const struct word *word = decoder_take(decoder, letter);
    if (!word)
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this block lacks its %c word; add it", letter);
    return word;
}

static expr scaled(expr value, double factor) {
    return factor == 1 ? value : expr_scale(value, factor);
}

expr decoder_in_millimetres(struct decoder *decoder, expr value) {
    return scaled(value, decoder_mode(decoder, MODE_INCH) ? MILLIMETRES_PER_INCH : 1);
}

expr decoder_fine_length(struct decoder *decoder, const struct word *word) {
    if (!word)
        return expr_number(0);
    const struct dialect_numbers *numbers = &decoder->options.dialect->numbers;
    expr value = word->value;
    if (word->lacks_point && numbers->increments)
        value.number /= pow(10, numbers->decimals + decoder_mode(decoder, MODE_INCH));
    return decoder_in_millimetres(decoder, value);
}

expr decoder_increments(struct decoder *decoder, const struct word *word) {
    const struct dialect_numbers *numbers = &decoder->options.dialect->numbers;
    if (!word || !numbers->increments || !(word->is_computed || word->value.node))
        return decoder_fine_length(decoder, word);
    diagnose_warning(decoder->context, decoder_span(decoder, word),
                     "this variable is assumed to count least increments, as a number here does; "
                     "give a plain number to be sure");
    double steps = pow(10, numbers->decimals + decoder_mode(decoder, MODE_INCH));
    return decoder_in_millimetres(decoder, expr_divide(word->value, expr_number(steps)));
}

expr decoder_length(struct decoder *decoder, const struct word *word) {
    if (!word || decoder->options.counts_increments)
        return decoder_fine_length(decoder, word);
    return decoder_in_millimetres(decoder, word->value);
}

expr decoder_angle(struct decoder *decoder, const struct word *word) {
    if (word && word->lacks_point && decoder->options.counts_increments)
        return expr_number(word->value.number /
                           pow(10, decoder->options.dialect->numbers.decimals));
    return word ? word->value : expr_number(0);
}

expr decoder_seconds(struct decoder *decoder, const struct word *word, enum time_unit unit) {
    enum { LONGEST_IN_SECONDS = 60 };
    if (!word || unit == TIME_SECONDS)
        return word ? word->value : expr_number(0);
    expr time = word->value;
    if (word->lacks_point || time.node || time.number == 0 || time.number > LONGEST_IN_SECONDS ||
        !decoder->options.dialect->numbers.increments)
        return expr_divide(time, expr_number(1000));
    diagnose_warning(decoder->context, decoder_span(decoder, word),
                     "this time has a point, so it is taken as seconds, as on a Haas; for "
                     "milliseconds leave the point out");
    return time;
}

expr decoder_coordinate(struct decoder *decoder, const struct word *word, enum axis axis,
                        bool is_increment) {
    if (axis > AXIS_Z)
        return decoder_angle(decoder, word);
    int mode = axis == AXIS_X ? decoder_mode(decoder, MODE_DIAMETER) : DIAMETER_OFF;
    bool is_diameter = mode == DIAMETER_ON || (mode == DIAMETER_IF_ABSOLUTE && !is_increment);
    return scaled(decoder_length(decoder, word), is_diameter ? 0.5 : 1);
}

expr decoder_feed_rate(struct decoder *decoder, expr written) {
    bool is_inch = decoder_mode(decoder, MODE_FEED) != FEED_INVERSE_TIME &&
                   decoder_mode(decoder, MODE_INCH_FEED);
    return scaled(written, is_inch ? MILLIMETRES_PER_INCH : 1);
}
