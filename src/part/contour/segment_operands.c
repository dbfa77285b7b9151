/* Which parameters a segment depends on. */
#include "ir/expr/algebra.h"
#include "part/contour/segment.h"

enum { OPERAND_COUNT = 5 + 3 * AXIS_COUNT };

static void list_operands(const struct segment *segment, expr operands[OPERAND_COUNT]) {
    const expr own[] = {segment->centre.u, segment->centre.v, segment->radius, segment->from,
                        segment->to};
    for (size_t i = 0; i < COUNT_OF(own); i++)
        *operands++ = own[i];
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++) {
        *operands++ = segment->start.value[axis];
        *operands++ = segment->end.value[axis];
        *operands++ = segment->point.value[axis];
    }
}

bool segment_fix(struct builder *builder, const struct segment *segment) {
    expr operands[OPERAND_COUNT];
    list_operands(segment, operands);
    bool was_fixed = true;
    for (size_t i = 0; i < OPERAND_COUNT; i++)
        was_fixed &= builder_make_constant(builder, segment->span, operands[i]);
    return was_fixed;
}

static bool any_operand(const struct builder *builder, const struct segment *segment,
                        bool (*test)(const struct builder *, expr)) {
    expr operands[OPERAND_COUNT];
    list_operands(segment, operands);
    for (size_t i = 0; i < OPERAND_COUNT; i++)
        if (test(builder, operands[i]))
            return true;
    return false;
}

bool segment_is_open_ended(const struct builder *builder, const struct segment *segment) {
    return any_operand(builder, segment, builder_is_open_ended);
}

bool segment_varies(const struct builder *builder, const struct segment *segment) {
    return any_operand(builder, segment, builder_varies);
}

static bool is_unsettled(const struct builder *builder, expr value) {
    return builder_varies(builder, value) && !expr_is_constant(builder_settle(builder, value));
}

bool segment_is_settled(const struct builder *builder, const struct segment *segment) {
    return !any_operand(builder, segment,
                        segment->kind == SEGMENT_CURVE ? builder_varies : is_unsettled);
}

bool contour_varies(const struct builder *builder, const struct contour *contour) {
    for (size_t i = 0; i < contour->segments.count; i++)
        if (segment_varies(builder, &contour->segments.items[i]))
            return true;
    return false;
}

static bool agree_on(const bool *used, size_t count, const double *first, const double *second) {
    for (size_t i = 0; i < count; i++)
        if (used[i] && first[i] != second[i])
            return false;
    return true;
}

const size_t *valuation_twins(const struct builder *builder, const struct segment *segments,
                              size_t count, expr other) {
    const struct valuation *valuations = builder->valuations.items;
    size_t *twins = NEW_ARRAY(builder->arena, size_t, builder->valuations.count);
    if (builder->valuations.count == 1)
        return twins;
    size_t variables = builder->program->pool->variables.count;
    struct arena *scratch = arena_create_like(builder->arena);
    bool *used = NEW_ARRAY(scratch, bool, variables);
    expr_mark_variables(other, used);
    for (size_t i = 0; i < count; i++) {
        expr operands[OPERAND_COUNT];
        list_operands(&segments[i], operands);
        for (size_t k = 0; k < OPERAND_COUNT; k++)
            expr_mark_variables(operands[k], used);
    }
    for (size_t i = 1; i < builder->valuations.count; i++)
        while (twins[i] < i &&
               !agree_on(used, variables, valuations[twins[i]].values, valuations[i].values))
            twins[i]++;
    arena_destroy(scratch);
    return twins;
}
