/* Samples propose, intervals certify. What the valuations suggest is put to the prover. A value
 * that refutes it becomes a sample, and the part is evaluated again. */
#include <math.h>
#include <string.h>

#include "base/message.h"
#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "ir/proof/holds.h"
#include "part/evaluator/evaluation.h"

enum { MOST_FOUND_SAMPLES = 40 };
/* An extreme that cannot be pinned down may still be bounded this closely, in mm and as a share. */
static const double loose_margin = 0.01;

static bool holds_in_valuations(const struct builder *builder, expr condition) {
    for (size_t i = 0; i < builder->valuations.count; i++)
        if (!(fabs(expr_evaluate(condition, builder->valuations.items[i].values)) > 0))
            return false;
    return true;
}

static bool is_sampled(const struct builder *builder, const double *values) {
    const struct decisions *decisions = builder->evaluation->decisions;
    size_t size = decisions->parameters.count * sizeof *values;
    for (size_t i = 0; i < decisions->extra_samples.count; i++)
        if (memcmp(decisions->extra_samples.items[i].values, values, size) == 0)
            return i < builder->evaluation->extra_sample_count;
    return false;
}

bool builder_add_sample(const struct builder *builder, const struct answer *answer) {
    struct decisions *decisions = builder->evaluation->decisions;
    struct arena *arena = builder->context->arena;
    if (!answer->witness.count || decisions->extra_samples.count >= MOST_FOUND_SAMPLES)
        return false;
    double *values = NEW_ARRAY(arena, double, decisions->parameters.count);
    for (size_t i = 0; i < decisions->parameters.count; i++) {
        const struct parameter *parameter = &decisions->parameters.items[i].parameter;
        values[i] = parameter->variable
                        ? facts_value(builder->facts, answer, parameter->variable->value)
                        : parameter->value;
    }
    if (is_sampled(builder, values))
        return false;
    LIST_APPEND(arena, &decisions->extra_samples, (struct sample){values});
    return decisions->is_new = true;
}

static void note_open_ends(const struct builder *builder, expr value) {
    if (builder->operation && builder_is_open_ended(builder, value))
        builder->operation->proof.is_open_ended = true;
}

bool builder_holds(const struct builder *builder, expr condition) {
    bool is_true =
        holds_in_valuations(builder, condition) && is_soon_proved(builder->facts, condition);
    if (is_true)
        note_open_ends(builder, condition);
    return is_true;
}

bool builder_always(const struct builder *builder, expr condition) {
    return !builder_is_open_ended(builder, condition) && builder_holds(builder, condition);
}

bool builder_fails(const struct builder *builder, expr condition) {
    return !holds_in_valuations(builder, condition) ||
           holds_with(builder->facts, condition, EFFORT_BRIEF)->outcome == OUTCOME_REFUTED;
}

bool builder_confirm(const struct builder *builder, expr condition) {
    bool is_lost = builder->operation && builder->operation->proof.unproved;
    const struct answer *answer =
        holds_with(builder->facts, condition, is_lost ? EFFORT_BRIEF : EFFORT_FULL);
    note_open_ends(builder, condition);
    return answer->outcome == OUTCOME_PROVED ||
           (answer->outcome == OUTCOME_REFUTED && builder_add_sample(builder, answer));
}

void builder_rely_on(struct builder *builder, expr condition, const char *alarm) {
    if (builder_is_open_ended(builder, condition) || !builder_confirm(builder, condition))
        builder_guard(builder, condition, alarm);
}

void builder_rest_on_samples(const struct builder *builder, const char *choice) {
    if (builder->operation && !builder->operation->proof.unproved)
        builder->operation->proof.unproved = choice;
}

double builder_sampled_greatest(const struct builder *builder, expr value) {
    double greatest = -INFINITY;
    for (size_t i = 0; i < builder->valuations.count && !isnan(greatest); i++) {
        double number = expr_evaluate(value, builder->valuations.items[i].values);
        greatest = number < greatest ? greatest : number;
    }
    return greatest;
}

double builder_sampled_least(const struct builder *builder, expr value) {
    return 0 - builder_sampled_greatest(builder, expr_negate(value));
}

double builder_greatest(const struct builder *builder, expr value) {
    double found = builder_sampled_greatest(builder, value);
    if (expr_is_constant(value) || !isfinite(found))
        return found;
    note_open_ends(builder, value);
    const struct answer *answer =
        facts_greatest(builder->facts, value, ACCUMULATED_NOISE, ACCUMULATED_NOISE, &found);
    if (answer->outcome == OUTCOME_PROVED ||
        (answer->outcome == OUTCOME_REFUTED && builder_add_sample(builder, answer)))
        return found;
    if (facts_greatest(builder->facts, value, loose_margin, loose_margin, &found)->outcome ==
        OUTCOME_PROVED)
        return found + loose_margin * (1 + fabs(found));
    if (!builder_is_open_ended(builder, value))
        builder_rest_on_samples(builder, N_("the extent of a value"));
    return found;
}

double builder_least(const struct builder *builder, expr value) {
    return 0 - builder_greatest(builder, expr_negate(value));
}

bool builder_vanishes(const struct builder *builder, expr value) {
    return builder_sampled_greatest(builder, expr_abs(value)) <= ROUNDING_NOISE &&
           builder_holds(builder, expr_at_most(expr_abs(value), expr_number(ACCUMULATED_NOISE)));
}

void certify_follow(struct builder *builder, const struct statement *statement) {
    struct operation *operation = builder->operation;
    facts_follow(builder->facts, statement);
    if (operation && statement->kind == STATEMENT_STOP && statement->stop.kind == STOP_ALARM)
        operation->proof.has_guard = true;
    if (operation && statement->kind == STATEMENT_CURVE && builder->program->parameters.count)
        LIST_APPEND(
            builder->arena, &builder->program->curve_facts,
            (struct known_place){statement->origin, facts_keep(builder->facts), &operation->proof});
}

bool builder_varies(const struct builder *builder, expr value) {
    return influence_on(builder, value) != 0;
}
