/* Gathers a site's entries, and finds the one that stands there. */
#include "lsp/site.h"

#include <string.h>

#include "base/spelling.h"

/* More than anyone reads. The word at the site is kept beyond it. */
enum { MOST_ENTRIES = 2000 };

static bool is_spelled(const struct entry *entry, const char *spelling) {
    return entry->definition.source ? strcmp(entry->name, spelling) == 0
                                    : same_word(entry->name, spelling);
}

void site_offer(struct site *site, struct entry entry) {
    if (site->entries.count >= MOST_ENTRIES && !is_spelled(&entry, site->spelling))
        return;
    for (size_t i = 0; i < site->entries.count; i++)
        if (strcmp(site->entries.items[i].name, entry.name) == 0)
            return;
    LIST_APPEND(site->context->arena, &site->entries, entry);
}

const struct entry *site_meaning(const struct site *site) {
    for (size_t i = 0; i < site->entries.count; i++)
        if (is_spelled(&site->entries.items[i], site->spelling))
            return &site->entries.items[i];
    return NULL;
}
