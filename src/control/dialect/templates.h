/* Keeps a dialect's templates while its file is loaded. */
#ifndef PARTC_CONTROL_DIALECT_TEMPLATES_H
#define PARTC_CONTROL_DIALECT_TEMPLATES_H

#include "control/dialect.h"
#include "ir/settings.h"

/* The offset of each is an enum cycle_form. */
extern const struct setting_row template_rows[];

/* `settings` has one entry for each row. One that is `written`, or empty, replaces those of its
 * form; any other is added to them. False after a diagnostic. */
bool templates_set(struct context *context, struct dialect_variant *variant,
                   const struct setting *settings, bool written);
/* Drops those that go with another form of roughing or threading than `before` had. */
void templates_follow_forms(struct dialect_variant *variant, const struct dialect_cycles *before);
/* Whether it has the code of a cycle, and no template for it. */
bool templates_are_lacking(const struct dialect_variant *variant);
/* Takes those from a control that has the same forms of roughing and threading. */
void templates_borrow(struct arena *arena, struct dialect_variant *variant,
                      const struct dialect_variant *lender);

#endif
