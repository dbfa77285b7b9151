/* Turns a token that the grammar has no place for into a message about what the writer meant. */
#include <string.h>

#include "part_parser.h"

/* Signs that other languages have. */
static const struct {
    const char *spelling, *message;
} foreign_signs[] = {
    {";",
     N_("';' has no meaning here; a statement ends with its line, and a comment starts with '#'")},
    {"//", N_("a comment starts with '#', not '//'")},
    {"**", N_("a power is written with '^', not '**'")},
    {"²", N_("a square is written '^2'")},
    {"&&", N_("write 'and' in place of '&&'")},
    {"||", N_("write 'or' in place of '||'")},
    {"!", N_("write 'not' in place of '!'")},
    {"<>", N_("write '!=' in place of '<>'")},
    /* xgettext:no-c-format */
    {"%", N_("'%' has no meaning here; a remainder is mod(a, b), and G-code is read by 'partc run' "
             "and 'partc post'")},
    {"[", N_("terms are grouped with '(' and ')', not with brackets")},
    {":", N_("':' has no meaning here; a setting is written 'name = value', and a range '0..10'")},
    {"...", N_("a range has two dots, as in 0..10")},
    {"…", N_("a range has two dots, as in 0..10")},
    {".", N_("a lone '.' has no meaning; a range has two dots, and a file's name goes in quotes")},
};

static bool is_spelled(const struct token *token, const char *spelling) {
    return strlen(spelling) == token->span.length &&
           memcmp(token->spelling, spelling, token->span.length) == 0;
}

static bool explain_stray(struct context *context, const struct token *token) {
    for (size_t i = 0; i < COUNT_OF(foreign_signs); i++)
        if (is_spelled(token, foreign_signs[i].spelling))
            return diagnose_error(context, token->span, "%s", _(foreign_signs[i].message));
    return diagnose_error(
        context, token->span,
        "the character '%.*s' has no meaning here; remove it, or put text in quotes",
        token->span.length, token->spelling);
}

static bool is_reserved(int kind) {
    return kind >= TOKEN_PARAM && kind <= TOKEN_NOT;
}

static bool is_comparison(int kind) {
    return kind == '<' || kind == '>' || (kind >= TOKEN_LESS_EQUAL && kind <= TOKEN_NOT_EQUAL);
}

static bool explain_missing(struct parser *parser, struct expectation expected) {
    struct context *context = parser->context;
    const struct token *token = &parser->current;
    const struct token *before = &parser->previous;
    if (expected.value && token->kind == TOKEN_STRING)
        return diagnose_error(context, token->span,
                              "text cannot be calculated with; give a number");
    if (expected.value)
        return diagnose_error(context, before->span, "a value is missing after '%.*s'",
                              before->span.length, before->spelling);
    if (expected.equals && before->kind == TOKEN_NAME && !expected.block)
        return diagnose_error(context, before->span,
                              "'=' is missing after '%s'; a setting is written 'name = value'",
                              before->text);
    if (before->kind == ',' && (token->kind == TOKEN_LINE_END || token->kind == '{'))
        return diagnose_error(context, before->span, "no setting follows this comma; remove it");
    if (before->kind == TOKEN_INCLUDE)
        return diagnose_error(context, token->span,
                              "'include' needs a file's name in quotes; write: include \"file\"");
    if (expected.range && !expected.end)
        return diagnose_error(context, token->span, "'in' needs a range; write it as in 0..10");
    if (parser->statement_kind == TOKEN_DEF && !expected.end && !expected.range)
        return diagnose_error(context, token->span,
                              "this 'def' is incomplete; write 'def name(a, b) = value' or "
                              "'def name(a, b) { ... }'");
    if (expected.block && !expected.end)
        return diagnose_error(context, token->span, "a block in '{' and '}' is missing here");
    if (expected.name && (token->kind == TOKEN_STRING || token->kind == '=' ||
                          before->kind == ',' || (token->kind == TOKEN_NUMBER && !expected.range)))
        return diagnose_error(context, token->span,
                              "a setting's name is missing here; write 'name = value'");
    if (token->kind == TOKEN_NUMBER || token->kind == TOKEN_NAME || token->kind == '(')
        return diagnose_error(context, token->span,
                              "an operator or a comma is missing before '%.*s'", token->span.length,
                              token->spelling);
    return diagnose_error(context, token->span, "'%.*s' is out of place here", token->span.length,
                          token->spelling);
}

static bool explain(struct parser *parser, struct expectation expected) {
    struct context *context = parser->context;
    const struct token *token = &parser->current;
    if (token->kind == TOKEN_STRAY)
        return explain_stray(context, token);
    if (token->kind == TOKEN_OPEN_STRING)
        return diagnose_error(context, token->span, "this text has no closing quote; add one");
    if (parser->unclosed.source && !expected.value)
        return diagnose_error(context, parser->unclosed, "this '(' is never closed; add a ')'");
    if (token->kind == ')' && expected.end)
        return diagnose_error(context, token->span, "this ')' closes nothing; remove it");
    if (token->kind == TOKEN_ELSE)
        return diagnose_error(context, token->span, "'else' must follow the block of an 'if'");
    if (expected.statement)
        return diagnose_error(context, token->span,
                              "a statement cannot start with '%.*s'; to go on from the line above, "
                              "end that line with a comma or an operator",
                              token->span.length, token->spelling);
    if (is_reserved(token->kind) && expected.name && !expected.range && !expected.value)
        return diagnose_error(context, token->span,
                              "'%.*s' is a reserved word; choose another name", token->span.length,
                              token->spelling);
    if (is_comparison(token->kind) && !expected.value && (expected.block || !expected.equals))
        return diagnose_error(context, token->span,
                              "comparisons cannot be chained; write 'a < b and b < c'");
    return explain_missing(parser, expected);
}

void slips_explain(struct parser *parser, struct expectation expected) {
    if (!parser->stopped)
        explain(parser, expected);
}
