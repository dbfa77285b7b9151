/* The scanner of common blocks: lines of G0 to G3 with numbers, a feed and a comment go straight
 * into the records of a batch. Any other line ends that, and is read in the usual way, as is any
 * that could earn a diagnostic. */
#include "base/decimal.h"
#include "read/gcode/reader.h"

/* Beside the AXIS_BIT of each axis, a line's words have these bits. */
enum {
    HAS_CENTRE = 1 << AXIS_COUNT, /* times the AXIS_BIT */
    HAS_RADIUS = HAS_CENTRE << LINEAR_AXIS_COUNT,
    HAS_FEED = HAS_RADIUS << 1,
    HAS_MOTION = HAS_FEED << 1,
    HAS_ARC_WORDS = HAS_CENTRE * LINEAR_AXES | HAS_RADIUS
};

struct block_scanner {
    struct batch_terms terms;
    const char *text; /* of the source */
    size_t longest;
    unsigned letters;    /* those that are common here, as bits */
    unsigned increments; /* ALL_AXES under G91 */
    bool has_round_comments;
    double kept; /* the share of the old position that stays in the new: 1 under G91 */
};

/* The line in hand. */
struct scanned {
    const char *next, *end; /* of the next word; of the last one */
    unsigned words, increments, motion;
    double centre[LINEAR_AXIS_COUNT], radius;
};

HOT_STEP bool end_word(struct scanned *line, const char *end, unsigned bit) {
    if (!end || line->words & bit)
        return false;
    line->words |= bit;
    line->end = end;
    line->next = end;
    if (__builtin_expect(*end == ' ', 1))
        line->next++;
    return true;
}

HOT_STEP bool scan_length(const struct block_scanner *scanner, struct scanned *line,
                          size_t address_length, unsigned bit, double *value) {
    return end_word(
        line, decimal_read(line->next + address_length, scanner->terms.needs_points, value), bit);
}

HOT_STEP bool scan_axis(const struct block_scanner *scanner, struct scanned *line, enum axis axis,
                        struct block_record *record) {
    double value;
    if (*line->next != AXIS_LETTERS[axis])
        return true;
    if (!scan_length(scanner, line, 1, AXIS_BIT(axis), &value))
        return false;
    record->to[axis] = value * scanner->terms.scale[axis] + scanner->kept * record[-1].to[axis];
    return true;
}

HOT_STEP bool scan_centre(const struct block_scanner *scanner, struct scanned *line,
                          enum axis axis) {
    return *line->next != "IJK"[axis] ||
           scan_length(scanner, line, 1, HAS_CENTRE << axis, &line->centre[axis]);
}

HOT_STEP bool scan_motion(struct scanned *line) {
    if (*line->next != 'G')
        return true;
    const char *digit = line->next + 1;
    digit += *digit == '0' && is_digit(digit[1]);
    line->motion = (unsigned)(*digit - '0');
    return line->motion <= MOTION_CCW && end_word(line, digit + 1, HAS_MOTION);
}

HOT_STEP bool scan_feed(const struct block_scanner *scanner, struct scanned *line,
                        struct block_record *record) {
    double rate;
    if (*line->next != 'F')
        return true;
    if (!end_word(line, decimal_read(line->next + 1, false, &rate), HAS_FEED))
        return false;
    record->feed = rate * scanner->terms.feed_scale;
    return rate > 0;
}

/* The less usual words: a rotary axis, an increment by U, V or W, or a radius. */
HOT_STEP bool scan_other(const struct block_scanner *scanner, struct scanned *line,
                         struct block_record *record) {
    const struct batch_terms *terms = &scanner->terms;
    size_t length = 0;
    while (terms->radius[length] && terms->radius[length] == line->next[length])
        length++;
    if (length && !terms->radius[length])
        return (length == 1 || line->next[length++] == '=') &&
               scan_length(scanner, line, length, HAS_RADIUS, &line->radius);
    unsigned linear = (unsigned)(*line->next - 'U');
    if (linear <= AXIS_Z && terms->has_uvw) {
        double step;
        if (!scan_length(scanner, line, 1, AXIS_BIT(linear), &step))
            return false;
        record->to[linear] += step * terms->uvw_scale[linear];
        line->increments |= AXIS_BIT(linear);
        return true;
    }
    return scan_axis(scanner, line, AXIS_A, record) && scan_axis(scanner, line, AXIS_B, record) &&
           scan_axis(scanner, line, AXIS_C, record);
}

/* One that ends the line, and that no control obeys. Returns the line's end, or NULL. */
static __attribute__((noinline)) const char *scan_comment(const struct block_scanner *scanner,
                                                          const char *line, const char *mark,
                                                          struct block_record *record) {
    const char *end = strchr(mark, '\n');
    const char *stop = end;
    while (is_blank(stop[-1]))
        stop--;
    if (*mark == '(' && (!scanner->has_round_comments || *--stop != ')'))
        return NULL;
    const char *text = after_blanks(mark + 1, stop);
    while (stop > text && is_blank(stop[-1]))
        stop--;
    if (!nc_is_idle_comment(text, stop, *mark))
        return NULL;
    record->comment_offset = (uint8_t)(text - line);
    record->comment_length = (uint8_t)(stop - text);
    return end;
}

/* The words are tried in their usual order, so most lines take one round. Returns the line's end,
 * or NULL. */
HOT_STEP const char *scan_words(const struct block_scanner *scanner, const char *text,
                                struct scanned *line, struct block_record *record) {
    for (;;) {
        const char *round = line->next;
        if (!scan_motion(line) || !scan_axis(scanner, line, AXIS_X, record) ||
            !scan_axis(scanner, line, AXIS_Y, record) || !scan_axis(scanner, line, AXIS_Z, record))
            return NULL;
        if (*line->next == '\n')
            return line->next;
        if (*line->next != 'F' &&
            (!scan_centre(scanner, line, AXIS_X) || !scan_centre(scanner, line, AXIS_Y) ||
             !scan_centre(scanner, line, AXIS_Z) ||
             (*line->next != 'F' && *line->next != '\n' && !scan_other(scanner, line, record))))
            return NULL;
        if (!scan_feed(scanner, line, record))
            return NULL;
        if (*line->next == '\n')
            return line->next;
        if (*line->next == '(' || *line->next == ';')
            return scan_comment(scanner, text, line->next, record);
        while (is_blank(*line->next))
            line->next++;
        if (line->next == round)
            return NULL;
    }
}

HOT_STEP bool settle_arc(const struct batch_terms *terms, const struct scanned *line,
                         struct block_record *record) {
    enum axis first = plane_first(terms->plane);
    enum axis second = plane_second(terms->plane);
    vector chord = {record->to[first] - record[-1].to[first],
                    record->to[second] - record[-1].to[second], 0};
    record->centre[0] = line->centre[first] * terms->length_scale;
    record->centre[1] = line->centre[second] * terms->length_scale;
    if (line->words & HAS_RADIUS &&
        ((line->words & HAS_ARC_WORDS) != HAS_RADIUS ||
         !record_set_radius(record, chord, line->radius * terms->length_scale)))
        return false;
    return line->centre[plane_normal(terms->plane)] == 0 && record_arc_is_sound(record, chord);
}

/* Whether the words make a common block. */
HOT_STEP bool settle(const struct block_scanner *scanner, const struct scanned *line,
                     struct block_record *record) {
    const struct batch_terms *terms = &scanner->terms;
    unsigned given = line->words & ALL_AXES;
    unsigned increments = line->increments & given;
    bool moves = line->words & (ALL_AXES | HAS_ARC_WORDS);
    record->motion = (uint8_t)(moves ? line->motion : MOTION_DWELL);
    record->given = (uint8_t)given;
    record->incremental = (uint8_t)increments;
    record->flags |= (uint8_t)((line->words & HAS_FEED ? RECORD_SETS_FEED : 0) |
                               (line->words & HAS_MOTION ? RECORD_NAMES_MOTION : 0));
    if (line->words & ~scanner->letters || given & ~increments & ~terms->known)
        return false;
    if (!moves)
        return !(line->words & HAS_MOTION);
    if (!(line->words & HAS_FEED) && line->motion != MOTION_RAPID &&
        (terms->feed_mode == FEED_INVERSE_TIME || record->feed == 0))
        return false;
    return line->motion >= MOTION_CW ? settle_arc(terms, line, record)
                                     : !(line->words & HAS_ARC_WORDS);
}

/* Returns the start of the next line, or NULL. `motion` is the code in force. */
HOT_STEP const char *scan_line(const struct block_scanner *scanner, const char *text,
                               unsigned *motion, struct block_record *record) {
    struct scanned line = {.next = text, .increments = scanner->increments, .motion = *motion};
    memcpy(record->to, record[-1].to, sizeof record->to);
    record->feed = record[-1].feed;
    record->number = record->flags = record->comment_length = 0;
    if (*text == 'N') {
        uint64_t number = 0;
        size_t count = decimal_add_digits(text + 1, DECIMAL_MOST_DECIMALS, &number);
        if (!end_word(&line, count ? text + 1 + count : NULL, 0))
            return NULL;
        record->number = (uint32_t)number + 1;
    }
    const char *first = line.end = line.next;
    const char *end = scan_words(scanner, text, &line, record);
    if (!end || (size_t)(end - text) > scanner->longest || !settle(scanner, &line, record))
        return NULL;
    record->start = (uint32_t)(text - scanner->text);
    record->size = (uint8_t)(end - text);
    record->offset = (uint8_t)(first - text);
    record->length = (uint8_t)(line.end - first);
    *motion = line.motion;
    return end + 1;
}

/* Scans lines that start before `stop`, and returns where it has got to. */
HOT_LOOP static const char *fill_batch(const struct block_scanner *restrict scanner,
                                       const char *text, const char *stop,
                                       struct block_record *restrict records,
                                       struct batch *restrict batch) {
    unsigned motion = scanner->terms.start.motion;
    unsigned axes = 0;
    unsigned absolute = 0;
    struct block_record *record = records + 1;
    *records = scanner->terms.start;
    for (const char *next; record <= records + BATCH_CAPACITY && text < stop &&
                           (next = scan_line(scanner, text, &motion, record));
         text = next, record++) {
        record->line = record[-1].line + 1;
        record->origin = record[-1].origin + 1;
        axes |= record->given;
        absolute |= record->given ^ record->incremental;
    }
    *batch = (struct batch){
        batch->source, scanner->terms.plane,           scanner->terms.feed_mode,     axes, absolute,
        records + 1,   (size_t)(record - records - 1), scanner->terms.feed_in_inches};
    return text;
}

/* After the last line that has its end. */
static const char *last_stop(const struct source *source) {
    size_t length = source->length;
    while (length > 0 && source->text[length - 1] != '\n')
        length--;
    return source->text + (source->length < UINT32_MAX ? length : 0);
}

static bool prepare(const struct nc_reader *reader, struct block_scanner *scanner) {
    struct batch_terms *terms = &scanner->terms;
    if (reader->stopped || !reader->batch_query(reader->sink, terms))
        return false;
    size_t longest = reader->context->limits[LIMIT_LINE_LENGTH];
    terms->start.line = reader->line.span.line;
    terms->start.origin = reader->line_count;
    scanner->text = reader->line.span.source->text;
    scanner->longest = longest < UINT8_MAX ? longest : UINT8_MAX;
    scanner->letters = terms->axes | HAS_ARC_WORDS | HAS_FEED | HAS_MOTION;
    scanner->increments = terms->is_incremental ? ALL_AXES : 0;
    scanner->kept = terms->is_incremental;
    scanner->has_round_comments = family_comments_in_parentheses(reader->family);
    /* Where R is a variable, it needs the grammar. */
    if (!terms->radius || (*terms->radius == reader->family->variable && !terms->radius[1]))
        terms->radius = "";
    return true;
}

const char *nc_read_batches(struct nc_reader *reader, const char *text) {
    struct block_scanner scanner;
    struct batch batch = {.source = reader->line.span.source, .count = BATCH_CAPACITY};
    if (!reader->batch_query || reader->has_faults || reader->has_macros || reader->has_ended)
        return text;
    while (batch.count == BATCH_CAPACITY && prepare(reader, &scanner)) {
        text = fill_batch(&scanner, text, last_stop(batch.source), reader->records, &batch);
        for (size_t i = 0; reader->heads && i < batch.count; i++)
            line_heads_note(reader->heads, batch.records[i].origin)->number =
                batch.records[i].number;
        reader->line.span.line += (uint32_t)batch.count;
        reader->line_count += (uint32_t)batch.count;
        reader->stopped = !sink_take_batch(reader->sink, &batch);
    }
    return text;
}

void nc_allow_batches(struct nc_reader *reader, batch_query *query) {
    reader->batch_query = query;
    reader->records = NEW_ARRAY(reader->arena, struct block_record, 1 + BATCH_CAPACITY);
}
