/* The user's names that can be seen from a statement, with those of included files. */
#ifndef PARTC_LSP_NAMES_H
#define PARTC_LSP_NAMES_H

#include "lsp/phrase.h"
#include "lsp/site.h"

struct name {
    struct entry entry;
    const struct phrase *phrase; /* that gives it */
    bool is_local;               /* seen only in that phrase and its block */
};

typedef LIST(struct name) name_list;

/* The names that one phrase gives, in its order. */
name_list names_given(struct arena *arena, const struct phrase *phrase);
/* Those seen from the phrase's last token, the nearest first. */
name_list names_seen(struct context *context, const struct phrase *phrase);

#endif
