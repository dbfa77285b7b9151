/* Writes the records of a batch straight into lines, so long as they change no mode but the motion
 * and the feed. A test holds this way and the usual one together. */
#include "ir/path/batch.h"
#include "back/blocks/writer.h"
#include "base/digits.h"
#include "base/tolerance.h"

#include <limits.h>

enum {
    CODE_ROOM = 8,
    WORD_ROOM = DIGITS_TEXT_SIZE + 2,
    LONGEST_LINE = 3 * CODE_ROOM + (AXIS_COUNT + 4) * WORD_ROOM + 2 * CODE_ROOM
};

/* A word's numbers count steps of its last decimal. */
struct dial {
    double scale, steps_per_unit, most_steps;
    int decimals;
};

/* What the words so far have told the control. */
struct speller {
    const struct writer *writer;
    struct dial axes[AXIS_COUNT], length;
    double origins[AXIS_COUNT]; /* from which an axis counts, in its word's units */
    int64_t steps[AXIS_COUNT];
    unsigned placed;  /* the axes that stand where the batch says */
    unsigned touched; /* those that it has named */
    unsigned motion;
    double feed, sent_feed; /* as the record has it, and as the control does */
    size_t longest;
    uint32_t last_number; /* of a block; 0 if the input's are not kept */
    bool keeps_point, is_incremental, has_uvw, steps_by_radius, rapids, cuts, turns, is_timed;
    char codes[MOTION_CCW + 1][CODE_ROOM];
    uint8_t code_lengths[MOTION_CCW + 1];
};

static bool is_settled(const struct writer *writer, const struct batch *batch) {
    const struct state *state = &writer->state;
    bool has_distance =
        state_knows(state, HELD_DISTANCE) || !writer_spelling(writer, MEANING_INCREMENTAL);
    return writer->printer.lines->take_many && writer->printer.numbers != NUMBER_ALL &&
           !writer->printer.waiting_number && writer->has_begun && writer->has_moved &&
           !writer->has_ended && !writer->move_codes.length && !state_has(state, HELD_LACKS_RPM) &&
           !writer->comment && !writer->failed && !writer->roughing.is_open &&
           (!writer->printer.heads || writer->printer.merges_lines ||
            batch->records->origin <= writer->printer.numbered_origin + 1) &&
           !writer->printer.waiting_label && writer->decimals > 0 &&
           writer->decimals < DIGITS_MOST && writer->angle_decimals > 0 &&
           writer->angle_decimals < DIGITS_MOST && has_distance &&
           state_is(state, HELD_CYCLE, MEANING_CYCLE_OFF) && !state_disputes(state, MODAL_FEED) &&
           batch_feeds_at(batch, state_feed(state)) && !state_knows(state, HELD_WAITING_LENGTH) &&
           !state_knows(state, HELD_WAITING_SIDE);
}

static struct dial dial_of(const struct writer *writer, double scale, int decimals) {
    static const double powers[DIGITS_MOST] = {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};
    double largest = writer->listing.dialect->numbers.largest;
    double most =
        largest > 0 ? lesser(DIGITS_BOUND - 1, largest * powers[decimals]) : DIGITS_BOUND - 1;
    return (struct dial){scale, powers[decimals], most, decimals};
}

static void start_axes(struct speller *speller, const double *from) {
    const struct writer *writer = speller->writer;
    const struct state *state = &writer->state;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        struct dial *dial = &speller->axes[axis];
        *dial = dial_of(writer, writer->scale[axis], writer_decimals(writer, axis));
        double stood = from[axis] * dial->scale - state->value[HELD_SHORTFALL + axis].number;
        bool is_placed = state_knows(state, axis) && expr_is_constant(state->value[axis]) &&
                         fabs(state->value[axis].number - from[axis]) < SAME_PLACE;
        speller->placed |= is_placed ? AXIS_BIT(axis) : 0;
        speller->origins[axis] = is_placed ? 0 : stood;
        speller->steps[axis] = is_placed ? digits_nearest(stood * dial->steps_per_unit) : 0;
    }
}

/* False if a motion's code is unusual. */
static bool start(struct speller *speller, const struct writer *writer, const struct batch *batch) {
    const struct state *state = &writer->state;
    int longest = writer->listing.dialect->text.block_length;
    *speller = (struct speller){
        .writer = writer,
        .length = dial_of(writer, writer->length_scale, writer->decimals),
        .motion = state_knows(state, HELD_MOTION)
                      ? (unsigned)(state_choice(state, HELD_MOTION) - MEANING_RAPID)
                      : UINT_MAX,
        .feed = NAN,
        .sent_feed = state_knows(state, HELD_FEED) ? state->value[HELD_FEED].number : NAN,
        .longest = longest ? (size_t)longest : LONGEST_LINE,
        .keeps_point = writer->listing.dialect->numbers.point,
        .is_incremental = state_is(state, HELD_DISTANCE, MEANING_INCREMENTAL),
        .has_uvw = writer->listing.variant->words.incremental_uvw,
        .steps_by_radius =
            writer->in_diameter && writer->listing.variant->words.increments_are_radii,
        .rapids = !writer->listing.variant->words.plane_turns_length || writer_is_lathe(writer) ||
                  state_is(state, HELD_PLANE, MEANING_PLANE_XY),
        .cuts = state_is(state, HELD_FEED_MODE, MEANING_FEED_PER_MINUTE + (int)batch->feed_mode) &&
                state_knows(state, HELD_MODE_INTACT) && state_knows(state, HELD_FEED_INTACT) &&
                state_knows(state, HELD_TURN_INTACT) && state_knows(state, HELD_CAP_INTACT),
        .turns = state_is(state, HELD_PLANE, MEANING_PLANE_XY + (int)batch->plane) ||
                 (writer_is_lathe(writer) && batch->plane == PLANE_ZX &&
                  !writer_spelling(writer, MEANING_PLANE_ZX)),
        .is_timed = batch->feed_mode == FEED_INVERSE_TIME};
    struct number_range numbers = writer->listing.dialect->text.block_numbers;
    if (writer->printer.heads)
        speller->last_number = (uint32_t)lesser(numbers.given ? (double)numbers.last : INFINITY,
                                                DIGITS_BOUND / 10.0 - 1);
    start_axes(speller, batch->records[-1].to);
    for (enum motion motion = MOTION_RAPID; motion <= MOTION_CCW; motion++) {
        const char *code = writer_spelling(writer, MEANING_RAPID + motion);
        size_t length = code ? strlen(code) : CODE_ROOM;
        if (length >= CODE_ROOM)
            return false;
        memcpy(speller->codes[motion], code, length);
        speller->codes[motion][length] = ' ';
        speller->code_lengths[motion] = (uint8_t)(length + 1);
    }
    return true;
}

/* These return the end of the line so far, with a space; NULL if the record is for the usual way.
 */
HOT_STEP char *spell_steps(const struct speller *speller, char *next, char letter, int64_t steps,
                           int decimals) {
    next[0] = letter;
    next[1] = '-';
    next = digits_write(next + 1 + (steps < 0), (uint32_t)(steps < 0 ? -steps : steps), decimals,
                        speller->keeps_point);
    *next = ' ';
    return next + 1;
}

/* `kept` are written even if they stay. `steps` gets the new ones. */
HOT_STEP char *spell_axes(const struct speller *speller, char *next,
                          const struct block_record *record, enum axis first, unsigned given,
                          unsigned kept, unsigned increments, int64_t *steps) {
#pragma GCC unroll 3
    for (enum axis axis = first; axis < first + LINEAR_AXIS_COUNT; axis++) {
        const struct dial *dial = &speller->axes[axis];
        steps[axis] = speller->steps[axis];
        if (!(given & AXIS_BIT(axis)))
            continue;
        double value = record->to[axis] * dial->scale - speller->origins[axis];
        if (!(fabs(value) * dial->steps_per_unit < dial->most_steps / 2))
            return NULL;
        int64_t written = steps[axis] = digits_round_signed(value, dial->steps_per_unit);
        char letter = AXIS_LETTERS[axis];
        if (increments & AXIS_BIT(axis)) {
            written -= speller->steps[axis];
            letter = (char)(speller->is_incremental ? letter : 'U' + (int)axis);
        } else if (written == speller->steps[axis] && !(kept & AXIS_BIT(axis))) {
            continue;
        }
        next = spell_steps(speller, next, letter, written, dial->decimals);
    }
    return next;
}

static inline vector written_point(const struct speller *speller, enum plane plane,
                                   const int64_t *steps) {
    double at[2];
    for (size_t i = 0; i < 2; i++) {
        enum axis axis = i ? plane_second(plane) : plane_first(plane);
        const struct dial *dial = &speller->axes[axis];
        at[i] = ((double)steps[axis] / dial->steps_per_unit + speller->origins[axis]) / dial->scale;
    }
    return (vector){at[0], at[1], 0};
}

static char *spell_radius(const struct speller *speller, char *next, int64_t steps) {
    const char *address = speller->writer->listing.variant->words.radius;
    for (size_t i = 1; address[i] && i < CODE_ROOM; i++)
        *next++ = address[i - 1];
    if (address[1] && speller->writer->printer.family->equals_sign) {
        *next++ = address[strlen(address) - 1];
        address = "=";
    }
    return spell_steps(speller, next, address[strlen(address) - 1], steps,
                       speller->length.decimals);
}

HOT_STEP char *spell_arc(const struct speller *speller, char *next, const struct block_record *arc,
                         enum plane plane, const int64_t *steps) {
    const struct dial *dial = &speller->length;
    const double per_millimetre = dial->steps_per_unit * dial->scale;
    const struct spokes spokes = record_spokes(arc, arc[-1].to, plane);
    vector start = written_point(speller, plane, speller->steps);
    vector chord =
        vector_scale(vector_subtract(written_point(speller, plane, steps), start), per_millimetre);
    vector centre = {arc[-1].to[plane_first(plane)] + arc->centre[0],
                     arc[-1].to[plane_second(plane)] + arc->centre[1], 0};
    centre = vector_scale(vector_subtract(centre, start), per_millimetre);
    double square = vector_dot(centre, centre);
    bool is_closed = spokes.start.x == spokes.end.x && spokes.start.y == spokes.end.y;
    if (!(square >= 4 && square < dial->most_steps * dial->most_steps / 2) ||
        (is_closed ? chord.x != 0 || chord.y != 0 : vector_dot(chord, chord) < 16))
        return NULL;
    if (speller->writer->prefers_radius && arc->flags & RECORD_BY_RADIUS) {
        double radius = vector_reach(spokes.start);
        int64_t size = digits_nearest(radius * per_millimetre);
        if (spokes.turn > 0 && spokes.along >= -radius * radius / 2 &&
            fabs((double)size / dial->steps_per_unit - radius * dial->scale) < ROUNDING_NOISE)
            return spell_radius(speller, next, size);
    }
    centre =
        arc_centre_on_grid(chord, centre, !is_closed && !(spokes.turn < 0 && spokes.along > 0));
    bool is_turned = plane == PLANE_ZX;
    next = spell_steps(speller, next, plane == PLANE_YZ ? 'J' : 'I',
                       (int64_t)(is_turned ? centre.y : centre.x), dial->decimals);
    return spell_steps(speller, next, plane == PLANE_XY ? 'J' : 'K',
                       (int64_t)(is_turned ? centre.x : centre.y), dial->decimals);
}

/* `sent` is the rate that the control has, and gets the new one. */
HOT_STEP char *spell_feed(const struct speller *speller, char *next, enum feed_mode mode,
                          double feed, double *sent) {
    const struct writer *writer = speller->writer;
    double rate = speller->is_timed ? feed : feed * writer->feed_scale;
    const struct dial dial = dial_of(writer, 1, feed_decimals(writer, mode, rate));
    if (!(rate * dial.steps_per_unit < dial.most_steps && rate * dial.steps_per_unit >= 1))
        return NULL;
    int64_t steps = (int64_t)digits_round(rate, dial.steps_per_unit);
    if (!speller->is_timed && fabs(*sent - rate) * dial.steps_per_unit <= 1 &&
        (int64_t)digits_round(*sent, dial.steps_per_unit) == steps)
        return next;
    *sent = rate;
    return spell_steps(speller, next, 'F', steps, dial.decimals);
}

static inline bool suits_modes(const struct speller *speller, unsigned given, unsigned increments) {
    if (speller->steps_by_radius && increments)
        return false;
    if (speller->is_incremental)
        return increments == given && !speller->has_uvw;
    return !(increments & ~(speller->has_uvw ? LINEAR_AXES : 0U)) &&
           !(given & ~increments & ~speller->placed);
}

HOT_STEP char *spell_number(char *next, uint32_t number) {
    *next = 'N';
    next = digits_write(next + 1, number * 10, 1, false);
    *next = ' ';
    return next + 1;
}

/* The speller is changed only if the line is written. */
HOT_STEP char *spell_record(struct speller *speller, char *line, const struct batch *batch,
                            const struct block_record *record) {
    const bool is_arc = record_is_arc(record);
    const bool cuts = record->motion != MOTION_RAPID;
    unsigned kept = is_arc ? plane_axes(batch->plane) : 0;
    unsigned given = record->given | kept;
    unsigned increments = record->incremental ? record->incremental | (kept & ~record->given) : 0;
    if (!record_moves(record) || record->comment_length ||
        !suits_modes(speller, given, increments) || !(cuts ? speller->cuts : speller->rapids) ||
        (is_arc && !speller->turns))
        return NULL;
    uint32_t number = record->number;
    if (speller->last_number && !number)
        number = line_heads_find(speller->writer->printer.heads, record->origin).number;
    if (speller->last_number && number > speller->last_number + 1)
        return NULL;
    char *code = speller->last_number && number > 1 ? spell_number(line, number - 1) : line;
    memcpy(code, speller->codes[record->motion], CODE_ROOM);
    char *words =
        code +
        (is_arc || record->motion != speller->motion ? speller->code_lengths[record->motion] : 0);
    int64_t steps[AXIS_COUNT];
    char *next = spell_axes(speller, words, record, AXIS_X, given, kept, increments, steps);
    if (next && given & ROTARY_AXES)
        next = spell_axes(speller, next, record, AXIS_A, given, 0, increments, steps);
    if (!next || next == words)
        return NULL;
    if (is_arc)
        next = batch->plane == PLANE_XY ? spell_arc(speller, next, record, PLANE_XY, steps)
                                        : spell_arc(speller, next, record, batch->plane, steps);
    double sent = speller->sent_feed;
    if (next && cuts && (record->feed != speller->feed || speller->is_timed))
        next = spell_feed(speller, next, batch->feed_mode, record->feed, &sent);
    if (!next || (size_t)(next - 1 - line) > speller->longest)
        return NULL;
    memcpy(speller->steps, steps, LINEAR_AXIS_COUNT * sizeof *steps);
    if (given & ROTARY_AXES)
        memcpy(speller->steps + AXIS_A, steps + AXIS_A, LINEAR_AXIS_COUNT * sizeof *steps);
    speller->touched |= given;
    speller->motion = record->motion;
    speller->feed = cuts ? record->feed : speller->feed;
    speller->sent_feed = sent;
    next[-1] = '\n';
    return next;
}

/* Returns how many it has written. */
HOT_LOOP static size_t spell_records(struct speller *restrict speller,
                                     const struct batch *restrict batch, char *restrict text,
                                     size_t *length) {
    char *end = text;
    size_t count = 0;
    for (char *next;
         count < batch->count && (next = spell_record(speller, end, batch, &batch->records[count]));
         count++)
        end = next;
    *length = (size_t)(end - text);
    return count;
}

static void note_state(struct writer *writer, const struct speller *speller,
                       const struct batch *written) {
    struct state *state = &writer->state;
    const double *to = written->records[written->count - 1].to;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        const struct dial *dial = &speller->axes[axis];
        if (!(speller->touched & AXIS_BIT(axis)))
            continue;
        if (speller->placed & AXIS_BIT(axis))
            state->value[axis].number = to[axis];
        else
            state->value[axis].number += to[axis] - written->records[-1].to[axis];
        state->value[HELD_SHORTFALL + axis].number =
            to[axis] * dial->scale - speller->origins[axis] -
            (double)speller->steps[axis] / dial->steps_per_unit;
    }
    state_set_to(state, HELD_MOTION, MEANING_RAPID + (int)speller->motion);
    const struct feed feed = batch_feed(written);
    if (feed.has_rate && feed.rate.number != state->value[MODAL_FEED].number)
        write_feed(writer, &feed);
    if (!isnan(speller->sent_feed))
        state_set(state, HELD_FEED, expr_number(speller->sent_feed));
}

size_t write_batch(struct sink *sink, const struct batch *batch) {
    struct writer *writer = (struct writer *)sink;
    struct line_sink *lines = writer->printer.lines;
    struct speller speller;
    if (!record_moves(batch->records) || batch->records->comment_length ||
        !is_settled(writer, batch) || !start(&speller, writer, batch))
        return 0;
    char text[BATCH_CAPACITY * LONGEST_LINE];
    size_t length;
    size_t count = spell_records(&speller, batch, text, &length);
    if (count == 0)
        return 0;
    const struct batch written = batch_head(batch, count);
    note_state(writer, &speller, &written);
    writer->printer.numbered_origin = writer->restated_origin = batch->records[count - 1].origin;
    writer->awaits_tool_move &= speller.motion == MOTION_RAPID;
    writer->failed = !lines->take_many(lines, text, length, count);
    return writer->failed ? BATCH_FAILED : count;
}
