/* The values that a cycle's blocks give, in millimetres and per side. */
#ifndef PARTC_CONTROL_CYCLES_SLOTS_H
#define PARTC_CONTROL_CYCLES_SLOTS_H

#include "control/decoder/decoder.h"

struct slots {
    const struct template *template;
    bool is_whole;  /* the block was the template's last */
    uint64_t given; /* a bit for each slot */
    struct cycle cycle;
    const char *contour; /* the text of SLOT_CONTOUR */
};

_Static_assert(SLOT_COUNT <= 64, "each has a bit");

static inline bool slots_have(const struct slots *slots, enum slot slot) {
    return slots->given >> slot & 1;
}

/* Takes the words of the block in hand by the template that suits them best. `code` may be NULL.
 * False if there is no cycle to run: after a diagnostic, or the first of two blocks. */
bool decoder_slots(struct decoder *decoder, enum meaning meaning, const struct word *code,
                   struct slots *slots);

#endif
