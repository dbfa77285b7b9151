/* Keeps a dialect's lists of codes and operators while its file is loaded. */
#ifndef PARTC_CONTROL_DIALECT_SPELLINGS_H
#define PARTC_CONTROL_DIALECT_SPELLINGS_H

#include "control/dialect.h"
#include "ir/settings.h"

/* `settings` has one entry for each of `rows`; each that is given lists spellings, separated by
 * spaces. If they are `written`, they replace the meaning's earlier ones and the first is the one
 * to write. A spelling loses what it meant in earlier sentences. */
bool spellings_set_codes(struct context *context, struct dialect_variant *variant,
                         const struct setting_row *rows, const struct setting *settings,
                         bool written);
void spellings_set_operators(struct arena *arena, struct dialect *dialect,
                             const struct setting_row *rows, const struct setting *settings,
                             struct operator_spelling model);
/* Fills the variant's tables for quick look-up. */
void spellings_index(struct dialect_variant *variant);

#endif
