/* One character at a time, by way of UTF-16, so that a fault is found at its exact byte. */
#include "base/windows_iconv.h"

#ifdef _WIN32
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#include "base/arena.h"
#include "base/spelling.h"

enum { UTF16_LE = 1200, UTF16_BE = 1201, GB18030 = 54936, LONGEST_CHARACTER = 4 };

/* 0 if there is none of that name. */
static UINT code_page(const char *name) {
    static const struct {
        const char *name;
        UINT page;
    } names[] = {{"UTF-8", CP_UTF8}, {"UTF-16LE", UTF16_LE}, {"UTF-16BE", UTF16_BE},
                 {"GBK", 936},       {"GB18030", GB18030},   {"BIG5", 950},
                 {"SHIFT_JIS", 932}, {"EUC-KR", 949},        {"KOI8-R", 20866},
                 {"LATIN1", 28591},  {"ASCII", 20127}},
      prefixes[] = {{"CP", 0}, {"WINDOWS-", 0}, {"IBM", 0}, {"ISO-8859-", 28590}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (same_word(name, names[i].name))
            return names[i].page;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        size_t length = strlen(prefixes[i].name);
        if (_strnicmp(name, prefixes[i].name, length) != 0)
            continue;
        UINT page = prefixes[i].page + (UINT)strtoul(name + length, NULL, 10);
        return page <= 0xFFFF && IsValidCodePage(page) ? page : 0;
    }
    return 0;
}

windows_iconv_t windows_iconv_open(const char *to, const char *from) {
    UINT target = code_page(to), origin = code_page(from);
    return target && origin ? (windows_iconv_t)(target << 16 | origin) : -1;
}

static int swap_units(UINT page, const void *from, void *to, int bytes) {
    for (int i = 0; i < bytes; i++)
        ((char *)to)[i] = ((const char *)from)[i ^ (page == UTF16_BE)];
    return bytes;
}

/* The count of units, if the bytes are exactly one character; else 0. */
static int decode(UINT page, const char *bytes, int count, WCHAR units[2]) {
    if (page != UTF16_LE && page != UTF16_BE)
        return MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, bytes, count, units, 2);
    if (count % 2)
        return 0;
    swap_units(page, bytes, units, count);
    bool is_half = IS_HIGH_SURROGATE(units[0]) || IS_LOW_SURROGATE(units[0]);
    return count == 2 ? !is_half : 2 * IS_SURROGATE_PAIR(units[0], units[1]);
}

/* The count of bytes; 0 if the code page lacks the character. */
static int encode(UINT page, const WCHAR *units, int count, char *bytes) {
    if (page == UTF16_LE || page == UTF16_BE)
        return swap_units(page, units, bytes, 2 * count);
    BOOL is_lacking = FALSE;
    bool has_all = page == CP_UTF8 || page == GB18030;
    int length = WideCharToMultiByte(page, has_all ? 0 : WC_NO_BEST_FIT_CHARS, units, count, bytes,
                                     LONGEST_CHARACTER, NULL, has_all ? NULL : &is_lacking);
    return is_lacking ? 0 : length;
}

static size_t fail(int cause) {
    errno = cause;
    return (size_t)-1;
}

size_t windows_iconv(windows_iconv_t pages, char **in, size_t *in_left, char **out,
                     size_t *out_left) {
    while (*in_left > 0) {
        if (*out_left < LONGEST_CHARACTER)
            return fail(E2BIG);
        WCHAR units[2];
        int taken = 0, count = 0;
        while (!count && taken < LONGEST_CHARACTER && (size_t)taken < *in_left)
            count = decode((UINT)pages & 0xFFFF, *in, ++taken, units);
        if (!count)
            return fail(taken < LONGEST_CHARACTER ? EINVAL : EILSEQ);
        int made = encode((UINT)pages >> 16, units, count, *out);
        if (!made)
            return fail(EILSEQ);
        *in += taken;
        *in_left -= (size_t)taken;
        *out += made;
        *out_left -= (size_t)made;
    }
    return 0;
}
#endif
