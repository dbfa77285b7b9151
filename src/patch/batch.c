/* Patches the lines of a batch in one sweep over the bytes. It only replaces numbers and adds axis
 * words, by the rules of geometry.c, and leaves any other change to that. A test holds the two ways
 * together. */
#include "base/digits.h"
#include "base/lanes.h"
#include "patch/patcher.h"

/* Bytes are loaded and stored this far beyond those that count. A line grows by at most six words.
 */
enum { OVERHANG = 32, MOST_GROWTH = 6 * (DIGITS_TEXT_SIZE + 2) };

struct sweep {
    double steps[2][LINEAR_AXIS_COUNT]; /* to a millimetre of a position, and of an increment */
    double sizes[2][LINEAR_AXIS_COUNT]; /* the inverses */
    double length_steps, length_size;
    struct numerals numerals;
    int decimals;
    enum plane plane;
    size_t longest;
    bool is_incremental, is_packed;
    char radius; /* the last letter of its address */
};

/* How far the sweep has come. */
struct cursor {
    const char *copied; /* the bytes before this have been written */
    char *out;
    double rounding[LINEAR_AXIS_COUNT];
};

/* NULL if it is not there. */
HOT_STEP const char *find_letter(const char *text, const char *end, char letter) {
    for (; text < end; text += sizeof(lanes)) {
        unsigned found = lanes_bits(lanes_load(text) == (signed char)letter);
        if (found)
            return text + __builtin_ctz(found) < end ? text + __builtin_ctz(found) : NULL;
    }
    return NULL;
}

HOT_STEP void copy_up_to(struct cursor *cursor, const char *end) {
    size_t count = (size_t)(end - cursor->copied);
    for (size_t done = 0; done < count; done += OVERHANG)
        memcpy(cursor->out + done, cursor->copied + done, OVERHANG);
    cursor->out += count;
    cursor->copied = end;
}

/* As style_write. */
HOT_STEP char *write_steps(const struct sweep *sweep, char *out, int64_t steps, int fewest) {
    uint32_t size = (uint32_t)(steps < 0 ? -steps : steps);
    *out = '-';
    out += steps < 0;
    char *end = digits_write(out, size, sweep->decimals, fewest >= 0);
    if (fewest > 0) {
        char *point = out + 1;
        while (*point != '.')
            point++;
        end = point + 1 + fewest > end ? point + 1 + fewest : end;
    }
    if (sweep->numerals.omits_zero && *out == '0' && end - out > 2)
        memmove(out, out + 1, (size_t)(--end - out));
    return end;
}

/* Gives the word that starts at `word` a new number. */
HOT_STEP bool replace(const struct sweep *sweep, struct cursor *cursor, const char *word,
                      int64_t steps) {
    if (!word || word < cursor->copied || !(steps < DIGITS_BOUND && steps > -DIGITS_BOUND))
        return false;
    lanes number = lanes_load(word + 1);
    int length = (int)lanes_leading(lanes_between(number, '-', '9'));
    int decimals = length - 1 - __builtin_ctz(lanes_bits(number == '.') | 1U << length);
    int fewest = sweep->numerals.fewest_decimals;
    fewest = word[length] == '0' && decimals > fewest ? decimals : fewest;
    copy_up_to(cursor, word + 1);
    cursor->out =
        write_steps(sweep, cursor->out, steps, fewest < sweep->decimals ? fewest : sweep->decimals);
    cursor->copied += length;
    return true;
}

/* Puts a word before that of a later axis. */
static bool insert(const struct sweep *sweep, struct cursor *cursor, const char *line,
                   const struct block_record *record, const char *later, char letter,
                   int64_t steps) {
    if (!later || later < cursor->copied || !(steps < DIGITS_BOUND && steps > -DIGITS_BOUND))
        return false;
    const char *end = line + record->offset + record->length;
    bool is_alone = later == line && later + 1 + strspn(later + 1, "-.0123456789") == end;
    bool is_spaced = is_alone ? !sweep->is_packed : memchr(line, ' ', (size_t)(end - line)) != NULL;
    if ((is_spaced && later > line && later[-1] != ' ') ||
        line + strspn(line, "NGXYUV -.0123456789") < later)
        return false;
    int fewest = sweep->numerals.fewest_decimals;
    copy_up_to(cursor, later);
    *cursor->out = letter;
    cursor->out = write_steps(sweep, cursor->out + 1, steps,
                              fewest < sweep->decimals ? fewest : sweep->decimals);
    *cursor->out = ' ';
    cursor->out += is_spaced;
    return true;
}

HOT_STEP char letter_of(const struct sweep *sweep, const struct block_record *record,
                        unsigned axis) {
    return (char)((record->incremental >> axis & 1 && !sweep->is_incremental ? 'U' : 'X') + axis);
}

HOT_STEP bool patch_axis(const struct sweep *sweep, struct cursor *cursor, const char *line,
                         const struct block_record *old, const struct block_record *new,
                         enum axis axis) {
    if (!(new->given &AXIS_BIT(axis)))
        return true;
    bool is_step = new->incremental &AXIS_BIT(axis);
    double wanted = new->to[axis];
    double present =
        old->given & AXIS_BIT(axis) ? old->to[axis] : new[-1].to[axis] - cursor->rounding[axis];
    if (is_step) {
        wanted += cursor->rounding[axis] - new[-1].to[axis];
        present = old->to[axis] - old[-1].to[axis];
    }
    cursor->rounding[axis] = wanted - present;
    if (wanted == present)
        return true;
    int64_t steps = digits_nearest(wanted * sweep->steps[is_step][axis]);
    if (steps == digits_nearest(present * sweep->steps[is_step][axis]))
        return true;
    cursor->rounding[axis] = wanted - (double)steps * sweep->sizes[is_step][axis];
    const char *words = line + old->offset;
    if (old->given & AXIS_BIT(axis))
        return replace(sweep, cursor,
                       find_letter(words, words + old->length, letter_of(sweep, old, axis)), steps);
    unsigned later = (unsigned)__builtin_ctz(((unsigned)old->given & LINEAR_AXES) >> axis << axis |
                                             AXIS_BIT(AXIS_A));
    return later <= AXIS_Z &&
           insert(sweep, cursor, line, old,
                  find_letter(words, words + old->length, letter_of(sweep, old, later)),
                  letter_of(sweep, new, axis), steps);
}

/* The radius stays if the arc's middle then lies within a step. */
static bool patch_radius(const struct sweep *sweep, struct cursor *cursor, const char *word,
                         const struct block_record *old, const struct block_record *new,
                         const double *before) {
    enum axis first = plane_first(sweep->plane);
    enum axis second = plane_second(sweep->plane);
    vector chord = {
        new->to[first] - new[-1].to[first] + before[first] - cursor->rounding[first],
        new->to[second] - new[-1].to[second] + before[second] - cursor->rounding[second], 0};
    vector centre = {new->centre[0] + before[first], new->centre[1] + before[second], 0};
    double half = vector_reach(chord) / 2;
    double aside = vector_turn(chord, centre) / (new->motion == MOTION_CCW ? 2 * half : -2 * half);
    double radius = vector_reach(centre);
    int64_t steps = digits_nearest(radius * sweep->length_steps);
    const double choices[] = {vector_reach((vector){old->centre[0], old->centre[1], 0}),
                              (double)steps * sweep->length_size};
    for (size_t i = 0; i < COUNT_OF(choices) && word && (word[1] == '-') == (aside < 0); i++) {
        double height = choices[i] - copysign(sqrt(choices[i] * choices[i] - half * half), aside);
        if (fabs(height - (radius - aside)) <= sweep->length_size)
            return i == 0 || replace(sweep, cursor, word, aside < 0 ? -steps : steps);
    }
    return false;
}

HOT_STEP bool patch_arc(const struct sweep *sweep, struct cursor *cursor, const char *line,
                        const struct block_record *old, const struct block_record *new,
                        const double *before) {
    const char *words = line + old->offset;
    if (old->flags & RECORD_BY_RADIUS)
        return patch_radius(sweep, cursor, find_letter(words, words + old->length, sweep->radius),
                            old, new, before);
#pragma GCC unroll 2
    for (size_t order = 0; order < 2; order++) {
        size_t i = order != (sweep->plane == PLANE_ZX);
        enum axis axis = i ? plane_second(sweep->plane) : plane_first(sweep->plane);
        int64_t steps = digits_nearest((new->centre[i] + before[axis]) * sweep->length_steps);
        if (steps != digits_nearest(old->centre[i] * sweep->length_steps) &&
            !replace(sweep, cursor, find_letter(words, words + old->length, (char)('I' + axis)),
                     steps))
            return false;
    }
    return true;
}

HOT_STEP bool patch_line(const struct sweep *sweep, struct cursor *cursor, const char *line,
                         const struct block_record *old, const struct block_record *new) {
    const double before[] = {cursor->rounding[AXIS_X], cursor->rounding[AXIS_Y],
                             cursor->rounding[AXIS_Z]};
    return !((old->incremental ^ new->incremental) & old->given) &&
           patch_axis(sweep, cursor, line, old, new, AXIS_X) &&
           patch_axis(sweep, cursor, line, old, new, AXIS_Y) &&
           patch_axis(sweep, cursor, line, old, new, AXIS_Z) &&
           (!record_is_arc(new) || patch_arc(sweep, cursor, line, old, new, before));
}

/* Returns how many it has patched, and moves `raw` past their lines. A line whose bytes are more or
 * fewer than the reader's has been decoded or cleaned, and is not for here. */
HOT_LOOP static size_t patch_lines(const struct sweep *restrict sweep,
                                   struct cursor *restrict reached, struct raw_text *restrict raw,
                                   const struct block_record *old, const struct batch *batch) {
    struct cursor cursor = *reached;
    const char *line = raw->start;
    size_t count = 0;
    for (; count < batch->count; count++) {
        const char *end = line + old[count].size;
        if (raw->end - end <= OVERHANG || end[*end == '\r'] != '\n' ||
            end[1 + (*end == '\r')] == '\r')
            break;
        const struct cursor before = cursor;
        if (!patch_line(sweep, &cursor, line, &old[count], &batch->records[count]) ||
            (size_t)(cursor.out - before.out + (end - cursor.copied) - (line - before.copied)) >
                sweep->longest) {
            cursor = before;
            break;
        }
        line = end + 1 + (*end == '\r');
    }
    copy_up_to(&cursor, line);
    raw->start = line;
    *reached = cursor;
    return count;
}

static struct sweep sweep_of(const struct patcher *patcher, enum plane plane) {
    const int *mode = (*patcher->modal)->mode;
    const char *radius = patcher->variant->words.radius;
    int longest = patcher->options.dialect->text.block_length;
    struct sweep sweep = {.numerals = patcher->style.lengths,
                          .decimals = patcher->decimals + mode[MODE_INCH],
                          .plane = plane,
                          .longest = longest ? (size_t)longest : SIZE_MAX,
                          .is_incremental = mode[MODE_INCREMENTAL],
                          .is_packed = patcher->style.is_packed,
                          .radius = (char)(radius && radius[1] ? '='
                                           : radius            ? *radius
                                                               : 0)};
    if (patcher->options.program->counts_increments && sweep.numerals.fewest_decimals < 0)
        sweep.numerals.fewest_decimals = 0;
    sweep.length_steps = mode[MODE_INCH] ? 1 / MILLIMETRES_PER_INCH : 1;
    for (int i = 0; i < sweep.decimals; i++)
        sweep.length_steps *= 10;
    sweep.length_size = 1 / sweep.length_steps;
    for (int is_step = 0; is_step < 2; is_step++) {
        bool is_diameter = mode[MODE_DIAMETER] == DIAMETER_ON || (mode[MODE_DIAMETER] && !is_step);
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
            sweep.steps[is_step][axis] =
                sweep.length_steps * (axis == AXIS_X && is_diameter ? 2 : 1);
            sweep.sizes[is_step][axis] = 1 / sweep.steps[is_step][axis];
        }
    }
    return sweep;
}

size_t patch_records(struct patcher *patcher, const struct block_record *old,
                     const struct batch *batch) {
    const struct sweep sweep = sweep_of(patcher, batch->plane);
    struct raw_text raw;
    if (patcher->has_other_motion || patcher->has_other_plane || patcher->has_other_feed ||
        sweep.decimals < 1 || sweep.decimals >= DIGITS_MOST ||
        (patcher->options.program->counts_increments && patcher->style.lacks_points) ||
        !tracker_starts(&patcher->here, batch, batch->absolute) ||
        !text_seek(patcher->text, old->line, &raw))
        return 0;
    raw = text_ahead(patcher->text);
    char *room = text_room(patcher->text, batch->count * (UINT8_MAX + 2 + MOST_GROWTH) + OVERHANG);
    struct cursor cursor = {raw.start, room, {0}};
    memcpy(cursor.rounding, patcher->rounding, sizeof cursor.rounding);
    const struct batch patched = batch_head(batch, patch_lines(&sweep, &cursor, &raw, old, batch));
    if (patched.count == 0)
        return 0;
    text_pass(patcher->text, raw.start, patched.count, (size_t)(cursor.out - room));
    memcpy(patcher->rounding, cursor.rounding, sizeof cursor.rounding);
    const struct target end = batch_end(&patched);
    tracker_reach(&patcher->here, &end);
    patcher->last.line = patcher->line = old[patched.count - 1].line;
    patcher->motion = MOTION_DWELL;
    patcher->feed = patcher->wanted_feed = patcher->last.feed = batch_feed(&patched).rate;
    return patched.count;
}
