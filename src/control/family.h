/* What all dialects of one syntax have in common, and no dialect file can change. A family has a
 * row of facts here, its keywords in read/gcode/keywords.c, and a file of functions that write it,
 * back/gcode/syntax_*.c. */
#ifndef PARTC_CONTROL_FAMILY_H
#define PARTC_CONTROL_FAMILY_H

#include "control/dialect.h"

/* How a line falls into tokens. */
enum word_style {
    WORDS_JOINED,  /* keywords need no space: WHILE[#1LT2]DO1 */
    WORDS_NAMED,   /* letters in a row are one name: of a variable, label, macro or procedure */
    WORDS_AT_CODES /* no keywords, and an operation is @ with a number */
};

struct family_facts {
    enum word_style words;
    char variable;             /* before a variable's number */
    char open, close;          /* brackets; 0 if there are none, and a line holds one operation */
    const char *equality;      /* as a message suggests it */
    const char *dwell_letters; /* that give a dwell its time, if they are not P and X */
    unsigned loops, branches, jumps; /* a bit for each form that a dialect may choose */

    bool equals_sign;      /* between an address and an expression: X=R1 */
    bool assigns_late;     /* once the whole line is read */
    bool rounds_remainder; /* MOD makes its operands whole */
    bool unsigned_modulus; /* MOD ignores the sign of its divisor */
    bool rounds_addresses; /* ROUND in a word's value rounds to the least increment */
    bool one_arc_tangent;  /* ATAN takes one value or two */
    bool data_functions;   /* BIN, BCD, ADP and PRM */
    bool named_state;      /* system variables have names, as in RS274NGC */
    bool own_named_locals; /* a routine sees none of its caller's local variables */

    bool semicolon_ends_block; /* as manuals print it */
    bool abort_comment;        /* (ABORT, text) is an alarm */
    bool fractional_numbers;   /* of blocks: N10.5 */
    bool ends_at_percent;      /* nothing is read after the second % */
    bool o_numbers;            /* O12 or :12 heads a program or a subprogram alike */
    bool numbered_calls;       /* L12 calls subprogram number 12, and not one of that name */
    bool marked_routines;      /* a file defines its routine by SUB and ENDSUB */
};

/* All facts are false for a dialect that is not G-code. */
const struct family_facts *dialect_family(const struct dialect *dialect);

static inline bool family_has(unsigned forms, unsigned form) {
    return forms >> form & 1;
}

static inline bool family_comments_in_parentheses(const struct family_facts *family) {
    return family->open != '(';
}

#endif
