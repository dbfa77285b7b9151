/* Tests sixteen bytes at a time for anything but the words of common blocks. */
#include "read/gcode/quiet.h"

#include "base/lanes.h"

/* A lane counts line ends in a signed byte. Three bytes beyond a load are looked at too. */
enum { MOST_ROUNDS = 127, OVERHANG = sizeof(lanes) + 3, LANE_BITS = 0xFFFF };

/* What the evidence still lacks. */
struct alert {
    lanes unseen, also_unseen; /* axis letters; else any that is not common */
    lanes below_axes;          /* U and W count among the axes once they have been seen */
    bool wants_points, knows_radius;
};

/* What the last sixteen bytes leave unfinished. */
struct carry {
    unsigned length, radius;
};

/* Where a G starts one of G0 to G3, or G00 to G03. */
static inline lanes starts_motion(const char *text, lanes is_zero, lanes goes_on) {
    lanes second = lanes_load(text + 2);
    lanes two_digits =
        is_zero & lanes_between(second, '0', '3') & ~lanes_between(lanes_load(text + 3), '.', '9');
    return (lanes_between(lanes_load(text + 1), '0', '3') & ~goes_on) | two_digits;
}

/* A bit for each byte that needs a closer look. */
HOT_STEP unsigned find_strangers(const struct alert *alert, const char *text, struct carry *carry) {
    lanes bytes = lanes_load(text);
    lanes next = lanes_load(text + 1);
    lanes is_zero = next == '0';
    lanes goes_on = lanes_between(lanes_load(text + 2), '.', '9');
    lanes is_number = lanes_between(bytes, '-', '9');
    lanes lengths = ((bytes > alert->below_axes) & (bytes <= 'Z')) |
                    lanes_between(bytes, 'H', 'K') | (bytes == 'R');
    lanes words = lengths | (bytes == 'N') | (bytes == 'F') | lanes_between(bytes, 'A', 'C');
    words &= ~((next > '9') | (bytes == alert->unseen) | (bytes == alert->also_unseen));
    unsigned known = lanes_bits(words | is_number | (bytes == ' ') | (bytes == '\n') |
                                ((bytes == 'G') & starts_motion(text, is_zero, goes_on)));
    if (alert->knows_radius) {
        lanes is_radius = (bytes == 'C') & (next == 'R') & (lanes_load(text + 2) == '=');
        carry->radius = 7 * lanes_bits(is_radius) | carry->radius >> sizeof bytes;
        known |= carry->radius;
    }
    if (alert->wants_points) {
        /* Adding 1 at a length's first digit carries to the byte after its whole part. */
        unsigned points = lanes_bits(bytes == '.');
        unsigned digits = lanes_bits(is_number) ^ points;
        carry->length = (carry->length >> sizeof bytes) + digits +
                        2 * lanes_bits(lengths & words & (goes_on | ~is_zero));
        known &= ~carry->length | digits | points;
    }
    return ~known & LANE_BITS;
}

static struct alert alert_for(const struct evidence *evidence) {
    static const enum mark axes[] = {MARK_X_WORD, MARK_Y_WORD, MARK_Z_WORD};
    signed char unseen[] = {'O', 'O', 'O', 'O'};
    size_t count = 0;
    for (size_t axis = 0; axis < COUNT_OF(axes); axis++)
        if (!evidence_has(evidence, axes[axis]))
            unseen[count++] = (signed char)('X' + axis);
    signed char below = (signed char)(count > 2                             ? 'Z'
                                      : evidence_has(evidence, MARK_U_OR_W) ? 'T'
                                                                            : 'W');
    return (struct alert){unseen[0] + (lanes){0}, unseen[1] + (lanes){0}, below + (lanes){0},
                          !evidence_has(evidence, MARK_WHOLE_AXIS), evidence->has_radius_name};
}

const char *quiet_until(const struct evidence *evidence, const char *text, const char *end,
                        uint32_t *lines) {
    static const lanes places = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const struct alert alert = alert_for(evidence);
    struct carry carry = {0};
    unsigned strangers = 0;
    while (!strangers && end - text >= OVERHANG) {
        size_t rounds = (size_t)(end - text - OVERHANG) / sizeof(lanes) + 1;
        const char *stop = text + (rounds < MOST_ROUNDS ? rounds : MOST_ROUNDS) * sizeof(lanes);
        lanes line_ends = {0};
        for (; text < stop && !(strangers = find_strangers(&alert, text, &carry));
             text += sizeof(lanes))
            line_ends -= lanes_load(text) == '\n';
        if (strangers) {
            int quiet = __builtin_ctz(strangers);
            line_ends -= (lanes_load(text) == '\n') & (places < (signed char)quiet);
            text += quiet;
        }
        *lines += (uint32_t)lanes_sum(line_ends);
    }
    return text;
}
