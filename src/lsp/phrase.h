/* The statements of a part as bare tokens. The compiler's tree leaves out a statement with a fault,
 * but the one that is being typed nearly always has one. */
#ifndef PARTC_LSP_PHRASE_H
#define PARTC_LSP_PHRASE_H

#include "part_parser.h"

struct phrase {
    LIST(struct token) tokens; /* without its block; an `else` starts a phrase of its own */
    uint32_t last_line;
    const char *comment;
    struct phrase *outer, *previous, *next;
    struct phrase *first_inner, *last_inner;
};

/* A phrase with no tokens, whose block is the file. Faults are not reported. */
struct phrase *phrases_read(struct context *context, const struct source *source);

/* A kind of TOKEN_END beyond the last. */
struct token phrase_token(const struct phrase *phrase, size_t index);
/* The index after the comma that ends the clause; the count of tokens for the last clause. */
size_t phrase_next_clause(const struct phrase *phrase, size_t index);
/* The index of a token of that kind; 0 if there is none. */
size_t phrase_find(const struct phrase *phrase, int kind);
/* Of a `def`: whether it stands for statements, and not for a value. */
bool phrase_defines_word(const struct phrase *phrase);

#endif
