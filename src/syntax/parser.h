/* What the scanner, the grammar and their helpers share while one file is parsed. */
#ifndef PARTC_SYNTAX_PARSER_H
#define PARTC_SYNTAX_PARSER_H

#include "syntax/tree.h"

struct token {
    int kind; /* as the grammar numbers it */
    struct span span;
    const char *spelling; /* where it stands in the source */
    double number;
    bool is_length;
    const char *text; /* a name or a string; of a line's end, the comment before it */
};

/* Lists under construction. */
struct term_list {
    struct term *first, *last;
};

struct clause_list {
    struct clause *first, *last;
};

struct sentence_list {
    struct sentence *first, *last;
};

enum { TOKENS_AHEAD = 4 };

struct parser {
    struct context *context;
    const struct source *source;
    struct sentence *sentences;
    bool stopped; /* a limit was passed, and the rest of the file is left unread */

    /* The scanner's place. */
    void *scanner;
    size_t position, line_start;
    uint32_t line;
    const char *comment;
    bool line_is_blank;

    struct token ahead[TOKENS_AHEAD];
    size_t ahead_count;
    struct token previous, current;        /* the last two that the grammar was given */
    int statement_kind;                    /* the first token of the present statement */
    LIST(struct span) braces, parentheses; /* those still open */

    struct span unclosed; /* the parenthesis that was open at the last line's end */

    size_t node_count, sentence_count;
    size_t term_count; /* of the expression being read */
};

/* grammar/part.l */
void scanner_open(struct parser *parser);
struct token scanner_next(void *scanner);

/* tokens.c: what the grammar reads. Units are applied, lines are joined, and braces balance. */
struct token tokens_next(struct parser *parser);

/* What could have stood in place of the current token. */
struct expectation {
    bool statement, value, name, equals, range, block, end;
};

/* slips.c: says what is wrong with the current token, in the user's terms. */
void slips_explain(struct parser *parser, struct expectation expected);

/* tree.c */
void parser_stop(struct parser *parser, struct span span, enum limit limit);
struct span span_through(struct span first, struct span last);
struct term *term_leaf(struct parser *parser, enum term_kind kind, const struct token *token);
struct term *term_branch(struct parser *parser, enum term_kind kind, struct span span,
                         struct term *first, struct term *second);
struct term *term_operation(struct parser *parser, enum operator_kind operation, struct span span,
                            struct term *first, struct term *second);
struct clause *clause_make(struct parser *parser, const struct token *name, struct term *value,
                           struct term *range);
struct sentence *sentence_make(struct parser *parser, struct sentence sentence);
/* Hangs an `else` on an `if`. A chain of them counts as nesting. */
void sentence_set_otherwise(struct parser *parser, struct sentence *choice,
                            struct sentence *otherwise);

#endif
