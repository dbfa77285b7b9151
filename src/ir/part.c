/* Looks up a part's statements, operations and measurements. */
#include "ir/part.h"

#include <string.h>

const struct measurement *operation_measurement(const struct operation *operation,
                                                const char *key) {
    for (size_t i = 0; i < operation->measurements.count; i++)
        if (strcmp(operation->measurements.items[i].key, key) == 0)
            return &operation->measurements.items[i];
    return NULL;
}

void operation_measure(struct arena *arena, struct operation *operation,
                       struct measurement measurement) {
    const struct measurement *earlier = operation_measurement(operation, measurement.key);
    if (earlier)
        operation->measurements.items[earlier - operation->measurements.items] = measurement;
    else
        LIST_APPEND(arena, &operation->measurements, measurement);
}

void operation_record(struct arena *arena, struct operation *operation, const char *key,
                      double number) {
    operation_measure(arena, operation, (struct measurement){key, number, NULL});
}

const void *part_latest_design(const struct part *part, enum design_kind kind) {
    const void *design = NULL;
    for (size_t i = part->operations.count; i-- > 0 && !design;)
        design = operation_design(part->operations.items[i], kind);
    return design;
}

const struct statement *part_statement_of(const struct part *part, uint32_t origin) {
    const statement_list *statements = &part->program->statements;
    return origin >= 1 && origin <= statements->count ? &statements->items[origin - 1] : NULL;
}

struct operation *part_operation_of(const struct part *part, uint32_t origin) {
    size_t low = 0;
    size_t high = part->operations.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        struct operation *operation = part->operations.items[middle];
        if (origin < operation->first_origin)
            high = middle;
        else if (origin > operation->last_origin)
            low = middle + 1;
        else
            return operation;
    }
    return NULL;
}

struct proof operations_proof(struct operation *const *operations, size_t count, size_t index) {
    struct proof all = operations[index]->proof;
    for (size_t i = 0; i < count; i++) {
        const struct operation *other = operations[i];
        if (!other->is_other_case || other->span.source != operations[index]->span.source ||
            other->span.offset != operations[index]->span.offset)
            continue;
        all.has_guard |= other->proof.has_guard;
        all.is_open_ended |= other->proof.is_open_ended;
        all.unproved = all.unproved ? all.unproved : other->proof.unproved;
    }
    return all;
}

const char *proof_word(struct proof proof) {
    if (proof.unproved || (proof.is_open_ended && !proof.has_guard))
        return "tested";
    return proof.has_guard ? "guarded" : "proved";
}
