/* A block's words, and labels, as text. */
#include <math.h>
#include <string.h>

#include "back/gcode/syntax.h"

/* The oldest controls take labels of 8 characters, and a number follows the stem. */
enum { SHORTEST_STEM = 2, LONGEST_STEM = 6 };

static long label_number(struct printer *printer, size_t label) {
    struct listing *listing = printer->listing;
    struct label_name *name = &listing->labels.items[label - 1];
    if (name->number)
        return name->number;
    name->number = listing->last_label += printer->label_spacing;
    struct number_range range = listing->dialect->text.block_numbers;
    if (range.given && name->number > range.last)
        printer->failed = !diagnose_error(
            listing->context, printer->instruction->span,
            "this needs more than the %ld block numbers that %s has; split the program", range.last,
            listing->dialect->name);
    return name->number;
}

void spell_label(struct printer *printer, size_t label) {
    const char *stem = printer->listing->labels.items[label - 1].stem;
    size_t length = stem ? strspn(stem, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_") : 0;
    if (length < SHORTEST_STEM) {
        stem = "MARK";
        length = strlen(stem);
    }
    if (printer->listing->dialect->flow.jumps == JUMP_LABEL)
        buffer_add_bytes(&printer->line, stem, length < LONGEST_STEM ? length : LONGEST_STEM);
    spell_whole(printer, label_number(printer, label));
}

static void refuse_number(struct printer *printer, const struct field *field) {
    const struct listing *listing = printer->listing;
    printer->failed = true;
    if (isfinite(field->value.number))
        diagnose_error(listing->context, printer->instruction->span,
                       "%s%g is more than the %.3f that a word of %s holds; check the value and "
                       "its unit",
                       field->address ? field->address : "", field->value.number,
                       listing->dialect->numbers.largest, listing->dialect->name);
    else
        diagnose_error(listing->context, printer->instruction->span,
                       "a value here is undefined; check for a division by zero");
}

static void spell_number(struct printer *printer, const struct field *field) {
    const struct dialect_numbers *numbers = &printer->listing->dialect->numbers;
    double number = field->value.number;
    bool is_measure = field->form <= FIELD_CENTRE;
    if (!(fabs(number) <= (is_measure && numbers->largest > 0 ? numbers->largest : 1e15))) {
        refuse_number(printer, field);
        return;
    }
    if (field->form == FIELD_FOUR_DIGITS)
        for (int place = 1000; place > 1 && number < place; place /= 10)
            buffer_add_character(&printer->line, '0');
    number_append(&printer->line, number, field->decimals,
                  is_measure && numbers->point ? NUMBER_POINT : NUMBER_SHORT);
}

static void spell_value(struct printer *printer, const struct field *field) {
    if (field->value.node)
        spell_expr(printer, field->value);
    else
        spell_number(printer, field);
}

static void spell_word(struct printer *printer, const struct field *field) {
    for (const char *letter = field->address; *letter; letter++)
        buffer_add_character(&printer->line, *letter);
    if (field->form == FIELD_CODE)
        return;
    if (field->form == FIELD_LABEL) {
        spell_label(printer, (size_t)field->value.number);
    } else if (field->form == FIELD_DIGITS) {
        buffer_format(&printer->line, "%0*.0f", field->decimals, field->value.number);
    } else if (field->form == FIELD_INCREMENT || field->form == FIELD_CENTRE) {
        spell(printer, field->form == FIELD_INCREMENT ? "=IC" : "=AC");
        open_bracket(printer);
        spell_value(printer, field);
        close_bracket(printer);
    } else if (printer->family->equals_sign) {
        if (field->value.node || strlen(field->address) > 1)
            buffer_add_character(&printer->line, '=');
        spell_value(printer, field);
    } else if (!field->value.node ||
               (field->value.node->variable && printer->listing->dialect->variables.bare)) {
        spell_value(printer, field);
    } else {
        spell_bracketed(printer, field->value);
    }
}

static void spell_contour(struct printer *printer, size_t first) {
    spell(printer, "\"");
    spell_label(printer, first);
    spell(printer, ":");
    spell_label(printer, first + 1);
    spell(printer, "\"");
}

void spell_fields(struct printer *printer, const struct instruction *block) {
    bool in_call = false;
    for (size_t i = 0; i < block->field_count; i++) {
        const struct field *field = &block->fields[i];
        bool is_argument = field->form >= FIELD_ARGUMENT;
        if (in_call && !is_argument)
            buffer_add_character(&printer->line, ')');
        if (i > 0)
            buffer_add_character(&printer->line, (char)(!is_argument ? ' ' : in_call ? ',' : '('));
        in_call = is_argument;
        if (!is_argument)
            spell_word(printer, field);
        else if (field->form == FIELD_CONTOUR)
            spell_contour(printer, (size_t)field->value.number);
        else if (field->form == FIELD_ARGUMENT)
            spell_value(printer, field);
    }
    if (in_call)
        buffer_add_character(&printer->line, ')');
}
