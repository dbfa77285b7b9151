/* A variable lives wherever a path leads from there to a reading of it, with no assignment on the
 * way. Those paths are followed backwards from each reading. */
#include "back/lower/live_ranges.h"

typedef LIST(size_t) index_list;

struct tracer {
    struct arena *arena;
    const struct draft *draft;
    struct lifetime *lifetimes;
    index_list *sources;  /* by step: the steps that may run just before it */
    index_list *readings; /* by variable */
    size_t *visited;      /* by step: 1 + the last variable that was found alive there */
};

static void link_steps(struct tracer *tracer, size_t from, size_t to) {
    if (to < tracer->draft->steps.count)
        LIST_APPEND(tracer->arena, &tracer->sources[to], from);
}

static void link_call(struct tracer *tracer, const index_list *routines, const size_t *partners,
                      size_t call) {
    const struct step *steps = tracer->draft->steps.items;
    for (size_t i = 0; i < routines->count; i++) {
        if (steps[routines->items[i]].label != steps[call].label)
            continue;
        link_steps(tracer, call, routines->items[i]);
        link_steps(tracer, partners[routines->items[i]], call + 1);
    }
}

static void link_all(struct tracer *tracer) {
    const step_list *steps = &tracer->draft->steps;
    const size_t *partners = step_partners(tracer->arena, steps);
    size_t *labels = NEW_ARRAY(tracer->arena, size_t, tracer->draft->labels.count + 1);
    index_list routines = {0};
    for (size_t i = 0; i < steps->count; i++) {
        if (steps->items[i].kind == STEP_LABEL)
            labels[steps->items[i].label] = i;
        if (steps->items[i].kind == STEP_ROUTINE)
            LIST_APPEND(tracer->arena, &routines, i);
    }
    for (size_t i = 0, routine = 0; i < steps->count; i++) {
        enum step_kind kind = steps->items[i].kind;
        routine = kind == STEP_ROUTINE ? i : routine;
        if (kind == STEP_IF || kind == STEP_WHILE)
            link_steps(tracer, i, partners[i] + 1);
        else if (kind == STEP_ELSE || kind == STEP_END_WHILE || kind == STEP_END_CONTOUR)
            link_steps(tracer, i, partners[i]);
        else if (kind == STEP_JUMP)
            link_steps(tracer, i, labels[steps->items[i].label]);
        else if (kind == STEP_RETURN)
            link_steps(tracer, i, partners[routine]);
        else if (kind == STEP_CALL)
            link_call(tracer, &routines, partners, i);
        if (kind != STEP_ELSE && kind != STEP_END_WHILE && kind != STEP_END_ROUTINE)
            link_steps(tracer, i, i + 1);
    }
}

static void stretch(struct lifetime *lifetime, size_t time) {
    lifetime->first = !lifetime->first || time < lifetime->first ? time : lifetime->first;
    lifetime->last = time > lifetime->last ? time : lifetime->last;
}

static void note_readings(struct tracer *tracer, expr value, size_t position, bool in_routine) {
    const struct node *node = value.node;
    if (!node)
        return;
    if (node->variable) {
        struct lifetime *lifetime = &tracer->lifetimes[node->variable->index];
        stretch(lifetime, 2 * position + 1);
        lifetime->in_routine |= in_routine;
        LIST_APPEND(tracer->arena, &tracer->readings[node->variable->index], position);
    }
    note_readings(tracer, node->left, position, in_routine);
    note_readings(tracer, node->right, position, in_routine);
}

static void trace(struct tracer *tracer, const struct variable *variable) {
    struct lifetime *lifetime = &tracer->lifetimes[variable->index];
    index_list *waiting = &tracer->readings[variable->index];
    while (waiting->count) {
        size_t position = waiting->items[--waiting->count];
        if (tracer->visited[position] == variable->index + 1)
            continue;
        tracer->visited[position] = variable->index + 1;
        stretch(lifetime, 2 * position + 1);
        for (size_t i = 0; i < tracer->sources[position].count; i++) {
            size_t source = tracer->sources[position].items[i];
            const struct step *step = &tracer->draft->steps.items[source];
            stretch(lifetime, 2 * source + 2);
            if (step_assigned(step) != variable || step->skippable)
                LIST_APPEND(tracer->arena, waiting, source);
        }
    }
}

struct lifetime *lifetimes_find(struct arena *arena, const struct draft *draft) {
    const struct pool *pool = draft->program->pool;
    struct tracer tracer = {.arena = arena,
                            .draft = draft,
                            .lifetimes = NEW_ARRAY(arena, struct lifetime, pool->variables.count),
                            .sources = NEW_ARRAY(arena, index_list, draft->steps.count),
                            .readings = NEW_ARRAY(arena, index_list, pool->variables.count),
                            .visited = NEW_ARRAY(arena, size_t, draft->steps.count)};
    bool in_routine = false;
    link_all(&tracer);
    for (size_t i = 0; i < draft->steps.count; i++) {
        struct step *step = &draft->steps.items[i];
        in_routine |= step->kind == STEP_ROUTINE;
        for (size_t k = 0; step_operand(step, k); k++)
            note_readings(&tracer, *step_operand(step, k), i, in_routine);
        if (step->kind == STEP_ASSIGN) {
            stretch(&tracer.lifetimes[step_assigned(step)->index], 2 * i + 2);
            tracer.lifetimes[step_assigned(step)->index].in_routine |= in_routine;
        }
    }
    for (size_t i = 0; i < pool->variables.count; i++)
        if (pool->variables.items[i]->role == VARIABLE_TEMPORARY)
            trace(&tracer, pool->variables.items[i]);
    return tracer.lifetimes;
}
