/* The built-in words of parts, machine files and dialect files, from the compiler's tables. */
#ifndef PARTC_LSP_VOCABULARY_H
#define PARTC_LSP_VOCABULARY_H

#include "ir/settings.h"
#include "lsp/phrase.h"
#include "lsp/site.h"

/* A word that starts a statement. */
struct verb {
    const char *name, *help;
    const struct setting_row *rows[2]; /* either may be NULL */
    bool binds_name;                   /* its first clause gives a name, and is no setting */
    bool is_reserved;
    const void *body; /* the words of its block; only vocabulary.c looks at them */
};

typedef LIST(struct verb) verb_list;

/* Those that may start the phrase. In a `def` that is all, and a name may come more than once. */
verb_list verbs_for(struct arena *arena, enum language language, const struct phrase *phrase);

struct entry verb_entry(struct arena *arena, const struct verb *verb);
struct entry setting_entry(struct arena *arena, const struct setting_row *row);
/* The fixed words that a setting takes. False if it takes numbers. */
bool offer_choices(struct site *site, const struct setting_row *row);
void offer_functions(struct site *site);
void offer_units(struct site *site);
/* The reserved words that may follow a value. */
void offer_joiners(struct site *site);

#endif
