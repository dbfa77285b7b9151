/* Parses the spelling of a code, which may be a phrase of several words. */
#ifndef PARTC_CONTROL_DIALECT_PHRASES_H
#define PARTC_CONTROL_DIALECT_PHRASES_H

#include "control/dialect.h"

/* Completes a code whose meaning is set. `text` becomes its spelling. False after a diagnostic. */
bool code_parse(struct context *context, struct span span, struct code *code, char *text);
/* Checks the spellings of one meaning against the codes that hold so far. */
bool codes_check(struct context *context, struct span span, const struct dialect_variant *variant,
                 const struct code *codes, size_t count);

#endif
