/* Gathers a line's words into a block. */
#include <string.h>

#include "control/decode.h"
#include "read/gcode/reader.h"

enum meaning nc_meaning(const struct nc_reader *reader, const struct word *word) {
    const struct code *code = NULL;
    if ((word->letter == 'G' || word->letter == 'M') && !word->value.node)
        code = dialect_code(reader->variant, word->letter, word->value.number);
    else if (word->form == WORD_KEYWORD || word->form == WORD_CALL)
        code = dialect_keyword(reader->variant, word->name);
    return code ? code->meaning : MEANING_NONE;
}

/* A program may print 0.00003 as 3e-05, which a control takes for the number 3 and an E word. */
static bool is_exponent(const struct nc_reader *reader, struct term term, struct span span) {
    const struct line *line = &reader->line;
    if (!line->words.count || !term.lacks_point || span.length < 2)
        return false;
    const struct word *last = &LIST_LAST(&line->words);
    const char *text = line->text + span.offset;
    return last->letter && strchr("XYZUVWIJKF", last->letter) && !last->value.node &&
           last->offset + last->length == span.offset &&
           (text[1] == '-' || text[1] == '+' || *text == 'e');
}

void nc_add_word(struct nc_reader *reader, char letter, const char *name, struct term term,
                 struct span span) {
    if (letter == 'E' && is_exponent(reader, term, span))
        diagnose_error(reader->context, span,
                       "G-code has no exponents, so this would be an E word; write the number out "
                       "in decimals");
    struct word word = {.letter = letter,
                        .name = name,
                        .lacks_point = term.lacks_point,
                        .form = term.text ? WORD_TEXT : WORD_VALUE,
                        .distance = term.distance,
                        .offset = span.offset,
                        .length = span.length,
                        .text = term.text};
    term.distance = DISTANCE_MODAL;
    if (!term.text)
        word.value = nc_value(reader, term, span);
    LIST_APPEND(reader->arena, &reader->line.words, word);
}

void nc_set_name(struct nc_reader *reader, const char *name, struct term term, struct span span) {
    if (*name == '$' || nc_declared(reader, name))
        nc_assign(reader, nc_name(reader, name, span), term, span);
    else
        nc_add_word(reader, 0, name, nc_computed(term), span);
}

static void add_arguments(struct nc_reader *reader, struct word *word, size_t first,
                          struct span span) {
    struct term_row terms = nc_pop(reader, first);
    word->form = WORD_CALL;
    word->argument_count = terms.count;
    for (size_t i = 0; i < terms.count; i++) {
        struct term term = terms.items[i];
        struct argument argument = {.given = !term.is_missing, .text = term.text};
        if (argument.given && !argument.text)
            argument.value = nc_value(reader, term, span);
        LIST_APPEND(reader->arena, &reader->line.arguments, argument);
    }
}

void nc_add_name(struct nc_reader *reader, const char *name, size_t first, struct span span) {
    if (!dialect_keyword(reader->variant, name) && !decode_knows_name(reader->dialect, name)) {
        nc_call_by_name(reader, name, first, span);
        return;
    }
    struct word word = {
        .name = name, .form = WORD_KEYWORD, .offset = span.offset, .length = span.length};
    if (first != NO_ARGUMENTS)
        add_arguments(reader, &word, first, span);
    LIST_APPEND(reader->arena, &reader->line.words, word);
}

void nc_remove_word(struct nc_reader *reader, size_t index) {
    struct line *line = &reader->line;
    memmove(line->words.items + index, line->words.items + index + 1,
            (--line->words.count - index) * sizeof *line->words.items);
}

bool nc_take_word(struct nc_reader *reader, char letter, struct word *word) {
    for (size_t i = 0; i < reader->line.words.count; i++) {
        if (reader->line.words.items[i].letter == letter) {
            *word = reader->line.words.items[i];
            nc_remove_word(reader, i);
            return true;
        }
    }
    return false;
}

void nc_note_meaning(struct nc_reader *reader, enum meaning meaning) {
    if (meaning == MEANING_INCH || meaning == MEANING_METRIC)
        reader->in_inches = meaning == MEANING_INCH;
}

static void emit_block(struct nc_reader *reader) {
    struct line *line = &reader->line;
    const struct argument *arguments = line->arguments.items;
    for (struct word *word = line->words.items; word < line->words.items + line->words.count;
         word++) {
        nc_note_meaning(reader, nc_meaning(reader, word));
        if (word->form == WORD_CALL) {
            word->arguments = arguments;
            arguments += word->argument_count;
        }
    }
    line->block = (struct block){line->words.items, line->words.count, NULL};
    nc_emit(reader, (struct statement){.kind = STATEMENT_BLOCK, .block = &line->block},
            nc_span_of_words(reader));
    line->words.count = 0;
}

struct span nc_span_of_words(const struct nc_reader *reader) {
    const struct line *line = &reader->line;
    struct span span = line->span;
    const struct word *last = &LIST_LAST(&line->words);
    span.offset = line->words.items[0].offset;
    span.length = (uint16_t)(last->offset + last->length - span.offset);
    return span;
}

void nc_flush(struct nc_reader *reader) {
    struct statement transfer = nc_take_transfer(reader);
    if (reader->line.words.count)
        emit_block(reader);
    nc_emit_delayed_assignments(reader);
    if (transfer.kind != STATEMENT_COMMENT)
        nc_emit(reader, transfer, transfer.span);
}
