/* Writes the report, whose keys stay the same in later releases. */
#include "job/report.h"

#include <math.h>

#include "base/number.h"
#include "syntax/json.h"

enum { REPORT_DECIMALS = 9 };

static void add_measurement(struct buffer *json, const struct measurement *measurement) {
    buffer_add(json, ", ");
    json_write_text(json, measurement->key);
    buffer_add(json, ": ");
    if (measurement->text)
        json_write_text(json, measurement->text);
    else if (isfinite(measurement->number))
        number_append(json, measurement->number, REPORT_DECIMALS, NUMBER_SHORT);
    else
        buffer_add(json, "null");
}

void report_write(struct buffer *json, struct operation *const *operations, size_t count,
                  const char *more) {
    buffer_add(json, "{\"operations\": [");
    for (size_t i = 0, listed = 0; i < count; i++) {
        if (operations[i]->is_other_case)
            continue;
        buffer_add(json, listed++ ? ",\n  {\"kind\": " : "\n  {\"kind\": ");
        json_write_text(json, operations[i]->kind);
        const char *proof = proof_word(operations_proof(operations, count, i));
        add_measurement(json, &(struct measurement){"proof", .text = proof});
        for (size_t k = 0; k < operations[i]->measurements.count; k++)
            add_measurement(json, &operations[i]->measurements.items[k]);
        buffer_add_character(json, '}');
    }
    buffer_format(json, "\n]%s}\n", more);
}

struct operation *report_copy(struct arena *arena, const struct operation *operation) {
    struct operation *copy = NEW(arena, struct operation);
    copy->kind = operation->kind;
    copy->is_other_case = operation->is_other_case;
    for (size_t i = 0; i < operation->measurements.count; i++) {
        struct measurement measurement = operation->measurements.items[i];
        if (measurement.text)
            measurement.text = arena_format(arena, "%s", measurement.text);
        operation_measure(arena, copy, measurement);
    }
    return copy;
}
