/* One line of G-code, in any family. The families share this grammar because each has tokens of its
 * own, and because the scanner names an operator by its rank in the family: LEVEL_1 binds least.
 * A line is a parse of its own, so a fault never spoils the next. Actions only call the builders
 * of read/gcode/reader.h. */
%require "3.6"
%define api.pure full
%define api.prefix {nc_yy}
%define api.token.prefix {TOKEN_}
%define api.location.type {struct span}
%locations
%param {void *scanner}
%parse-param {struct nc_reader *reader}

%code requires {
#include "read/gcode/reader.h"
}

%code {
#include <string.h>

#define YYLLOC_DEFAULT(whole, parts, count)                                                        \
    (whole) = nc_join_spans(YYRHSLOC(parts, (count) ? 1 : 0), YYRHSLOC(parts, count))

int nc_yylex(NC_YYSTYPE *value, struct span *span, void *scanner);

static void nc_yyerror(const struct span *span, void *scanner, struct nc_reader *reader,
                       const char *message) {
    (void)scanner;
    if (strcmp(message, "memory exhausted") == 0)
        diagnose_limit(reader->context, *span, LIMIT_NESTING);
    else
        nc_explain_syntax_error(reader, *span);
}
}

%define api.value.type {union token_value}

%token END_OF_LINE 0
%token <letter> LETTER
%token <term> NUMBER STRING REGISTER CONSTANT AT_OPERAND
%token <name> NAME ANGLED_NAME
%token <operation> FUNCTION NOT
%token <operation> LEVEL_1 LEVEL_2 LEVEL_3 LEVEL_4 LEVEL_5 LEVEL_6 LEVEL_7 LEVEL_8 SUM PRODUCT POWER
%token <label> TARGET
%token <number> AT
%token <choice> GOTO O_KEYWORD CLOSER DISTANCE FILL
%token O R IF THEN ELSE WHILE DO END FOR TO LOOP REPEAT REPEAT_BLOCK UNTIL CASE OF DEFAULT
%token DEF PROC VAR STRAY

%type <term> cases place declared expression operand primary reference argument
%type <count> arguments brackets dimensions at_operands
%type <label> o_label target
%type <choice> by_reference

%left LEVEL_1
%left LEVEL_2
%left LEVEL_3
%left LEVEL_4
%left LEVEL_5
%left LEVEL_6
%left LEVEL_7
%left LEVEL_8
%left '+' '-' SUM
%left PRODUCT
%left POWER

%%

line
    : %empty
    | items
    | jumps
    | branch
    | loop
    | section
    | declaration
    | o_label                               { nc_begin_program(reader, $1, false, @1); }
    | ANGLED_NAME                           { nc_begin_program(reader, nc_named($1), false, @1); }
    | o_label O_KEYWORD brackets            { nc_o_word(reader, $1, $2, $3, @$); }
    ;

/* Words, assignments and calls. */

items
    : item
    | items item
    | items ANGLED_NAME                     { nc_add_word(reader, 'P', NULL, (struct term){.text = $2}, @2); }
    ;

item
    : LETTER operand                        { nc_add_word(reader, $1, NULL, $2, @$); }
    | LETTER '=' expression                 { nc_add_word(reader, $1, NULL, nc_computed($3), @$); }
    | NAME '=' expression                   { nc_set_name(reader, $1, $3, @$); }
    | NAME                                  { nc_add_name(reader, $1, NO_ARGUMENTS, @$); }
    | NAME '(' arguments ')'                { nc_add_name(reader, $1, $3, @$); }
    | NAME STRING                           { nc_add_name(reader, $1, nc_push(reader, $2), @$); }
    | place '=' expression                  { nc_assign(reader, $1, $3, @$); }
    | place '=' FILL '(' arguments ')'      { nc_fill(reader, $1, $3, $5, @$); }
    | AT at_operands                        { nc_at_code(reader, $1, $2, @$); }
    ;

place
    : reference
    | NAME '[' arguments ']'                { $$ = nc_element(reader, $1, $3, @$); }
    ;

at_operands
    : %empty                                { $$ = reader->line.terms.count; }
    | at_operands AT_OPERAND                { nc_push(reader, $2); $$ = $1; }
    ;

/* Flow. */

jumps
    : jump
    | jumps jump
    | cases                                 { (void)$1; }
    ;

jump
    : GOTO target                           { nc_jump(reader, expr_number(1), $1, $2, @$); }
    | IF expression then GOTO target        { nc_jump(reader, nc_value(reader, $2, @2), $4, $5, @$); }
    ;

cases
    : CASE primary OF                       { $$ = $2; }
    | cases operand GOTO TARGET             { $$ = $1; nc_jump(reader, nc_equals(reader, $1, $2), $3, $4, @4); }
    | cases DEFAULT GOTO TARGET             { $$ = $1; nc_jump(reader, expr_number(1), $3, $4, @4); }
    ;

target
    : TARGET
    | NUMBER                                { $$ = nc_numbered($1.value); }
    | reference                             { $$ = nc_numbered($1.value); }
    | '[' expression ']'                    { $$ = nc_numbered($2.value); }
    ;

then
    : %empty
    | THEN
    ;

condition
    : IF expression then                    { nc_open_if(reader, nc_value(reader, $2, @2), @$); }
    | '[' expression ']'                    { nc_open_if(reader, $2.value, @$); }
    ;

branch
    : condition
    | condition items                       { nc_close_structure(reader, OPENING_IF, @$); }
    | ELSE                                  { nc_else(reader, @$); }
    | CLOSER                                { nc_close_structure(reader, $1, @$); }
    ;

loop
    : WHILE expression                      { nc_open_loop(reader, OPENING_WHILE, nc_value(reader, $2, @2), @$); }
    | WHILE expression DO NUMBER            { nc_open_do(reader, $2.value, $4.value, @$); }
    | DO NUMBER                             { nc_open_do(reader, expr_number(1), $2.value, @$); }
    | END NUMBER                            { nc_close_do(reader, $2.value, @$); }
    | FOR primary '=' expression TO expression { nc_open_for(reader, $2, $4, $6, @$); }
    | LOOP                                  { nc_open_loop(reader, OPENING_LOOP, expr_number(1), @$); }
    | REPEAT                                { nc_open_repeat(reader, @$); }
    | UNTIL expression                      { nc_close_repeat(reader, nc_opposite(reader, nc_value(reader, $2, @2)), @$); }
    ;

section
    : repeated
    | repeated items
    ;

repeated
    : REPEAT TARGET                         { nc_repeat(reader, SECTION_TO_HERE, $2, $2, @$); }
    | REPEAT TARGET TARGET                  { nc_repeat(reader, SECTION_BETWEEN, $2, $3, @$); }
    | REPEAT_BLOCK TARGET                   { nc_repeat(reader, SECTION_BETWEEN, $2, $2, @$); }
    ;

o_label
    : O primary                             { $$ = nc_numbered($2.value); }
    | O ANGLED_NAME                         { $$ = nc_named($2); }
    ;

brackets
    : %empty                                { $$ = reader->line.terms.count; }
    | brackets '[' expression ']'           { nc_push(reader, $3); $$ = $1; }
    ;

/* Declarations. */

declaration
    : DEF type declarators
    | procedure attributes
    | procedure '(' ')' attributes
    | procedure '(' parameters ')' attributes
    ;

type
    : NAME dimensions                       { nc_set_type(reader, $1, $2, @1); }
    ;

declarators
    : declarator
    | declarators ',' declarator
    ;

declarator
    : declared                              { nc_clear(reader, $1, @$); }
    | declared '=' expression               { nc_assign(reader, $1, $3, @$); }
    | declared '=' FILL '(' arguments ')'   { nc_fill(reader, $1, $3, $5, @$); }
    ;

declared
    : NAME dimensions                       { $$ = nc_declare(reader, $1, $2, false, @$); }
    ;

dimensions
    : %empty                                { $$ = reader->line.terms.count; }
    | '[' arguments ']'                     { $$ = $2; }
    ;

procedure
    : PROC NAME                             { nc_begin_procedure(reader, $2, @$); }
    ;

parameters
    : parameter
    | parameters ',' parameter
    ;

parameter
    : by_reference type NAME dimensions     { nc_add_parameter(reader, $3, $4, $1, @3); }
    ;

by_reference
    : %empty                                { $$ = false; }
    | VAR                                   { $$ = true; }
    ;

attributes
    : %empty
    | attributes NAME                       { nc_add_attribute(reader, $2); }
    ;

/* Expressions. */

expression
    : operand
    | expression LEVEL_1 expression         { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression LEVEL_2 expression         { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression LEVEL_3 expression         { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression LEVEL_4 expression         { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression LEVEL_5 expression         { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression LEVEL_6 expression         { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression LEVEL_7 expression         { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression LEVEL_8 expression         { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression '+' expression             { $$ = nc_apply(reader, nc_operator_of(OPERATOR_ADD), $1, $3, @$); }
    | expression '-' expression             { $$ = nc_apply(reader, nc_operator_of(OPERATOR_SUBTRACT), $1, $3, @$); }
    | expression SUM expression             { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression PRODUCT expression         { $$ = nc_apply(reader, $2, $1, $3, @$); }
    | expression POWER expression           { $$ = nc_apply(reader, $2, $1, $3, @$); }
    ;

operand
    : primary
    | '+' operand                           { $$ = $2; }
    | '-' operand                           { $$ = nc_negate(reader, $2, @$); }
    | NOT operand                           { $$ = nc_call(reader, $1, nc_push(reader, $2), @$); }
    ;

primary
    : NUMBER
    | CONSTANT
    | STRING
    | reference
    | '[' expression ']'                    { $$ = nc_computed($2); }
    | '(' expression ')'                    { $$ = nc_computed($2); }
    | FUNCTION '[' arguments ']'            { $$ = nc_call(reader, $1, $3, @$); }
    | FUNCTION '(' arguments ')'            { $$ = nc_call(reader, $1, $3, @$); }
    | DISTANCE '(' expression ')'           { $$ = nc_computed($3); $$.distance = (uint8_t)$1; }
    | NAME                                  { $$ = nc_name(reader, $1, @$); }
    | NAME '[' arguments ']'                { $$ = nc_element(reader, $1, $3, @$); }
    | NAME '(' arguments ')'                { $$ = nc_unknown_function(reader, $1, $3, @1); }
    ;

reference
    : REGISTER
    | R '[' expression ']'                  { $$ = nc_variable(reader, $3, @$); }
    | '#' primary                           { $$ = nc_variable(reader, $2, @$); }
    | '#' ANGLED_NAME                       { $$ = nc_named_variable(reader, $2, @$); }
    ;

/* The value is where the list starts on the line's stack of terms. */
arguments
    : argument                              { $$ = nc_push(reader, $1); }
    | arguments ',' argument                { nc_push(reader, $3); $$ = $1; }
    ;

argument
    : %empty                                { $$ = (struct term){.is_missing = true}; }
    | expression
    | LETTER                                { $$ = nc_axis_name(reader, $1); }
    ;
