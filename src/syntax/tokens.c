/* Stands between the scanner and the grammar, for the rules that need to look around: which line
 * ends count, whether a name is a unit, and which brace has no partner. */
#include <math.h>

#include "base/angle.h"
#include "base/spelling.h"
#include "part_parser.h"

const struct unit_row unit_table[] = {{"mm", 1, 1, true},
                                      {"um", 1, 1000, true},
                                      {"inch", 254, 10, true},
                                      {"deg", 1, 1, false},
                                      {"rad", 180, PI, false},
                                      {"arcmin", 1, 60, false},
                                      {"arcsec", 1, 3600, false},
                                      {"µm", 1, 1000, true},
                                      {"μm", 1, 1000, true},
                                      {"°", 1, 1, false},
                                      {0}};

static const struct token *peek(struct parser *parser, size_t distance) {
    while (parser->ahead_count <= distance)
        parser->ahead[parser->ahead_count++] = scanner_next(parser->scanner);
    return &parser->ahead[distance];
}

static struct token take(struct parser *parser) {
    struct token token = *peek(parser, 0);
    parser->ahead_count--;
    for (size_t i = 0; i < parser->ahead_count; i++)
        parser->ahead[i] = parser->ahead[i + 1];
    return token;
}

static bool joins_values(int kind) {
    static const int joiners[] = {',',
                                  '+',
                                  '-',
                                  '*',
                                  '/',
                                  '^',
                                  '<',
                                  '>',
                                  '=',
                                  TOKEN_RANGE,
                                  TOKEN_LESS_EQUAL,
                                  TOKEN_GREATER_EQUAL,
                                  TOKEN_EQUAL,
                                  TOKEN_NOT_EQUAL,
                                  TOKEN_AND,
                                  TOKEN_OR,
                                  TOKEN_IN};
    for (size_t i = 0; i < COUNT_OF(joiners); i++)
        if (joiners[i] == kind)
            return true;
    return false;
}

/* A name and a name, or a reserved word, can only be the start of a statement. */
static bool statement_follows(struct parser *parser) {
    int first = peek(parser, 1)->kind;
    if (first == TOKEN_NAME)
        return peek(parser, 2)->kind == TOKEN_NAME;
    return first == TOKEN_PARAM || first == TOKEN_LET || first == TOKEN_DEF || first == TOKEN_FOR ||
           first == TOKEN_IF || first == TOKEN_INCLUDE || first == TOKEN_END || first == '}';
}

/* Whether the statement goes on past the line end that comes next. Where it could not go on
 * soundly, it ends, so that a stray comma or an open parenthesis spoils only its own line. */
static bool line_goes_on(struct parser *parser) {
    int before = parser->current.kind;
    int after = peek(parser, 1)->kind;
    if (after == TOKEN_ELSE || after == '{')
        return true;
    if (joins_values(before) || before == '(' || before == TOKEN_NOT)
        return !statement_follows(parser);
    return parser->parentheses.count > 0 && (joins_values(after) || after == ')');
}

/* Bison recovers from this token without a message of its own. */
static struct token reported(struct token token) {
    token.kind = TOKEN_PART_error;
    return token;
}

static struct token refuse_unit(struct parser *parser, struct token word) {
    struct suggestion suggestion = {.wanted = word.text};
    for (const struct unit_row *unit = unit_table; unit->name; unit++)
        suggestion_offer(&suggestion, unit->name);
    if (word.kind == TOKEN_IN)
        diagnose_error(parser->context, word.span, "'in' starts a range; the unit is 'inch'");
    else if (suggestion.nearest && word.span.length > 2)
        diagnose_error(parser->context, word.span, "unknown unit '%s'; did you mean '%s'?",
                       word.text, suggestion.nearest);
    else
        diagnose_error(parser->context, word.span,
                       "'%s' is not a unit (mm, um, inch, deg, rad, arcmin, arcsec); to multiply, "
                       "write '*' before it",
                       word.text);
    return reported(word);
}

static struct token apply_unit(struct parser *parser, struct token number) {
    if (!isfinite(number.number)) {
        diagnose_error(parser->context, number.span, "this number is too large");
        return reported(number);
    }
    const struct token *word = peek(parser, 0);
    int after = peek(parser, 1)->kind;
    bool ends = after == ',' || after == '{' || after == '}' ||
                (after == TOKEN_LINE_END && peek(parser, 2)->kind != TOKEN_NUMBER &&
                 word->spelling == number.spelling + number.span.length);
    if (word->kind == TOKEN_IN && ends)
        return refuse_unit(parser, (struct token){TOKEN_IN, take(parser).span, .text = "in"});
    if (word->kind != TOKEN_NAME || after == '=')
        return number;
    for (const struct unit_row *unit = unit_table; unit->name; unit++) {
        if (same_word(unit->name, word->text)) {
            number.number = number.number * unit->numerator / unit->denominator;
            number.is_length = unit->is_length;
            number.span = span_through(number.span, take(parser).span);
            return number;
        }
    }
    return after == TOKEN_IN || after == TOKEN_NUMBER ? number : refuse_unit(parser, take(parser));
}

static void track_nesting(struct parser *parser, const struct token *token) {
    struct context *context = parser->context;
    if (token->kind == '(')
        LIST_APPEND(context->arena, &parser->parentheses, token->span);
    if (token->kind == ')' && parser->parentheses.count > 0)
        parser->parentheses.count--;
    bool ends_values = token->kind == '{' || token->kind == TOKEN_LINE_END;
    parser->unclosed =
        ends_values && parser->parentheses.count > 0 ? LIST_LAST(&parser->parentheses) : NOWHERE;
    if (ends_values)
        parser->parentheses.count = parser->term_count = 0;
    if (token->kind == '{')
        LIST_APPEND(context->arena, &parser->braces, token->span);
    if (parser->braces.count + parser->parentheses.count > context->limits[LIMIT_NESTING])
        parser_stop(parser, token->span, LIMIT_NESTING);
}

/* At a closing brace or the file's end: first a line end, then a brace for the open block. */
static struct token close_block(struct parser *parser) {
    struct token token = *peek(parser, 0);
    if (parser->current.kind != TOKEN_LINE_END) {
        token.kind = TOKEN_LINE_END;
        return token;
    }
    if (parser->braces.count == 0 && token.kind == TOKEN_END)
        return token;
    if (parser->braces.count == 0) {
        diagnose_error(parser->context, token.span, "this '}' closes nothing; remove it");
        token = take(parser);
        token.kind = TOKEN_LINE_END;
        return token;
    }
    struct span opener = parser->braces.items[--parser->braces.count];
    if (token.kind == '}')
        return take(parser);
    diagnose_error(parser->context, opener, "this '{' is never closed; add a '}' after its block");
    token.kind = '}';
    return token;
}

static struct token choose(struct parser *parser) {
    if (parser->stopped)
        return (struct token){.kind = TOKEN_END};
    if (peek(parser, 0)->kind == TOKEN_LINE_END && line_goes_on(parser))
        take(parser);
    int kind = peek(parser, 0)->kind;
    if (kind == '}' || kind == TOKEN_END)
        return close_block(parser);
    struct token token = take(parser);
    return kind == TOKEN_NUMBER ? apply_unit(parser, token) : token;
}

struct token tokens_next(struct parser *parser) {
    struct token token = choose(parser);
    track_nesting(parser, &token);
    if (parser->current.kind == TOKEN_LINE_END || parser->current.kind == '{')
        parser->statement_kind = token.kind;
    parser->previous = parser->current;
    parser->current = token;
    return token;
}
