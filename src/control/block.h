/* A block of G-code as it was written: words, with no meaning attached yet. Block numbers, labels,
 * assignments, flow and subprogram calls are statements of their own and never appear here. */
#ifndef PARTC_CONTROL_BLOCK_H
#define PARTC_CONTROL_BLOCK_H

#include "ir/expr/expr.h"

enum word_form {
    WORD_VALUE,   /* X10, X=R1, CR=5, I1=2 */
    WORD_KEYWORD, /* DIAMON, TRANS, MCALL, LCYC82 */
    WORD_CALL,    /* CYCLE81(10, 0, 2, -5), MSG("text") */
    WORD_TEXT     /* T="DRILL", _CNAME="L01" */
};

enum word_distance {
    DISTANCE_MODAL,
    DISTANCE_ABSOLUTE /* AC() */,
    DISTANCE_INCREMENTAL /* IC() */
};

struct argument {
    bool given;       /* false for an empty position */
    const char *text; /* in place of the value, if it is a string */
    expr value;
};

struct word {
    /* 'A' to 'Z'; '@' and '^' for LinuxCNC's polar words; 'a', 'c' and 'r' for Fanuc's ",A",
     * ",C" and ",R"; 0 if the word has a name. */
    char letter;
    bool lacks_point;        /* a bare literal with no decimal point: X10, not X10. or X[10] */
    bool is_computed;        /* its value was an expression, before the program ran */
    uint8_t form;            /* enum word_form */
    uint8_t distance;        /* enum word_distance */
    uint16_t offset, length; /* bytes within the line */
    expr value;
    const char *name; /* in upper case: an address of several characters, a keyword or a call */
    union {
        const char *text;                 /* of WORD_TEXT */
        const struct argument *arguments; /* of WORD_CALL */
    };
    size_t argument_count;
};

struct block {
    const struct word *words; /* in the order written */
    size_t count;
    /* If set, it has no words and stands for many blocks: read/gcode/excerpt.h. */
    const struct excerpt *excerpt;
};

#endif
