/* Walks back and outward from a phrase, and into included files, to gather names. */
#include "lsp/names.h"

#include <string.h>

#include "base/source.h"

static void give(struct arena *arena, name_list *names, const struct phrase *phrase, size_t index,
                 enum entry_kind kind, bool is_local) {
    struct token token = phrase_token(phrase, index);
    if (token.kind == TOKEN_NAME)
        LIST_APPEND(arena, names,
                    (struct name){{.name = token.text, .kind = kind, .definition = token.span},
                                  phrase,
                                  is_local});
}

name_list names_given(struct arena *arena, const struct phrase *phrase) {
    name_list names = {0};
    int head = phrase_token(phrase, 0).kind;
    if (head == TOKEN_PARAM) {
        give(arena, &names, phrase, 1, ENTRY_VARIABLE, false);
    } else if (head == TOKEN_LET) {
        for (size_t i = 1; i < phrase->tokens.count; i = phrase_next_clause(phrase, i))
            give(arena, &names, phrase, i, ENTRY_CONSTANT, false);
    } else if (head == TOKEN_DEF) {
        give(arena, &names, phrase, 1, phrase_defines_word(phrase) ? ENTRY_WORD : ENTRY_FUNCTION,
             false);
        for (size_t i = 3; i < phrase_find(phrase, ')'); i++)
            give(arena, &names, phrase, i, ENTRY_VARIABLE, true);
    } else if (head != TOKEN_IF && phrase_token(phrase, 2).kind == TOKEN_IN) {
        give(arena, &names, phrase, 1, ENTRY_VARIABLE, true);
    }
    return names;
}

struct search {
    struct context *context;
    name_list names;
    LIST(const char *) paths; /* of the included files so far */
};

/* Adds the phrase's names from last to first, but for the last `unfinished` of them. */
static void add_given(struct search *search, const struct phrase *phrase, bool with_locals,
                      size_t unfinished) {
    name_list given = names_given(search->context->arena, phrase);
    for (size_t i = given.count; i-- > 0;)
        if (i + unfinished < given.count && (with_locals || !given.items[i].is_local))
            LIST_APPEND(search->context->arena, &search->names, given.items[i]);
}

static const struct phrase *last_included(struct search *search, struct token name) {
    /* A file that includes itself as "./a.part" has a new path each time. */
    enum { MOST_FILES = 100 };
    struct context *context = search->context;
    const char *path = source_path_beside(context->arena, name.span.source->name, name.text);
    for (size_t i = 0; i < search->paths.count; i++)
        if (i + 1 == MOST_FILES || strcmp(search->paths.items[i], path) == 0)
            return NULL;
    LIST_APPEND(context->arena, &search->paths, path);
    return phrases_read(context, view_open(context, path)->source)->last_inner;
}

static void add_backward(struct search *search, const struct phrase *phrase) {
    for (; phrase; phrase = phrase->previous) {
        struct token second = phrase_token(phrase, 1);
        if (phrase_token(phrase, 0).kind == TOKEN_INCLUDE && second.kind == TOKEN_STRING)
            add_backward(search, last_included(search, second));
        add_given(search, phrase, false, 0);
    }
}

name_list names_seen(struct context *context, const struct phrase *phrase) {
    struct search search = {.context = context};
    int head = phrase_token(phrase, 0).kind;
    /* A name is not seen from its own value or range. */
    bool in_first_clause = phrase_next_clause(phrase, 1) == phrase->tokens.count;
    bool is_giving_name =
        head == TOKEN_LET || head == TOKEN_FOR || (head != TOKEN_DEF && in_first_clause);
    add_given(&search, phrase, true, is_giving_name ? 1 : 0);
    for (; phrase->outer; phrase = phrase->outer) {
        add_backward(&search, phrase->previous);
        add_given(&search, phrase->outer, true, 0);
    }
    return search.names;
}
