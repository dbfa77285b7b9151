/* A variable lives wherever a path leads from there to a reading of it, with no assignment on the
 * way. Those paths are followed backwards from each reading. */
#include "back/lower/live_ranges.h"

typedef LIST(size_t) index_list;

struct tracer {
    struct arena *arena;
    const struct listing *listing;
    struct lifetime *lifetimes;
    index_list *sources;  /* by instruction: the instructions that may run just before it */
    index_list *readings; /* by variable */
    size_t *visited;      /* by instruction: 1 + the last variable that was found alive there */
};

static void link_instructions(struct tracer *tracer, size_t from, size_t to) {
    if (to < tracer->listing->instructions.count)
        LIST_APPEND(tracer->arena, &tracer->sources[to], from);
}

static void link_call(struct tracer *tracer, const index_list *routines, const size_t *partners,
                      size_t call) {
    const struct instruction *instructions = tracer->listing->instructions.items;
    for (size_t i = 0; i < routines->count; i++) {
        if (instructions[routines->items[i]].label != instructions[call].label)
            continue;
        link_instructions(tracer, call, routines->items[i]);
        link_instructions(tracer, partners[routines->items[i]], call + 1);
    }
}

static void link_all(struct tracer *tracer) {
    const instruction_list *instructions = &tracer->listing->instructions;
    const size_t *partners = instruction_partners(tracer->arena, instructions);
    size_t *labels = NEW_ARRAY(tracer->arena, size_t, tracer->listing->labels.count + 1);
    index_list routines = {0};
    for (size_t i = 0; i < instructions->count; i++) {
        if (instructions->items[i].kind == INSTRUCTION_LABEL)
            labels[instructions->items[i].label] = i;
        if (instructions->items[i].kind == INSTRUCTION_ROUTINE)
            LIST_APPEND(tracer->arena, &routines, i);
    }
    for (size_t i = 0, routine = 0; i < instructions->count; i++) {
        enum instruction_kind kind = instructions->items[i].kind;
        routine = kind == INSTRUCTION_ROUTINE ? i : routine;
        if (kind == INSTRUCTION_IF || kind == INSTRUCTION_WHILE)
            link_instructions(tracer, i, partners[i] + 1);
        else if (kind == INSTRUCTION_ELSE || kind == INSTRUCTION_END_WHILE ||
                 kind == INSTRUCTION_END_CONTOUR)
            link_instructions(tracer, i, partners[i]);
        else if (kind == INSTRUCTION_JUMP)
            link_instructions(tracer, i, labels[instructions->items[i].label]);
        else if (kind == INSTRUCTION_RETURN)
            link_instructions(tracer, i, partners[routine]);
        else if (kind == INSTRUCTION_CALL)
            link_call(tracer, &routines, partners, i);
        if (kind != INSTRUCTION_ELSE && kind != INSTRUCTION_END_WHILE &&
            kind != INSTRUCTION_END_ROUTINE)
            link_instructions(tracer, i, i + 1);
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
            const struct instruction *instruction = &tracer->listing->instructions.items[source];
            stretch(lifetime, 2 * source + 2);
            if (instruction_assigned(instruction) != variable || instruction->skippable)
                LIST_APPEND(tracer->arena, waiting, source);
        }
    }
}

struct lifetime *lifetimes_find(struct arena *arena, const struct listing *listing) {
    const struct pool *pool = listing->program->pool;
    struct tracer tracer = {.arena = arena,
                            .listing = listing,
                            .lifetimes = NEW_ARRAY(arena, struct lifetime, pool->variables.count),
                            .sources = NEW_ARRAY(arena, index_list, listing->instructions.count),
                            .readings = NEW_ARRAY(arena, index_list, pool->variables.count),
                            .visited = NEW_ARRAY(arena, size_t, listing->instructions.count)};
    bool in_routine = false;
    link_all(&tracer);
    for (size_t i = 0; i < listing->instructions.count; i++) {
        struct instruction *instruction = &listing->instructions.items[i];
        in_routine |= instruction->kind == INSTRUCTION_ROUTINE;
        for (size_t k = 0; instruction_operand(instruction, k); k++)
            note_readings(&tracer, *instruction_operand(instruction, k), i, in_routine);
        if (instruction->kind == INSTRUCTION_ASSIGN) {
            stretch(&tracer.lifetimes[instruction_assigned(instruction)->index], 2 * i + 2);
            tracer.lifetimes[instruction_assigned(instruction)->index].in_routine |= in_routine;
        }
    }
    for (size_t i = 0; i < pool->variables.count; i++)
        if (pool->variables.items[i]->role == VARIABLE_TEMPORARY)
            trace(&tracer, pool->variables.items[i]);
    return tracer.lifetimes;
}
