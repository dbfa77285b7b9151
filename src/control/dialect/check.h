/* Holds a loaded dialect's settings against what can be written. */
#ifndef PARTC_CONTROL_DIALECT_CHECK_H
#define PARTC_CONTROL_DIALECT_CHECK_H

#include "control/dialect.h"
#include "syntax/tree.h"

/* `file` is the first sentence of the dialect's file, where errors are shown. */
bool dialect_check(struct context *context, const struct dialect *dialect,
                   const struct sentence *file);

#endif
