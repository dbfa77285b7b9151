/* A quick census of the bytes tells which cleaning steps a piece needs; most need none. */
#include "base/lines.h"

#include <string.h>

#include "base/encoding.h"
#include "base/lanes.h"
#include "base/typography.h"

/* A lane counts in a signed byte, so the lanes are summed up after this many loads. */
enum { MOST_ROUNDS = 124 };

/* A crash leaves whole sectors of zeros in a file, which a serial line's padding never reaches. */
enum { LONGEST_PADDING = 255 };

/* Counts line feeds, and returns whether all other bytes are printable ASCII. */
HOT_STEP bool count_plain(const char *bytes, size_t rounds, size_t *line_feeds) {
    lanes feeds = {0};
    lanes plain = ~(lanes){0};
#pragma GCC unroll 4
    for (size_t round = 0; round < rounds; round++) {
        lanes next = lanes_load(bytes + round * sizeof next);
        lanes is_line_feed = next == '\n';
        feeds -= is_line_feed;
        plain &= lanes_between(next, ' ', '~') | is_line_feed;
    }
    *line_feeds += (size_t)lanes_sum(feeds);
    return lanes_leading(plain) == sizeof plain;
}

static void count_others(const char *bytes, size_t rounds, struct census *census) {
    lanes returns = {0};
    lanes bits = {0};
    lanes debris = {0};
    for (size_t round = 0; round < rounds; round++) {
        lanes next = lanes_load(bytes + round * sizeof next);
        returns -= next == '\r';
        bits |= next;
        debris |= (((next & ~0x1F) == 0) & ~((next == '\n') | (next == '\r') | (next == '\t'))) |
                  (next == 0x7F);
    }
    census->returns += (size_t)lanes_sum(returns);
    census->has_high |= lanes_bits(bits < 0) != 0;
    census->has_debris |= lanes_bits(debris) != 0;
}

HOT_LOOP struct census lines_census(const char *bytes, size_t count) {
    struct census census = {0};
    char last[sizeof(lanes)];
    while (count > 0) {
        if (count < sizeof last) {
            memset(last, ' ', sizeof last);
            bytes = memcpy(last, bytes, count);
            count = sizeof last;
        }
        size_t rounds = count / sizeof last < MOST_ROUNDS ? count / sizeof last : MOST_ROUNDS;
        if (!count_plain(bytes, rounds, &census.line_feeds))
            count_others(bytes, rounds, &census);
        bytes += rounds * sizeof last;
        count -= rounds * sizeof last;
    }
    return census;
}

/* Carriage returns at the very end may yet be followed by a line feed. */
size_t lines_whole_length(const char *bytes, size_t count) {
    while (count > 0 && bytes[count - 1] == '\r')
        count--;
    while (count > 0 && bytes[count - 1] != '\n' && bytes[count - 1] != '\r')
        count--;
    return count;
}

/* CR LF, CR CR LF and a tape's LF CR CR are each one line end. Returns how many there are. */
static size_t unify_line_ends(struct buffer *text, bool after_line_feed) {
    char *out = text->text;
    const char *next = out;
    const char *end = next + text->length;
    size_t added = 0;
    for (const char *first; (first = memchr(next, '\r', (size_t)(end - next)));) {
        after_line_feed = first > next ? first[-1] == '\n' : after_line_feed;
        memmove(out, next, (size_t)(first - next));
        out += first - next;
        for (next = first; *next == '\r';)
            next++;
        if (*next != '\n' && !after_line_feed) {
            memset(out, '\n', (size_t)(next - first));
            out += next - first;
            added += (size_t)(next - first);
        }
    }
    memmove(out, next, (size_t)(end - next));
    buffer_set_length(text, (size_t)(out - text->text) + (size_t)(end - next));
    return added;
}

static struct span place_of(const struct line_cleaner *cleaner, size_t lines_ahead) {
    return (struct span){.source = cleaner->source,
                         .line = cleaner->line_count + (uint32_t)lines_ahead + 1};
}

/* NUL, the marks of a transmission's start and end, flow control, Ctrl-Z and rub-out. */
static bool is_transfer_code(unsigned char byte) {
    return byte <= 0x04 || (byte >= 0x11 && byte <= 0x14) || byte == 0x1A || byte == 0x7F;
}

static bool refuse_binary(struct line_cleaner *cleaner, size_t lines_ahead, char byte) {
    return diagnose_error(cleaner->context, place_of(cleaner, lines_ahead),
                          "this is a binary or damaged file, not text (it holds byte 0x%02X); save "
                          "it as plain text",
                          (unsigned char)byte);
}

static bool drop_debris(struct line_cleaner *cleaner, struct buffer *text) {
    size_t length = 0, lines = 0, zeros = 0;
    for (size_t i = 0; i < text->length; i++) {
        char byte = text->text[i];
        zeros += byte == '\0';
        if (is_transfer_code((unsigned char)byte))
            continue;
        bool inside_line = length > 0 && !strchr("\n%", text->text[length - 1]) && byte != '\n';
        if (zeros > LONGEST_PADDING && inside_line)
            return refuse_binary(cleaner, lines, 0);
        if ((unsigned char)byte < ' ' && !strchr("\n\t\f\v", byte))
            return refuse_binary(cleaner, lines, byte);
        text->text[length++] = (char)(byte == '\f' || byte == '\v' ? ' ' : byte);
        lines += byte == '\n';
        zeros = 0;
    }
    buffer_set_length(text, length);
    return true;
}

/* Strides by the limit, and looks back from there for a line end. */
static bool check_lengths(struct line_cleaner *cleaner, const struct buffer *text) {
    size_t limit = cleaner->context->limits[LIMIT_LINE_LENGTH];
    for (size_t start = 0; text->length - start > limit;) {
        size_t whole = lines_whole_length(text->text + start, limit + 1);
        if (whole == 0) {
            size_t lines = lines_census(text->text, start).line_feeds;
            return diagnose_limit(cleaner->context, place_of(cleaner, lines), LIMIT_LINE_LENGTH);
        }
        start += whole;
    }
    return true;
}

/* Puts '?' for each byte that is not UTF-8, and returns whether there was none. */
static bool mend_utf8(char *text, const char *end) {
    bool was_sound = true;
    while (text < end) {
        uint32_t character;
        size_t length = utf8_read(text, end, &character);
        if (length == 0) {
            *text = '?';
            was_sound = false;
        }
        text += length;
    }
    return was_sound;
}

static bool fold_lines(struct line_cleaner *cleaner, struct buffer *text) {
    char *out = text->text;
    char *end = out + text->length;
    size_t lines = 0;
    for (char *line = out, *next; line < end; line = next, lines++) {
        char *stop = memchr(line, '\n', (size_t)(end - line));
        size_t length = (size_t)((stop ? stop : end) - line);
        next = stop ? stop + 1 : end;
        if (lines_census(line, length).has_high) {
            if (!mend_utf8(line, line + length) && cleaner->stated_encoding)
                return diagnose_error(cleaner->context, place_of(cleaner, lines),
                                      "this line is not valid %s; name the file's encoding with "
                                      "--encoding, or leave that out to have it recognised",
                                      cleaner->stated_encoding);
            length = typography_fold(line, length);
        }
        memmove(out, line, length);
        out += length;
        if (stop)
            *out++ = '\n';
    }
    buffer_set_length(text, (size_t)(out - text->text));
    return true;
}

bool lines_clean(struct line_cleaner *cleaner, struct buffer *text, struct census census) {
    bool ends_in_line_feed = text->length > 0 && text->text[text->length - 1] == '\n';
    size_t line_count = census.line_feeds;
    if (census.returns > 0)
        line_count += unify_line_ends(text, cleaner->after_line_feed);
    if ((census.has_debris && !drop_debris(cleaner, text)) || !check_lengths(cleaner, text) ||
        (census.has_high && !fold_lines(cleaner, text)))
        return false;
    cleaner->after_line_feed = ends_in_line_feed;
    cleaner->line_count += (uint32_t)line_count;
    return true;
}

bool lines_check_unfinished(struct line_cleaner *cleaner, const char *bytes, size_t count) {
    /* Decoding can shorten a line, so the exact test comes once it is whole. */
    if (count / 4 <= cleaner->context->limits[LIMIT_LINE_LENGTH])
        return true;
    if (memchr(bytes, '\0', count))
        return refuse_binary(cleaner, 0, 0);
    return diagnose_limit(cleaner->context, place_of(cleaner, 0), LIMIT_LINE_LENGTH);
}
