/* Reads the lines that follow a plain move and hold only X, Y and Z, straight into batches. Any
 * other line ends that, and is read in the usual way. */
#include "read/gcode/reader.h"

/* Six whole digits stay within BATCH_REACH, in inches too. */
enum { MOST_WHOLE_DIGITS = 6, MOST_DECIMALS = 8 };

/* A digit that is left over ends the batch, as any stray byte does. */
static inline __attribute__((always_inline)) size_t add_some_digits(const char *text, size_t most,
                                                                    uint64_t *digits) {
#pragma GCC unroll 8
    for (size_t count = 0; count < most; count++) {
        uint64_t digit = (uint64_t)(unsigned char)text[count] - '0';
        if (digit > 9)
            return count;
        *digits = *digits * 10 + digit;
    }
    return most;
}

/* Gives exactly what number_read does, and returns the end; NULL if there is no such number. */
static inline __attribute__((always_inline)) const char *
read_coordinate(const char *text, bool needs_point, double *value) {
    static const double powers[MOST_DECIMALS + 1] = {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8};
    double sign = 1;
    if (*text == '-') {
        sign = -1;
        text++;
    }
    uint64_t digits = 0;
    size_t whole = add_some_digits(text, MOST_WHOLE_DIGITS, &digits);
    size_t decimals = 0;
    text += whole;
    if (*text == '.') {
        decimals = add_some_digits(text + 1, MOST_DECIMALS, &digits);
        text += 1 + decimals;
    } else if (needs_point) {
        return NULL;
    }
    *value = sign * (double)(int64_t)digits / powers[decimals];
    return whole + decimals > 0 ? text : NULL;
}

static inline const char *after_spaces(const char *text) {
    while (*text == ' ')
        text++;
    return text;
}

/* Returns the end of the line; NULL if the line is of another kind. */
static inline const char *read_point(const struct batch_terms *terms, const char *line,
                                     struct batch_point *point, uint8_t *axes) {
    const char *text = line;
    uint64_t unused = 0;
    if (*text == 'N' && is_digit(text[1]))
        text = after_spaces(text + 1 + add_some_digits(text + 1, MOST_DECIMALS, &unused));
    const char *start = text;
    if (*text == 'G') {
        text += 1 + (text[1] == '0' && is_digit(text[2]));
        if (!terms->code || *text != terms->code)
            return NULL;
        text = after_spaces(text + 1);
    }
    double at[LINEAR_AXIS_COUNT] = {0, 0, 0};
    unsigned given = 0;
    const char *end = text;
#pragma GCC unroll 3
    for (unsigned axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (*text != (char)('X' + axis))
            continue;
        end = read_coordinate(text + 1, terms->needs_points, &at[axis]);
        if (!end)
            return NULL;
        at[axis] *= terms->scale[axis];
        given |= AXIS_BIT(axis);
        text = after_spaces(end);
    }
    point->at = (vector){at[AXIS_X], at[AXIS_Y], at[AXIS_Z]};
    point->offset = (uint16_t)(start - line);
    point->length = (uint16_t)(end - start);
    *axes = (uint8_t)given;
    return given && *text == '\n' ? text : NULL;
}

static const char *fill_batch(struct nc_reader *reader, const struct batch_terms *terms,
                              const char *text) {
    struct batch *batch = reader->batch;
    const size_t longest = reader->context->limits[LIMIT_LINE_LENGTH];
    const uint32_t first_line = reader->line.span.line + 1;
    const struct batch_terms own_terms = *terms;
    unsigned axes = 0;
    uint32_t count = 0;
    for (; count < BATCH_CAPACITY; count++) {
        const char *end = read_point(&own_terms, text, &batch->points[count], &batch->given[count]);
        if (!end || (size_t)(end - text) > longest)
            break;
        batch->points[count].line = first_line + count;
        axes |= batch->given[count];
        text = end + 1;
    }
    batch->count = count;
    batch->axes = axes;
    batch->origin = reader->line_count + 1;
    reader->line.span.line += count;
    reader->line_count += count;
    return text;
}

const char *nc_read_batches(struct nc_reader *reader, const char *text) {
    struct batch_terms terms;
    if (!reader->batch || reader->has_faults || reader->stopped ||
        !reader->batch_query(reader->sink, &terms))
        return text;
    struct batch *batch = reader->batch;
    batch->source = reader->line.span.source;
    batch->motion = terms.motion;
    batch->plane = terms.plane;
    do {
        text = fill_batch(reader, &terms, text);
        reader->stopped = batch->count > 0 && !sink_take_batch(reader->sink, batch);
    } while (batch->count == BATCH_CAPACITY && !reader->stopped);
    return text;
}

void nc_allow_batches(struct nc_reader *reader, batch_query *query) {
    reader->batch_query = query;
    reader->batch = NEW(reader->arena, struct batch);
}
