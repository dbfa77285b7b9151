/* The settings of the parameters on which a part is decided and measured: the one as written, the
 * corners of the ranges, and a spread between them. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "ir/expr/algebra.h"
#include "ir/proof/holds.h"
#include "part/evaluator/evaluation.h"

enum { MOST_CORNERS = 16, INNER_SAMPLES = 5, SEARCH_STEPS = 200, SAMPLE_DECIMALS = 3 };

static double value_at(const struct parameter *parameter, double share) {
    if (!parameter->has_range)
        return parameter->value;
    if (share == 0 || share == 1)
        return parameter_nearest(parameter, share == 0 ? parameter->low : parameter->high);
    double value = parameter->low + share * (parameter->high - parameter->low);
    return parameter_nearest(parameter, number_round(value, SAMPLE_DECIMALS));
}

static void keep_sample(struct builder *builder, const double *values) {
    struct program *program = builder->program;
    size_t size = program->parameters.count * sizeof *values;
    for (size_t i = 0; i < program->samples.count; i++)
        if (memcmp(program->samples.items[i].values, values, size) == 0)
            return;
    LIST_APPEND(builder->arena, &program->samples, (struct sample){values});
}

/* If the part as written breaks a rule, that is reported where the rule stands. */
static void add_sample(struct builder *builder, const double *values) {
    const struct program *program = builder->program;
    if (program->samples.count == 0 || program_admits(program, (struct sample){values}))
        keep_sample(builder, values);
    else if (program_admits(program, program->samples.items[0]))
        requirements_replace(builder, values, keep_sample);
}

/* With up to four ranges these are all corners. With more, any two ranges still meet in all four
 * ways, since each has its own parity of the corner's bits. */
static double corner_share(size_t corner, size_t range) {
    static const unsigned masks[] = {1, 2, 4, 8, 7, 11, 13, 14, 3, 5, 6, 9, 10, 12, 15};
    return __builtin_parity((unsigned)corner & masks[range % COUNT_OF(masks)]);
}

/* Every range is visited at even steps, each in an order of its own. */
static double inner_share(size_t sample, size_t range) {
    size_t place = (sample * (1 + range % (INNER_SAMPLES - 1)) + range) % INNER_SAMPLES;
    return ((double)place + 0.618) / (INNER_SAMPLES + 0.3);
}

static void add_spread(struct builder *builder) {
    const struct program *program = builder->program;
    for (size_t sample = 0; sample <= MOST_CORNERS + INNER_SAMPLES; sample++) {
        double *values = NEW_ARRAY(builder->arena, double, program->parameters.count);
        for (size_t i = 0, range = 0; i < program->parameters.count; i++) {
            const struct parameter *parameter = &program->parameters.items[i];
            values[i] = sample == 0 ? parameter->value
                        : sample <= MOST_CORNERS
                            ? value_at(parameter, corner_share(sample - 1, range))
                            : value_at(parameter, inner_share(sample - 1 - MOST_CORNERS, range));
            range += parameter->has_range;
        }
        add_sample(builder, values);
    }
}

static void add_found(struct builder *builder, struct sample found) {
    const struct decisions *decisions = builder->evaluation->decisions;
    double *values = NEW_ARRAY(builder->arena, double, builder->program->parameters.count);
    for (size_t i = 0, count = 0; i < decisions->parameters.count; i++)
        if (decisions->parameters.items[i].parameter.variable)
            values[count++] = found.values[i];
    add_sample(builder, values);
}

/* Each case of a parameter meets all settings of the others. */
static void add_cases(struct builder *builder, const struct parameter *parameter, size_t position) {
    const struct program *program = builder->program;
    for (size_t i = 0, count = program->samples.count; i < count; i++) {
        for (size_t k = 0; k < parameter_case_count(parameter); k++) {
            double *values = NEW_ARRAY(builder->arena, double, program->parameters.count);
            memcpy(values, program->samples.items[i].values,
                   program->parameters.count * sizeof *values);
            values[position] = parameter_case(parameter, k);
            add_sample(builder, values);
        }
    }
}

void samples_begin(struct builder *builder) {
    const struct decisions *decisions = builder->evaluation->decisions;
    const struct program *program = builder->program;
    add_spread(builder);
    builder->evaluation->extra_sample_count = decisions->extra_samples.count;
    for (size_t i = 0; i < decisions->extra_samples.count; i++)
        add_found(builder, decisions->extra_samples.items[i]);
    for (size_t i = 0, position = 0; i < decisions->parameters.count; i++) {
        const struct declared_parameter *declared = &decisions->parameters.items[i];
        if (declared->has_cases)
            add_cases(builder, &declared->parameter, position);
        position += declared->parameter.variable != NULL;
    }
    for (size_t i = 0; i < program->samples.count; i++)
        LIST_APPEND(builder->arena, &builder->valuations, (struct valuation){NULL, i});
    valuations_make_room(builder);
    for (size_t i = 0; i < program->samples.count; i++)
        for (size_t k = 0; k < program->parameters.count; k++)
            builder->valuations.items[i].values[program->parameters.items[k].variable->index] =
                program->samples.items[i].values[k];
}

struct search {
    struct builder *builder;
    expr condition;
    const struct parameter *parameter;
    double *values;
};

static bool try_value(const struct search *search, double value) {
    const struct evaluation *evaluation = search->builder->evaluation;
    search->values[search->parameter->variable->index] =
        parameter_nearest(search->parameter, value);
    for (size_t i = 0; i < evaluation->lets.count; i++) {
        const struct assignment *let = &evaluation->lets.items[i];
        search->values[let->place.node->variable->index] =
            expr_evaluate(let->value, search->values);
    }
    const struct program *program = search->builder->program;
    for (size_t i = 0; i < program->requirements.count; i++)
        if (!(expr_evaluate(program->requirements.items[i].condition, search->values) > 0))
            return false;
    double truth = expr_evaluate(search->condition, search->values);
    return isfinite(truth) && truth != 0;
}

/* The numbers in a condition are where its truth is likely to change. */
static bool try_constants(const struct search *search, expr value) {
    if (!value.node)
        return try_value(search, value.number) || try_value(search, value.number + 1) ||
               try_value(search, value.number - 1);
    int operands = operator_table[value.node->kind].operand_count;
    return (operands > 0 && try_constants(search, value.node->left)) ||
           (operands > 1 && try_constants(search, value.node->right));
}

static bool try_parameter(const struct search *search) {
    for (int step = 0; step <= SEARCH_STEPS && search->parameter->has_range; step++)
        if (try_value(search, value_at(search->parameter, (double)step / SEARCH_STEPS)))
            return true;
    return try_constants(search, search->condition);
}

static bool find_near(struct builder *builder, struct valuation valuation, expr condition) {
    struct decisions *decisions = builder->evaluation->decisions;
    influences influence = influence_on(builder, condition);
    for (size_t i = 0; i < decisions->parameters.count; i++) {
        const struct parameter *parameter = &decisions->parameters.items[i].parameter;
        if (!parameter->variable || !(influence & influence_of_parameter(i)))
            continue;
        double *values = valuation_copy(builder, valuation).values;
        if (!try_parameter(&(struct search){builder, condition, parameter, values}))
            continue;
        double *found = NEW_ARRAY(builder->arena, double, decisions->parameters.count);
        for (size_t k = 0; k < decisions->parameters.count; k++) {
            const struct parameter *each = &decisions->parameters.items[k].parameter;
            found[k] = each->variable ? values[each->variable->index] : each->value;
        }
        LIST_APPEND(builder->arena, &decisions->extra_samples, (struct sample){found});
        return true;
    }
    return false;
}

bool samples_find(struct builder *builder, expr condition) {
    for (size_t i = 0; i < builder->valuations.count; i++)
        if (find_near(builder, builder->valuations.items[i], condition))
            return true;
    return builder_add_sample(builder, holds(builder->facts, expr_not(condition)));
}
