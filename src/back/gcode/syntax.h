/* What the syntax families spell differently, and the pieces that they spell with. All of these
 * append to the printer's line. */
#ifndef PARTC_BACK_GCODE_SYNTAX_H
#define PARTC_BACK_GCODE_SYNTAX_H

#include "back/gcode/print.h"

struct syntax {
    int number_digits;       /* a program's number is filled up to these with zeros */
    bool has_long_words;     /* IC( ), AC( ), I1=, CHF= and T="name" */
    bool has_one_lead_word;  /* a thread's lead is K, along whichever axis */
    bool follows_tool_table; /* a length offset needs no move, and G41 without D takes the tool's
                                own */
    /* Comments that start with one of these are commands. In upper case; ends with NULL. */
    const char *const *commands;
    void (*assignment)(struct printer *printer, expr place, expr value);
    /* A branch, a loop or a jump that the dialect has, or its own form of a routine. */
    void (*flow)(struct printer *printer, const struct instruction *instruction);
};

extern const struct syntax hash_syntax, r_syntax, at_syntax, o_word_syntax;

static inline void spell(struct printer *printer, const char *text) {
    buffer_add(&printer->line, text);
}

static inline void spell_whole(struct printer *printer, long number) {
    number_append(&printer->line, (double)number, 0, NUMBER_SHORT);
}

/* spell.c */
/* The decimals with which a constant of an expression is written. */
int constant_decimals(const struct dialect *dialect, double number);
/* How the control writes an operation; NULL if it has none. */
const char *operator_text(const struct dialect *dialect, enum operator_kind kind);
/* These count how deep the brackets of the line go. */
void open_bracket(struct printer *printer);
void close_bracket(struct printer *printer);
void spell_expr(struct printer *printer, expr value);
void spell_bracketed(struct printer *printer, expr value);
/* place=value */
void spell_assignment(struct printer *printer, expr place, expr value);

/* spell_words.c */
void spell_fields(struct printer *printer, const struct instruction *block);
/* A label's number, or its name where the control jumps to names. */
void spell_label(struct printer *printer, size_t label);

static inline bool label_is_behind(const struct printer *printer, size_t label) {
    return printer->listing->labels.items[label - 1].position <= printer->position;
}

/* print.c */
/* Ends a line, and starts another for the same instruction. */
void print_break(struct printer *printer);

/* text.c */
/* The same as print_safe_text, for a comment. */
const char *safe_comment(struct printer *printer, const char *text);
/* A name that the control takes for a program; `number` stands in for a missing one. */
const char *safe_program_name(struct printer *printer, const char *name, long number);

#endif
