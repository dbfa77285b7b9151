/* Encodings: telling which one a file has, and converting between it and UTF-8. */
#ifndef PARTC_BASE_ENCODING_H
#define PARTC_BASE_ENCODING_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"

#ifdef _WIN32
#include "base/windows_iconv.h"
#else
#include <iconv.h>
#endif

/* The length of the character at `text`, or 0 if it is not sound UTF-8. */
size_t utf8_read(const char *text, const char *end, uint32_t *character);
/* Whether the encoding has all characters of this UTF-8. NULL is ASCII. */
bool encoding_holds(const char *encoding, const char *text, size_t length);
/* The same, but Latin letters and signs count too, since they have spellings in ASCII. */
bool encoding_shows(const char *encoding, const char *text);
void utf8_append(struct buffer *text, uint32_t character);

/* All zeros is closed. */
struct converter {
    bool is_open, from_utf8;
    iconv_t handle;
};

/* False if the system does not know the encoding. */
bool converter_open(struct converter *converter, const char *encoding, bool from_utf8);
/* Appends to `out`, and returns how many bytes were used: all, unless more are to come and the
 * last character is incomplete. A character that the target lacks becomes '?'. A byte that the
 * origin does not allow becomes 0xFF, which is not UTF-8 either. */
size_t converter_run(struct converter *converter, const char *bytes, size_t count,
                     bool more_to_come, struct buffer *out);
void converter_close(struct converter *converter);

/* What a file's first bytes settle: a byte order mark, or UTF-16 without one. NULL otherwise. */
const char *encoding_from_start(const char *bytes, size_t count, size_t *mark_length);

enum encoding_candidate { ENCODING_WESTERN, ENCODING_CHINESE, ENCODING_CYRILLIC, ENCODING_COUNT };

/* Evidence gathered from the bytes beyond ASCII. Start with all zeros. */
struct encoding_evidence {
    size_t high_bytes, letters;
    size_t sound_utf8, odd_utf8, broken_utf8; /* characters; odd ones are sound but unlikely */
    size_t surprise[ENCODING_COUNT];          /* roughly in bits */
};

/* Takes whole lines. */
void encoding_weigh(struct encoding_evidence *evidence, const char *bytes, size_t count);
/* The likeliest encoding. `rival` is another that is nearly as likely, or NULL. */
const char *encoding_guess(const struct encoding_evidence *evidence, const char **rival);

#endif
