/* The names and units of a cycle's values. */
#include "ir/cycle.h"

#define SLOT_ROW(enumerator, name, unit) {#name, UNIT_##unit},
const struct slot_row slot_table[SLOT_COUNT] = {SLOTS(SLOT_ROW)};
