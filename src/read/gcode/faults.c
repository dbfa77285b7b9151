/* Says what is wrong with a line that the grammar does not take, for the slips that people make. */
#include <string.h>

#include "read/gcode/reader.h"

static bool is_machine_function(const char *word) {
    static const char *const functions[] = {"BIN", "BCD", "ADP", "PRM"};
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (strcmp(functions[i], word) == 0)
            return true;
    return false;
}

static bool follows_function(struct nc_reader *reader) {
    const char *start = reader->line.previous_token;
    const char *end = start;
    while (end < reader->line.token && is_letter(*end))
        end++;
    const struct operator_spelling *spelling =
        dialect_operator(reader->dialect, nc_fold_name(reader, start, end));
    return spelling && !spelling->infix && spelling->kind != OPERATOR_PI &&
           spelling->kind != OPERATOR_NOT;
}

static bool explain_unknown_word(struct nc_reader *reader, const char *start) {
    const struct line *line = &reader->line;
    while (start > line->text && is_letter(start[-1]))
        start--;
    const char *end = start;
    while (end < line->end && is_letter(*end))
        end++;
    if (end - start < 2)
        return false;
    const char *word = nc_intern(reader, start, end);
    const char *nearest = nc_nearest_keyword(reader, word);
    struct span span = nc_span_of(reader, start, end);
    if (is_machine_function(word) && reader->family->data_functions)
        diagnose_error(reader->context, span,
                       "%s works on data that only the machine has; put a number in its place",
                       word);
    else if (nearest)
        diagnose_error(reader->context, span, "'%s' has no meaning here; did you mean '%s'?", word,
                       nearest);
    else
        diagnose_error(reader->context, span,
                       "'%s' has no meaning here in %s; if the program is for another control, "
                       "name that with --from",
                       word, reader->dialect->name);
    return true;
}

/* A control whose variables have names reads IFR1 as one name, not as IF R1. */
static bool explain_joined_keyword(struct nc_reader *reader) {
    static const char *const openers[] = {"IF", "WHILE", "UNTIL", "FOR"};
    const char *start = reader->line.parsed;
    const char *end = after_name(start, reader->line.end);
    const char *name = nc_intern(reader, start, end);
    for (size_t i = 0; i < COUNT_OF(openers) && !nc_declared(reader, name); i++) {
        const char *rest = after_word(start, end, openers[i]);
        if (rest && rest < end)
            return !diagnose_error(reader->context, nc_span_of(reader, start, end),
                                   "this control reads '%s' as one name; put spaces round %s and "
                                   "the line's other keywords",
                                   name, openers[i]);
    }
    return false;
}

static bool is_lone_letter(const struct line *line, const char *token) {
    return token && is_letter(*token) && (token == line->text || !is_letter(token[-1])) &&
           !is_name_part(character_at(token + 1, line->end));
}

static bool explain_value(struct nc_reader *reader, struct span span) {
    const struct line *line = &reader->line;
    const char *previous = line->previous_token;
    char here = character_at(line->token, line->end);
    bool computes_in_address = here && strchr("+-*/", here) && line->in_address && !line->depth;
    if (!previous)
        return false;
    if (here == ',' && is_digit(line->token[-1]) &&
        is_digit(character_at(line->token_end, line->end)))
        diagnose_error(reader->context, span, "a number has a comma in it; write a decimal point");
    else if (family_comments_in_parentheses(reader->family) && follows_function(reader))
        diagnose_error(reader->context, span,
                       "a function takes its value in square brackets; round ones hold a comment");
    else if (here == '=' && after_word(line->parsed, line->end, "IF"))
        diagnose_error(reader->context, span, "'=' assigns; compare with %s",
                       reader->family->equality);
    else if (is_lone_letter(line, previous))
        diagnose_error(reader->context, nc_span_of(reader, previous, previous + 1),
                       "'%c' has no value; write a number after it", in_upper_case(*previous));
    else if (computes_in_address && !reader->family->equals_sign)
        diagnose_error(reader->context, span,
                       "a word's value cannot be computed in the open; put it in square brackets");
    else if (computes_in_address)
        diagnose_error(reader->context, span,
                       "a word's value cannot be computed like this; write '=' after its address");
    else if (reader->family->words == WORDS_NAMED && in_upper_case(*previous) == 'R' &&
             is_digit(character_at(previous + 1, line->end)) && line->words.count)
        diagnose_error(reader->context, nc_span_of(reader, previous, line->token),
                       "R with a number is a parameter here; write an arc's radius as %s=",
                       reader->variant->words.radius ? reader->variant->words.radius : "CR");
    else
        return false;
    return true;
}

void nc_explain_syntax_error(struct nc_reader *reader, struct span span) {
    const struct line *line = &reader->line;
    bool at_end = line->token == line->end;
    /* Faults past the end are not reported, so no time is spent on explaining them. */
    if (reader->has_ended) {
        diagnose_error(reader->context, NOWHERE, "this follows the end of the program");
        return;
    }
    if ((reader->family->words == WORDS_NAMED && explain_joined_keyword(reader)) ||
        (!at_end && is_letter(*line->token) && explain_unknown_word(reader, line->token)) ||
        explain_value(reader, span))
        return;
    if (!line->previous_token && *line->token == '$' &&
        is_digit(character_at(line->token + 1, line->end)))
        diagnose_error(reader->context, span,
                       "this starts the program of one channel, and partc follows one channel at a "
                       "time; give each its own file, without this line");
    else if (line->depth && (at_end || is_letter(*line->token)))
        diagnose_error(reader->context, span, "a bracket is still open here; close it");
    else if (at_end)
        diagnose_error(reader->context, span, "the line ends too soon; complete it");
    else
        diagnose_error(reader->context, span,
                       "'%.*s' is out of place in %s; remove it, or name the program's control "
                       "with --from",
                       (int)nc_token_length(reader), line->token, reader->dialect->name);
}
