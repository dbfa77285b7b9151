/* The back-end's own form of a program, one instruction to a line. Actions have become blocks of
 * words in the control's units; expressions and flow are still those of the IR, until the stages in
 * stages.h have fitted them to the control. */
#ifndef PARTC_BACK_LISTING_H
#define PARTC_BACK_LISTING_H

#include "back/write.h"
#include "control/dialect.h"
#include "ir/expr/algebra.h"

enum field_form {
    FIELD_CODE,        /* only the address, which is a whole code: G01 */
    FIELD_MEASURE,     /* has a point where the control wants one */
    FIELD_INCREMENT,   /* a measure in IC( ) */
    FIELD_CENTRE,      /* a measure in AC( ) */
    FIELD_NUMBER,      /* never a needless point: S800 */
    FIELD_FOUR_DIGITS, /* T0101 */
    FIELD_DIGITS,      /* a whole number with as many digits as it has decimals: P010060 */
    FIELD_LABEL,       /* the number of the label in `value` */
    FIELD_ARGUMENT,    /* of the code before it: CYCLE81(10,0,2,-5) */
    FIELD_CONTOUR,     /* an argument that names the label in `value` and the next: "A1:B2" */
    FIELD_NO_ARGUMENT
};

struct field {
    const char *address;
    expr value;
    enum field_form form;
    int decimals;
};

enum instruction_kind {
    INSTRUCTION_COMMENT,
    INSTRUCTION_TEXT,  /* a line that is written as it is */
    INSTRUCTION_BLOCK, /* of a stop, `text` is what the operator is to read */
    INSTRUCTION_ASSIGN,
    INSTRUCTION_IF,
    INSTRUCTION_ELSE,
    INSTRUCTION_END_IF,
    INSTRUCTION_WHILE,
    INSTRUCTION_END_WHILE,
    INSTRUCTION_CONTOUR, /* the instructions of a roughing cycle's contour run more than once, like
                            a loop's */
    INSTRUCTION_END_CONTOUR,
    INSTRUCTION_LABEL,
    INSTRUCTION_JUMP,  /* if `value` is not 0 */
    INSTRUCTION_ALARM, /* ends the program as a failure, for the reason in `text` */
    /* A routine has its number in `label`, and its name, if any, in `text`. Routines follow the
     * main program, take no arguments, and return at their end. */
    INSTRUCTION_ROUTINE,
    INSTRUCTION_END_ROUTINE,
    INSTRUCTION_CALL, /* once */
    INSTRUCTION_RETURN
};

struct instruction {
    enum instruction_kind kind;
    uint32_t origin;
    struct span span;
    const char *comment, *text;
    bool skippable;
    bool begins_tool;
    bool restarts; /* as in struct statement */
    bool joined;   /* nothing may come between this instruction and the one before */
    int depth;     /* of its indentation */
    expr value;    /* what is assigned, or a condition */
    expr place;
    expr guard;   /* if not a constant, the assignment is IF [guard] THEN ... */
    size_t label; /* of a LABEL or JUMP, or the number of a BLOCK; 0 for none */
    struct field *fields;
    size_t field_count;
    unsigned subprogram; /* that it is going to be a part of, from 1; 0 for none */
    bool starts_call;    /* it is the first of those that one call is going to stand for */
};

typedef LIST(struct instruction) instruction_list;

struct label_name {
    const char *stem; /* where labels are names: LOOP; may be NULL */
    long number;      /* 0 until it is given one */
    long line;        /* among the numbered ones, where all are */
    size_t position;  /* of its instruction */
};

/* A program on its way to text. */
struct listing {
    struct context *context;
    const struct program *program;
    const struct dialect *dialect;
    const struct dialect_variant *variant;
    instruction_list instructions;
    LIST(struct label_name) labels; /* label n is item n - 1 */
    long last_label;                /* the last number that a label was given */
    const char **places;            /* by variable: "#101", "R5", "#<depth>" */
};

size_t listing_add_label(struct listing *listing, const char *stem);
/* The program's own number, or the first that the control has. */
long listing_program_number(const struct listing *listing);

static inline bool instruction_has_value(const struct instruction *instruction) {
    return instruction->kind == INSTRUCTION_ASSIGN || instruction->kind == INSTRUCTION_IF ||
           instruction->kind == INSTRUCTION_WHILE || instruction->kind == INSTRUCTION_JUMP;
}

/* Gives the instruction a copy of its fields. */
void instruction_copy_fields(struct arena *arena, struct instruction *instruction);

/* The expressions that an instruction reads, by index. NULL after the last. */
expr *instruction_operand(struct instruction *instruction, size_t index);
/* The terms of all those expressions. */
size_t instruction_size(struct instruction *instruction);
instruction_list instructions_copy(struct arena *arena, const instruction_list *instructions);
/* For each IF, ELSE, WHILE, CONTOUR and ROUTINE the index of the instruction that closes it, and
 * for each END the index of its opener. */
size_t *instruction_partners(struct arena *arena, const instruction_list *instructions);

/* The variable that an instruction assigns; NULL if there is none, or only the control can tell. */
static inline struct variable *instruction_assigned(const struct instruction *instruction) {
    return instruction->kind == INSTRUCTION_ASSIGN ? instruction->place.node->variable : NULL;
}

/* Rebuilds a listing's instructions. `change` alters each instruction in place, and may put others
 * before it; it returns false to drop the instruction. What it puts before a WHILE is repeated at
 * the loop's end. */
struct rebuild {
    struct listing *listing;
    bool (*change)(struct rebuild *rebuild, struct instruction *instruction);
    bool runs_once; /* nothing is repeated */
    instruction_list instructions;
    const struct instruction *current;
};

void rebuild_run(struct rebuild *rebuild);
/* Adds an instruction with the current one's origin. */
void rebuild_add(struct rebuild *rebuild, struct instruction instruction);
void rebuild_assign(struct rebuild *rebuild, expr place, expr value);
/* A new temporary, which is assigned `value` here. */
expr rebuild_temporary(struct rebuild *rebuild, expr value);

/* The operation in exactly this form, which may be in the control's own angle unit. */
static inline expr listing_make(const struct listing *listing, enum operator_kind kind, expr left,
                                expr right) {
    return expr_literally(listing->program->pool, kind, left, right);
}

/* The condition that holds when this one fails, with no NOT in it. */
expr listing_opposite(const struct listing *listing, expr condition);

static inline bool expr_is_junction(expr value) {
    return expr_has_kind(value, OPERATOR_AND) || expr_has_kind(value, OPERATOR_OR);
}

static inline bool expr_is_leaf(expr value) {
    return !value.node || operator_table[value.node->kind].operand_count == 0;
}

#endif
