/* Words for a job's blocks, errors, extent and time. */
#include "job/describe.h"

#include "base/number.h"
#include "control/dialect.h"

const char *describe_duration(struct arena *arena, double seconds) {
    long whole = lround(fmin(seconds, 2e9));
    if (seconds < 59.95)
        return arena_format(arena, _("%.1f s"), seconds);
    if (whole < 3600)
        return arena_format(arena, _("%ld min %ld s"), whole / 60, whole % 60);
    return arena_format(arena, _("%ld h %ld min"), whole / 3600, whole / 60 % 60);
}

const char *describe_moves(struct arena *arena, size_t count) {
    return count == 1 ? _("1 move") : arena_format(arena, _("%lu moves"), (unsigned long)count);
}

void describe_time(struct buffer *text, const struct summary *summary) {
    buffer_format(text, _("  time on the machine: about %s\n"),
                  describe_duration(text->arena, summary->seconds));
}

const char *describe_title(struct arena *arena, const struct operation *operation) {
    return operation->name ? arena_format(arena, "%s (%s)", operation->kind, operation->name)
                           : operation->kind;
}

static double measured(const struct operation *operation, const char *key) {
    const struct measurement *measurement = operation_measurement(operation, key);
    return measurement ? measurement->number : 0;
}

static void describe_operation(struct buffer *text, size_t number,
                               const struct operation *operation, struct proof proof,
                               bool has_ranges) {
    buffer_format(text, _("  %lu. %s: %s, error %.4f mm"), (unsigned long)number,
                  describe_title(text->arena, operation),
                  describe_moves(text->arena, (size_t)measured(operation, "moves")),
                  measured(operation, "max_error"));
    if (has_ranges)
        buffer_format(text, _(" (%.4f across the ranges)"),
                      measured(operation, "max_error_in_range"));
    buffer_format(text, _(", tolerance %g, %s\n"), operation->tolerance, proof_word(proof));
    if (proof.unproved)
        buffer_format(text, _("     only tested with those settings: %s\n"), _(proof.unproved));
    if (proof.is_open_ended)
        buffer_add(text, _("     a param with no range is proved for its written value only\n"));
    for (size_t i = 0; i < operation->remarks.count; i++)
        buffer_format(text, "     %s\n", operation->remarks.items[i]);
}

void describe_build(struct buffer *text, const char *name, const struct build *build) {
    const struct part *part = build->part;
    size_t samples = part->program->samples.count;
    buffer_format(text, _("%s: %lu blocks for %s"), name, (unsigned long)build->origins.count,
                  build->dialect->name);
    if (samples > 1)
        buffer_format(text, _(", checked with %lu settings of the parameters"),
                      (unsigned long)samples);
    buffer_add_character(text, '\n');
    for (size_t i = 0, listed = 0; i < part->operations.count; i++)
        if (!part->operations.items[i]->is_other_case)
            describe_operation(text, ++listed, part->operations.items[i],
                               operations_proof(part->operations.items, part->operations.count, i),
                               samples > 1);
    for (size_t i = 0; i < part->remarks.count; i++)
        buffer_format(text, "  %s\n", part->remarks.items[i]);
}

static void describe_ranges(struct buffer *text, const char *title, const struct extent *extent,
                            enum machine_kind kind) {
    const char *separator = title;
    for (size_t axis = 0; axis < AXIS_COUNT; axis++) {
        if (!(extent->known & AXIS_BIT(axis)) ||
            (axis >= AXIS_A && extent->low[axis] == 0 && extent->high[axis] == 0))
            continue;
        buffer_format(text, "%s%c%s ", separator, AXIS_LETTERS[axis],
                      kind == MACHINE_LATHE && axis == AXIS_X ? _(" (radius)") : "");
        number_append(text, extent->low[axis], 3, NUMBER_SHORT);
        buffer_add(text, "..");
        number_append(text, extent->high[axis], 3, NUMBER_SHORT);
        separator = ", ";
    }
    if (separator != title)
        buffer_add_character(text, '\n');
}

void describe_extent(struct buffer *text, const struct summary *summary, enum machine_kind kind) {
    describe_ranges(text, _("  extent: "), &summary->work, kind);
    describe_ranges(text, _("  extent of the cuts: "), &summary->cutting, kind);
    buffer_format(text, _("  path length: %.1f mm cutting, %.1f mm rapid\n"), summary->cut_length,
                  summary->rapid_length);
    for (size_t i = 0; i < summary->tool_count; i++)
        buffer_format(text, "%sT%ld", i ? ", " : _("  tools: "), summary->tools[i]);
    if (summary->tool_count)
        buffer_add_character(text, '\n');
}

void describe_size(struct buffer *text, size_t size, size_t count, const struct machine *machine) {
    if (size == 0)
        return;
    if (count > 1)
        buffer_format(text, _("  %lu programs, the largest of %lu bytes"), (unsigned long)count,
                      (unsigned long)size);
    else
        buffer_format(text, _("  size: %lu bytes"), (unsigned long)size);
    if (machine->habits.memory > 0)
        buffer_format(text, _(", of %.0f in the control's memory"), machine->habits.memory);
    buffer_add_character(text, '\n');
}
