/* Cuts the stock with a program's strokes, and says where the machine would crash. */
#ifndef PARTC_VERIFY_CRASH_CRASH_H
#define PARTC_VERIFY_CRASH_CRASH_H

#include "ir/part.h"
#include "machine/machine.h"
#include "sim/stock/tool_shape.h"

enum finding_kind {
    FOUND_RAPID,
    FOUND_SHANK,
    FOUND_HOLDER,
    FOUND_INSERT_BACK,
    FOUND_CHUCK,
    FOUND_TAILSTOCK,
    FOUND_CLAMP,
    FOUND_BELOW_STOCK,
    FOUND_SIDEWAYS,
    FOUND_NO_HOLE,
    FOUND_CLOSE_CHANGE,
    FOUND_GOUGE,
    FOUND_UNCUT,
    FINDING_KIND_COUNT
};

struct finding {
    enum finding_kind kind;
    struct span span;
    vector place; /* a lathe's X is a radius */
    double depth;
    const char *text; /* as it was told */
};

/* What a short piece of a mill's cut takes away. */
struct load {
    const struct tool_shape *tool;
    vector from, to;
    double length, feed, volume, depth;
};

struct load_sink {
    void (*take)(struct load_sink *sink, const struct load *load);
};

struct crash_options {
    enum machine_kind kind;
    const struct setup *setup;
    const struct machine *machine;
    bool rapids_dog_leg; /* each axis of a rapid runs at its own speed */
    bool inch;           /* places are told in inches */
    /* In a part, a certain crash is an error, and the words in `when` say for which values. */
    bool is_part;
    const char *when;
    size_t most_cells;       /* 0 for the limit's */
    struct load_sink *loads; /* may be NULL */
};

/* The stock as the cuts have left it. */
struct cut_stock {
    enum machine_kind kind;
    const struct setup *setup;
    struct field *field;        /* a mill's; NULL if its blank is not known */
    struct stock blank, turned; /* a lathe's, as it is clamped and with the threads' crests */
    struct stock roots;         /* the same with the threads' roots only */
    bool is_whole;              /* every cut was followed, with a tool of known size */
    double removed_volume, peak_removal; /* on a mill: mm3, and mm3/min over any 2 mm */
    LIST(struct finding) findings;
    LIST(struct tool_shape) tools; /* that it has met */
};

/* Sets the keys of the report. */
void cut_stock_record(struct arena *arena, struct operation *operation, double volume, double peak);

struct crash_check;

/* The options and what they point to must outlast it. */
struct crash_check *crash_open(struct context *context, struct arena *arena,
                               const struct crash_options *options);
/* The tool of the strokes that follow. */
void crash_use_tool(struct crash_check *check, const struct tool_shape *tool);
/* A tool is changed where the last stroke ended. */
void crash_change_tool(struct crash_check *check, struct span span);
/* The program waits for the operator, who may turn the work over or set another zero. */
void crash_pause(struct crash_check *check, struct span span);
void crash_take(struct crash_check *check, const struct stroke *stroke);
/* Works off the strokes that wait. More may follow. */
void crash_settle(struct crash_check *check);
struct cut_stock *crash_finish(struct crash_check *check);

/* Adds a finding, and tells it. Each kind is told once for a line. */
void crash_report(struct crash_check *check, struct finding finding);
/* Reports where the check's stock differs from `wanted` by more than the tolerance. */
void crash_compare(struct crash_check *check, struct cut_stock *wanted, double tolerance,
                   struct span span);

#endif
