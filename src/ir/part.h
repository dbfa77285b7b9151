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

/* What an operation makes. This settles the type of its `design`, and with that its check and its
 * picture, so that nothing depends on its name. */
enum design_kind {
    DESIGN_NONE,
    DESIGN_HOLES,   /* its statements say it all */
    DESIGN_LATHE,   /* ir/lathe.h */
    DESIGN_MILL,    /* ir/mill.h */
    DESIGN_HELICAL, /* part/special/helical/helical.h */
    DESIGN_FLUTE,   /* ir/flute.h */
    DESIGN_WALL,    /* ir/wall.h */
    DESIGN_KIND_COUNT
};

struct operation {
    const char *kind; /* its word, for people and the report */
    const char *name; /* as the part gives it; may be NULL */
    enum design_kind makes;
    struct span span;
    /* Its statements' origins. The first is the comment that heads it. */
    uint32_t first_origin, last_origin;
    double tolerance;
    struct proof proof;
    /* Set if it stands for other values of the parameters, in place of one that is listed too. */
    bool is_other_case;
    /* Set if its moves are not held against its statements, but judged by a check of its own. */
    bool has_own_check;
    /* The same for only its moves before this origin, such as roughing; 0 for none. */
    uint32_t first_exact_origin;
    const void *design; /* what it is meant to make */
    const void *made;   /* what its check found the written program to make; may be NULL */
    LIST(struct measurement) measurements;
    LIST(const char *) remarks; /* lines for the summary, translated */
};

struct part {
    struct program *program;
    LIST(struct operation *) operations;
    LIST(const char *) remarks;
};

/* NULL if the operation makes something else. */
static inline const void *operation_design(const struct operation *operation,
                                           enum design_kind kind) {
    return operation->makes == kind ? operation->design : NULL;
}

/* That of the last operation so far that has one; NULL if none has. */
const void *part_latest_design(const struct part *part, enum design_kind kind);
/* What is known of the operation at `index`, with all of its cases. */
struct proof operations_proof(struct operation *const *operations, size_t count, size_t index);
/* The report's word: `proved`, `guarded`, or `tested` if a choice rests on the samples alone. */
const char *proof_word(struct proof proof);

/* Sets a key of the report, in place of an earlier value. */
void operation_measure(struct arena *arena, struct operation *operation,
                       struct measurement measurement);
void operation_record(struct arena *arena, struct operation *operation, const char *key,
                      double number);
/* NULL if the key has not been set. */
const struct measurement *operation_measurement(const struct operation *operation, const char *key);
/* The statement that an origin names; NULL for 0, which names none. */
const struct statement *part_statement_of(const struct part *part, uint32_t origin);
/* Of a move that came from that statement. Within a hole or a cycle, the rapids are links. */
static inline enum role part_role_of(const struct part *part, uint32_t origin) {
    const struct statement *statement = part_statement_of(part, origin);
    return statement ? statement->role : ROLE_LINK;
}

/* NULL for a statement outside all operations. */
struct operation *part_operation_of(const struct part *part, uint32_t origin);

#endif
