/* A sorted index of labels and routines, searched by halving. */
#include "control/targets.h"

#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"

struct target_entry {
    enum statement_kind kind;
    const char *name;
    double number;
    size_t index;
};

struct targets {
    LIST(struct target_entry) entries; /* by kind, name, number and index */
    uint32_t *routine_of;              /* counts up through the statements */
};

static int compare_labels(const struct target_entry *a, const struct target_entry *b) {
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->number > b->number) - (a->number < b->number);
}

static int compare_entries(const void *first, const void *second) {
    const struct target_entry *a = first;
    const struct target_entry *b = second;
    int order = compare_labels(a, b);
    return order ? order : (a->index > b->index) - (a->index < b->index);
}

static struct target_entry entry_for(enum statement_kind kind, struct label label, size_t index) {
    return (struct target_entry){kind, label.name ? label.name : "",
                                 label.name ? 0 : label.number.number, index};
}

struct targets *targets_index(struct arena *arena, const statement_list *list) {
    struct targets *targets = NEW(arena, struct targets);
    targets->routine_of = NEW_ARRAY(arena, uint32_t, list->count);
    uint32_t routine = 0;
    for (size_t i = 0; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        routine += statement->kind == STATEMENT_ROUTINE;
        targets->routine_of[i] = routine;
        if (statement->kind == STATEMENT_LABEL || statement->kind == STATEMENT_ROUTINE)
            LIST_APPEND(arena, &targets->entries, entry_for(statement->kind, statement->label, i));
    }
    if (targets->entries.count)
        qsort(targets->entries.items, targets->entries.count, sizeof(struct target_entry),
              compare_entries);
    return targets;
}

/* The first entry that is not before `wanted`. */
static size_t rank_of(const struct targets *targets, const struct target_entry *wanted) {
    size_t low = 0;
    for (size_t high = targets->entries.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (compare_entries(&targets->entries.items[middle], wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static size_t index_if_same(const struct targets *targets, size_t rank,
                            const struct target_entry *wanted) {
    if (rank >= targets->entries.count)
        return NO_TARGET;
    const struct target_entry *entry = &targets->entries.items[rank];
    bool in_reach = wanted->kind == STATEMENT_ROUTINE ||
                    targets->routine_of[entry->index] == targets->routine_of[wanted->index];
    return in_reach && compare_labels(entry, wanted) == 0 ? entry->index : NO_TARGET;
}

size_t targets_find_label(const struct targets *targets, struct label label, size_t from,
                          enum jump_search search) {
    struct target_entry wanted = entry_for(STATEMENT_LABEL, label, from);
    size_t rank = rank_of(targets, &wanted);
    size_t ahead = search == SEARCH_BACKWARD ? NO_TARGET : index_if_same(targets, rank, &wanted);
    if (ahead != NO_TARGET || search == SEARCH_FORWARD || rank == 0)
        return ahead;
    return index_if_same(targets, rank - 1, &wanted);
}

size_t targets_find_routine(const struct targets *targets, struct label label) {
    struct target_entry wanted = entry_for(STATEMENT_ROUTINE, label, 0);
    return index_if_same(targets, rank_of(targets, &wanted), &wanted);
}

const char *targets_nearest(const struct targets *targets, enum statement_kind kind,
                            const char *name) {
    struct suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < targets->entries.count; i++) {
        const struct target_entry *entry = &targets->entries.items[i];
        if (entry->kind == kind && *entry->name && strcmp(entry->name, name) != 0)
            suggestion_offer(&suggestion, entry->name);
    }
    return suggestion.nearest;
}
