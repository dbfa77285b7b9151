/* Changes one line, and adds those that its pieces need. A motion code, a plane or a feed that
 * differs from the input's is put right again before any line can rely on it. */
#include <math.h>
#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "patch/patcher.h"

enum { FEED_DIGITS = 4, FEED_DECIMALS = 5 };

static enum meaning meaning_of(const struct patcher *patcher, const struct text_word *word) {
    const struct code *code = word->start && word->is_number && !word->is_removed &&
                                      (word->letter == 'G' || word->letter == 'M')
                                  ? dialect_code(patcher->variant, word->letter, word->number)
                                  : NULL;
    return code ? code->meaning : MEANING_NONE;
}

static struct text_word *find_code(const struct patcher *patcher, struct text_line *line,
                                   enum meaning first, enum meaning last) {
    for (struct text_word *word = line->words; word < line->words + line->count; word++) {
        enum meaning meaning = meaning_of(patcher, word);
        if (meaning >= first && meaning <= last)
            return word;
    }
    return NULL;
}

static struct text_word *find_motion(const struct patcher *patcher, struct text_line *line) {
    return find_code(patcher, line, MEANING_RAPID, MEANING_CCW);
}

/* `old` is the code that it replaces, or NULL. */
static void put_code(const struct patcher *patcher, struct text_line *line, struct text_word *old,
                     enum meaning meaning) {
    const char *spelling = patcher->variant->spelling[meaning];
    if (!spelling)
        return;
    const char *digits = spelling + 1 + (spelling[1] == '0' && spelling[2]);
    bool pads = old ? old->value_end - old->value > 1 : patcher->style.pads_codes;
    char word[8] = "G0";
    size_t length = pads && !digits[1] ? 2 : 1;
    for (; *digits && length < sizeof word; digits++)
        word[length++] = *digits;
    if (old)
        line_set_value(line, old, word + 1, length - 1);
    else
        line_add(line, 'G', word, length);
}

static void put_feed(const struct patcher *patcher, struct text_line *line,
                     const struct line_note *note, expr feed) {
    double rate =
        feed.number / (note->has_inch_feed && !note->is_inverse_time ? MILLIMETRES_PER_INCH : 1);
    bool is_exact = expr_same(feed, note->feed) || note->is_inverse_time || !(rate > 0);
    int decimals = is_exact
                       ? FEED_DECIMALS
                       : (int)fmin(fmax(1, FEED_DIGITS - 1 - floor(log10(rate))), FEED_DECIMALS);
    struct text_word *old = line_find(line, 'F');
    char word[NUMBER_TEXT_SIZE + 2] = "F";
    size_t length = style_write(word + 1, &patcher->style.feeds, old, rate, decimals);
    if (old)
        line_set_value(line, old, word + 1, length);
    else
        line_add(line, 'F', word, length + 1);
}

/* Starts a line that has no model. */
static void begin_plain_line(struct patcher *patcher) {
    line_read(&patcher->piece, patcher->family, (struct raw_text){"", ""});
    patcher->piece.is_packed = patcher->style.is_packed;
    patcher->piece.is_lower_case = patcher->words.is_lower_case;
}

static void restore(struct patcher *patcher, bool only_plane) {
    bool motion = patcher->has_other_motion && !only_plane;
    bool feed = patcher->has_other_feed && !only_plane;
    if (!patcher->has_other_plane && !motion && !feed)
        return;
    const struct line_note *last = &patcher->last;
    struct text_line *line = &patcher->piece;
    begin_plain_line(patcher);
    if (patcher->has_other_plane)
        put_code(patcher, line, NULL, MEANING_PLANE_XY + last->plane);
    if (motion)
        put_code(patcher, line, NULL, MEANING_RAPID + last->motion);
    if (feed)
        put_feed(patcher, line, last, last->feed);
    buffer_set_length(&patcher->scratch, 0);
    line_write(line, &patcher->scratch);
    text_add(patcher->text, patcher->scratch.text, patcher->scratch.length);
    patcher->has_other_plane = false;
    patcher->has_other_motion &= only_plane;
    patcher->has_other_feed &= only_plane;
    patcher->motion = motion ? last->motion : patcher->motion;
    patcher->feed = feed ? last->feed : patcher->feed;
}

void edit_restore_modes(struct patcher *patcher) {
    restore(patcher, false);
}

/* A line between two notes may name a motion or a plane, and do nothing else. */
static void cross_gap(struct patcher *patcher, const struct line_note *note) {
    if (note->line == patcher->last.line + 1)
        return;
    restore(patcher, true);
    patcher->motion = MOTION_DWELL;
}

void edit_pass_line(struct patcher *patcher, const struct line_note *note) {
    restore(patcher, !note->moves);
    patcher->motion = MOTION_DWELL;
    patcher->last.line = note->line;
    if (note->sets_feed) {
        patcher->has_other_feed = false;
        patcher->feed = patcher->last.feed = note->feed;
    }
}

static bool open_line(struct patcher *patcher, const struct line_note *note) {
    struct raw_text raw;
    cross_gap(patcher, note);
    if (!text_seek(patcher->text, note->line, &raw))
        return false;
    if (!line_read(&patcher->words, patcher->family, raw))
        return patcher_refuse(patcher, note->line, N_("this block has too many words to patch"));
    patcher->words.is_packed |= patcher->style.is_packed && !patcher->words.is_spaced;
    return true;
}

static bool close_line(struct patcher *patcher, const struct line_note *note) {
    const struct text_line *line = &patcher->words;
    struct buffer *out = &patcher->scratch;
    size_t longest = (size_t)patcher->options.dialect->text.block_length;
    patcher->last = *note;
    if (!line->is_changed) {
        text_keep(patcher->text);
        return true;
    }
    buffer_set_length(out, 0);
    line_write(line, out);
    if (longest && out->length > longest && (size_t)(line->text.end - line->text.start) <= longest)
        return patcher_refuse(patcher, note->line,
                              N_("this block would become longer than the control allows"));
    if (line_says_anything(line))
        text_replace(patcher->text, out->text, out->length);
    else
        text_drop(patcher->text);
    return true;
}

bool edit_merged_line(struct patcher *patcher, const struct line_note *note) {
    struct text_line *line = &patcher->words;
    if (!open_line(patcher, note))
        return false;
    geometry_remove(patcher, line);
    line_remove(line, find_motion(patcher, line));
    patcher->has_other_motion = patcher->motion != note->motion;
    if (line_find(line, 'F') && !note->feed.node) {
        line_remove(line, line_find(line, 'F'));
        patcher->has_other_feed = !expr_same(patcher->feed, note->feed);
    }
    struct text_word *plane = find_code(patcher, line, MEANING_PLANE_XY, MEANING_PLANE_YZ);
    patcher->has_other_plane &= !plane;
    return close_line(patcher, note);
}

static void settle_plane(struct patcher *patcher, struct text_line *line,
                         const struct line_note *note, const struct move *move) {
    if (!patcher->has_other_plane && (move->plane == note->plane || !note->is_chord))
        return;
    struct text_word *word = find_code(patcher, line, MEANING_PLANE_XY, MEANING_PLANE_YZ);
    enum plane present = patcher->has_other_plane && !word ? patcher->plane : note->plane;
    enum plane wanted = !note->is_chord || note->does_more ? note->plane : present;
    wanted = note->is_chord && motion_is_arc(move->motion) ? move->plane : wanted;
    if (wanted != present)
        put_code(patcher, line, word, MEANING_PLANE_XY + wanted);
    patcher->plane = wanted;
    patcher->has_other_plane = wanted != note->plane;
}

static void settle_motion(struct patcher *patcher, struct text_line *line,
                          const struct line_note *note, enum motion wanted) {
    if (patcher->has_other_motion || wanted != note->motion) {
        struct text_word *word = find_motion(patcher, line);
        if (wanted != (patcher->has_other_motion && !word ? patcher->motion : note->motion))
            put_code(patcher, line, word, MEANING_RAPID + wanted);
    }
    patcher->motion = wanted;
    patcher->has_other_motion = wanted != note->motion;
}

static void settle_feed(struct patcher *patcher, struct text_line *line,
                        const struct line_note *note, const struct place *place) {
    bool states_feed = note->sets_feed && line == &patcher->words;
    expr present = patcher->has_other_feed && !states_feed ? patcher->feed : note->feed;
    expr wanted = place->move.motion == MOTION_RAPID || place->feed.node ? present : place->feed;
    if (!expr_same(wanted, present) || (note->is_inverse_time && line != &patcher->words))
        put_feed(patcher, line, note, wanted);
    patcher->feed = wanted;
    patcher->has_other_feed = !expr_same(wanted, note->feed) && !note->is_inverse_time;
}

static bool edit_place(struct patcher *patcher, struct text_line *line,
                       const struct line_note *note, const struct place *place, bool is_same) {
    enum motion motion = place->move.motion;
    if (!is_same && !geometry_write(patcher, line, note, place, &motion))
        return false;
    if (!note->is_plain)
        return true;
    settle_plane(patcher, line, note, &place->move);
    settle_motion(patcher, line, note, motion);
    settle_feed(patcher, line, note, place);
    return true;
}

/* What follows a move must follow its last piece. */
static void move_stops(struct patcher *patcher) {
    struct text_line *line = &patcher->words;
    bool stops_first = patcher->variant->words.stops_before_move;
    for (struct text_word *word = line->words; word < line->words + line->count; word++) {
        enum meaning meaning = meaning_of(patcher, word);
        if ((meaning >= MEANING_STOP && meaning <= MEANING_END) ||
            (!stops_first && (meaning == MEANING_SPINDLE_STOP || meaning == MEANING_COOLANT_OFF))) {
            line_add(&patcher->piece, 'M', word->start, (size_t)(word->end - word->start));
            line_remove(line, word);
            return;
        }
    }
}

/* The lines of the further pieces wait in `added`, each with a line feed. */
static bool edit_pieces(struct patcher *patcher, const struct line_note *note) {
    line_remove(&patcher->words, line_find_address(&patcher->words, patcher->variant->words.turns));
    for (size_t i = 1; i < patcher->places.count; i++) {
        line_begin_like(&patcher->piece, &patcher->words);
        if (!edit_place(patcher, &patcher->piece, note, &patcher->places.items[i], false))
            return false;
        for (int stops = 0; note->acts_after && i + 1 == patcher->places.count && stops < 3;
             stops++)
            move_stops(patcher);
        line_write(&patcher->piece, &patcher->added);
        buffer_add_character(&patcher->added, '\n');
    }
    return true;
}

/* Each hole of a repeat takes the same step, so none can make up for an earlier rounding. */
static bool edit_repeat(struct patcher *patcher, const struct line_note *note) {
    double before[LINEAR_AXIS_COUNT];
    memcpy(before, patcher->rounding, sizeof before);
    memset(patcher->rounding, 0, sizeof before);
    if (!edit_place(patcher, &patcher->words, note, patcher->places.items, false))
        return false;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z && note->is_incremental; axis++)
        patcher->rounding[axis] = before[axis] + note->places * patcher->rounding[axis];
    return true;
}

bool edit_line(struct patcher *patcher, const struct line_note *note, bool is_same) {
    const struct place *first = patcher->places.items;
    size_t count = patcher->places.count;
    if (!note->is_plain)
        edit_restore_modes(patcher);
    if (!open_line(patcher, note))
        return false;
    buffer_set_length(&patcher->added, 0);
    bool is_edited = true;
    if (note->is_plain || (count == 1 && note->places <= 1))
        is_edited = edit_place(patcher, &patcher->words, note, first, is_same) &&
                    (count == 1 || edit_pieces(patcher, note));
    else if (!is_same && first->kind == STATEMENT_HOLE && count == note->places)
        is_edited = edit_repeat(patcher, note);
    else if (!is_same)
        return patcher_refuse(patcher, note->line,
                              N_("the moves that this block makes cannot be changed in its words"));
    if (!is_edited || !close_line(patcher, note))
        return false;
    if (!note->is_plain) {
        patcher->motion = MOTION_DWELL;
        patcher->feed = note->feed;
    }
    const char *end = buffer_text(&patcher->added) + patcher->added.length;
    for (const char *next = buffer_text(&patcher->added), *stop; next < end; next = stop + 1) {
        stop = end_of_line(next, end);
        text_add(patcher->text, next, (size_t)(stop - next));
    }
    return true;
}
