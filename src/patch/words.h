/* A line of G-code as bytes: where its words stand, and the line again with some of them changed.
 * It knows no meanings; the reader has judged the line already. */
#ifndef PARTC_PATCH_WORDS_H
#define PARTC_PATCH_WORDS_H

#include "control/block.h"
#include "control/family.h"
#include "patch/text.h"

enum { MOST_LINE_WORDS = 72 };

struct text_word {
    const char *start, *end;       /* NULL for a word that is added */
    const char *value, *value_end; /* within AC() or IC() */
    char letter;                   /* in upper case; 0 if it has a name */
    uint8_t name_length;
    uint8_t distance; /* enum word_distance */
    bool is_number, has_equals, is_removed;
    double number;
    /* In the line's `changes`: the new value, or all of a word that is added. */
    uint32_t change, change_length;
};

struct text_line {
    struct raw_text text;
    struct raw_text skip_mark; /* empty if it has none */
    const char *first;         /* where the first word starts, or would */
    struct text_word words[MOST_LINE_WORDS];
    size_t count;
    bool has_comment, is_changed;
    bool is_spaced, is_packed, is_lower_case; /* a line of one word is neither spaced nor packed */
    struct buffer changes;
};

/* `line->changes.arena` must be set. False if the line has too many words. */
bool line_read(struct text_line *line, const struct family_facts *family, struct raw_text text);
/* Starts a line that is to follow `model`, with its skip mark and its style. */
void line_begin_like(struct text_line *line, const struct text_line *model);

/* These give NULL if there is no such word, or it has been removed. `address` may be NULL. */
struct text_word *line_find(struct text_line *line, char letter);
struct text_word *line_find_address(struct text_line *line, const char *address);

/* `word` may be NULL. */
void line_remove(struct text_line *line, struct text_word *word);
void line_set_value(struct text_line *line, struct text_word *word, const char *value,
                    size_t length);
/* Adds a word where its letter usually stands. Pointers to words are stale afterwards. */
void line_add(struct text_line *line, char letter, const char *word, size_t length);
/* Whether a word other than the block's number, or a comment, is left. */
bool line_says_anything(const struct text_line *line);
void line_write(const struct text_line *line, struct buffer *out);

#endif
