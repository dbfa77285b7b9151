/* The questions that builtins ask about a value. */
#include <math.h>
#include <string.h>

#include "base/encoding.h"
#include "control/dialect.h"
#include "ir/expr/algebra.h"
#include "part/evaluator/evaluation.h"

static const double steady_spread = 1e-10; /* of a value that no parameter moves */
static const double tidy_within = 1e-12;   /* of a number that is a short decimal */

bool builder_fix(struct builder *builder, struct span span, expr value, double *number) {
    struct evaluation *evaluation = builder->evaluation;
    struct decisions *decisions = evaluation->decisions;
    influences influence = influence_on(builder, value);
    *number = builder_as_written(builder, value);
    if (!influence)
        return true;
    bool learnt = false;
    for (size_t i = 0; i < decisions->parameters.count; i++) {
        struct declared_parameter *declared = &decisions->parameters.items[i];
        if (!declared->parameter.variable || !(influence & influence_of_parameter(i)))
            continue;
        learnt = declared->fixed = true;
        declared->fixed_at = span;
    }
    for (size_t i = 0; i < evaluation->open_loops.count && (influence & INFLUENCE_OF_LOOP); i++) {
        LIST_APPEND(builder->arena, &decisions->unrolled_loops, evaluation->open_loops.items[i]);
        learnt = true;
    }
    decisions->is_new |= learnt;
    return !learnt && diagnose_error(builder->context, span,
                                     "this value must be known when the part is built; do not let "
                                     "it depend on where a loop ends");
}

bool builder_make_constant(struct builder *builder, struct span span, expr value) {
    double number = 0;
    return builder_fix(builder, span, value, &number);
}

double builder_as_written(const struct builder *builder, expr value) {
    return expr_evaluate(value, builder->valuations.items[0].values);
}

/* Within a branch only some valuations are left, and they may show a range at one value alone. A
 * choice between two values has nothing in between to miss. */
static bool is_covered(const struct builder *builder, const struct parameter *parameter) {
    if (!parameter->has_range || !parameter->variable ||
        builder->evaluation->structures.count == 0 ||
        parameter->high - parameter->low <= parameter->step)
        return parameter->has_range;
    double least = builder_sampled_least(builder, parameter->variable->value);
    double greatest = builder_sampled_greatest(builder, parameter->variable->value);
    return least <= parameter_nearest(parameter, parameter->low) &&
           greatest >= parameter_nearest(parameter, parameter->high);
}

bool builder_is_open_ended(const struct builder *builder, expr value) {
    const struct decisions *decisions = builder->evaluation->decisions;
    influences influence = influence_on(builder, value);
    for (size_t i = 0; i < decisions->parameters.count; i++)
        if ((influence & influence_of_parameter(i)) &&
            !is_covered(builder, &decisions->parameters.items[i].parameter))
            return true;
    return influence & INFLUENCE_OF_EARLIER_TURNS;
}

void builder_mark_carried(struct builder *builder, const struct variable *variable) {
    *influence_of_variable(builder, variable) |= INFLUENCE_OF_LOOP | INFLUENCE_OF_EARLIER_TURNS;
    facts_forget(builder->facts, variable);
}

expr builder_settle(const struct builder *builder, expr value) {
    if (expr_is_constant(value) || builder_is_open_ended(builder, value) ||
        (influence_on(builder, value) & INFLUENCE_OF_LOOP))
        return value;
    double least = builder_sampled_least(builder, value);
    if (!(builder_sampled_greatest(builder, value) - least <= steady_spread) ||
        !builder_vanishes(builder, expr_offset(value, -least)))
        return value;
    double tidy = round(least * 1e9) / 1e9;
    return expr_number(fabs(tidy - least) < tidy_within ? tidy + 0.0 : least);
}

size_t builder_flow_depth(const struct builder *builder) {
    return builder->evaluation->structures.count;
}

const char *builder_valuation_text(const struct builder *builder,
                                   const struct valuation *valuation) {
    return program_sample_text(builder->arena, builder->program, valuation->sample);
}

/* Whether one of the alarms that end the program so far has this condition. */
static bool is_just_tested(const struct builder *builder, expr fault) {
    const struct statement *statements = builder->program->statements.items;
    for (size_t end = builder->program->statements.count;
         end >= 3 && statements[end - 1].kind == STATEMENT_END_IF &&
         statements[end - 2].kind == STATEMENT_STOP && statements[end - 3].kind == STATEMENT_IF;
         end -= 3)
        if (expr_same(statements[end - 3].condition, fault))
            return true;
    return false;
}

void builder_guard(struct builder *builder, expr condition, const char *alarm) {
    expr fault = expr_not(condition);
    if (!is_just_tested(builder, fault))
        emit_alarm_if(builder->out, fault, alarm);
}

bool require_with_text(struct builder *builder, struct span span, expr condition, const char *alarm,
                       const char *translated) {
    for (size_t i = 0; i < builder->valuations.count; i++) {
        const struct valuation *valuation = &builder->valuations.items[i];
        double truth = expr_evaluate(condition, valuation->values);
        if (truth != 0 && !isnan(truth))
            continue;
        if (valuation->sample == 0)
            return diagnose_error(builder->context, span, "%s", translated);
        return diagnose_error(builder->context, span, "%s (this fails%s)", translated,
                              builder_valuation_text(builder, valuation));
    }
    builder_rely_on(builder, condition, alarm);
    return true;
}

bool builder_require(struct builder *builder, struct span span, expr condition,
                     const char *message) {
    /* An alarm has room for the fault, but not for the advice after it. */
    const char *whole = message_in(builder->program->language, message);
    const char *end = strstr(whole, "；");
    const char *fault =
        arena_copy_text(builder->arena, whole, end ? (size_t)(end - whole) : strcspn(whole, ";"));
    return require_with_text(builder, span, condition, fault, _(message));
}

bool builder_require_whole(struct builder *builder, const struct setting *setting,
                           const char *message) {
    expr whole = expr_unary(OPERATOR_FLOOR, setting->value);
    return builder_require(builder, setting->span, expr_equal(whole, setting->value), message);
}

bool builder_can_show(const struct builder *builder, const char *text) {
    return encoding_shows(builder->dialect->text.encoding, text);
}
