/* What a part has said of its stock, for the operations that start from it. */
#ifndef PARTC_PART_SETUP_H
#define PARTC_PART_SETUP_H

#include "ir/setup.h"
#include "part/builder.h"

/* NULL if it has said nothing. */
const struct setup_item *setup_stock(const struct builder *builder);

#endif
