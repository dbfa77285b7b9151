/* Questions about a listing's instructions, and the walk with which each stage rebuilds them. */
#include "back/listing.h"

#include <string.h>

size_t listing_add_label(struct listing *listing, const char *stem) {
    LIST_APPEND(listing->context->arena, &listing->labels, (struct label_name){.stem = stem});
    return listing->labels.count;
}

long listing_program_number(const struct listing *listing) {
    struct number_range range = listing->dialect->text.program_numbers;
    long number = listing->program->number;
    return number && (!range.given || range_holds(range, number)) ? number
           : range.first > 0                                      ? range.first
                                                                  : 1;
}

void instruction_copy_fields(struct arena *arena, struct instruction *instruction) {
    if (instruction->field_count)
        instruction->fields =
            memcpy(NEW_ARRAY(arena, struct field, instruction->field_count), instruction->fields,
                   instruction->field_count * sizeof *instruction->fields);
}

expr *instruction_operand(struct instruction *instruction, size_t index) {
    if (instruction->kind == INSTRUCTION_BLOCK)
        return index < instruction->field_count ? &instruction->fields[index].value : NULL;
    if (index == 0 && instruction_has_value(instruction))
        return &instruction->value;
    return NULL;
}

size_t instruction_size(struct instruction *instruction) {
    size_t size = 0;
    for (size_t i = 0; instruction_operand(instruction, i); i++)
        size += expr_size(*instruction_operand(instruction, i));
    return size;
}

instruction_list instructions_copy(struct arena *arena, const instruction_list *instructions) {
    instruction_list copy = {0};
    for (size_t i = 0; i < instructions->count; i++)
        LIST_APPEND(arena, &copy, instructions->items[i]);
    return copy;
}

size_t *instruction_partners(struct arena *arena, const instruction_list *instructions) {
    size_t *partners = NEW_ARRAY(arena, size_t, instructions->count);
    LIST(size_t) open = {0};
    for (size_t i = 0; i < instructions->count; i++) {
        enum instruction_kind kind = instructions->items[i].kind;
        bool closes = kind == INSTRUCTION_ELSE || kind == INSTRUCTION_END_IF ||
                      kind == INSTRUCTION_END_WHILE || kind == INSTRUCTION_END_CONTOUR ||
                      kind == INSTRUCTION_END_ROUTINE;
        if (closes && open.count) {
            partners[i] = open.items[--open.count];
            partners[partners[i]] = i;
        }
        if (kind == INSTRUCTION_IF || kind == INSTRUCTION_ELSE || kind == INSTRUCTION_WHILE ||
            kind == INSTRUCTION_CONTOUR || kind == INSTRUCTION_ROUTINE)
            LIST_APPEND(arena, &open, i);
    }
    return partners;
}

expr listing_opposite(const struct listing *listing, expr condition) {
    const struct node *node = condition.node;
    if (!node || operator_is_comparison(node->kind))
        return expr_unary(OPERATOR_NOT, condition);
    if (!expr_is_junction(condition))
        return listing_make(listing, OPERATOR_EQUAL, condition, expr_number(0));
    return listing_make(listing, node->kind == OPERATOR_AND ? OPERATOR_OR : OPERATOR_AND,
                        listing_opposite(listing, node->left),
                        listing_opposite(listing, node->right));
}

void rebuild_add(struct rebuild *rebuild, struct instruction instruction) {
    instruction.origin = rebuild->current->origin;
    instruction.span = rebuild->current->span;
    LIST_APPEND(rebuild->listing->context->arena, &rebuild->instructions, instruction);
}

void rebuild_assign(struct rebuild *rebuild, expr place, expr value) {
    rebuild_add(rebuild,
                (struct instruction){.kind = INSTRUCTION_ASSIGN, .place = place, .value = value});
}

expr rebuild_temporary(struct rebuild *rebuild, expr value) {
    expr place =
        pool_add_variable(rebuild->listing->program->pool, VARIABLE_TEMPORARY, NULL)->value;
    rebuild_assign(rebuild, place, value);
    return place;
}

/* The instructions that compute a loop's condition. */
struct prelude {
    size_t first, end;
};

/* Changes an instruction and those that are joined to it, and only then adds them. Returns how
 * many. */
static size_t rebuild_group(struct rebuild *rebuild, const instruction_list *old, size_t first,
                            instruction_list *group) {
    struct arena *arena = rebuild->listing->context->arena;
    size_t end = first;
    group->count = 0;
    do {
        struct instruction instruction = old->items[end];
        rebuild->current = &old->items[end];
        /* The old instructions stay as they are, so that a stage can be tried again. */
        instruction_copy_fields(arena, &instruction);
        if (rebuild->change(rebuild, &instruction))
            LIST_APPEND(arena, group, instruction);
    } while (++end < old->count && old->items[end].joined);
    for (size_t i = 0; i < group->count; i++)
        LIST_APPEND(arena, &rebuild->instructions, group->items[i]);
    return end - first;
}

void rebuild_run(struct rebuild *rebuild) {
    struct arena *arena = rebuild->listing->context->arena;
    const instruction_list *old = &rebuild->listing->instructions;
    LIST(struct prelude) loops = {0};
    instruction_list group = {0};
    for (size_t i = 0; i < old->count;) {
        enum instruction_kind kind = old->items[i].kind;
        if (kind == INSTRUCTION_END_WHILE && loops.count) {
            struct prelude prelude = loops.items[--loops.count];
            for (size_t k = prelude.first; k < prelude.end; k++)
                LIST_APPEND(arena, &rebuild->instructions, rebuild->instructions.items[k]);
        }
        size_t first = rebuild->instructions.count;
        i += rebuild_group(rebuild, old, i, &group);
        if (kind == INSTRUCTION_WHILE && !rebuild->runs_once)
            LIST_APPEND(arena, &loops, (struct prelude){first, rebuild->instructions.count - 1});
    }
    rebuild->listing->instructions = rebuild->instructions;
}
