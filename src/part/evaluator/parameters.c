/* `param`: the values that stay for the operator to edit, and the guards on their ranges. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/spelling.h"
#include "base/tolerance.h"
#include "control/dialect.h"
#include "part/evaluator/evaluation.h"
#include "part/operations.h"

static const double off_grid = 1e-6; /* the share of a step that a control's rounding explains */
static const double eight_digits = 2e-7; /* the share of a limit that a control may lose */

struct param_settings {
    struct setting step;
};

const struct setting_row param_rows[] = {
    SETTING(struct param_settings, step, SETTING_CONSTANT, SETTING_POSITIVE | SETTING_BARE,
            N_("allows only values this far apart; 1 means whole numbers")),
    {0},
};

static const char *text_of(struct arena *arena, double number) {
    struct buffer text = {.arena = arena};
    number_append(&text, number, 6, NUMBER_SHORT);
    return text.text;
}

static bool refuse_dependent(struct builder *builder, struct span span) {
    return diagnose_error(builder->context, span,
                          "a param and its range are plain numbers, which cannot depend on another "
                          "param; use 'let' for a computed value");
}

static bool need_constant(struct builder *builder, struct span span, expr value, double *number) {
    *number = value.number;
    return expr_is_constant(value) || refuse_dependent(builder, span);
}

static bool check_value(struct builder *builder, const struct clause *head,
                        const struct parameter *parameter) {
    double value = parameter->value;
    if (parameter->has_range && (value < parameter->low || value > parameter->high))
        return diagnose_error(builder->context, head->span,
                              "%s = %g is outside its range %g..%g; change the value or the range",
                              head->name, value, parameter->low, parameter->high);
    return parameter->step == 0 ||
           fabs(parameter_nearest(parameter, value) - value) < ROUNDING_NOISE ||
           diagnose_error(builder->context, head->span,
                          "%s = %g is not on a step of %g; the nearest value is %g", head->name,
                          value, parameter->step, parameter_nearest(parameter, value));
}

static bool read_range(struct builder *builder, const struct term *range, const struct scope *scope,
                       struct parameter *parameter) {
    expr low;
    expr high;
    parameter->has_range = true;
    return evaluate_range(builder, scope, range, &low, &high) &&
           need_constant(builder, range->span, low, &parameter->low) &&
           need_constant(builder, range->span, high, &parameter->high) &&
           (parameter->low <= parameter->high ||
            diagnose_error(builder->context, range->span,
                           "this range falls; put the smaller number first"));
}

static bool read_parameter(struct builder *builder, const struct sentence *sentence,
                           const struct scope *scope, struct parameter *parameter) {
    const struct clause *head = sentence->clauses;
    struct param_settings settings = {0};
    expr value;
    bool sound = scope_evaluate(builder->context, scope, head->value, &value) &&
                 need_constant(builder, head->value->span, value, &parameter->value);
    sound &= !head->range || read_range(builder, head->range, scope, parameter);
    sound &= settings_read(builder->context, scope, sentence, head->next,
                           &(struct setting_group){param_rows, &settings}, 1);
    parameter->step = settings.step.value.number;
    const override_list *overrides = &builder->evaluation->options->overrides;
    for (size_t i = 0; i < overrides->count; i++)
        if (strcmp(overrides->items[i].name, head->name) == 0)
            parameter->value = overrides->items[i].is_length
                                   ? scope_from_millimetres(scope, overrides->items[i].value)
                                   : overrides->items[i].value;
    return sound && check_value(builder, head, parameter);
}

static struct declared_parameter *find_declared(const struct decisions *decisions,
                                                const char *name) {
    for (size_t i = 0; i < decisions->parameters.count; i++)
        if (strcmp(decisions->parameters.items[i].sentence->clauses->name, name) == 0)
            return &decisions->parameters.items[i];
    return NULL;
}

static bool declare(struct builder *builder, const struct sentence *sentence,
                    const struct scope *scope, expr *value) {
    struct decisions *decisions = builder->evaluation->decisions;
    const struct clause *head = sentence->clauses;
    struct parameter parameter = {0};
    if (!read_parameter(builder, sentence, scope, &parameter))
        return false;
    struct declared_parameter *declared = find_declared(decisions, head->name);
    if (!declared && builder->evaluation->is_survey) {
        const struct variable *variable =
            pool_add_variable(builder->program->pool, VARIABLE_PARAMETER, head->name);
        LIST_APPEND(builder->arena, &decisions->parameters,
                    (struct declared_parameter){
                        .sentence = sentence, .parameter = parameter, .surveyed = variable});
        *value = variable->value;
        valuations_make_room(builder);
        return true;
    }
    /* The survey saw every param as a variable, even one that is a constant by now. */
    if (!declared)
        return refuse_dependent(builder, head->span);
    struct span first = declared->sentence->span;
    if (first.line != sentence->span.line ||
        strcmp(first.source->name, sentence->span.source->name) != 0)
        return diagnose_error(builder->context, head->span,
                              "param %s is already declared on line %u; rename one of them",
                              head->name, (unsigned)first.line);
    const struct variable *variable = declared->parameter.variable;
    *value = variable ? variable->value : expr_number(parameter.value);
    return true;
}

bool evaluate_param(struct builder *builder, const struct sentence *sentence,
                    const struct scope **scope, struct sentence_place place) {
    const struct clause *head = sentence->clauses;
    struct scope binding = {.name = head ? head->name : "", .span = sentence->span};
    if (head)
        binding.span = head->span;
    if (!head || !head->value || sentence->has_block)
        binding.faulty = !diagnose_error(builder->context, binding.span,
                                         "'param' needs a name and a value; write param a = 25, or "
                                         "param a = 25 in 10..40");
    else if (!place.is_outermost)
        binding.faulty = !diagnose_error(builder->context, sentence->span,
                                         "a param cannot stand inside a block; move it to the top "
                                         "of the file");
    else
        binding.faulty = !declare(builder, sentence, *scope, &binding.value);
    *scope = scope_extend(builder->arena, *scope, binding);
    return !binding.faulty;
}

bool parameters_check_overrides(struct builder *builder) {
    const struct decisions *decisions = builder->evaluation->decisions;
    const override_list *overrides = &builder->evaluation->options->overrides;
    for (size_t i = 0; i < overrides->count && builder->context->error_count == 0; i++) {
        struct suggestion suggestion = {.wanted = overrides->items[i].name};
        if (find_declared(decisions, suggestion.wanted))
            continue;
        for (size_t k = 0; k < decisions->parameters.count; k++)
            suggestion_offer(&suggestion, decisions->parameters.items[k].sentence->clauses->name);
        if (suggestion.nearest)
            return diagnose_error(builder->context, NOWHERE,
                                  "the part has no param %s; did you mean %s?", suggestion.wanted,
                                  suggestion.nearest);
        return diagnose_error(builder->context, NOWHERE,
                              "the part has no param %s; only a param can be set from the command "
                              "line",
                              suggestion.wanted);
    }
    return true;
}

static const char *describe(const struct builder *builder,
                            const struct declared_parameter *declared) {
    struct arena *arena = builder->arena;
    const struct program *program = builder->program;
    const struct parameter *parameter = &declared->parameter;
    const char *comment = declared->sentence->comment;
    struct buffer text = {.arena = arena};
    buffer_add(&text, declared->sentence->clauses->name);
    if (!parameter->variable)
        buffer_add(&text, program_format(program, N_(" = %s, fixed when built"),
                                         text_of(arena, parameter->value)));
    else if (parameter->has_range)
        buffer_add(&text, program_format(program, N_(", %s to %s"), text_of(arena, parameter->low),
                                         text_of(arena, parameter->high)));
    if (comment && *comment)
        buffer_format(&text, ": %s", comment);
    return text.text;
}

static expr is_off_step(const struct builder *builder, const struct parameter *parameter) {
    enum operator_kind whole =
        dialect_spelling(builder->dialect, OPERATOR_FLOOR) ? OPERATOR_FLOOR : OPERATOR_TRUNCATE;
    expr value = parameter->variable->value;
    if (parameter->step == 1)
        return expr_binary(OPERATOR_NOT_EQUAL, value, expr_unary(whole, value));
    expr steps =
        expr_abs(expr_divide(expr_offset(value, -parameter->low), expr_number(parameter->step)));
    expr rest = expr_subtract(steps, expr_unary(whole, expr_offset(steps, 0.5)));
    return expr_greater(expr_abs(rest), expr_number(off_grid));
}

/* A limit such as 100/3 is rounded when it is written, and must still let its own value pass. */
static expr widened(double limit, double way) {
    bool is_short = number_round(limit, 4) == limit;
    return expr_number(is_short ? limit : limit + way * eight_digits * fmax(fabs(limit), 1));
}

static void emit_guards(struct builder *builder, const struct parameter *parameter) {
    struct arena *arena = builder->arena;
    const struct variable *variable = parameter->variable;
    builder->out->span = variable->span;
    if (parameter->has_range)
        emit_alarm_if(builder->out,
                      expr_or(expr_less(variable->value, widened(parameter->low, -1)),
                              expr_greater(variable->value, widened(parameter->high, 1))),
                      program_format(builder->program, N_("%s must be %s to %s"), variable->name,
                                     text_of(arena, parameter->low),
                                     text_of(arena, parameter->high)));
    if (parameter->step != 0)
        emit_alarm_if(
            builder->out, is_off_step(builder, parameter),
            parameter->step == 1
                ? program_format(builder->program, N_("%s must be a whole number"), variable->name)
                : program_format(builder->program, N_("%s must be on a step of %s"), variable->name,
                                 text_of(arena, parameter->step)));
}

static void create_variables(struct builder *builder) {
    struct decisions *decisions = builder->evaluation->decisions;
    for (size_t i = 0; i < decisions->parameters.count; i++) {
        struct declared_parameter *declared = &decisions->parameters.items[i];
        const struct clause *head = declared->sentence->clauses;
        declared->parameter.variable = NULL;
        if (declared->fixed || builder->flat)
            continue;
        struct variable *variable =
            pool_add_variable(builder->program->pool, VARIABLE_PARAMETER, head->name);
        variable->span = head->span;
        double step = declared->parameter.step;
        variable->is_whole =
            step == 1 || (step > 0 && step == floor(step) &&
                          declared->parameter.low == floor(declared->parameter.low));
        declared->parameter.variable = variable;
        *influence_of_variable(builder, variable) = influence_of_parameter(i);
        LIST_APPEND(builder->arena, &builder->program->parameters, declared->parameter);
    }
}

void parameters_begin(struct builder *builder) {
    const struct decisions *decisions = builder->evaluation->decisions;
    const struct program *program = builder->program;
    create_variables(builder);
    requirements_begin(builder);
    builder->facts = facts_create(decisions->prover, program);
    samples_begin(builder);
    if (program->parameters.count && program->inch != decisions->inch)
        emit(builder->out,
             (struct statement){.kind = STATEMENT_COMMENT,
                                .comment = decisions->inch ? N_("the parameters are in inches")
                                                           : N_("the parameters are in mm"),
                                .is_head = true});
    for (size_t i = 0; i < decisions->parameters.count; i++) {
        const struct declared_parameter *declared = &decisions->parameters.items[i];
        const struct variable *variable = declared->parameter.variable;
        struct statement statement = {.kind = variable ? STATEMENT_ASSIGN : STATEMENT_COMMENT,
                                      .comment = describe(builder, declared),
                                      .is_head = true};
        if (variable)
            statement.assign =
                (struct assignment){variable->value, expr_number(declared->parameter.value)};
        builder->out->span = declared->sentence->clauses->span;
        emit(builder->out, statement);
        if (declared->fixed)
            LIST_APPEND(builder->arena, &builder->part->remarks,
                        arena_format(builder->arena,
                                     _("note: %s is fixed in the program, since line %u needs its "
                                       "value now; -D changes it"),
                                     declared->sentence->clauses->name,
                                     (unsigned)declared->fixed_at.line));
    }
    for (size_t i = 0; i < program->parameters.count; i++)
        emit_guards(builder, &program->parameters.items[i]);
    requirements_emit(builder);
}
