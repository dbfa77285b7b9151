/* An operation that must know its whole contour cannot leave a `for` or an `if` in it to the
 * control. So that it still follows an edit, it is written once for each value of a `param` that
 * has a few whole ones, or once for each way of the `if`. */
#include <math.h>

#include "ir/expr/algebra.h"
#include "part/evaluator/evaluation.h"

enum { MOST_CASES = 16, MOST_PREMISES = 3 };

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

static bool is_split(const struct decisions *decisions, const struct sentence *operation,
                     size_t parameter) {
    for (size_t i = 0; i < decisions->splits.count; i++)
        if (decisions->splits.items[i].operation == operation &&
            !decisions->splits.items[i].branch && decisions->splits.items[i].parameter == parameter)
            return true;
    return false;
}

/* Every combination of cases is measured, so the limit is on their product. */
static bool admit_cases(struct decisions *decisions, struct declared_parameter *declared) {
    size_t product = parameter_case_count(&declared->parameter);
    for (size_t i = 0; i < decisions->parameters.count; i++) {
        const struct declared_parameter *other = &decisions->parameters.items[i];
        if (other != declared && other->has_cases && other->parameter.variable)
            product *= parameter_case_count(&other->parameter);
    }
    declared->has_cases |= product > 0 && product <= MOST_CASES;
    return declared->has_cases;
}

/* Whether the next attempt has a number for a parameter that the value depends on. */
static bool split_by_parameter(struct builder *builder, expr value) {
    const struct use *operation = builder->evaluation->splittable;
    struct decisions *decisions = builder->evaluation->decisions;
    influences influence = operation ? influence_on(builder, value) : 0;
    for (size_t i = 0; i < decisions->parameters.count && i < LAST_PARAMETER_BIT; i++) {
        if (!(influence & influence_of_parameter(i)))
            continue;
        if (is_split(decisions, operation->sentence, i)) {
            if (decisions->is_new)
                return true;
        } else if (admit_cases(decisions, &decisions->parameters.items[i])) {
            LIST_APPEND(builder->arena, &decisions->splits,
                        (struct split){operation->sentence, .parameter = i});
            return decisions->is_new = true;
        }
    }
    return false;
}

bool cases_settle(struct builder *builder, struct span span, expr value, double *number) {
    return !split_by_parameter(builder, value) && builder_fix(builder, span, value, number);
}

/* False if the condition has no meaning before the operation, as with a name from inside it. */
static bool condition_before(struct builder *builder, const struct use *operation,
                             const struct sentence *branch, expr *condition) {
    struct context quiet = context_branch(builder->context);
    bool has_meaning = scope_evaluate(&quiet, operation->scope, branch->term, condition);
    context_discard(&quiet);
    return has_meaning;
}

static bool split_by_branch(struct builder *builder, const struct sentence *branch,
                            expr condition) {
    const struct use *operation = builder->evaluation->splittable;
    struct decisions *decisions = builder->evaluation->decisions;
    expr before;
    if (!operation || !condition_before(builder, operation, branch, &before) ||
        !expr_same(before, condition))
        return false;
    size_t count = 0;
    for (size_t i = 0; i < decisions->splits.count; i++) {
        const struct split *split = &decisions->splits.items[i];
        if (split->operation == operation->sentence && split->branch == branch)
            return decisions->is_new;
        count += split->operation == operation->sentence;
    }
    if (count >= MOST_PREMISES)
        return false;
    LIST_APPEND(builder->arena, &decisions->splits,
                (struct split){operation->sentence, .branch = branch});
    return decisions->is_new = true;
}

static const struct premise *find_premise(const struct evaluation *evaluation, expr condition) {
    for (size_t i = 0; i < evaluation->premises.count; i++)
        if (expr_same(evaluation->premises.items[i].condition, condition))
            return &evaluation->premises.items[i];
    return NULL;
}

bool cases_choose(struct builder *builder, const struct sentence *branch, expr condition,
                  double *truth) {
    const struct premise *premise = find_premise(builder->evaluation, condition);
    if (premise) {
        *truth = premise->truth;
        return true;
    }
    if (!expr_is_constant(condition) &&
        (split_by_parameter(builder, condition) || split_by_branch(builder, branch, condition)))
        return false;
    return builder_fix(builder, branch->term->span, condition, truth);
}

/* The scope with a number in place of the parameter, in what `let`s have made of it too. */
static const struct scope *scope_of_case(struct builder *builder, const struct scope *scope,
                                         size_t index, double number) {
    const struct evaluation *evaluation = builder->evaluation;
    const struct variable *variable =
        evaluation->decisions->parameters.items[index].parameter.variable;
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

static bool run_cases(struct builder *builder, struct use use, size_t first, bool is_as_written);

static bool run_case(struct builder *builder, struct use *use, bool is_as_written) {
    size_t errors_before = builder->context->error_count;
    bool sound = run_operation(builder, use, is_as_written);
    const char *valuation = builder_valuation_text(builder, builder->valuations.items);
    if (builder->context->error_count > errors_before && !is_as_written && *valuation)
        diagnose_note(builder->context, NOWHERE, "this happens%s", valuation);
    return sound;
}

static bool run_values(struct builder *builder, struct use use, size_t split, bool is_as_written) {
    struct evaluation *evaluation = builder->evaluation;
    size_t index = evaluation->decisions->splits.items[split].parameter;
    const struct parameter *parameter = &evaluation->decisions->parameters.items[index].parameter;
    if (!parameter->variable)
        return run_cases(builder, use, split + 1, is_as_written);
    const struct state before = evaluation->modal;
    struct state after = before;
    const struct scope *scope = use.scope;
    bool sound = true;
    for (size_t i = 0; i < parameter_case_count(parameter) && sound; i++) {
        double number = parameter_case(parameter, i);
        expr is_this = expr_equal(parameter->variable->value, expr_number(number));
        bool reached = holds_somewhere(builder, is_this);
        use.scope = scope_of_case(builder, scope, index, number);
        evaluation->modal = before;
        emit_if(builder->out, is_this);
        if (reached)
            sound = run_cases(builder, use, split + 1, is_as_written && number == parameter->value);
        else
            emit_unbuilt(builder);
        emit_mark(builder->out, STATEMENT_END_IF);
        if (i > 0)
            state_merge(&evaluation->modal, &after);
        after = evaluation->modal;
    }
    return sound;
}

static bool run_ways(struct builder *builder, struct use use, size_t split, bool is_as_written) {
    struct evaluation *evaluation = builder->evaluation;
    const struct sentence *branch = evaluation->decisions->splits.items[split].branch;
    expr condition;
    if (!condition_before(builder, &use, branch, &condition) || expr_is_constant(condition) ||
        find_premise(evaluation, condition))
        return run_cases(builder, use, split + 1, is_as_written);
    expr holds = expr_and(condition, expr_number(1));
    bool written_truth = builder_as_written(builder, holds) != 0;
    const bool reached[] = {is_reached(builder, branch->term, expr_not(holds)),
                            is_reached(builder, branch, holds)};
    const struct state before = evaluation->modal;
    struct state other_way = before;
    bool sound = true;
    emit_if(builder->out, holds);
    for (int truth = 1; truth >= 0; truth--) {
        other_way = evaluation->modal;
        evaluation->modal = before;
        LIST_APPEND(builder->arena, &evaluation->premises, (struct premise){condition, truth});
        if (reached[truth] && sound)
            sound = run_cases(builder, use, split + 1, is_as_written && truth == written_truth);
        else
            emit_unbuilt(builder);
        evaluation->premises.count--;
        emit_mark(builder->out, truth ? STATEMENT_ELSE : STATEMENT_END_IF);
    }
    state_merge(&evaluation->modal, &other_way);
    return sound;
}

/* Takes the decisions' splits from `first` on. */
static bool run_cases(struct builder *builder, struct use use, size_t first, bool is_as_written) {
    struct evaluation *evaluation = builder->evaluation;
    for (size_t i = first; i < evaluation->decisions->splits.count; i++) {
        const struct split *split = &evaluation->decisions->splits.items[i];
        if (split->operation == use.sentence)
            return (split->branch ? run_ways : run_values)(builder, use, i, is_as_written);
    }
    evaluation->splittable = use.builtin->has_cases ? &use : NULL;
    bool sound = run_case(builder, &use, is_as_written);
    evaluation->splittable = NULL;
    return sound;
}

bool evaluate_operation(struct builder *builder, const struct use *use) {
    builder->evaluation->operation_count++;
    return run_cases(builder, *use, 0, true);
}
