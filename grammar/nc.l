/* The tokens of one line of G-code. The reader picks the start condition by the dialect's family,
 * and has already taken the line's block number and label. Words of several letters are looked up
 * in read/gcode/keywords.c, since G-code needs no space between them. */
%option reentrant bison-bridge bison-locations prefix="nc_yy" extra-type="struct nc_reader *"
%option noyywrap nounput never-interactive nounistd nodefault case-insensitive 8bit warn

%top{
#include <string.h>

#include "nc_parser.h"

#define YYSTYPE NC_YYSTYPE
#define YYLTYPE NC_YYLTYPE
}

%{
#include "base/number.h"

#define YY_INPUT(buffer, count, room) count = (int)nc_supply(yyextra, buffer, (size_t)(room))
#define YY_USER_ACTION *yylloc = nc_advance(yyextra, (size_t)yyleng);
/* Shortens the token to what a look-up has used of it. */
#define KEEP_TOKEN() do { *yylloc = nc_token_span(yyextra); yyless((int)nc_token_length(yyextra)); } while (0)
#define FIRST_STATE() ((const int[]){[WORDS_JOINED] = HASH_WORDS, [WORDS_NAMED] = R_WORDS, [WORDS_AT_CODES] = AT_WORDS}[yyextra->family->words])
%}

%s HASH_WORDS R_WORDS AT_WORDS
%x JUMP_TARGET SECTION_LABELS DECLARATION AT_OPERANDS

DIGITS      [0-9]+
NUMBER      ({DIGITS}\.?[0-9]*|\.{DIGITS})
NAME_START  [A-Z_]
NAME_PART   [A-Z0-9_]

%%

%{
    if (yyextra->line.is_unscanned) {
        yyextra->line.is_unscanned = false;
        BEGIN(FIRST_STATE());
    }
%}

<*>[ \t]+                   ;
<*>;.*                      nc_add_trailing_comment(yyextra, *yylloc);

<HASH_WORDS,AT_WORDS,AT_OPERANDS>{
"("                         {
                                for (size_t rest = nc_take_comment(yyextra, *yylloc); rest; rest--)
                                    input(yyscanner);
                            }
}

<HASH_WORDS>{
POPEN|PCLOS|([DB]PRNT|SETVN[ \t]*{DIGITS})[ \t]*"["[^(;]* {
                                nc_emit(yyextra, nc_passed_on(yyextra, yytext, (size_t)yyleng), *yylloc);
                            }
[A-Z]{2,16}2?               {
                                int token = nc_scan_joined_words(yyextra, yylval);
                                KEEP_TOKEN();
                                return token;
                            }
O                           return TOKEN_O;
[A-Z]                       return nc_scan_letter(yyextra, yylval);
[@^]                        { yylval->letter = *yytext; return TOKEN_LETTER; }
,[ACR]/[ \t]*[-+.0-9#]       { yylval->letter = (char)(yytext[1] | ' '); return TOKEN_LETTER; }
"<"[^<>]+">"                { yylval->name = nc_angled_name(yyextra); return TOKEN_ANGLED_NAME; }
{NUMBER}([ \t]+[0-9.]+)+    { yylval->term = nc_spaced_number(yyextra); return TOKEN_NUMBER; }
"**"|(ELSE|END)[ \t]+(IF|WHILE|SUB|REPEAT) return nc_scan_operator(yyextra, yylval);
"#"                         return '#';
"]"[ \t]*"/"[ \t]*"["       {
                                if (nc_joins_arguments(yyextra))
                                    return ',';
                                int token = nc_scan_bracket(yyextra);
                                KEEP_TOKEN();
                                return token;
                            }
}

<R_WORDS,AT_WORDS>{
R{DIGITS}                   { yylval->term = nc_register(yyextra, *yylloc); return TOKEN_REGISTER; }
L{DIGITS}                   { yylval->name = nc_token_name(yyextra); return TOKEN_NAME; }
[A-Z][0-9]*                 {
                                int token = nc_scan_address(yyextra, yylval);
                                KEEP_TOKEN();
                                return token;
                            }
{NUMBER}EX[-+]?{DIGITS}     { yylval->term = nc_number(yyextra); return TOKEN_NUMBER; }
}

<R_WORDS>{
R/[ \t]*"["                 return TOKEN_R;
(\$|{NAME_START}){NAME_START}{NAME_PART}* {
                                int token = nc_scan_name(yyextra, yylval);
                                if (token == TOKEN_GOTO)
                                    BEGIN(JUMP_TARGET);
                                if (token == TOKEN_REPEAT || token == TOKEN_REPEAT_BLOCK)
                                    BEGIN(SECTION_LABELS);
                                if (token == TOKEN_DEF || token == TOKEN_PROC)
                                    BEGIN(DECLARATION);
                                return token;
                            }
EXTERN[ \t][^;]*            ;
\"[^"]*\"?                  { yylval->term = nc_string(yyextra, *yylloc); return TOKEN_STRING; }
[<>=]=|"<>"|"<<"|[<>]       return nc_scan_operator(yyextra, yylval);
[()]                        return nc_scan_bracket(yyextra);
}

<JUMP_TARGET>N?{DIGITS}|{NAME_START}{NAME_PART}+ {
                                BEGIN(R_WORDS);
                                yylval->label = nc_target(yyextra);
                                return TOKEN_TARGET;
                            }

<SECTION_LABELS>N{DIGITS}|{NAME_START}{2}{NAME_PART}* {
                                yylval->label = nc_target(yyextra);
                                return TOKEN_TARGET;
                            }

<DECLARATION>{
VAR                         return TOKEN_VAR;
{NAME_START}{NAME_PART}*    { yylval->name = nc_token_name(yyextra); return TOKEN_NAME; }
{DIGITS}                    { yylval->term = nc_number(yyextra); return TOKEN_NUMBER; }
[][(),]                     return *yytext;
"="                         { yyextra->line.initialises = true; BEGIN(R_WORDS); return '='; }
.                           return TOKEN_STRAY;
}

<AT_WORDS>@{DIGITS}         {
                                BEGIN(AT_OPERANDS);
                                number_read(yytext + 1, yytext + yyleng, &yylval->number);
                                return TOKEN_AT;
                            }

<AT_OPERANDS>{
R{DIGITS}                   { yylval->term = nc_register(yyextra, *yylloc); return TOKEN_AT_OPERAND; }
K[-+]?{NUMBER}              { yylval->term = nc_number(yyextra); return TOKEN_AT_OPERAND; }
}

<JUMP_TARGET,SECTION_LABELS,AT_OPERANDS>{
R{DIGITS}[ \t]*=|.          {
                                nc_shorten_token(yyextra, 0);
                                yyless(0);
                                BEGIN(FIRST_STATE());
                            }
}

{NUMBER}                    { yylval->term = nc_number(yyextra); return TOKEN_NUMBER; }
[*/]                        return nc_scan_operator(yyextra, yylval);
[][]                        return nc_scan_bracket(yyextra);
[-+]                        return *yytext;
"="                         { yyextra->line.in_address = false; return '='; }
","                         {
                                if (yyextra->line.initialises && yyextra->line.depth == 0)
                                    BEGIN(DECLARATION);
                                return ',';
                            }
[\xC0-\xFF][\x80-\xBF]*|.   return TOKEN_STRAY;
<*>\n                       ;
<<EOF>>                     {
                                *yylloc = nc_advance(yyextra, 0);
                                bool closes = yyextra->line.has_open_string && yyextra->line.depth;
                                yyextra->line.has_open_string = false;
                                return closes ? ')' : TOKEN_END_OF_LINE;
                            }

%%

bool nc_parse_line(struct nc_reader *reader) {
    if (!reader->scanner && nc_yylex_init_extra(reader, &reader->scanner) != 0)
        return diagnose_system_fault(reader->context, NOWHERE, "out of memory");
    reader->line.is_unscanned = true;
    nc_yyrestart(NULL, reader->scanner);
    return nc_yyparse(reader->scanner, reader) == 0;
}

void nc_free_scanner(struct nc_reader *reader) {
    if (reader->scanner)
        nc_yylex_destroy(reader->scanner);
    reader->scanner = NULL;
}
