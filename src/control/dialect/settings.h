/* The sentences of a dialect file, for its loader and for the language server. */
#ifndef PARTC_CONTROL_DIALECT_SETTINGS_H
#define PARTC_CONTROL_DIALECT_SETTINGS_H

#include "ir/settings.h"

/* What a sentence's rows fill, and so what their `offset` holds. */
enum dialect_target {
    DIALECT_COMMON,    /* a member of struct dialect */
    DIALECT_VARIANT,   /* a member of struct dialect_variant */
    DIALECT_SIGN,      /* a member of struct sign */
    DIALECT_CODES,     /* an enum meaning */
    DIALECT_TEMPLATES, /* an enum cycle_form */
    DIALECT_OPERATORS, /* an enum operator_kind */
    DIALECT_FUNCTIONS
};

/* The member's type follows from the row: bool for DIALECT_YES_NO, an enum for another choice, int
 * for a whole number, double, const char *, or struct number_range. */
#define DIALECT_YES_NO "no|yes"
/* Among the functions, in place of an operator. */
#define DIALECT_SQUARE OPERATOR_COUNT

struct dialect_sentence {
    const char *name;
    enum dialect_target target;
    const struct setting_row *rows;
    const char *help;
};

/* Ends with {0}. The first is `dialect`. */
extern const struct dialect_sentence dialect_sentences[];

struct dialect_variant;
/* If the member that was just set is a shorthand, sets all the facts that it stands for. */
void dialect_expand_shorthand(struct dialect_variant *variant, const void *member);

/* Settings that say how the others in a sentence apply. */
struct dialect_qualifiers {
    struct setting assumed, on, written, inherits;
};

/* The qualifiers that a sentence takes. */
const struct setting_row *dialect_qualifier_rows(const struct dialect_sentence *sentence);

#endif
