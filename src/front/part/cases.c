/* An operation that must know its whole contour cannot leave a `for` or an `if` in it to the
 * control. If that depends on a `param` with a few whole values, the operation is written once for
 * each, so that it still follows an edit. */
#include <math.h>

#include "front/part/evaluation.h"
#include "ir/algebra.h"

enum { MOST_CASES = 16 };

size_t parameter_case_count(const struct parameter *parameter) {
    double first = parameter_nearest(parameter, parameter->low);
    if (!parameter->variable || !parameter->has_range || parameter->step < 1 ||
        parameter->step != floor(parameter->step) || first != floor(first))
        return 0;
    double count = floor((parameter->high - first) / parameter->step) + 1;
    return count <= MOST_CASES ? (size_t)count : 0;
}

double parameter_case(const struct parameter *parameter, size_t index) {
    return parameter_nearest(parameter, parameter->low) + (double)index * parameter->step;
}

static bool is_split(const struct lessons *lessons, const struct sentence *operation,
                     size_t parameter) {
    for (size_t i = 0; i < lessons->splits.count; i++)
        if (lessons->splits.items[i].operation == operation &&
            lessons->splits.items[i].parameter == parameter)
            return true;
    return false;
}

/* Every combination of cases is measured, so the limit is on their product. */
static bool admit_cases(struct lessons *lessons, struct declared_parameter *declared) {
    size_t product = parameter_case_count(&declared->parameter);
    for (size_t i = 0; i < lessons->parameters.count; i++) {
        const struct declared_parameter *other = &lessons->parameters.items[i];
        if (other != declared && other->has_cases && other->parameter.variable)
            product *= parameter_case_count(&other->parameter);
    }
    declared->has_cases |= product > 0 && product <= MOST_CASES;
    return declared->has_cases;
}

bool cases_settle(struct builder *builder, struct span span, expr value, double *number) {
    struct evaluation *evaluation = builder->evaluation;
    struct lessons *lessons = evaluation->lessons;
    influences influence = evaluation->splittable ? influence_on(builder, value) : 0;
    for (size_t i = 0; i < lessons->parameters.count && i < LAST_PARAMETER_BIT; i++) {
        if (!(influence & influence_of_parameter(i)))
            continue;
        if (is_split(lessons, evaluation->splittable, i)) {
            if (lessons->is_new)
                return false;
        } else if (admit_cases(lessons, &lessons->parameters.items[i])) {
            LIST_APPEND(builder->arena, &lessons->splits,
                        (struct split){evaluation->splittable, i});
            lessons->is_new = true;
            return false;
        }
    }
    return builder_fix(builder, span, value, number);
}

/* The scope with a number in place of the parameter, in what `let`s have made of it too. */
static const struct scope *scope_of_case(struct builder *builder, const struct scope *scope,
                                         size_t index, double number) {
    const struct evaluation *evaluation = builder->evaluation;
    const struct variable *variable =
        evaluation->lessons->parameters.items[index].parameter.variable;
    LIST(struct scope) bindings = {0};
    for (; scope; scope = scope->outer)
        LIST_APPEND(builder->arena, &bindings, *scope);
    for (size_t i = bindings.count; i-- > 0;) {
        expr *value = &bindings.items[i].value;
        for (size_t k = evaluation->lets.count; k-- > 0;) {
            const struct assignment *let = &evaluation->lets.items[k];
            if (influence_on(builder, let->place) & influence_of_parameter(index))
                *value = expr_substitute(*value, let->place.node->variable, let->value);
        }
        *value = expr_substitute(*value, variable, expr_number(number));
        scope = scope_extend(builder->arena, scope, bindings.items[i]);
    }
    return scope;
}

/* Takes the lessons' splits from `first` on. */
static bool run_cases(struct builder *builder, struct use use, size_t first, bool is_as_written) {
    struct evaluation *evaluation = builder->evaluation;
    const struct lessons *lessons = evaluation->lessons;
    while (first < lessons->splits.count && lessons->splits.items[first].operation != use.sentence)
        first++;
    if (first == lessons->splits.count)
        return run_operation(builder, &use, is_as_written);
    size_t index = lessons->splits.items[first].parameter;
    const struct parameter *parameter = &lessons->parameters.items[index].parameter;
    if (!parameter->variable)
        return run_cases(builder, use, first + 1, is_as_written);
    const struct tooling_state before = evaluation->tooling;
    struct tooling_state after = before;
    const struct scope *scope = use.scope;
    bool sound = true;
    for (size_t i = 0; i < parameter_case_count(parameter) && sound; i++) {
        double number = parameter_case(parameter, i);
        expr is_this = expr_binary(OPERATOR_EQUAL, parameter->variable->value, expr_number(number));
        if (!holds_somewhere(builder, is_this))
            continue;
        use.scope = scope_of_case(builder, scope, index, number);
        evaluation->tooling = before;
        emit_if(builder->out, is_this);
        size_t errors_before = builder->context->error_count;
        sound = run_cases(builder, use, first + 1, is_as_written && number == parameter->value);
        if (builder->context->error_count > errors_before)
            diagnose_note(builder->context, NOWHERE, "this happens%s",
                          builder_situation_text(builder, builder->situations.items));
        emit_mark(builder->out, STATEMENT_END_IF);
        if (i > 0)
            tooling_merge(&evaluation->tooling, &after);
        after = evaluation->tooling;
    }
    return sound;
}

bool evaluate_operation(struct builder *builder, const struct use *use) {
    struct evaluation *evaluation = builder->evaluation;
    evaluation->operation_count++;
    evaluation->splittable = use->word->has_cases ? use->sentence : NULL;
    bool sound = run_cases(builder, *use, 0, true);
    evaluation->splittable = NULL;
    return sound;
}
