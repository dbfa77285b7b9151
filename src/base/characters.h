/* Classes of ASCII characters, whatever the locale, and small steps through a line of text. */
#ifndef PARTC_BASE_CHARACTERS_H
#define PARTC_BASE_CHARACTERS_H

#include <stdbool.h>
#include <string.h>

static inline bool is_blank(char character) {
    return character == ' ' || character == '\t';
}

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

static inline char in_lower_case(char character) {
    return (char)(is_letter(character) ? character | ' ' : character);
}

static inline const char *after_blanks(const char *text, const char *end) {
    while (text < end && is_blank(*text))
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

/* The next line feed, or `end` if there is none. */
static inline const char *end_of_line(const char *text, const char *end) {
    const char *found = memchr(text, '\n', (size_t)(end - text));
    return found ? found : end;
}

#endif
