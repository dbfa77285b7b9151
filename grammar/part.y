/* The grammar of .part, .machine and .dialect files. Words such as `turn` are plain names here:
 * tables give them their meaning. Every statement ends in LINE_END, since tokens.c puts one before
 * each closing brace, and that is where parsing resumes after a fault. */
%require "3.6"
%define api.pure full
%define api.prefix {part_}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {struct span}
%define parse.error custom
%define parse.lac full
%locations
%param {struct parser *parser}
%expect 0

%code requires {
#include "syntax/parser.h"
}

%code {
/* Deeper than the limits on nesting and on terms allow, so those speak first. */
#define YYMAXDEPTH 1000000

#define YYLLOC_DEFAULT(whole, parts, count)                                                        \
    ((whole) = (count) ? span_through(YYRHSLOC(parts, 1), YYRHSLOC(parts, count))                  \
                       : YYRHSLOC(parts, 0))

#define CHAIN(list, item) ((list).last = *((list).last ? &(list).last->next : &(list).first) = item)
#define SENTENCE(what, ...) sentence_make(parser, (struct sentence){.kind = what, __VA_ARGS__})
#define OPERATION(what, span, first, second)                                                       \
    term_operation(parser, OPERATOR_##what, span, first, second)
#define SLIP(...) diagnose_error(parser->context, __VA_ARGS__)

static int part_lex(PART_STYPE *value, struct span *span, struct parser *parser) {
    struct token token = tokens_next(parser);
    value->TOKEN_NAME = token;
    *span = token.span;
    return token.kind;
}

/* Called only when the parser's stack is full. */
static void part_error(const struct span *span, struct parser *parser, const char *message) {
    (void)message;
    parser_stop(parser, *span, LIMIT_NESTING);
}
}

%token END 0
%token <struct token> NAME NUMBER STRING LINE_END
%token PARAM LET DEF FOR IN IF ELSE INCLUDE AND OR NOT
%token RANGE LESS_EQUAL GREATER_EQUAL EQUAL NOT_EQUAL
%token OPEN_STRING STRAY

%type <struct sentence_list> sentences
%type <struct sentence *> sentence plain head definition choice otherwise block
%type <struct clause_list> settings parameters names
%type <struct clause *> setting
%type <struct term_list> arguments
%type <struct term *> value range expr

%left OR
%left AND
%precedence NOT
%nonassoc '<' '>' LESS_EQUAL GREATER_EQUAL EQUAL NOT_EQUAL
%left '+' '-'
%left '*' '/'
%precedence SIGN
%right '^'

%%

file
    : sentences                       { parser->sentences = $1.first; }
    ;

sentences
    : %empty                          { $$ = (struct sentence_list){0}; }
    | sentences LINE_END
    | sentences sentence LINE_END     { $2->last_line = @3.line;
                                        $2->comment = $3.text;
                                        $$ = $1;
                                        CHAIN($$, $2); }
    | sentences faulty LINE_END       { $$ = $1; yyerrok; }
    ;

/* The block of a faulty statement is still read, for its own faults. */
faulty
    : error
    | error block otherwise
    ;

block
    : '{' { yyerrok; } sentences '}'  { $$ = $3.first; }
    ;

sentence
    : plain
    | plain block                     { $$ = $1; $$->has_block = true; $$->block = $2; }
    | definition '=' expr             { $$ = $1; $$->term = $3; }
    | definition block                { $$ = $1; $$->has_block = true; $$->block = $2; }
    | choice
    | INCLUDE STRING                  { $$ = SENTENCE(SENTENCE_INCLUDE, .span = @$, .name = $2.text); }
    | NAME '='                        { $$ = NULL;
                                        SLIP(@$, "a statement cannot start with '%s ='; write 'let' before it to name a value, or end the line above with a comma to go on with its settings", $1.text);
                                        YYERROR; }
    | NAME '('                        { $$ = NULL;
                                        SLIP(@2, "a statement takes its settings by name, without parentheses; write: %s a = 1, b = 2", $1.text);
                                        YYERROR; }
    ;

plain
    : head
    | head settings                   { $$ = $1; $$->clauses = $2.first; }
    ;

head
    : NAME                            { $$ = SENTENCE(SENTENCE_WORD, .span = @1, .name = $1.text); }
    | PARAM                           { $$ = SENTENCE(SENTENCE_PARAM, .span = @1, .name = "param"); }
    | LET                             { $$ = SENTENCE(SENTENCE_LET, .span = @1, .name = "let"); }
    | FOR                             { $$ = SENTENCE(SENTENCE_FOR, .span = @1, .name = "for"); }
    ;

definition
    : DEF NAME '(' parameters ')'     { $$ = SENTENCE(SENTENCE_DEF, .span = @2, .name = $2.text,
                                                      .clauses = $4.first); }
    ;

parameters
    : %empty                          { $$ = (struct clause_list){0}; }
    | names
    ;

names
    : NAME                            { $$.first = $$.last = clause_make(parser, &$1, NULL, NULL); }
    | names ',' NAME                  { $$ = $1; CHAIN($$, clause_make(parser, &$3, NULL, NULL)); }
    ;

choice
    : IF expr block otherwise         { $$ = SENTENCE(SENTENCE_IF, .span = @1, .name = "if", .term = $2,
                                                      .has_block = true, .block = $3,
                                                      .last_line = parser->current.span.line);
                                        sentence_set_otherwise(parser, $$, $4); }
    | IF expr '='                     { $$ = NULL;
                                        (void)$2;
                                        SLIP(@3, "'=' gives a setting its value; compare with '=='");
                                        YYERROR; }
    ;

otherwise
    : %empty                          { $$ = NULL; }
    | ELSE block                      { $$ = $2; }
    | ELSE choice                     { $$ = $2; }
    ;

settings
    : setting                         { $$.first = $$.last = $1; }
    | settings ',' setting            { $$ = $1; CHAIN($$, $3); }
    | settings setting                { SLIP(@2, "a comma is missing before '%s'", $2->name);
                                        $$ = $1; CHAIN($$, $2); }
    | settings ',' NUMBER             { $$ = $1;
                                        (void)$3;
                                        SLIP(span_through(@2, @3), "a number follows this comma; write decimals with a point, as in 1.5, and give each setting its name");
                                        YYERROR; }
    ;

setting
    : NAME '=' value                  { $$ = clause_make(parser, &$1, $3, NULL); }
    | NAME '=' value IN range         { $$ = clause_make(parser, &$1, $3, $5); }
    | NAME IN range                   { $$ = clause_make(parser, &$1, NULL, $3); }
    ;

value
    : expr
    | range
    | STRING                          { $$ = term_leaf(parser, TERM_TEXT, &$1); }
    ;

range
    : expr RANGE expr                 { $$ = term_branch(parser, TERM_RANGE, @$, $1, $3); }
    ;

expr
    : NUMBER                          { $$ = term_leaf(parser, TERM_NUMBER, &$1); }
    | NAME                            { $$ = term_leaf(parser, TERM_NAME, &$1); }
    | NAME '(' ')'                    { $$ = term_leaf(parser, TERM_CALL, &$1); $$->span = @$; }
    | NAME '(' arguments ')'          { $$ = term_leaf(parser, TERM_CALL, &$1); $$->span = @$;
                                        $$->operands = $3.first; }
    | '(' expr ')'                    { $$ = $2; }
    | '+' expr %prec SIGN             { $$ = $2; }
    | '-' expr %prec SIGN             { $$ = OPERATION(NEGATE, @$, $2, NULL); }
    | NOT expr                        { $$ = OPERATION(NOT, @$, $2, NULL); }
    | expr '^' expr                   { $$ = OPERATION(POWER, @$, $1, $3); }
    | expr '*' expr                   { $$ = OPERATION(MULTIPLY, @$, $1, $3); }
    | expr '/' expr                   { $$ = OPERATION(DIVIDE, @$, $1, $3); }
    | expr '+' expr                   { $$ = OPERATION(ADD, @$, $1, $3); }
    | expr '-' expr                   { $$ = OPERATION(SUBTRACT, @$, $1, $3); }
    | expr '<' expr                   { $$ = OPERATION(LESS, @$, $1, $3); }
    | expr '>' expr                   { $$ = OPERATION(GREATER, @$, $1, $3); }
    | expr LESS_EQUAL expr            { $$ = OPERATION(LESS_EQUAL, @$, $1, $3); }
    | expr GREATER_EQUAL expr         { $$ = OPERATION(GREATER_EQUAL, @$, $1, $3); }
    | expr EQUAL expr                 { $$ = OPERATION(EQUAL, @$, $1, $3); }
    | expr NOT_EQUAL expr             { $$ = OPERATION(NOT_EQUAL, @$, $1, $3); }
    | expr AND expr                   { $$ = OPERATION(AND, @$, $1, $3); }
    | expr OR expr                    { $$ = OPERATION(OR, @$, $1, $3); }
    ;

arguments
    : expr                            { $$.first = $$.last = $1; }
    | arguments ',' expr              { $$ = $1; CHAIN($$, $3); }
    ;

%%

static int yyreport_syntax_error(const yypcontext_t *place, struct parser *parser) {
    yysymbol_kind_t kinds[YYNTOKENS];
    int count = yypcontext_expected_tokens(place, kinds, YYNTOKENS);
    struct expectation expected = {0};
    for (int i = 0; i < count; i++) {
        expected.statement |= kinds[i] == YYSYMBOL_LET;
        expected.value |= kinds[i] == YYSYMBOL_NOT;
        expected.name |= kinds[i] == YYSYMBOL_NAME;
        expected.equals |= kinds[i] == YYTRANSLATE('=');
        expected.range |= kinds[i] == YYSYMBOL_RANGE;
        expected.block |= kinds[i] == YYTRANSLATE('{');
        expected.end |= kinds[i] == YYSYMBOL_LINE_END;
    }
    slips_explain(parser, expected);
    return 0;
}
