/* A variable lives wherever a path leads from there to a reading of it, with no assignment on the
 * way. Those paths are followed backwards from each reading. */
#include "back/lower/live_ranges.h"

typedef LIST(size_t) index_list;

struct liveness {
    struct arena *arena;
    const struct listing *listing;
    struct live_range *ranges;
    index_list *predecessors; /* by instruction: the instructions that may run just before it */
    index_list *readings;     /* by variable */
    uint8_t **alive_after; /* by temporary: a bit for each instruction; NULL if it is never read */
    size_t *visited;       /* by instruction: 1 + the last variable that was found alive there */
};

static void link_instructions(struct liveness *liveness, size_t from, size_t to) {
    if (to < liveness->listing->instructions.count)
        LIST_APPEND(liveness->arena, &liveness->predecessors[to], from);
}

static void link_all(struct liveness *liveness) {
    const instruction_list *instructions = &liveness->listing->instructions;
    const size_t *partners = instruction_partners(liveness->arena, instructions);
    size_t *labels = NEW_ARRAY(liveness->arena, size_t, liveness->listing->labels.count + 1);
    index_list routines = {0};
    for (size_t i = 0; i < instructions->count; i++) {
        if (instructions->items[i].kind == INSTRUCTION_LABEL)
            labels[instructions->items[i].label] = i;
        if (instructions->items[i].kind == INSTRUCTION_ROUTINE)
            LIST_APPEND(liveness->arena, &routines, i);
    }
    for (size_t i = 0, routine = 0; i < instructions->count; i++) {
        enum instruction_kind kind = instructions->items[i].kind;
        routine = kind == INSTRUCTION_ROUTINE ? i : routine;
        if (kind == INSTRUCTION_IF || kind == INSTRUCTION_WHILE)
            link_instructions(liveness, i, partners[i] + 1);
        else if (kind == INSTRUCTION_ELSE || kind == INSTRUCTION_END_WHILE ||
                 kind == INSTRUCTION_END_CONTOUR)
            link_instructions(liveness, i, partners[i]);
        else if (kind == INSTRUCTION_JUMP)
            link_instructions(liveness, i, labels[instructions->items[i].label]);
        else if (kind == INSTRUCTION_RETURN)
            link_instructions(liveness, i, partners[routine]);
        for (size_t k = 0; kind == INSTRUCTION_CALL && k < routines.count; k++) {
            if (instructions->items[routines.items[k]].label != instructions->items[i].label)
                continue;
            link_instructions(liveness, i, routines.items[k]);
            link_instructions(liveness, partners[routines.items[k]], i + 1);
        }
        if (kind != INSTRUCTION_ELSE && kind != INSTRUCTION_END_WHILE &&
            kind != INSTRUCTION_END_ROUTINE)
            link_instructions(liveness, i, i + 1);
    }
}

static void stretch(struct live_range *range, size_t time) {
    range->first = !range->first || time < range->first ? time : range->first;
    range->last = time > range->last ? time : range->last;
}

static void note_readings(struct liveness *liveness, expr value, size_t position, bool in_routine) {
    const struct node *node = value.node;
    if (!node)
        return;
    if (node->variable) {
        struct live_range *range = &liveness->ranges[node->variable->index];
        stretch(range, 2 * position + 1);
        range->in_routine |= in_routine;
        LIST_APPEND(liveness->arena, &liveness->readings[node->variable->index], position);
    }
    note_readings(liveness, node->left, position, in_routine);
    note_readings(liveness, node->right, position, in_routine);
}

static void trace(struct liveness *liveness, const struct variable *variable) {
    struct live_range *range = &liveness->ranges[variable->index];
    index_list *waiting = &liveness->readings[variable->index];
    if (waiting->count)
        liveness->alive_after[variable->index] =
            NEW_ARRAY(liveness->arena, uint8_t, liveness->listing->instructions.count / 8 + 1);
    while (waiting->count) {
        size_t position = waiting->items[--waiting->count];
        if (liveness->visited[position] == variable->index + 1)
            continue;
        liveness->visited[position] = variable->index + 1;
        stretch(range, 2 * position + 1);
        for (size_t i = 0; i < liveness->predecessors[position].count; i++) {
            size_t source = liveness->predecessors[position].items[i];
            const struct instruction *instruction = &liveness->listing->instructions.items[source];
            stretch(range, 2 * source + 2);
            liveness->alive_after[variable->index][source / 8] |= (uint8_t)(1U << source % 8);
            if (instruction_assigned(instruction) != variable || instruction->skippable)
                LIST_APPEND(liveness->arena, waiting, source);
        }
    }
}

const struct liveness *find_liveness(struct arena *arena, const struct listing *listing) {
    const struct pool *pool = listing->program->pool;
    struct liveness liveness = {
        .arena = arena,
        .listing = listing,
        .ranges = NEW_ARRAY(arena, struct live_range, pool->variables.count),
        .predecessors = NEW_ARRAY(arena, index_list, listing->instructions.count),
        .readings = NEW_ARRAY(arena, index_list, pool->variables.count),
        .alive_after = NEW_ARRAY(arena, uint8_t *, pool->variables.count),
        .visited = NEW_ARRAY(arena, size_t, listing->instructions.count)};
    bool past_main = false;
    link_all(&liveness);
    for (size_t i = 0; i < listing->instructions.count; i++) {
        struct instruction *instruction = &listing->instructions.items[i];
        past_main |= instruction->kind == INSTRUCTION_ROUTINE;
        bool in_routine = past_main || instruction->subprogram;
        for (size_t k = 0; instruction_operand(instruction, k); k++)
            note_readings(&liveness, *instruction_operand(instruction, k), i, in_routine);
        if (instruction->kind == INSTRUCTION_ASSIGN) {
            stretch(&liveness.ranges[instruction_assigned(instruction)->index], 2 * i + 2);
            liveness.ranges[instruction_assigned(instruction)->index].in_routine |= in_routine;
        }
    }
    for (size_t i = 0; i < pool->variables.count; i++)
        if (pool->variables.items[i]->role == VARIABLE_TEMPORARY)
            trace(&liveness, pool->variables.items[i]);
    return memcpy(NEW(arena, struct liveness), &liveness, sizeof liveness);
}

const struct live_range *find_live_ranges(struct arena *arena, const struct listing *listing) {
    return find_liveness(arena, listing)->ranges;
}

bool is_live_after(const struct liveness *liveness, size_t instruction,
                   const struct variable *variable) {
    const uint8_t *bits = liveness->alive_after[variable->index];
    return bits && bits[instruction / 8] >> instruction % 8 & 1;
}

bool variables_interfere(const struct liveness *liveness, const struct variable *one,
                         const struct variable *other) {
    const struct live_range *a = &liveness->ranges[one->index];
    const struct live_range *b = &liveness->ranges[other->index];
    size_t first = a->first > b->first ? a->first : b->first;
    size_t last = a->last < b->last ? a->last : b->last;
    for (size_t time = first + first % 2; time && time <= last; time += 2) {
        size_t i = time / 2 - 1;
        const struct variable *assigned =
            instruction_assigned(&liveness->listing->instructions.items[i]);
        if ((assigned == one && is_live_after(liveness, i, other)) ||
            (assigned == other && is_live_after(liveness, i, one)))
            return true;
    }
    return false;
}
