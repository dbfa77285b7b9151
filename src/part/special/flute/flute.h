/* What the `flute` operation hands to its moves. */
#ifndef PARTC_PART_SPECIAL_FLUTE_FLUTE_H
#define PARTC_PART_SPECIAL_FLUTE_FLUTE_H

#include "ir/flute.h"
#include "part/builder.h"

/* Sends the moves of all flutes. */
void flute_emit(struct builder *builder, const struct flute_design *design, double clear,
                struct feed feed);

#endif
