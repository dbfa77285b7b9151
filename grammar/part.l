/* The scanner of .part, .machine and .dialect files. The text is valid UTF-8 by now. It reports
 * nothing: a fault is a token that the grammar has no place for. */
%top{
#include <string.h>

#include "base/number.h"
#include "part_parser.h"
}

%option reentrant prefix="part_" extra-type="struct parser *"
%option 8bit case-insensitive never-interactive nodefault warn
%option noyywrap nounput noinput nounistd noyyalloc noyyrealloc noyyfree

%{
#define YY_DECL struct token scanner_next(void *yyscanner)
#define YY_USER_ACTION yyextra->position += (size_t)yyleng;
#define TOKEN(kind) make_token(yyextra, kind, (size_t)yyleng)

static uint16_t clamped(size_t count) {
    return count < UINT16_MAX ? (uint16_t)count : UINT16_MAX;
}

static struct token make_token(struct parser *parser, int kind, size_t length) {
    size_t start = parser->position - length;
    parser->line_is_blank = false;
    return (struct token){.kind = kind,
                          .span = {parser->source, parser->line,
                                   clamped(start - parser->line_start), clamped(length)},
                          .spelling = parser->source->text + start};
}

static struct token with_name(struct parser *parser, struct token token) {
    token.text = arena_copy_text(parser->context->arena, token.spelling, token.span.length);
    return token;
}

static struct token with_number(struct token token) {
    number_read_scientific(token.spelling, token.spelling + token.span.length, &token.number);
    return token;
}

/* A doubled quote stands for one. There are no other escapes, so Windows paths work. */
static struct token with_string(struct parser *parser, struct token token) {
    char *text = NEW_ARRAY(parser->context->arena, char, token.span.length);
    token.text = text;
    for (size_t i = 1; i + 1 < token.span.length; i++) {
        *text++ = token.spelling[i];
        i += token.spelling[i] == token.spelling[0];
    }
    return token;
}

static void keep_comment(struct parser *parser, const char *text, size_t length) {
    size_t lead = strspn(text, "# \t");
    while (length > lead && strchr(" \t", text[length - 1]))
        length--;
    if (!parser->line_is_blank && length > lead)
        parser->comment = arena_copy_text(parser->context->arena, text + lead, length - lead);
}

/* A blank line gives no token. */
static bool end_line(struct parser *parser, size_t length, struct token *token) {
    bool was_blank = parser->line_is_blank;
    *token = make_token(parser, TOKEN_LINE_END, length);
    token->text = parser->comment;
    parser->comment = NULL;
    parser->line_is_blank = true;
    parser->line += length > 0;
    parser->line_start = parser->position;
    return !was_blank;
}
%}

TAIL     [\x80-\xBF]
/* Letters of any script: all but the blocks of signs and punctuation. */
LATIN    \xC2\xB5|\xC3[\x80-\x96\x98-\xB6\xB8-\xBF]
SCRIPT   [\xC4-\xDF]{TAIL}|[\xE0\xE1\xE4-\xED]{TAIL}{2}|\xE3[\x81-\xBF]{TAIL}|\xF0[\x90-\x9E\xA0-\xBF]{TAIL}{2}
SUBSCRIPT \xE2\x82[\x80-\x9C]
LETTER   [a-z_]|{LATIN}|{SCRIPT}
DIGITS   [0-9]+
DECIMAL  {DIGITS}("."[0-9]*)?|"."{DIGITS}

%%
    struct token token;

[ \t]+                       ;
"#".*                        keep_comment(yyextra, yytext, (size_t)yyleng);
\n                           if (end_line(yyextra, 1, &token)) return token;
<<EOF>>                      { if (!end_line(yyextra, 0, &token))
                                   token.kind = TOKEN_END;
                               return token; }

"param"                      return TOKEN(TOKEN_PARAM);
"let"                        return TOKEN(TOKEN_LET);
"def"                        return TOKEN(TOKEN_DEF);
"for"                        return TOKEN(TOKEN_FOR);
"in"                         return TOKEN(TOKEN_IN);
"if"                         return TOKEN(TOKEN_IF);
"else"                       return TOKEN(TOKEN_ELSE);
"include"                    return TOKEN(TOKEN_INCLUDE);
"and"                        return TOKEN(TOKEN_AND);
"or"                         return TOKEN(TOKEN_OR);
"not"                        return TOKEN(TOKEN_NOT);
{LETTER}({LETTER}|[0-9]|{SUBSCRIPT})*|"°" return with_name(yyextra, TOKEN(TOKEN_NAME));

{DIGITS}/".."                |
{DECIMAL}(e[-+]?{DIGITS})?   return with_number(TOKEN(TOKEN_NUMBER));
\"([^"\n]|\"\")*\"           |
'([^'\n]|'')*'               return with_string(yyextra, TOKEN(TOKEN_STRING));
\"[^"\n]*                    return TOKEN(TOKEN_OPEN_STRING);

".."                         return TOKEN(TOKEN_RANGE);
"<="|"≤"                     return TOKEN(TOKEN_LESS_EQUAL);
">="|"≥"                     return TOKEN(TOKEN_GREATER_EQUAL);
"=="                         return TOKEN(TOKEN_EQUAL);
"!="|"≠"                     return TOKEN(TOKEN_NOT_EQUAL);
"×"                          return TOKEN('*');
"÷"                          return TOKEN('/');
[-+*/^<>=,(){}]              return TOKEN(yytext[0]);

    /* The decoder leaves these alone where they have no partner on their line. */
"（"                         return TOKEN('(');
"）"                         return TOKEN(')');

"..."|"**"|"&&"|"||"|"//"|"<>"|[\xC0-\xFF]{TAIL}*|. return TOKEN(TOKEN_STRAY);

%%

/* The scanner's memory lasts as long as the tree, so it can never fail or leak. */
void *yyalloc(yy_size_t size, yyscan_t scanner) {
    return arena_allocate(yyget_extra(scanner)->context->arena, size, 1);
}

/* Only a stack of several buffers grows, and there is just one. */
void *yyrealloc(void *memory, yy_size_t size, yyscan_t scanner) {
    (void)memory, (void)size, (void)scanner;
    return NULL;
}

void yyfree(void *memory, yyscan_t scanner) {
    (void)memory, (void)scanner;
}

void scanner_open(struct parser *parser) {
    parser->line = parser->source->lines_before + 1;
    parser->line_is_blank = true;
    yylex_init_extra(parser, &parser->scanner);
    yy_scan_bytes(parser->source->text, (int)parser->source->length, parser->scanner);
}
