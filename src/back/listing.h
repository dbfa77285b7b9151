/* The back-end's own form of a program, one step to a line. Actions have become blocks of words in
 * the control's units; expressions and flow are still those of the IR, until the stages in
 * stages.h have fitted them to the control. */
#ifndef PARTC_BACK_LISTING_H
#define PARTC_BACK_LISTING_H

#include "back/write.h"
#include "control/dialect.h"

enum field_form {
    FIELD_CODE,        /* only the address, which is a whole code: G01 */
    FIELD_MEASURE,     /* has a point where the control wants one */
    FIELD_INCREMENT,   /* a measure in IC( ) */
    FIELD_CENTRE,      /* a measure in AC( ) */
    FIELD_NUMBER,      /* never a needless point: S800 */
    FIELD_FOUR_DIGITS, /* T0101 */
    FIELD_LABEL,       /* the number of the label in `value` */
    FIELD_ARGUMENT,    /* of the code before it: CYCLE81(10,0,2,-5) */
    FIELD_NO_ARGUMENT
};

struct field {
    const char *address;
    expr value;
    enum field_form form;
    int decimals;
};

enum step_kind {
    STEP_COMMENT,
    STEP_TEXT, /* a line that is written as it is */
    STEP_BLOCK,
    STEP_ASSIGN,
    STEP_IF,
    STEP_ELSE,
    STEP_END_IF,
    STEP_WHILE,
    STEP_END_WHILE,
    STEP_CONTOUR, /* the steps of a roughing cycle's contour run more than once, like a loop's */
    STEP_END_CONTOUR,
    STEP_LABEL,
    STEP_JUMP,  /* if `value` is not 0 */
    STEP_ALARM, /* ends the program as a failure, for the reason in `text` */
    /* A routine has its number in `label`, and its name, if any, in `text`. Routines follow the
     * main program, take no arguments, and return at their end. */
    STEP_ROUTINE,
    STEP_END_ROUTINE,
    STEP_CALL, /* once */
    STEP_RETURN
};

struct step {
    enum step_kind kind;
    uint32_t origin;
    struct span span;
    const char *comment, *text;
    bool skippable;
    bool joined; /* nothing may come between this step and the one before */
    expr value;  /* what is assigned, or a condition */
    expr place;
    expr guard;   /* if not a constant, the assignment is IF [guard] THEN ... */
    int depth;    /* of its indentation */
    size_t label; /* of a LABEL or JUMP, or the number of a BLOCK; 0 for none */
    struct field *fields;
    size_t field_count;
};

typedef LIST(struct step) step_list;

struct label_name {
    const char *stem; /* where labels are names: LOOP; may be NULL */
    long number;      /* 0 until it is given one */
    size_t position;  /* of its step */
};

/* A program on its way to text. */
struct draft {
    struct context *context;
    const struct program *program;
    const struct dialect *dialect;
    const struct dialect_variant *variant;
    step_list steps;
    LIST(struct label_name) labels; /* label n is item n - 1 */
    long last_label;                /* the last number that a label was given */
    const char **places;            /* by variable: "#101", "R5", "#<depth>" */
};

size_t draft_add_label(struct draft *draft, const char *stem);

static inline bool step_has_value(const struct step *step) {
    return step->kind == STEP_ASSIGN || step->kind == STEP_IF || step->kind == STEP_WHILE ||
           step->kind == STEP_JUMP;
}

/* Gives the step a copy of its fields. */
void step_copy_fields(struct arena *arena, struct step *step);

/* The expressions that a step reads, by index. NULL after the last. */
expr *step_operand(struct step *step, size_t index);
/* For each IF, ELSE, WHILE, CONTOUR and ROUTINE the index of the step that closes it, and for each
 * END the index of its opener. */
size_t *step_partners(struct arena *arena, const step_list *steps);

/* The variable that a step assigns; NULL if there is none, or only the control can tell. */
static inline struct variable *step_assigned(const struct step *step) {
    return step->kind == STEP_ASSIGN ? step->place.node->variable : NULL;
}

/* Rebuilds a draft's steps. `change` alters each step in place, and may put others before it; it
 * returns false to drop the step. What it puts before a WHILE is repeated at the loop's end. */
struct rebuild {
    struct draft *draft;
    bool (*change)(struct rebuild *rebuild, struct step *step);
    bool runs_once; /* nothing is repeated */
    step_list steps;
    const struct step *current;
};

void rebuild_run(struct rebuild *rebuild);
/* Adds a step with the current one's origin. */
void rebuild_add(struct rebuild *rebuild, struct step step);
void rebuild_assign(struct rebuild *rebuild, expr place, expr value);
/* A new temporary, which is assigned `value` here. */
expr rebuild_temporary(struct rebuild *rebuild, expr value);

/* The operation in exactly this form, which may be in the control's own angle unit. */
static inline expr draft_make(const struct draft *draft, enum operator_kind kind, expr left,
                              expr right) {
    return expr_literally(draft->program->pool, kind, left, right);
}

/* The condition that holds when this one fails, with no NOT in it. */
expr draft_opposite(const struct draft *draft, expr condition);

static inline bool expr_is_junction(expr value) {
    return expr_has_kind(value, OPERATOR_AND) || expr_has_kind(value, OPERATOR_OR);
}

static inline bool expr_is_leaf(expr value) {
    return !value.node || operator_table[value.node->kind].operand_count == 0;
}

static inline bool expr_is_truth(expr value) {
    return value.node && ((value.node->kind >= OPERATOR_LESS && value.node->kind <= OPERATOR_NOT) ||
                          value.node->kind == OPERATOR_XOR);
}

#endif
