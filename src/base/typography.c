/* The table of twins, and the rules for where a sign is left as it is. */
#include "base/typography.h"

#include <string.h>

#include "base/encoding.h"

enum { NO_TWIN = -1, INVISIBLE = 0, FIXED_SPACE = 0xA0, FULL_WIDTH_SHIFT = 0xFEE0 };

static const struct {
    uint16_t first, last;
    char twin;
} twins[] = {{0x00A0, 0x00A0, ' '},       {0x00AB, 0x00AB, '"'},  {0x00AD, 0x00AD, '-'},
             {0x00BB, 0x00BB, '"'},       {0x2000, 0x200A, ' '},  {0x200B, 0x200F, INVISIBLE},
             {0x2010, 0x2015, '-'},       {0x2018, 0x201B, '\''}, {0x201C, 0x201F, '"'},
             {0x202A, 0x202E, INVISIBLE}, {0x202F, 0x202F, ' '},  {0x205F, 0x205F, ' '},
             {0x2060, 0x2069, INVISIBLE}, {0x2212, 0x2212, '-'},  {0x2215, 0x2215, '/'},
             {0x2217, 0x2217, '*'},       {0x3000, 0x3000, ' '},  {0x3002, 0x3002, '.'},
             {0x300A, 0x300A, '<'},       {0x300B, 0x300B, '>'},  {0x3010, 0x3010, '['},
             {0x3011, 0x3011, ']'},       {0xFE63, 0xFE63, '-'},  {0xFEFF, 0xFEFF, INVISIBLE}};

/* One character of the line. */
struct glyph {
    uint32_t code;
    size_t length;
    int twin;
};

static struct glyph glyph_at(const char *text, const char *end) {
    struct glyph glyph = {.twin = NO_TWIN};
    size_t length = utf8_read(text, end, &glyph.code);
    glyph.length = length ? length : 1;
    if (glyph.code < 0x80)
        glyph.twin = (int)glyph.code;
    else if (glyph.code >= '!' + FULL_WIDTH_SHIFT && glyph.code <= '~' + FULL_WIDTH_SHIFT)
        glyph.twin = (int)glyph.code - FULL_WIDTH_SHIFT;
    for (size_t i = 0; i < COUNT_OF(twins) && twins[i].first <= glyph.code; i++)
        if (glyph.code <= twins[i].last)
            glyph.twin = (unsigned char)twins[i].twin;
    return glyph;
}

/* Where the text that `opener` starts ends. A plain quote waits for a plain one, so that curly
 * ones can stand inside. NULL for a lone quote, such as an inch sign. */
static const char *closing_quote(struct glyph opener, const char *text, const char *end) {
    const char *plain = opener.code == '"' ? memchr(text, '"', (size_t)(end - text)) : NULL;
    for (struct glyph glyph; !plain && text < end; text += glyph.length) {
        glyph = glyph_at(text, end);
        if (glyph.twin == '"')
            return text;
    }
    return plain;
}

/* In G-code a `#` starts a variable, and in a table it heads the numbering column. */
static bool starts_comment(const char *text, const char *end) {
    for (struct glyph glyph; text < end; text += glyph.length) {
        glyph = glyph_at(text, end);
        if (glyph.twin != ' ')
            return glyph.twin <= 0 || !strchr("0123456789[<#,;\t", glyph.twin);
    }
    return true;
}

/* How many more full-width parentheses may fold. One without a partner must not, or it could end
 * a G-code comment early and turn the rest into moves. */
struct allowance {
    long opening, closing;
};

static struct allowance allowance_of(const char *text, const char *end) {
    struct allowance allowance = {0};
    for (struct glyph glyph; text < end; text += glyph.length) {
        glyph = glyph_at(text, end);
        allowance.opening += (glyph.twin == ')') - (glyph.code == '(');
        allowance.closing += (glyph.twin == '(') - (glyph.code == ')');
    }
    return allowance;
}

static bool may_fold(struct glyph glyph, struct allowance *allowance) {
    if (glyph.length > 1 && (glyph.twin == '(' || glyph.twin == ')'))
        return (glyph.twin == '(' ? allowance->opening-- : allowance->closing--) > 0;
    return glyph.twin != NO_TWIN;
}

size_t typography_fold(char *line, size_t length) {
    const char *end = line + length;
    struct allowance allowance = allowance_of(line, end);
    const char *kept_until = line;
    const char *closer = NULL;
    char *out = line;
    for (const char *text = line; text < end;) {
        struct glyph glyph = glyph_at(text, end);
        const char *next = text + glyph.length;
        bool is_kept = text < kept_until;
        if (is_kept ? glyph.code != FIXED_SPACE : !may_fold(glyph, &allowance)) {
            memmove(out, text, glyph.length);
            out += glyph.length;
        } else if (glyph.twin != INVISIBLE) {
            *out++ = (char)glyph.twin;
        }
        if (!is_kept && glyph.twin == '"' && text != closer) {
            closer = closing_quote(glyph, next, end);
            kept_until = closer ? closer : next;
        }
        if (!is_kept && glyph.twin == '#' && starts_comment(next, end))
            kept_until = end;
        text = next;
    }
    return (size_t)(out - line);
}
