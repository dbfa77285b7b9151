/* What stays certain of a modal state where paths meet, or a variable changes. */
#include "control/modal.h"

#include <string.h>

#include "ir/expr/algebra.h"

_Static_assert(MODE_COUNT <= 32 && MEMORY_COUNT <= 64, "each has a bit");

bool modal_merge(struct modal *modal, const struct modal *other) {
    uint32_t modes = other->unsettled_modes;
    uint64_t memories = other->unsettled_memories | (modal->remembered ^ other->remembered);
    unsigned known = modal->position.given & other->position.given;
    for (enum mode mode = 0; mode < MODE_COUNT; mode++)
        if (modal->mode[mode] != other->mode[mode])
            modes |= 1U << mode;
    for (enum memory memory = 0; memory < MEMORY_COUNT; memory++)
        if (modal->remembered & MEMORY_BIT(memory) &&
            !expr_same(modal->memory[memory], other->memory[memory]))
            memories |= MEMORY_BIT(memory);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (!expr_same(modal->position.value[axis], other->position.value[axis]))
            known &= ~AXIS_BIT(axis);
    bool loses_name =
        modal->contour_name &&
        (!other->contour_name || strcmp(modal->contour_name, other->contour_name) != 0);
    if (loses_name)
        modal->contour_name = NULL;
    bool changed = loses_name || modes & ~modal->unsettled_modes ||
                   memories & ~modal->unsettled_memories || known != modal->position.given;
    modal->unsettled_modes |= modes;
    modal->unsettled_memories |= memories;
    modal->position.given = known;
    return changed;
}

static bool depends_on(expr value, const struct variable *variable) {
    return value.node && (!variable || expr_uses(value, variable));
}

void modal_forget(struct modal *modal, const struct variable *variable) {
    for (enum memory memory = 0; memory < MEMORY_COUNT; memory++)
        if (modal->remembered & MEMORY_BIT(memory) && depends_on(modal->memory[memory], variable))
            modal->unsettled_memories |= MEMORY_BIT(memory);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (depends_on(modal->position.value[axis], variable))
            modal->position.given &= ~AXIS_BIT(axis);
}
