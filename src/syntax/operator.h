/* The operations of expressions, each described once. Angles are degrees; truth is 1 or 0. */
#ifndef PARTC_SYNTAX_OPERATOR_H
#define PARTC_SYNTAX_OPERATOR_H

#include <stdbool.h>

enum operator_kind {
    OPERATOR_VARIABLE,
    OPERATOR_PI,
    OPERATOR_NEGATE,
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_POWER,
    OPERATOR_LESS,
    OPERATOR_LESS_EQUAL,
    OPERATOR_GREATER,
    OPERATOR_GREATER_EQUAL,
    OPERATOR_EQUAL,
    OPERATOR_NOT_EQUAL,
    OPERATOR_AND,
    OPERATOR_OR,
    OPERATOR_NOT,
    OPERATOR_SIN,
    OPERATOR_COS,
    OPERATOR_TAN,
    OPERATOR_ASIN,
    OPERATOR_ACOS,
    OPERATOR_ATAN,
    OPERATOR_ATAN2, /* (y, x), from -180 to 180 */
    OPERATOR_SQRT,
    OPERATOR_EXP,
    OPERATOR_LN,
    OPERATOR_ABS,
    OPERATOR_FLOOR,
    OPERATOR_CEIL,
    OPERATOR_ROUND, /* halves away from zero */
    OPERATOR_MOD,   /* has the sign of the divisor */
    OPERATOR_MIN,
    OPERATOR_MAX,
    /* The rest are not words of the part language. */
    OPERATOR_SIGN,
    OPERATOR_TRUNCATE,
    OPERATOR_ROUND_AWAY, /* the next whole number away from zero */
    OPERATOR_REMAINDER,  /* has the sign of the dividend */
    OPERATOR_XOR,
    OPERATOR_BIT_AND,
    OPERATOR_BIT_OR,
    OPERATOR_BIT_XOR,
    /* These need a running control, so only the executor gives them a value. */
    OPERATOR_VACANT,   /* Fanuc's #0 */
    OPERATOR_IS_SET,   /* whether the variable on the left has a value */
    OPERATOR_INDIRECT, /* the variable whose number is on the left */
    OPERATOR_ELEMENT,  /* the array on the left, at the index on the right */
    OPERATOR_COUNT
};

struct operator_row {
    const char *name;
    int operand_count;
    int precedence;   /* of an operator written as a sign; 0 for a function */
    const char *help; /* set for the functions and constants of the part language */
};

extern const struct operator_row operator_table[OPERATOR_COUNT];

/* Not finite where the operation is undefined. */
double operator_compute(enum operator_kind kind, double left, double right);

static inline bool operator_is_comparison(enum operator_kind kind) {
    return kind >= OPERATOR_LESS && kind <= OPERATOR_NOT_EQUAL;
}

#endif
