/* Groups a part's tokens into phrases by line ends and braces alone. */
#include "lsp/phrase.h"

static struct phrase *add_phrase(struct arena *arena, struct phrase *outer) {
    struct phrase *phrase = NEW(arena, struct phrase);
    phrase->outer = outer;
    phrase->previous = outer->last_inner;
    *(outer->last_inner ? &outer->last_inner->next : &outer->first_inner) = phrase;
    return outer->last_inner = phrase;
}

struct phrase *phrases_read(struct context *context, const struct source *source) {
    struct context quiet = context_aside(context);
    struct parser parser = {.context = &quiet, .source = source, .current.kind = TOKEN_LINE_END};
    scanner_open(&parser);
    struct phrase *file = NEW(context->arena, struct phrase);
    struct phrase *outer = file, *phrase = NULL;
    for (struct token token; (token = tokens_next(&parser)).kind != TOKEN_END;) {
        if (token.kind == TOKEN_LINE_END) {
            if (phrase)
                phrase->comment = token.text;
            phrase = NULL;
        } else if (token.kind == '}') {
            outer->last_line = token.span.line;
            outer = outer->outer ? outer->outer : file;
        } else {
            phrase = phrase ? phrase : add_phrase(context->arena, outer);
            phrase->last_line = token.span.line;
            if (token.kind == '{') {
                outer = phrase;
                phrase = NULL;
            } else {
                LIST_APPEND(context->arena, &phrase->tokens, token);
            }
        }
    }
    return file;
}

struct token phrase_token(const struct phrase *phrase, size_t index) {
    return index < phrase->tokens.count ? phrase->tokens.items[index]
                                        : (struct token){.kind = TOKEN_END};
}

size_t phrase_next_clause(const struct phrase *phrase, size_t index) {
    for (long depth = 0; index < phrase->tokens.count; index++) {
        int kind = phrase->tokens.items[index].kind;
        depth += (kind == '(') - (kind == ')');
        if (kind == ',' && depth <= 0)
            return index + 1;
    }
    return phrase->tokens.count;
}

size_t phrase_find(const struct phrase *phrase, int kind) {
    for (size_t i = 1; i < phrase->tokens.count; i++)
        if (phrase->tokens.items[i].kind == kind)
            return i;
    return 0;
}

bool phrase_defines_word(const struct phrase *phrase) {
    return phrase_token(phrase, 0).kind == TOKEN_DEF && !phrase_find(phrase, '=');
}
