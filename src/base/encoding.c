/* Reads UTF-8, and converts through iconv without stopping at a bad byte. */
#include "base/encoding.h"

#include <errno.h>
#include <string.h>

#include "base/spelling.h"

size_t utf8_read(const char *text, const char *end, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000}; /* that needs each length */
    unsigned char lead = (unsigned char)*text;
    size_t length = lead < 0x80 ? 1 : lead < 0xC0 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    *character = length > 1 ? lead & (0xFFU >> length) : lead;
    if ((size_t)(end - text) < length)
        return 0;
    for (size_t i = 1; i < length; i++) {
        if (((unsigned char)text[i] & 0xC0) != 0x80)
            return 0;
        *character = *character << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    bool is_surrogate = *character >= 0xD800 && *character <= 0xDFFF;
    return *character < least[length] || *character > 0x10FFFF || is_surrogate ? 0 : length;
}

/* Names that people use and iconv may not know, or takes too narrowly. */
static const char *system_name(const char *encoding) {
    static const char *const aliases[][2] = {
        {"utf8", "UTF-8"},      {"utf-8-sig", "UTF-8"}, {"utf16", "UTF-16LE"},
        {"utf-16", "UTF-16LE"}, {"gb2312", "GBK"},      {"936", "GBK"},
        {"1251", "CP1251"},     {"win1251", "CP1251"},  {"win1252", "CP1252"},
        {"1252", "CP1252"},     {"latin-1", "LATIN1"}};
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (same_word(encoding, aliases[i][0]))
            return aliases[i][1];
    return encoding;
}

bool converter_open(struct converter *converter, const char *encoding, bool from_utf8) {
    encoding = system_name(encoding);
    converter->from_utf8 = from_utf8;
    converter->handle = from_utf8 ? iconv_open(encoding, "UTF-8") : iconv_open("UTF-8", encoding);
    converter->is_open = (intptr_t)converter->handle != -1;
    return converter->is_open;
}

/* Converts up to the first fault, and returns its errno; 0 if there is none. */
static int convert(iconv_t handle, const char **bytes, size_t *count, struct buffer *out) {
    int fault = E2BIG;
    while (fault == E2BIG) {
        size_t room = 4 * *count + 16;
        char *next = buffer_room(out, room);
        fault = iconv(handle, (char **)bytes, count, &next, &room) == (size_t)-1 ? errno : 0;
        buffer_set_length(out, (size_t)(next - out->text));
    }
    return fault;
}

size_t converter_run(struct converter *converter, const char *bytes, size_t count,
                     bool more_to_come, struct buffer *out) {
    size_t left = count;
    while (left > 0) {
        int fault = convert(converter->handle, &bytes, &left, out);
        if (!fault || (fault == EINVAL && more_to_come))
            break;
        uint32_t character;
        size_t skipped = converter->from_utf8 ? utf8_read(bytes, bytes + left, &character) : 0;
        bytes += skipped ? skipped : 1;
        left -= skipped ? skipped : 1;
        if (converter->from_utf8)
            convert(converter->handle, &(const char *){"?"}, &(size_t){1}, out);
        else
            buffer_add_character(out, '\xFF');
    }
    return count - left;
}

void converter_close(struct converter *converter) {
    if (converter->is_open)
        iconv_close(converter->handle);
    converter->is_open = false;
}

void utf8_append(struct buffer *text, uint32_t character) {
    static const unsigned leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    buffer_add_character(text, (char)(leads[more] | character >> (6 * more)));
    while (more-- > 0)
        buffer_add_character(text, (char)(0x80 | (character >> (6 * more) & 0x3F)));
}

bool encoding_holds(const char *encoding, const char *text, size_t length) {
    size_t plain = 0;
    while (plain < length && (unsigned char)text[plain] < 0x80)
        plain++;
    struct converter converter = {0};
    if (plain == length || (encoding && same_word(encoding, "UTF-8")))
        return true;
    if (!encoding || !converter_open(&converter, encoding, true))
        return false;
    bool holds = true;
    for (const char *end = text + length; holds && text < end;) {
        char bytes[16], *out = bytes;
        size_t size = utf8_read(text, end, &(uint32_t){0}), room = sizeof bytes;
        holds = size > 0 && iconv(converter.handle, (void *)&text, &size, &out, &room) == 0;
    }
    converter_close(&converter);
    return holds;
}

bool encoding_shows(const char *encoding, const char *text) {
    enum { FIRST_GREEK = 0x370, FIRST_SIGN = 0x2000, PAST_SIGNS = 0x2400 };
    const char *end = text + strlen(text);
    uint32_t character = 0;
    for (size_t size; text < end && (size = utf8_read(text, end, &character)); text += size)
        if (character >= FIRST_GREEK && (character < FIRST_SIGN || character >= PAST_SIGNS) &&
            !encoding_holds(encoding, text, size))
            return false;
    return true;
}
