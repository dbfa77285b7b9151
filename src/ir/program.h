/* A whole program: its statements, and what is known about it besides. */
#ifndef PARTC_IR_PROGRAM_H
#define PARTC_IR_PROGRAM_H

#include "base/context.h"
#include "ir/line_heads.h"
#include "ir/statement.h"

/* A value for the operator to edit. The program's first statements assign them. */
struct parameter {
    struct variable *variable;
    double value;
    bool has_range;
    double low, high, step; /* step is 0 if any value will do */
};

/* One setting of all parameters. The compiler decides, and measures, on a spread of these. */
struct sample {
    const double *values; /* by position in the program's parameters */
};

/* How it is known that an operation is right for all values of the parameters. */
struct proof {
    bool has_guard;       /* the program tests something itself */
    bool is_open_ended;   /* a choice was made for the written value of a `param` with no range */
    const char *unproved; /* a choice that rests on the samples alone, marked with N_(); or NULL */
};

/* For a pass to ask `holds` (ir/proof/holds.h) about one statement, and to tell what came of it. */
struct known_place {
    uint32_t origin;
    struct facts *facts;
    struct proof *proof;
};

/* A rule between parameters. Values that break it are outside the ranges. */
struct requirement {
    expr condition; /* in terms of the parameters alone */
    const char *message;
    struct span span;
};

struct tool_table;
struct setup_item; /* ir/setup.h */
typedef LIST(struct setup_item) setup_item_list;

struct program {
    struct pool *pool;
    statement_list statements; /* empty while the program streams */
    enum machine_kind kind;
    const char *name;       /* may be NULL */
    long number;            /* 0 if it has none */
    bool inch;              /* its author worked in inches; the IR is in millimetres all the same */
    bool generated;         /* its expressions are ours, so the writer may rearrange them */
    bool counts_increments; /* its lengths without a decimal point are in least increments */
    bool is_explained;      /* each line of its loops gets a comment, as in a textbook */
    bool has_excerpts;      /* it is long, so most of its blocks have stayed in its file */
    bool has_open_units;    /* it states none, so they are the machine's */
    bool starts_in_inches;  /* all the same, as the user says */
    bool is_subprogram;     /* it ends with a return, and runs in its caller's modes */
    bool leaves_incremental;        /* the last G90 or G91 before that return is G91 */
    bool has_cams;                  /* among its curves */
    bool has_inch_values;           /* so a length in a part's variable is multiplied by 25.4 */
    const char *language;           /* of the comments that we write, as for message_in */
    const struct tool_table *tools; /* what is known of those that it calls; may be NULL */
    setup_item_list setup;
    struct line_heads *heads; /* of an input; may be NULL */
    LIST(struct parameter) parameters;
    LIST(struct requirement) requirements;
    LIST(struct sample) samples; /* the first is the program as written */
    LIST(struct known_place) curve_facts;
};

/* The allowed value that is nearest. */
double parameter_nearest(const struct parameter *parameter, double value);

struct program *program_create(struct arena *arena);
/* NULL if the program has no parameters. */
const struct known_place *program_curve_facts(const struct program *program, uint32_t origin);
/* Words for a message, such as " when a = 10, b = 5"; "" for the first sample. */
const char *program_sample_text(struct arena *arena, const struct program *program, size_t sample);
/* Whether the values keep all requirements. */
bool program_admits(const struct program *program, struct sample sample);
/* Text for a comment or an alarm, in the program's language. `format` is marked with N_(). */
const char *program_format(const struct program *program, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* Sends the statements, then finishes the sink. */
bool program_send(const struct program *program, struct sink *sink);
/* A sink that appends to `list`, within the limit on a program's size. */
struct sink *program_collector(struct context *context, statement_list *list);

#endif
