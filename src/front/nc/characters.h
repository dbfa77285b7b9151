/* Classes of ASCII characters, whatever the locale, and small steps through a line of text. */
#ifndef PARTC_FRONT_NC_CHARACTERS_H
#define PARTC_FRONT_NC_CHARACTERS_H

#include <stdbool.h>
#include <stddef.h>

static inline bool is_digit(char character) {
    return (unsigned)(character - '0') <= 9;
}

static inline bool is_letter(char character) {
    return (unsigned)((character | ' ') - 'a') <= 'z' - 'a';
}

static inline bool is_name_part(char character) {
    return is_letter(character) || is_digit(character) || character == '_';
}

static inline char in_upper_case(char character) {
    return (char)(is_letter(character) ? character & ~' ' : character);
}

static inline const char *after_blanks(const char *text, const char *end) {
    while (text < end && (*text == ' ' || *text == '\t'))
        text++;
    return text;
}

static inline const char *after_digits(const char *text, const char *end) {
    while (text < end && is_digit(*text))
        text++;
    return text;
}

static inline const char *after_name(const char *text, const char *end) {
    while (text < end && is_name_part(*text))
        text++;
    return text;
}

/* The character at `text`, or NUL at the end. */
static inline char character_at(const char *text, const char *end) {
    return (char)(text < end ? *text : '\0');
}

/* The text after `word`, which is in upper case; NULL if the text does not start with it. */
static inline const char *after_word(const char *text, const char *end, const char *word) {
    for (; *word; word++, text++)
        if (text == end || in_upper_case(*text) != *word)
            return NULL;
    return text;
}

/* The ')' that closes the comment whose text starts here; NULL if there is none. Brackets inside
 * it count as nested if they pair up, as a post-processor that wrote them meant. */
static inline const char *comment_end(const char *text, const char *end) {
    const char *last = NULL;
    for (size_t depth = 1; text < end; text++) {
        depth += *text == '(';
        if (*text == ')') {
            last = text;
            if (--depth == 0)
                break;
        }
    }
    return last;
}

#endif
