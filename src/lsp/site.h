/* What a language knows about a place in a file. Completion lists what may stand there; hover and
 * go-to-definition pick what does. */
#ifndef PARTC_LSP_SITE_H
#define PARTC_LSP_SITE_H

#include "lsp/server.h"
#include "lsp/view.h"

enum entry_kind {
    ENTRY_KEYWORD,
    ENTRY_WORD,
    ENTRY_SETTING,
    ENTRY_CHOICE,
    ENTRY_UNIT,
    ENTRY_FUNCTION,
    ENTRY_VARIABLE,
    ENTRY_CONSTANT
};

struct entry {
    const char *name;
    enum entry_kind kind;
    const char *detail, *help; /* translated; either may be NULL */
    struct span definition;    /* of a name that the user gave, which is case-sensitive */
};

struct site {
    struct context *context;
    const struct view *view;
    struct span word;     /* at first the cursor, then the word around it, which may be empty */
    const char *spelling; /* of the word, as an entry would spell it */
    LIST(struct entry) entries;
    struct span target; /* where the place leads, if not to the definition of its word */
};

/* Of two entries with one name, the first stays. */
void site_offer(struct site *site, struct entry entry);
/* The entry that stands at the site; NULL if there is none. */
const struct entry *site_meaning(const struct site *site);

/* A row of the outline. */
struct heading;
typedef LIST(struct heading) heading_list;

struct heading {
    const char *name, *detail;
    enum entry_kind kind;
    struct span span;
    uint32_t last_line;
    heading_list inner;
};

/* Of parts, machine files and dialect files. */
void part_site(struct site *site, enum language language);
heading_list part_outline(struct context *context, const struct view *view);

/* Of G-code. */
void program_site(struct site *site, const struct input_options *options);
heading_list program_outline(struct context *context, const struct view *view,
                             const struct input_options *options);

#endif
