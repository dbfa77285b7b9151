/* Expressions. A constant is an expression without a node, so code that is written for symbolic
 * operands runs on plain numbers with no allocation. Equal nodes are one node. */
#ifndef PARTC_IR_EXPR_EXPR_H
#define PARTC_IR_EXPR_EXPR_H

#include "base/arena.h"
#include "base/span.h"
#include "syntax/operator.h"

typedef struct {
    const struct node *node; /* NULL for a constant */
    double number;
} expr;

struct node {
    enum operator_kind kind;
    uint32_t serial; /* counts up within the pool; operands come before their users */
    uint32_t size;   /* terms when written out in full, saturating */
    uint32_t depth;
    expr left, right;
    struct variable *variable; /* of OPERATOR_VARIABLE */
    struct pool *pool;
    struct node *next_in_bucket;
};

enum variable_role {
    VARIABLE_TEMPORARY, /* made by the compiler; the writer gives it a place and may reuse that */
    VARIABLE_PARAMETER, /* for the operator to edit: keeps a place of its own */
    VARIABLE_LOCAL,     /* of an input program: each macro call has its own */
    VARIABLE_GLOBAL,    /* of an input program */
    VARIABLE_SYSTEM     /* of an input program: only its machine knows the value */
};

struct variable {
    size_t index; /* in the pool's list, and in an array of values */
    enum variable_role role;
    const char *name;  /* may be NULL */
    long number;       /* as an input program numbers it; -1 if it does not */
    bool is_users;     /* a part names it, so it is in the part's own units */
    bool keeps_number; /* when written, since the control is of the input's own kind */
    bool is_whole;     /* of a part: all of its values are whole numbers */
    bool runs_along_curve;
    size_t length; /* of an array, whose elements are the variables that follow it in the pool */
    struct span span;
    expr value; /* the expression that reads it */
};

/* Owns the nodes and variables of one program. */
struct pool {
    struct arena *arena;
    LIST(struct variable *) variables;
    struct node **buckets;
    size_t bucket_count;
    uint32_t node_count;
};

struct pool *pool_create(struct arena *arena);
struct variable *pool_add_variable(struct pool *pool, enum variable_role role, const char *name);

/* The node exactly as given, with no folding: for text whose form must survive. */
expr expr_literally(struct pool *pool, enum operator_kind kind, expr left, expr right);
/* The operation, folded and simplified. A constant that is undefined (1/0) is not finite. */
expr expr_binary(enum operator_kind kind, expr left, expr right);

static inline expr expr_number(double number) {
    return (expr){NULL, number};
}

static inline bool expr_is_constant(expr value) {
    return !value.node;
}

static inline bool expr_is(expr value, double number) {
    return !value.node && value.number == number;
}

static inline bool expr_has_kind(expr value, enum operator_kind kind) {
    return value.node && value.node->kind == kind;
}

/* Equal in form. Expressions that differ in form may still be equal in value. */
static inline bool expr_same(expr a, expr b) {
    return a.node == b.node && (a.node || a.number == b.number);
}

static inline size_t expr_size(expr value) {
    return value.node ? value.node->size : 1;
}

static inline expr expr_unary(enum operator_kind kind, expr operand) {
    return expr_binary(kind, operand, expr_number(0));
}

static inline expr expr_add(expr a, expr b) {
    return a.node || b.node ? expr_binary(OPERATOR_ADD, a, b) : expr_number(a.number + b.number);
}

static inline expr expr_subtract(expr a, expr b) {
    return a.node || b.node ? expr_binary(OPERATOR_SUBTRACT, a, b)
                            : expr_number(a.number - b.number);
}

static inline expr expr_multiply(expr a, expr b) {
    return a.node || b.node ? expr_binary(OPERATOR_MULTIPLY, a, b)
                            : expr_number(a.number * b.number);
}

static inline expr expr_divide(expr a, expr b) {
    return expr_binary(OPERATOR_DIVIDE, a, b);
}

static inline expr expr_scale(expr value, double factor) {
    return expr_multiply(expr_number(factor), value);
}

static inline expr expr_offset(expr value, double amount) {
    return expr_add(value, expr_number(amount));
}

static inline expr expr_negate(expr value) {
    return expr_unary(OPERATOR_NEGATE, value);
}

static inline expr expr_abs(expr value) {
    return expr_unary(OPERATOR_ABS, value);
}

static inline expr expr_sqrt(expr value) {
    return expr_unary(OPERATOR_SQRT, value);
}

static inline expr expr_not(expr value) {
    return expr_unary(OPERATOR_NOT, value);
}

#define SHORTHAND(name, kind)                                                                      \
    static inline expr name(expr a, expr b) {                                                      \
        return expr_binary(kind, a, b);                                                            \
    }
SHORTHAND(expr_less, OPERATOR_LESS)
SHORTHAND(expr_greater, OPERATOR_GREATER)
SHORTHAND(expr_at_most, OPERATOR_LESS_EQUAL)
SHORTHAND(expr_at_least, OPERATOR_GREATER_EQUAL)
SHORTHAND(expr_equal, OPERATOR_EQUAL)
SHORTHAND(expr_and, OPERATOR_AND)
SHORTHAND(expr_or, OPERATOR_OR)
SHORTHAND(expr_min, OPERATOR_MIN)
SHORTHAND(expr_max, OPERATOR_MAX)
#undef SHORTHAND

static inline expr expr_square(expr value) {
    return expr_multiply(value, value);
}

static inline expr expr_hypot(expr a, expr b) {
    return expr_sqrt(expr_add(expr_square(a), expr_square(b)));
}

#endif
