/* The outline of a part: its names, its statements at the top, and the blocks within them. */
#include "lsp/names.h"

static void add_block(struct arena *arena, const struct phrase *outer, heading_list *headings);

static void add_phrase(struct arena *arena, const struct phrase *phrase, heading_list *headings) {
    struct token head = phrase_token(phrase, 0);
    struct heading heading = {.kind = head.kind == TOKEN_NAME ? ENTRY_WORD : ENTRY_KEYWORD,
                              .detail = phrase->comment,
                              .span = head.span,
                              .last_line = phrase->last_line};
    add_block(arena, phrase, &heading.inner);
    if (head.kind == TOKEN_PARAM || head.kind == TOKEN_LET || head.kind == TOKEN_DEF) {
        name_list names = names_given(arena, phrase);
        for (size_t i = 0; i < names.count && !names.items[i].is_local; i++) {
            const struct entry *entry = &names.items[i].entry;
            heading.name = entry->name;
            heading.kind = head.kind == TOKEN_DEF ? ENTRY_FUNCTION : entry->kind;
            heading.span = entry->definition;
            LIST_APPEND(arena, headings, heading);
        }
    } else if (head.spelling && (phrase->first_inner || !phrase->outer->outer)) {
        heading.name = arena_copy_text(arena, head.spelling, head.span.length);
        heading.detail = view_excerpt(arena, head.spelling + head.span.length);
        LIST_APPEND(arena, headings, heading);
    }
}

static void add_block(struct arena *arena, const struct phrase *outer, heading_list *headings) {
    for (const struct phrase *phrase = outer->first_inner; phrase; phrase = phrase->next)
        add_phrase(arena, phrase, headings);
}

heading_list part_outline(struct context *context, const struct view *view) {
    heading_list headings = {0};
    add_block(context->arena, phrases_read(context, view->source), &headings);
    return headings;
}
