/* Questions about a draft's steps, and the walk with which each stage rebuilds them. */
#include "back/listing.h"

#include <string.h>

size_t draft_add_label(struct draft *draft, const char *stem) {
    LIST_APPEND(draft->context->arena, &draft->labels, (struct label_name){.stem = stem});
    return draft->labels.count;
}

void step_copy_fields(struct arena *arena, struct step *step) {
    if (step->field_count)
        step->fields = memcpy(NEW_ARRAY(arena, struct field, step->field_count), step->fields,
                              step->field_count * sizeof *step->fields);
}

expr *step_operand(struct step *step, size_t index) {
    if (step->kind == STEP_BLOCK)
        return index < step->field_count ? &step->fields[index].value : NULL;
    if (index == 0 && step_has_value(step))
        return &step->value;
    return NULL;
}

size_t *step_partners(struct arena *arena, const step_list *steps) {
    size_t *partners = NEW_ARRAY(arena, size_t, steps->count);
    LIST(size_t) open = {0};
    for (size_t i = 0; i < steps->count; i++) {
        enum step_kind kind = steps->items[i].kind;
        bool closes = kind == STEP_ELSE || kind == STEP_END_IF || kind == STEP_END_WHILE ||
                      kind == STEP_END_CONTOUR || kind == STEP_END_ROUTINE;
        if (closes && open.count) {
            partners[i] = open.items[--open.count];
            partners[partners[i]] = i;
        }
        if (kind == STEP_IF || kind == STEP_ELSE || kind == STEP_WHILE || kind == STEP_CONTOUR ||
            kind == STEP_ROUTINE)
            LIST_APPEND(arena, &open, i);
    }
    return partners;
}

expr draft_opposite(const struct draft *draft, expr condition) {
    const struct node *node = condition.node;
    if (!node || operator_is_comparison(node->kind))
        return expr_unary(OPERATOR_NOT, condition);
    if (!expr_is_junction(condition))
        return draft_make(draft, OPERATOR_EQUAL, condition, expr_number(0));
    return draft_make(draft, node->kind == OPERATOR_AND ? OPERATOR_OR : OPERATOR_AND,
                      draft_opposite(draft, node->left), draft_opposite(draft, node->right));
}

void rebuild_add(struct rebuild *rebuild, struct step step) {
    step.origin = rebuild->current->origin;
    step.span = rebuild->current->span;
    LIST_APPEND(rebuild->draft->context->arena, &rebuild->steps, step);
}

void rebuild_assign(struct rebuild *rebuild, expr place, expr value) {
    rebuild_add(rebuild, (struct step){.kind = STEP_ASSIGN, .place = place, .value = value});
}

expr rebuild_temporary(struct rebuild *rebuild, expr value) {
    expr place = pool_add_variable(rebuild->draft->program->pool, VARIABLE_TEMPORARY, NULL)->value;
    rebuild_assign(rebuild, place, value);
    return place;
}

/* The steps that compute a loop's condition. */
struct prelude {
    size_t first, end;
};

/* Changes a step and those that are joined to it, and only then adds them. Returns how many. */
static size_t rebuild_group(struct rebuild *rebuild, const step_list *old, size_t first,
                            step_list *group) {
    struct arena *arena = rebuild->draft->context->arena;
    size_t end = first;
    group->count = 0;
    do {
        struct step step = old->items[end];
        rebuild->current = &old->items[end];
        /* The old steps stay as they are, so that a stage can be tried again. */
        step_copy_fields(arena, &step);
        if (rebuild->change(rebuild, &step))
            LIST_APPEND(arena, group, step);
    } while (++end < old->count && old->items[end].joined);
    for (size_t i = 0; i < group->count; i++)
        LIST_APPEND(arena, &rebuild->steps, group->items[i]);
    return end - first;
}

void rebuild_run(struct rebuild *rebuild) {
    struct arena *arena = rebuild->draft->context->arena;
    const step_list *old = &rebuild->draft->steps;
    LIST(struct prelude) loops = {0};
    step_list group = {0};
    for (size_t i = 0; i < old->count;) {
        enum step_kind kind = old->items[i].kind;
        if (kind == STEP_END_WHILE && loops.count) {
            struct prelude prelude = loops.items[--loops.count];
            for (size_t k = prelude.first; k < prelude.end; k++)
                LIST_APPEND(arena, &rebuild->steps, rebuild->steps.items[k]);
        }
        size_t first = rebuild->steps.count;
        i += rebuild_group(rebuild, old, i, &group);
        if (kind == STEP_WHILE && !rebuild->runs_once)
            LIST_APPEND(arena, &loops, (struct prelude){first, rebuild->steps.count - 1});
    }
    rebuild->draft->steps = rebuild->steps;
}
