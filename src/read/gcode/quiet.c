/* Tests sixteen bytes at a time for anything but the words of plain moves. */
#include "read/gcode/quiet.h"

#include "base/lanes.h"

struct tally {
    lanes strangers; /* bytes that no plain move has */
    lanes y_words, line_ends;
    lanes missing_points; /* lengths and feeds, less decimal points */
};

/* Where a G starts one of G0 to G3, or G00 to G03. */
static inline lanes starts_plain_motion(const char *text) {
    lanes first = lanes_load(text + 1);
    lanes second = lanes_load(text + 2);
    lanes third = lanes_load(text + 3);
    lanes one_digit = lanes_between(first, '0', '3') & ~lanes_between(second, '.', '9');
    lanes two_digits =
        (first == '0') & lanes_between(second, '0', '3') & ~lanes_between(third, '.', '9');
    return one_digit | two_digits;
}

/* Looks at sixteen bytes, of which only the `wanted` lanes count. */
static inline void count(struct tally *tally, const char *text, lanes wanted) {
    lanes bytes = lanes_load(text);
    lanes points = bytes == '.';
    lanes is_g = bytes == 'G';
    lanes lengths = lanes_between(bytes, 'X', 'Z') | (lanes_between(bytes, 'F', 'K') ^ is_g);
    lanes words = (lengths | (bytes == 'N')) & ~(lanes_load(text + 1) > '9');
    lanes known = words | lanes_between(bytes, '-', '9') | (bytes == ' ') | (bytes == '\n') |
                  (is_g & starts_plain_motion(text));
    tally->strangers |= ~known & wanted;
    tally->line_ends -= (bytes == '\n') & wanted;
    tally->y_words |= (bytes == 'Y') & wanted;
    tally->missing_points += (points - lengths) & wanted;
}

int quiet_lines(const struct evidence *evidence, const char *text, size_t length) {
    static const lanes places = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    struct tally tally = {0};
    for (; length >= sizeof(lanes); text += sizeof(lanes), length -= sizeof(lanes))
        count(&tally, text, ~(lanes){0});
    count(&tally, text, places < (signed char)length);
    bool is_quiet = !lanes_sum(tally.strangers) &&
                    (evidence_has(evidence, MARK_Y_WORD) || !lanes_sum(tally.y_words)) &&
                    (evidence_has(evidence, MARK_WHOLE_AXIS) || !lanes_sum(tally.missing_points));
    return is_quiet ? 1 + lanes_sum(tally.line_ends) : 0;
}
