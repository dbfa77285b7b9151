/* A word's value in millimetres, degrees or seconds, and the values that the control remembers. */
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
    diagnose_error(decoder->context, decoder_fault(decoder, NULL),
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

enum { MOST_TERMS = 8 };

struct linear_form {
    double constant, factors[MOST_TERMS];
    const struct node *terms[MOST_TERMS];
    bool is_too_long;
};

static void add_terms(struct linear_form *form, expr value, double factor) {
    const struct node *node = value.node;
    if (!node) {
        form->constant += factor * value.number;
    } else if (node->kind == OPERATOR_ADD || node->kind == OPERATOR_SUBTRACT) {
        add_terms(form, node->left, factor);
        add_terms(form, node->right, node->kind == OPERATOR_ADD ? factor : -factor);
    } else if (node->kind == OPERATOR_NEGATE) {
        add_terms(form, node->left, -factor);
    } else if (node->kind == OPERATOR_MULTIPLY && !node->left.node) {
        add_terms(form, node->right, factor * node->left.number);
    } else if (node->kind == OPERATOR_MULTIPLY && !node->right.node) {
        add_terms(form, node->left, factor * node->right.number);
    } else if (node->kind == OPERATOR_DIVIDE && !node->right.node && node->right.number != 0) {
        add_terms(form, node->left, factor / node->right.number);
    } else {
        size_t i = 0;
        while (i + 1 < MOST_TERMS && form->terms[i] && form->terms[i] != node)
            i++;
        form->is_too_long |= form->terms[i] && form->terms[i] != node;
        form->terms[i] = node;
        form->factors[i] += factor;
    }
}

/* The constant that is left if the variables cancel, as in [#1+4]-[#1-2]; else the value. */
static expr cancelled(expr value) {
    struct linear_form form = {0};
    add_terms(&form, value, 1);
    for (size_t i = 0; i < MOST_TERMS; i++)
        if (form.is_too_long || form.factors[i] != 0)
            return value;
    return expr_number(form.constant);
}

expr decoder_hold(struct decoder *decoder, const char *name, expr value) {
    value = cancelled(value);
    decoder->out.pool = value.node ? value.node->pool : NULL;
    return emit_hold(&decoder->out, name, value);
}

expr decoder_sense(struct decoder *decoder, expr from, expr to) {
    expr way = cancelled(expr_subtract(to, from));
    return way.node ? decoder_hold(decoder, "direction", expr_unary(OPERATOR_SIGN, way))
                    : expr_number(copysign(1, way.number));
}

double decoder_constant(struct decoder *decoder, expr value) {
    value = value.node ? cancelled(value) : value;
    if (!value.node)
        return value.number;
    diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                   "what this block does depends on a variable; give a plain number");
    return 0;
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

bool decoder_recall(struct decoder *decoder, enum memory memory, expr *value) {
    if (decoder->modal.unsettled_memories & MEMORY_BIT(memory))
        decoder_refuse_unsettled(decoder);
    if (!(decoder->modal.remembered & MEMORY_BIT(memory)))
        return false;
    *value = decoder->modal.memory[memory];
    return true;
}

expr decoder_memory(struct decoder *decoder, enum memory memory) {
    expr value = expr_number(0);
    decoder_recall(decoder, memory, &value);
    return value;
}

bool decoder_holds(const struct decoder *decoder, enum memory memory) {
    return decoder->modal.remembered & ~decoder->modal.unsettled_memories & MEMORY_BIT(memory);
}

void decoder_remember(struct decoder *decoder, enum memory memory, expr value) {
    decoder->modal.memory[memory] = value;
    decoder->modal.remembered |= MEMORY_BIT(memory);
    decoder->modal.unsettled_memories &= ~MEMORY_BIT(memory);
}

void decoder_remember_length(struct decoder *decoder, enum memory memory, const struct word *word) {
    if (word)
        decoder_remember(decoder, memory, decoder_length(decoder, word));
}

void decoder_forget(struct decoder *decoder, enum memory first, enum memory last) {
    uint64_t bits = 2 * MEMORY_BIT(last) - MEMORY_BIT(first);
    decoder->modal.remembered &= ~bits;
    decoder->modal.unsettled_memories &= ~bits;
}
