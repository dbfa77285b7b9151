/* What the scanner's rules call: places, numbers, strings, comments, brackets and addresses. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "nc_parser.h"
#include "read/gcode/comment.h"

size_t nc_supply(struct nc_reader *reader, char *buffer, size_t room) {
    struct line *line = &reader->line;
    size_t count = (size_t)(line->end - line->supplied);
    count = count < room ? count : room;
    memcpy(buffer, line->supplied, count);
    line->supplied += count;
    return count;
}

struct span nc_span_of(const struct nc_reader *reader, const char *text, const char *end) {
    struct span span = reader->line.span;
    if (!reader->line.is_expanded && end - reader->line.text <= UINT16_MAX) {
        span.offset = (uint16_t)(text - reader->line.text);
        span.length = (uint16_t)(end - text);
    }
    return span;
}

struct span nc_token_span(const struct nc_reader *reader) {
    return nc_span_of(reader, reader->line.token, reader->line.token_end);
}

struct span nc_advance(struct nc_reader *reader, size_t length) {
    struct line *line = &reader->line;
    if (line->token < line->token_end && !strchr(" \t;", *line->token) &&
        (*line->token != '(' || !family_comments_in_parentheses(reader->family)))
        line->previous_token = line->token;
    line->token = line->token_end;
    line->token_end += length;
    return nc_token_span(reader);
}

size_t nc_token_length(const struct nc_reader *reader) {
    return (size_t)(reader->line.token_end - reader->line.token);
}

void nc_shorten_token(struct nc_reader *reader, size_t length) {
    reader->line.token_end = reader->line.token + length;
}

const char *nc_fold_name(struct nc_reader *reader, const char *text, const char *end) {
    buffer_set_length(&reader->scratch, 0);
    for (; text < end; text++)
        if (!is_blank(*text))
            buffer_add_character(&reader->scratch, in_upper_case(*text));
    return buffer_text(&reader->scratch);
}

const char *nc_intern(struct nc_reader *reader, const char *text, const char *end) {
    return symbol_get(&reader->symbols, SYMBOL_TEXT, nc_fold_name(reader, text, end), 0)->name;
}

const char *nc_token_name(struct nc_reader *reader) {
    return nc_intern(reader, reader->line.token, reader->line.token_end);
}

const char *nc_angled_name(struct nc_reader *reader) {
    return nc_intern(reader, reader->line.token + 1, reader->line.token_end - 1);
}

/* Also reads K-5, R12, N20 and 8.2EX-3. */
struct term nc_number(struct nc_reader *reader) {
    const char *text = reader->line.token;
    const char *end = reader->line.token_end;
    double number = 0;
    double exponent = 0;
    const char *rest = number_read(text + is_letter(*text), end, &number);
    if (rest < end) {
        number_read(rest + strlen("EX"), end, &exponent);
        number = exponent < 0 ? number / pow(10, -exponent) : number * pow(10, exponent);
    }
    if (!isfinite(number))
        diagnose_error(reader->context, nc_token_span(reader), "this number is too large");
    return (struct term){.value = expr_number(isfinite(number) ? number : 0),
                         .lacks_point = !memchr(text, '.', (size_t)(end - text))};
}

/* Controls with # variables read X1 5 as X15, but the 5 may be a word that lost its letter. */
struct term nc_spaced_number(struct nc_reader *reader) {
    const char *text = nc_fold_name(reader, reader->line.token, reader->line.token_end);
    struct term term = {.lacks_point = !strchr(text, '.')};
    if (*number_read(text, text + strlen(text), &term.value.number) || !isfinite(term.value.number))
        diagnose_error(reader->context, nc_token_span(reader),
                       "two numbers stand side by side; put a letter or an operator between them");
    else
        diagnose_warning(reader->context, nc_token_span(reader),
                         "a control ignores spaces, so this is the one number %s; if two are "
                         "meant, add the letter between them",
                         text);
    return term;
}

struct term nc_register(struct nc_reader *reader, struct span span) {
    return nc_variable(reader, nc_number(reader), span);
}

struct label nc_target(struct nc_reader *reader) {
    const struct line *line = &reader->line;
    const char *digits = line->token + (in_upper_case(*line->token) == 'N');
    return after_digits(digits, line->token_end) == line->token_end
               ? nc_numbered(nc_number(reader).value)
               : nc_named(nc_token_name(reader));
}

struct term nc_string(struct nc_reader *reader, struct span span) {
    struct line *line = &reader->line;
    size_t length = nc_token_length(reader) - 1;
    if (length && line->token_end[-1] == '"') {
        length--;
    } else {
        /* The control minds only if it gets here, so the text runs to the end of the line. */
        diagnose_warning(reader->context, span, "this text is not closed; end it with \"");
        line->has_open_string = true;
    }
    buffer_set_length(&reader->scratch, 0);
    buffer_add_bytes(&reader->scratch, line->token + 1, length);
    return (struct term){
        .text = symbol_get(&reader->symbols, SYMBOL_TEXT, buffer_text(&reader->scratch), 0)->name};
}

size_t nc_take_comment(struct nc_reader *reader, struct span span) {
    struct line *line = &reader->line;
    const char *start = line->token_end;
    const char *close = comment_end(start, line->end);
    if (!close)
        diagnose_warning(reader->context, span,
                         "this comment is not closed, so it takes the rest of the line; add ')'");
    nc_add_comment(reader, start, close ? close : line->end);
    line->token_end = close ? close + 1 : line->end;
    return (size_t)(line->token_end - start);
}

static bool looks_like_block(const char *text, const char *end) {
    size_t words = 0;
    double number;
    while ((text = after_blanks(text, end)) < end && *text != ';') {
        const char *next = number_read(text + 1, end, &number);
        if (!is_letter(*text) || next == text + 1)
            return false;
        text = next;
        words++;
    }
    return words > 0;
}

void nc_add_trailing_comment(struct nc_reader *reader, struct span span) {
    const char *text = reader->line.token + 1;
    const char *end = reader->line.end;
    /* Manuals of such controls print ';' for the end of a block. */
    if (reader->family->semicolon_ends_block &&
        reader->dialect->text.comments != COMMENT_SEMICOLON && reader->line.previous_token &&
        looks_like_block(text, end))
        diagnose_error(reader->context, span,
                       "another block follows this ';'; give it a line of its own, or put it in "
                       "round brackets if it is a comment");
    const char *first = after_blanks(text, end);
    if (character_at(first, end) == '(' && comment_end(first + 1, end) == end - 1)
        nc_add_comment(reader, first + 1, end - 1);
    else if (!after_word(text, end, "$PATH="))
        nc_add_comment(reader, text, end);
}

static bool in_arc_tangent(const struct line *line) {
    return line->depth < DEEPEST_ARC_TANGENT && (line->arc_tangents >> line->depth & 1);
}

/* In ATAN[y]/[x], the "]/[" stands for a comma. */
bool nc_joins_arguments(struct nc_reader *reader) {
    struct line *line = &reader->line;
    if (!in_arc_tangent(line))
        return false;
    line->arc_tangents &= ~((uint64_t)1 << line->depth);
    return true;
}

int nc_scan_bracket(struct nc_reader *reader) {
    struct line *line = &reader->line;
    nc_shorten_token(reader, 1);
    if (*line->token == ']' || *line->token == ')') {
        nc_joins_arguments(reader);
        line->depth -= line->depth > 0;
        return *line->token;
    }
    if (!within_limit(reader->context, nc_token_span(reader), LIMIT_NESTING, ++line->depth))
        return TOKEN_NC_YYerror;
    if (line->follows_arc_tangent && line->depth < DEEPEST_ARC_TANGENT)
        line->arc_tangents |= (uint64_t)1 << line->depth;
    line->follows_arc_tangent = false;
    return *line->token;
}

int nc_scan_letter(struct nc_reader *reader, union token_value *value) {
    nc_shorten_token(reader, 1);
    value->letter = in_upper_case(*reader->line.token);
    reader->line.in_address = true;
    return value->letter == 'O' && reader->family->words != WORDS_NAMED ? TOKEN_O : TOKEN_LETTER;
}

/* A letter and any digits: the start of a word, a numbered address as in I1=5, or a variable. */
int nc_scan_address(struct nc_reader *reader, union token_value *value) {
    const struct line *line = &reader->line;
    const char *next = after_blanks(line->token_end, line->end);
    bool is_numbered = nc_token_length(reader) > 1 && character_at(next, line->end) == '=';
    if (is_numbered ||
        (reader->has_declarations && character_at(line->token_end, line->end) != '.' &&
         nc_declared(reader, nc_fold_name(reader, line->token, line->token_end)))) {
        value->name = nc_token_name(reader);
        return TOKEN_NAME;
    }
    return nc_scan_letter(reader, value);
}
