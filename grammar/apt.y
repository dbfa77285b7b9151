/* The grammar of APT CL files: records of numbers and words, which src/read/apt/records.c gives
 * their meaning. Free text stays with the scanner. Parsing resumes at the next record after a
 * fault. */
%require "3.6"
%define api.pure full
%define api.push-pull push
%define api.prefix {apt_}
%define api.token.prefix {TOKEN_}
%define api.value.type {struct item}
%parse-param {struct apt_scanner *scanner}
%expect 0

%code requires {
#include "read/apt/record.h"
}

%code {
static void apt_error(struct apt_scanner *scanner, const char *message) {
    (void)message;
    record_refuse(scanner);
}
}

%token MAJOR WORD NUMBER SLASH COMMA OPEN CLOSE LINE_END STRAY

%%

file: %empty
    | file record LINE_END  { if (!record_end(scanner)) YYABORT; }
    | file error LINE_END   { yyerrok; }

record: head
    | head SLASH items

/* CATIA's TLON,GOFWD */
head: MAJOR
    | head COMMA WORD       { record_add(scanner, &$3); }

items: item
    | items COMMA item

item: %empty
    | NUMBER                { record_add(scanner, &$1); }
    | WORD                  { record_add(scanner, &$1); }
    | OPEN shape SLASH items CLOSE

shape: WORD                 { record_add(scanner, &$1); }
