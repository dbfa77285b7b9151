/* The evaluator's own state, which builtins do not see. */
#ifndef PARTC_PART_EVALUATOR_EVALUATION_H
#define PARTC_PART_EVALUATOR_EVALUATION_H

#include "ir/state.h"
#include "part/builder.h"
#include "part/read.h"

/* What a value depends on: one bit for each parameter, of which the last stands for all further
 * ones, one for the turns of a `for`, and one for what its earlier turns left behind. */
typedef uint64_t influences;
enum { LAST_PARAMETER_BIT = 61 };
#define INFLUENCE_OF_EARLIER_TURNS ((influences)1 << 62)
#define INFLUENCE_OF_LOOP ((influences)1 << 63)

static inline influences influence_of_parameter(size_t index) {
    return (influences)1 << (index < LAST_PARAMETER_BIT ? index : LAST_PARAMETER_BIT);
}

struct declared_parameter {
    const struct sentence *sentence;
    struct parameter parameter;
    const struct variable *surveyed; /* what stood for it in the survey */
    bool fixed, has_cases;
    struct span fixed_at;
};

struct included_file {
    const char *path;
    const struct sentence *sentences;
};

/* An operation that is written once for each way of an `if`, or else each value of a parameter. */
struct split {
    const struct sentence *operation, *branch;
    size_t parameter;
};

/* What attempts at evaluating a part have learnt. Each new decision starts another attempt. */
struct decisions {
    LIST(struct declared_parameter) parameters;
    LIST(struct sample) extra_samples; /* by position in `parameters` above */
    LIST(const void *) searched_branches, unrolled_loops;
    LIST(const void *)
    retooling_loops; /* whose first operation names no tool, and a later one does */
    LIST(struct split) splits;
    LIST(struct included_file) files;
    LIST(struct requirement) requirements; /* in the survey's variables */
    bool inch;
    struct prover *prover;
    enum machine_kind kind;
    const char *kind_operation; /* the operation that settled the kind; NULL if the machine did */
    double highest_top;
    unsigned started_in_loops; /* as in struct state, at the ends of loops round operations */
    bool is_new;
};

typedef __typeof__(((struct builder *)0)->valuations) valuation_list;

/* What holds in the case of an operation that is being written. */
struct premise {
    expr condition;
    bool truth;
};

/* An IF or WHILE that has been emitted and not yet closed. */
struct open_structure {
    size_t first_statement;
    valuation_list outside, otherwise;
    influences influence;
};

/* An operation that names no tool works with the one that the text above it names, also where a
 * later operation of the same loop has changed that in the turn before. */
struct turn_start {
    bool is_ahead;      /* no operation has begun in this turn */
    bool names_no_tool; /* the first one */
    bool calls_again;
    struct setting tool, offset; /* at the loop's start */
};

struct evaluation {
    struct sink follower; /* first, so that the sink is the evaluation */
    struct builder *builder;
    struct sink *collector;
    const struct part_options *options;
    struct decisions *decisions;
    bool is_survey; /* only gathers the units, the parameters and their rules */
    bool is_dry;    /* settings are read, but the builtins do not run */

    struct common_settings defaults;
    const struct clause *own_defaults; /* those clauses of `part` that only some operations take */
    const struct clause *part_clauses;
    const struct scope *part_scope;
    struct tool_table own_tools, called_tools;
    const struct use *splittable; /* the running operation, if its builtin has cases */
    LIST(struct premise) premises;
    size_t operation_count; /* all cases of one count once */
    bool has_part_sentence, has_safe_height;
    struct state modal;
    struct turn_start turn;

    size_t value_capacity, extra_sample_count;
    LIST(influences) influence; /* by variable */
    LIST(struct open_structure) structures;
    LIST(struct assignment) lets;
    LIST(const struct sentence *) open_loops;

    size_t call_depth, include_depth, sentences_run;
};

/* Where sentences stand. */
struct sentence_place {
    const struct builtin *const *builtins;
    const char *owner; /* the enclosing builtin; NULL at the top */
    void *data;
    enum body_form form;
    bool is_outermost; /* in no block at all */
};

/* evaluate.c */
/* Past a limit, the whole evaluation ends. */
bool builder_within(struct builder *builder, struct span span, enum limit limit, size_t amount);
bool evaluate_sentences(struct builder *builder, const struct sentence *first,
                        const struct scope **scope, struct sentence_place place);
bool evaluate_block(struct builder *builder, const struct sentence *first,
                    const struct scope *scope, struct sentence_place place);

bool evaluate_range(struct builder *builder, const struct scope *scope, const struct term *range,
                    expr *from, expr *to);

/* flow.c */
bool holds_somewhere(const struct builder *builder, expr condition);
/* Whether a valuation meets the condition. If none does, a sample is sought, once for each `key`.
 */
bool is_reached(struct builder *builder, const void *key, expr condition);
void emit_unbuilt(struct builder *builder);
bool evaluate_if(struct builder *builder, const struct sentence *sentence,
                 const struct scope *scope, struct sentence_place place);
bool evaluate_for(struct builder *builder, const struct sentence *sentence,
                  const struct scope *scope, struct sentence_place place);

/* builtin.c */
bool evaluate_builtin(struct builder *builder, const struct sentence *sentence,
                      const struct scope *scope, struct sentence_place place);

bool survey_builtin(struct builder *builder, const struct sentence *sentence,
                    const struct scope *scope);
bool run_operation(struct builder *builder, struct use *use, bool is_as_written);

/* defaults.c */
/* Keeps the clauses of `part` that only some operations take, and returns the others. */
const struct clause *defaults_set_aside(struct builder *builder, const struct use *use);
/* Reads those that an operation takes and does not give itself. */
bool defaults_fill(struct builder *builder, const struct use *use, void *settings);
void defaults_inherit(const struct builder *builder, struct common_settings *own);

/* tools.c */
/* Fills in what the tool gives and the operation does not. Without a `call`, that is the tool that
 * is in the spindle. */
bool tools_give_defaults(struct builder *builder, const struct use *use, const struct setting *call,
                         struct setting_group own, struct setting_group common);
/* Enters the tool in the program's list, with the sizes that the operation tells. NULL if only the
 * control knows which it is. */
const struct tool_data *tools_call(struct builder *builder, const struct use *use,
                                   const struct setting *call, enum tool_kind usual);

/* requirements.c */
void requirements_gather(struct builder *builder, const struct use *use);
/* Gives the program those of the survey. */
void requirements_begin(struct builder *builder);
void requirements_emit(struct builder *builder);
/* Adds samples on the border of the rules, in place of one that breaks them. */
typedef void sample_adder(struct builder *builder, const double *values);
void requirements_replace(struct builder *builder, const double *values, sample_adder *add);

/* slips.c */
void slips_check_settings(struct builder *builder, struct setting_group group);
void slips_follow(struct builder *builder, const struct statement *statement);

/* cases.c */
bool evaluate_operation(struct builder *builder, const struct use *use);
/* As builder_fix, but has the operation written case by case instead where that can be done. */
bool cases_settle(struct builder *builder, struct span span, expr value, double *number);
/* The same for the condition of an `if`. */
bool cases_choose(struct builder *builder, const struct sentence *branch, expr condition,
                  double *truth);
/* 0 unless the parameter takes only a few whole values. */
size_t parameter_case_count(const struct parameter *parameter);
double parameter_case(const struct parameter *parameter, size_t index);

/* parameters.c */
bool evaluate_param(struct builder *builder, const struct sentence *sentence,
                    const struct scope **scope, struct sentence_place place);
bool parameters_check_overrides(struct builder *builder);
/* Emits the parameters and their guards. */
void parameters_begin(struct builder *builder);

/* samples.c */
/* Chooses the program's samples, and makes a valuation of each. */
void samples_begin(struct builder *builder);
/* Looks for values that make the condition true, and keeps them as a sample for the next attempt.
 */
bool samples_find(struct builder *builder, expr condition);

/* valuations.c */
bool valuations_follow(struct sink *sink, const struct statement *statement);
struct valuation valuation_copy(struct builder *builder, struct valuation valuation);
void valuations_make_room(struct builder *builder);
influences influence_on(const struct builder *builder, expr value);
influences *influence_of_variable(struct builder *builder, const struct variable *variable);

/* certify.c */
void certify_follow(struct builder *builder, const struct statement *statement);

/* questions.c */
bool require_with_text(struct builder *builder, struct span span, expr condition, const char *alarm,
                       const char *translated);

#endif
