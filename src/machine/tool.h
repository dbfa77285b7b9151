/* Cutting tools, and tables of them. A table is filled from `tool` statements, from libraries and
 * from the comments of programs. */
#ifndef PARTC_MACHINE_TOOL_H
#define PARTC_MACHINE_TOOL_H

#include "base/context.h"
#include "ir/expr/expr.h"

/* In the order of TOOL_KIND_WORDS. */
enum tool_kind {
    TOOL_UNKNOWN,
    TOOL_END_MILL,
    TOOL_BALL_MILL,
    TOOL_BULL_MILL,
    TOOL_FACE_MILL,
    TOOL_CHAMFER_MILL,
    TOOL_THREAD_MILL,
    TOOL_DRILL,
    TOOL_SPOT_DRILL,
    TOOL_REAMER,
    TOOL_TAP,
    TOOL_TURNING,
    TOOL_BORING,
    TOOL_GROOVING,
    TOOL_THREADING,
    TOOL_KIND_COUNT
};

#define TOOL_KIND_WORDS                                                                            \
    "end_mill|ball_mill|bull_mill|face_mill|chamfer_mill|thread_mill|drill|spot_drill|reamer|tap|" \
    "turning|boring|grooving|threading"

#define TOOL_BIT(kind) (1U << (kind))

/* In millimetres, degrees and minutes. */
enum tool_value {
    TOOL_DIAMETER,
    TOOL_CORNER,       /* a bull mill's radius */
    TOOL_ANGLE,        /* the whole angle of a point */
    TOOL_FLUTE_LENGTH, /* from the tip, as is the next */
    TOOL_STICKOUT,
    TOOL_HOLDER, /* its diameter */
    TOOL_NOSE,   /* a radius */
    TOOL_TIP,    /* the imaginary tip, 0 to 9 */
    TOOL_BACK_ANGLE,
    TOOL_BLADE, /* its width; of a threading tool, that of its tip */
    TOOL_PITCH, /* of a tap */
    /* How it is run. */
    TOOL_RPM,
    TOOL_SPEED, /* m/min */
    TOOL_FEED,
    TOOL_FEED_REV,
    TOOL_VALUE_COUNT
};

enum { TOOL_SIZE_COUNT = TOOL_RPM };

struct tool_data {
    long number;
    enum tool_kind kind;
    const char *name; /* may be NULL */
    struct span span;
    unsigned given;                 /* TOOL_BIT of each value */
    double value[TOOL_VALUE_COUNT]; /* 0 if not given; in a part, for the parameters as written */
    expr formula[TOOL_VALUE_COUNT]; /* the same, in terms of a part's variables */
};

/* In the order in which the tools were added. All zeros is empty. */
struct tool_table {
    LIST(struct tool_data) tools;
};

static inline bool tool_has(const struct tool_data *tool, enum tool_value which) {
    return tool && (tool->given & TOOL_BIT(which));
}

static inline void tool_set(struct tool_data *tool, enum tool_value which, double value) {
    tool->given |= TOOL_BIT(which);
    tool->value[which] = value;
    tool->formula[which] = expr_number(value);
}

/* The tool for other values of a part's variables. */
struct tool_data tool_at(const struct tool_data *tool, const double *values);
/* Whether they cannot be one tool, since their kinds or diameters disagree. */
bool tools_differ(const struct tool_data *one, const struct tool_data *other);
/* Takes over all that `news` gives. */
void tool_refine(struct tool_data *tool, const struct tool_data *news);
/* Such as "end mill", marked with N_(); "" if it is not known. */
const char *tool_kind_name(enum tool_kind kind);

/* NULL if there is none, or no table. It is valid until the table changes. */
const struct tool_data *tool_find(const struct tool_table *table, long number);
/* Adds the tool, or refines the one of its number. One that differs is replaced. False past the
 * limit on tools. */
bool tool_table_add(struct context *context, struct tool_table *table,
                    const struct tool_data *tool);
/* The same for all tools of `other`, which may be NULL. */
bool tool_table_add_all(struct context *context, struct tool_table *table,
                        const struct tool_table *other);

#endif
