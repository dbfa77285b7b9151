/* A compiled part: its program, and what the checks, report and pictures need to know besides. */
#ifndef PARTC_IR_PART_H
#define PARTC_IR_PART_H

#include "ir/program.h"

/* One key of the report. */
struct measurement {
    const char *key;
    double number;
    const char *text; /* in place of the number, if set */
};

struct operation {
    const char *kind;
    struct span span;
    /* Its statements' origins. The first is the comment that heads it. */
    uint32_t first_origin, last_origin;
    double tolerance;
    /* Set if it stands for other values of the parameters, in place of one that is listed too. */
    bool is_other_case;
    /* Set if its moves are not held against its statements, but judged by a check of its own. */
    bool has_own_check;
    /* The same for only its moves before this origin, such as roughing; 0 for none. */
    uint32_t first_exact_origin;
    const void *design; /* what it is meant to make, in a type that the kind settles */
    const void *made;   /* what its check found the written program to make; may be NULL */
    LIST(struct measurement) measurements;
    LIST(const char *) remarks; /* lines for the summary, translated */
};

struct part {
    struct program *program;
    LIST(struct operation *) operations;
    LIST(const char *) remarks;
};

/* Sets a key of the report, in place of an earlier value. */
void operation_measure(struct arena *arena, struct operation *operation,
                       struct measurement measurement);
/* NULL if the key has not been set. */
const struct measurement *operation_measurement(const struct operation *operation, const char *key);
/* The statement that an origin names; NULL for 0, which names none. */
const struct statement *part_statement_of(const struct part *part, uint32_t origin);
/* NULL for a statement outside all operations. */
struct operation *part_operation_of(const struct part *part, uint32_t origin);

#endif
