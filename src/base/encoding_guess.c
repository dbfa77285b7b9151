/* Tells a file's encoding from its bytes. UTF-8 shows itself by its structure. Among the code
 * pages, each has a small model of its languages, and the one least surprised by the text wins. */
#include <string.h>

#include "base/characters.h"
#include "base/encoding.h"

/* Surprise counts bits: a byte that comes once in 2^n costs n. The small numbers that the models
 * below return are such costs. */
enum { IMPOSSIBLE = 40, CLEAR_MARGIN = 2, COMMON_CHINESE = 12 };
/* UTF-8 with a few damaged bytes is still UTF-8. */
enum { SOUND_PER_BROKEN = 4 };

static bool is_printable(unsigned char byte) {
    return byte >= ' ' && byte < 0x7F;
}

/* In UTF-16, plain characters in a row have a zero in every other byte. */
static const char *unmarked_utf16(const unsigned char *bytes, size_t count) {
    size_t little = 0, big = 0, used = 0;
    for (size_t i = 0; i + 3 < count; i += 2) {
        const unsigned char *at = bytes + i;
        used += at[0] || at[1];
        little += is_printable(at[0]) && !at[1] && is_printable(at[2]) && !at[3];
        big += !at[0] && is_printable(at[1]) && !at[2] && is_printable(at[3]);
    }
    if (8 * (little > big ? little : big) <= used)
        return NULL;
    return little >= big ? "UTF-16LE" : "UTF-16BE";
}

const char *encoding_from_start(const char *bytes, size_t count, size_t *mark_length) {
    static const struct {
        const char *mark;
        size_t length;
        const char *encoding;
    } marks[] = {{"\xEF\xBB\xBF", 3, "UTF-8"},    {"\xFF\xFE\0\0", 4, "UTF-32LE"},
                 {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
                 {"\xFE\xFF", 2, "UTF-16BE"},     {"\x84\x31\x95\x33", 4, "GB18030"}};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        *mark_length = marks[i].length;
        if (count >= marks[i].length && memcmp(bytes, marks[i].mark, marks[i].length) == 0)
            return marks[i].encoding;
    }
    *mark_length = 0;
    return unmarked_utf16((const unsigned char *)bytes, count);
}

static bool is_among(unsigned char byte, const char *set) {
    return byte && strchr(set, byte);
}

static bool is_latin(unsigned char byte) {
    return is_letter((char)byte);
}

/* Quotes, dashes, the fixed space, degree, plus-minus and micro: the same in both Windows pages. */
static bool is_shared_sign(unsigned char byte) {
    return is_among(byte, "\x85\x91\x92\x93\x94\x96\x97\xA0\xA7\xA9\xAB\xAE\xB0\xB1\xB5\xBB");
}

static size_t western_surprise(unsigned char before, unsigned char byte, unsigned char after) {
    if (byte < 0xC0)
        return is_shared_sign(byte) ? 6 : is_among(byte, "\x80\xB2\xB3\xBA\xBC\xBD\xBE") ? 9 : 14;
    bool is_common = is_among(byte, "\xC4\xC9\xD6\xD7\xD8\xDC\xDF\xE0\xE1\xE3\xE4\xE5\xE7\xE8\xE9"
                                    "\xED\xF1\xF3\xF6\xF8\xFC");
    bool stands_alone = !is_latin(before) && !is_latin(after) && !is_among(byte, "\xD7\xD8\xF8");
    return (is_common ? 5U : 8U) + (before >= 0xC0 ? 4 : 0) + (stands_alone ? 3 : 0);
}

static size_t cyrillic_surprise(unsigned char before, unsigned char byte, unsigned char after) {
    /* By the frequency of each Russian letter, from А to Я. */
    static const char letter_bits[] = "46465476474554344445867889965875";
    if (byte < 0xC0)
        return is_shared_sign(byte) ? 6 : is_among(byte, "\xB3\xB8\xB9") ? 8 : 14;
    size_t bits = (size_t)(letter_bits[byte & 0x1F] - '0');
    bool is_capital = byte < 0xE0;
    if (is_latin(before) || is_latin(after))
        bits += 8;
    if (before >= 0xE0 && is_capital)
        bits += 8;
    if (before >= 0xC0 && before < 0xE0 && is_capital && after >= 0xE0)
        bits += 6;
    return bits + (before < 0xC0 ? 1U + is_capital : 0);
}

/* GB2312 puts signs in rows A1 to A9, common characters in B0 to D7, and rare ones after them. */
static size_t chinese_surprise(unsigned char lead, unsigned char trail) {
    if (lead == 0x80 || lead == 0xFF || trail < 0x40 || trail == 0x7F || trail == 0xFF)
        return IMPOSSIBLE;
    if (lead < 0xA1 || trail < 0xA1)
        return 24;
    if (lead == 0xA1 || lead == 0xA3)
        return 9;
    return lead == 0xA6 || (lead >= 0xB0 && lead <= 0xD7) ? 11 : 18;
}

static void weigh_chinese(struct encoding_evidence *evidence, const unsigned char *bytes,
                          size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (bytes[i] < 0x80)
            continue;
        size_t bits = chinese_surprise(bytes[i], i + 1 < count ? bytes[i + 1] : 0);
        bool inside_word =
            i > 0 && is_latin(bytes[i - 1]) && i + 2 < count && is_latin(bytes[i + 2]);
        evidence->surprise[ENCODING_CHINESE] += bits + (inside_word ? 4 : 0);
        i += bits != IMPOSSIBLE;
    }
}

/* A word or two of GBK can be sound UTF-8 by chance, and then reads as stray marks and letters. */
static bool is_odd(uint32_t character) {
    return (character >= 0x80 && character < 0xA0) || (character >= 0x180 && character < 0x386) ||
           (character >= 0x460 && character < 0x800);
}

static void weigh_utf8(struct encoding_evidence *evidence, const char *bytes, const char *end) {
    while (bytes < end) {
        uint32_t character;
        size_t length = utf8_read(bytes, end, &character);
        evidence->broken_utf8 += length == 0;
        evidence->sound_utf8 += length > 1;
        evidence->odd_utf8 += length > 1 && is_odd(character);
        bytes += length ? length : 1;
    }
}

void encoding_weigh(struct encoding_evidence *evidence, const char *bytes, size_t count) {
    const unsigned char *text = (const unsigned char *)bytes;
    size_t found_before = evidence->high_bytes;
    for (size_t i = 0; i < count; i++) {
        if (text[i] < 0x80)
            continue;
        unsigned char before = i > 0 ? text[i - 1] : 0;
        unsigned char after = i + 1 < count ? text[i + 1] : 0;
        evidence->high_bytes++;
        evidence->letters += !is_shared_sign(text[i]);
        evidence->surprise[ENCODING_WESTERN] += western_surprise(before, text[i], after);
        evidence->surprise[ENCODING_CYRILLIC] += cyrillic_surprise(before, text[i], after);
    }
    if (evidence->high_bytes == found_before)
        return;
    weigh_chinese(evidence, text, count);
    weigh_utf8(evidence, bytes, bytes + count);
}

const char *encoding_guess(const struct encoding_evidence *evidence, const char **rival) {
    static const char *const names[ENCODING_COUNT] = {"Windows-1252", "GBK", "Windows-1251"};
    const size_t *surprise = evidence->surprise;
    *rival = NULL;
    bool is_chance = evidence->sound_utf8 > 0 && evidence->odd_utf8 == evidence->sound_utf8 &&
                     surprise[ENCODING_CHINESE] <= COMMON_CHINESE * evidence->sound_utf8;
    if (evidence->sound_utf8 >= SOUND_PER_BROKEN * evidence->broken_utf8 && !is_chance)
        return "UTF-8";
    size_t best = 0;
    for (size_t i = 1; i < ENCODING_COUNT; i++)
        best = surprise[i] < surprise[best] ? i : best;
    for (size_t i = 0; i < ENCODING_COUNT; i++)
        if (i != best && evidence->letters > 0 && surprise[i] < surprise[best] + CLEAR_MARGIN)
            *rival = names[i];
    return names[best];
}
