/* The scanner of APT CL files. It hands each token to the parser at once, and keeps its state from
 * one piece of a file to the next, so a record may go on in the next piece. */
%top{
#include "apt_parser.h"
#include "base/number.h"
}

%option reentrant prefix="apt_" extra-type="struct apt_scanner *"
%option 8bit case-insensitive never-interactive nodefault warn
%option noyywrap nounput noinput nounistd

%{
#define YY_DECL static void scan(void *yyscanner)
#define yyterminate() return
#define YY_USER_ACTION advance(yyextra, (size_t)yyleng);
#define PUSH(kind) push(yyextra, TOKEN_##kind, &(struct item){0})
#define END_RECORD() (PUSH(LINE_END), BEGIN(INITIAL))
#define UNREAD() (yyextra->column -= (size_t)yyleng, yyextra->place.length = 0)

static void advance(struct apt_scanner *scanner, size_t length) {
    scanner->place.offset = (uint16_t)(scanner->column < UINT16_MAX ? scanner->column : UINT16_MAX);
    scanner->place.length = (uint16_t)(length < UINT16_MAX ? length : UINT16_MAX);
    scanner->column += length;
}

static void next_line(struct apt_scanner *scanner) {
    scanner->place.line++;
    scanner->column = 0;
}

static void push(struct apt_scanner *scanner, int kind, const struct item *item) {
    if (!scanner->has_stopped)
        scanner->has_stopped = apt_push_parse(scanner->parser, kind, item, scanner) != YYPUSH_MORE;
}

static void push_word(struct apt_scanner *scanner, int kind, const char *text, int length) {
    struct item item = item_of_word(text, (size_t)length, scanner->place);
    push(scanner, kind, &item);
}

static void push_number(struct apt_scanner *scanner, const char *text, int length) {
    struct item item = {.kind = ITEM_NUMBER, .span = scanner->place};
    number_read_scientific(text, text + length, &item.number);
    push(scanner, TOKEN_NUMBER, &item);
}
%}

/* A record's items; its free text; that text after a $; a comment of Creo's, which may go on. */
%x ITEMS TEXT MORE_TEXT DATA

blank   [ \t]
name    [a-z][a-z0-9_-]*
number  [+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?

%%

<INITIAL,ITEMS>{blank}+     ;
\n                          next_line(yyextra);
"$$->"                      BEGIN(DATA);
"$$"                        { record_begin(yyextra, yytext, 2); PUSH(MAJOR); BEGIN(TEXT);
                              yyextra->is_remark = true; }
"TOOL"{blank}+"PATH"|{name} { bool is_text = record_begin(yyextra, yytext, (size_t)yyleng);
                              PUSH(MAJOR); BEGIN(is_text ? TEXT : ITEMS); }
.                           { PUSH(STRAY); BEGIN(ITEMS); }

<DATA>[^$\n]+|"$"           ;
<DATA>"$"{blank}*\n         next_line(yyextra);
<DATA>\n                    { next_line(yyextra); BEGIN(INITIAL); }

<ITEMS>{number}             push_number(yyextra, yytext, yyleng);
<ITEMS>[0-9]*[a-z][a-z0-9_]* push_word(yyextra, TOKEN_WORD, yytext, yyleng);
<ITEMS>"/"                  PUSH(SLASH);
<ITEMS>","                  PUSH(COMMA);
<ITEMS>"("                  PUSH(OPEN);
<ITEMS>")"                  PUSH(CLOSE);
<ITEMS>"$$".*               ;
<ITEMS>"$"([^$\n].*)?\n     next_line(yyextra);
<ITEMS,TEXT>\n              { END_RECORD(); next_line(yyextra); }
<ITEMS>.                    PUSH(STRAY);

<TEXT>[^$\n]+|"$"+          record_add_text(yyextra, yytext, (size_t)yyleng);
<TEXT>"$$"{blank}*\n        { END_RECORD(); next_line(yyextra); }
<TEXT>"$"{blank}*\n         { if (yyextra->is_remark) END_RECORD(); else BEGIN(MORE_TEXT);
                              next_line(yyextra); }

    /* A text that merely ends in a dollar sign must not swallow a move. */
<MORE_TEXT>{blank}*("RAPID"{blank}*\n|[a-z]{4,6}{blank}*"/") { END_RECORD(); UNREAD(); yyless(0); }
<MORE_TEXT>{blank}+         BEGIN(TEXT);
<MORE_TEXT>.|\n             { BEGIN(TEXT); UNREAD(); yyless(0); }

%%

void scanner_start(struct apt_scanner *scanner) {
    apt_lex_init_extra(scanner, &scanner->flex);
    scanner->parser = apt_pstate_new();
    scanner->has_stopped = !scanner->flex || !scanner->parser;
}

void scanner_feed(struct apt_scanner *scanner, const struct source *piece) {
    if (scanner->has_stopped)
        return;
    scanner->place = (struct span){piece, piece->lines_before + 1, 0, 0};
    struct yyguts_t *yyg = scanner->flex;
    const char *end = piece->text + piece->length;
    for (const char *text = piece->text, *next; text < end && !scanner->has_stopped; text = next) {
        next = YY_START == INITIAL ? record_read_plain(scanner, text) : NULL;
        if (next)
            continue;
        next = memchr(text, '\n', (size_t)(end - text));
        next = next ? next + 1 : end;
        YY_BUFFER_STATE buffer = apt__scan_bytes(text, (int)(next - text), scanner->flex);
        scan(scanner->flex);
        apt__delete_buffer(buffer, scanner->flex);
    }
}

bool scanner_end(struct apt_scanner *scanner) {
    struct yyguts_t *yyg = scanner->flex;
    bool is_cut_short = yyg && YY_START == ITEMS && scanner->column == 0;
    if (yyg && !is_cut_short && YY_START != INITIAL && YY_START != DATA)
        push(scanner, TOKEN_LINE_END, &(struct item){0});
    apt_pstate_delete(scanner->parser);
    if (yyg)
        apt_lex_destroy(scanner->flex);
    return !is_cut_short;
}
