/* What the built-in statements of the part language have to work with. A builtin is one descriptor
 * and one function; an operation is a builtin that is listed in operations.c. */
#ifndef PARTC_PART_BUILDER_H
#define PARTC_PART_BUILDER_H

#include "ir/emit.h"
#include "ir/part.h"
#include "ir/proof/holds.h"
#include "ir/settings.h"
#include "machine/machine.h"

struct builder;
struct dialect;

/* The settings of every operation. Those of `part` are the defaults. */
struct common_settings {
    struct setting name;
    struct setting tool, offset_register, rpm, spindle, coolant, work;
    struct setting feed, feed_rev; /* at most one is given */
    struct setting tolerance, fit, feed_law, feed_exponent, feed_min, clear, safe;
};

/* One use of a builtin. */
struct use {
    const struct builtin *builtin;
    struct span span;
    const void *settings; /* of the type that the builtin's rows describe */
    const struct sentence *sentence;
    const struct scope *scope;
    void *data; /* what the enclosing builtin gave to builder_run_body */
    /* Of a builtin that binds a name, as in `curve t in 0..90`. */
    struct variable *variable;
    expr from, to;
};

struct builtin {
    const char *name;
    const char *help; /* marked with N_() */
    const struct setting_row *rows;
    bool binds_name;
    bool is_declaration; /* it stands among the operations, and is none */
    bool has_cases;      /* the operation may be written once for each value of a `param` */
    const struct builtin *const *body; /* the builtins of its block, ending with NULL */
    enum machine_kind kind;            /* of an operation that needs one kind of machine */
    enum machine_kind kind_with_block; /* the same, where only its block does */
    enum design_kind makes;
    unsigned tools;            /* the TOOL_BIT of each kind that suits it; 0 for any */
    enum tool_kind usual_tool; /* what a tool that is not described is taken for */
    /* False after a diagnostic. */
    bool (*run)(struct builder *builder, const struct use *use);
};

/* Values of all variables at the present place in the program, for one sample and one turn of the
 * enclosing loops. */
struct valuation {
    double *values;
    size_t sample;
};

struct builder {
    struct context *context;
    struct arena *arena;
    struct part *part;
    struct program *program; /* its kind is settled before the first operation runs */
    const struct machine *machine;
    const struct dialect *dialect; /* for what the control can do, never for how it spells it */
    bool flat;                     /* every `param` is a constant, and loops will be unrolled */
    double resolution;
    struct emitter *out;

    /* Set while an operation runs. Its heading comment is already out. */
    struct operation *operation;
    struct common_settings common;
    enum role role; /* of the cuts that are emitted next */

    /* At least one; the first is the part as written. Assignments, branches and loops sent to
     * `out` are followed, so expr_evaluate(value, valuation.values) works for any expression. */
    LIST(struct valuation) valuations;
    struct facts *facts; /* the same in symbols, for all values */

    struct evaluation *evaluation; /* private */
};

enum body_form {
    BODY_STRUCTURED, /* `for` and `if` stay in the program, around what the builtins emit */
    BODY_UNROLLED    /* they run now, so the builtins can just collect; their `param`s are fixed */
};

/* Runs the block of a use, with its builtin's body. */
bool builder_run_body(struct builder *builder, const struct use *use, enum body_form form,
                      void *data);

/* The number of a value that cannot stay variable, such as a solver's input. If it depends on a
 * `param`, that is marked as fixed and false is returned without a diagnostic: return false too,
 * and the part is evaluated again with that `param` as a constant. Try all values before giving
 * up (`ok &= ...`), since each failure costs a new start. */
bool builder_fix(struct builder *builder, struct span span, expr value, double *number);
/* The same, where the number itself is not needed. */
bool builder_make_constant(struct builder *builder, struct span span, expr value);

/* The value in the first valuation. */
double builder_as_written(const struct builder *builder, expr value);

/* A choice that shapes the program is made by the questions below, and never from the valuations
 * alone. They speak for all values in the ranges. Where only a limit matters, ask about that: it is
 * far easier to prove than an extreme. */

/* Whether it depends on a `param` or a loop at all. */
bool builder_varies(const struct builder *builder, expr value);
/* Whether it is proved. If not, take the more general form. */
bool builder_holds(const struct builder *builder, expr condition);
/* The same, and not open-ended either. */
bool builder_always(const struct builder *builder, expr condition);
/* Whether some setting is known to break it, which is the only ground for a refusal. */
bool builder_fails(const struct builder *builder, expr condition);
/* Whether the value is proved to be 0 but for rounding. */
bool builder_vanishes(const struct builder *builder, expr value);
/* Bounds, mostly the very extremes. NaN if the value is undefined in a valuation. */
double builder_least(const struct builder *builder, expr value);
double builder_greatest(const struct builder *builder, expr value);
/* For a choice that has been made from the valuations, and is right wherever the condition holds.
 * A setting that breaks it becomes a sample for another attempt. False if that leaves it open. */
bool builder_confirm(const struct builder *builder, expr condition);
/* The same, with a test on the control if it stays open. */
void builder_rely_on(struct builder *builder, expr condition, const char *alarm);
void builder_guard(struct builder *builder, expr condition, const char *alarm);
/* Owns up to a choice that can be neither proved nor tested. `choice` is marked with N_(). */
void builder_rest_on_samples(const struct builder *builder, const char *choice);
/* False if the answer has no setting that is new, or there are too many. */
bool builder_add_sample(const struct builder *builder, const struct answer *answer);
/* Over the valuations alone: to propose, or for a choice that is right either way. */
double builder_sampled_least(const struct builder *builder, expr value);
double builder_sampled_greatest(const struct builder *builder, expr value);

/* Whether the value depends on a `param` that the valuations do not cover: one with no range, or
 * one of whose range this branch sees only a part. */
bool builder_is_open_ended(const struct builder *builder, expr value);
/* Says that a variable carries its value from one turn of a `for` to the next. The valuations know
 * only its first value, so whatever depends on it counts as open-ended. */
void builder_mark_carried(struct builder *builder, const struct variable *variable);
/* A constant in place of a value that is proved the same throughout, and is not open-ended. */
expr builder_settle(const struct builder *builder, expr value);
/* How many `for`s and `if`s of the program are open here. */
size_t builder_flow_depth(const struct builder *builder);
/* Words for a message, such as " when a = 10, b = 5"; "" for the part as written. */
const char *builder_valuation_text(const struct builder *builder,
                                   const struct valuation *valuation);
/* An error if a setting breaks the condition. Unless it is proved, the program tests it too.
 * `message` is marked with N_(). */
bool builder_require(struct builder *builder, struct span span, expr condition,
                     const char *message);

/* builder_require, that a setting is a whole number. Its row can see to that for constants only. */
bool builder_require_whole(struct builder *builder, const struct setting *setting,
                           const char *message);

/* Whether Z can follow the spindle at this lead. False after an error. */
bool builder_check_lead(struct builder *builder, expr lead);
/* For a builtin inside an operation that calls a tool of its own: fills in that tool's defaults. */
bool builder_call_tool(struct builder *builder, const struct use *use, const struct setting *call,
                       enum tool_kind usual);
/* Whether the control has the text's letters. */
bool builder_can_show(const struct builder *builder, const char *text);

/* builder_fix for a setting, which is `fallback` if it is not given. */
static inline bool builder_fix_setting(struct builder *builder, const struct setting *setting,
                                       double fallback, double *number) {
    return builder_fix(builder, setting->span, setting_or(setting, fallback), number);
}

#endif
