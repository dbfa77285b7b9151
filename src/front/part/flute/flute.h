/* What the `flute` operation hands to its moves. */
#ifndef PARTC_FRONT_PART_FLUTE_FLUTE_H
#define PARTC_FRONT_PART_FLUTE_FLUTE_H

#include "front/part/builder.h"
#include "ir/flute.h"

/* Sends the moves of all flutes. */
void flute_emit(struct builder *builder, const struct flute_design *design, double clear,
                struct feed feed);

#endif
