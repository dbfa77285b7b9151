/* Where an alarm takes several blocks, tests that raise the same one jump to a single copy of it,
 * behind the end of the main program. */
#include "back/lower/stages.h"

static bool is_test(const instruction_list *list, size_t at, size_t end) {
    const struct instruction *items = &list->items[at];
    return at + 2 < end && items[0].kind == INSTRUCTION_IF && items[1].kind == INSTRUCTION_ALARM &&
           items[1].origin == ORIGIN_ADDED && items[2].kind == INSTRUCTION_END_IF;
}

/* So far only the test of a restart is written more than once, and always with the same text. */
void share_alarms(struct listing *listing) {
    const instruction_list old = listing->instructions;
    const struct dialect *dialect = listing->dialect;
    const struct instruction *alarm = NULL;
    size_t end = 0;
    size_t count = 0;
    while (end < old.count && old.items[end].kind != INSTRUCTION_ROUTINE)
        end++;
    for (size_t i = 0; i < end; i++)
        count += is_test(&old, i, end);
    if (count < 2 || dialect->flow.jumps == JUMP_NONE || dialect->variables.alarm)
        return;
    struct arena *arena = listing->context->arena;
    size_t label = listing_add_label(listing, "STALE");
    listing->instructions = (instruction_list){0};
    for (size_t i = 0; i < end; i++) {
        struct instruction instruction = old.items[i];
        if (is_test(&old, i, end)) {
            alarm = &old.items[i + 1];
            instruction.kind = INSTRUCTION_JUMP;
            instruction.label = label;
            i += 2;
        }
        LIST_APPEND(arena, &listing->instructions, instruction);
    }
    if (alarm) {
        LIST_APPEND(arena, &listing->instructions,
                    (struct instruction){.kind = INSTRUCTION_LABEL, .label = label});
        LIST_APPEND(arena, &listing->instructions, *alarm);
    }
    for (size_t i = end; i < old.count; i++)
        LIST_APPEND(arena, &listing->instructions, old.items[i]);
}
