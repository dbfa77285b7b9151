/* Writes a batch straight into lines. The move before it has gone the whole way through the writer
 * and the printer, so only axis words are left to say. A test holds the two ways together. */
#include "ir/path/batch.h"
#include "back/blocks/writer.h"
#include "base/digits.h"

enum { LONGEST_LINE = LINEAR_AXIS_COUNT * (DIGITS_TEXT_SIZE + 2) };

static bool is_settled(const struct writer *writer, const struct batch *batch) {
    const struct state *state = &writer->state;
    int longest = writer->listing.dialect->text.block_length;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (batch->axes & AXIS_BIT(axis) && !state_knows(state, axis))
            return false;
    return writer->printer.lines->take_many && writer->has_begun && !writer->has_ended &&
           !writer->comment && !writer->move_codes.length && !state_has(state, HELD_LACKS_RPM) &&
           !writer->failed && !writer->roughing.is_open && (!longest || longest >= LONGEST_LINE) &&
           writer->decimals > 0 && writer->decimals < DIGITS_MOST &&
           state_is(state, HELD_MOTION, MEANING_RAPID + (int)batch->motion) &&
           !state_is(state, HELD_DISTANCE, MEANING_INCREMENTAL) &&
           !state_is(state, HELD_FEED_MODE, MEANING_FEED_INVERSE_TIME) &&
           state_knows(state, HELD_CAP_INTACT) && !state_knows(state, HELD_WAITING_LENGTH) &&
           !state_knows(state, HELD_WAITING_SIDE);
}

/* The axis words, counted in steps of their last decimal. */
struct odometer {
    double scale[LINEAR_AXIS_COUNT], steps_per_unit, most_steps;
    int64_t steps[LINEAR_AXIS_COUNT];
    int decimals;
    bool keeps_point;
};

static struct odometer odometer_of(const struct writer *writer) {
    const struct dialect_numbers *numbers = &writer->listing.dialect->numbers;
    struct odometer odometer = {.steps_per_unit = pow(10, writer->decimals),
                                .most_steps = pow(10, DIGITS_MOST) - 1,
                                .decimals = writer->decimals,
                                .keeps_point = numbers->point};
    if (numbers->largest > 0)
        odometer.most_steps = fmin(odometer.most_steps, numbers->largest * odometer.steps_per_unit);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        double stood = writer_position(writer, axis);
        odometer.scale[axis] = writer->scale[axis];
        odometer.steps[axis] = llround(stood * odometer.steps_per_unit);
    }
    return odometer;
}

/* Returns the line's length with a space at its end: 0 for a move that goes nowhere or very far. */
static inline __attribute__((always_inline)) size_t
spell_point(struct odometer *odometer, vector point, unsigned given, char *line) {
    const double at[] = {point.x, point.y, point.z};
    char *next = line;
#pragma GCC unroll 3
    for (unsigned axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (!(given & AXIS_BIT(axis)))
            continue;
        double value = at[axis] * odometer->scale[axis];
        if (!(fabs(value) * odometer->steps_per_unit < odometer->most_steps))
            return 0;
        int64_t size = (int64_t)digits_round(fabs(value), odometer->steps_per_unit);
        int64_t steps = value < 0 ? -size : size;
        if (steps == odometer->steps[axis])
            continue;
        odometer->steps[axis] = steps;
        next[0] = (char)('X' + axis);
        next[1] = '-';
        next = digits_write(next + 1 + (steps < 0), (uint32_t)size, odometer->decimals,
                            odometer->keeps_point);
        *next++ = ' ';
    }
    return (size_t)(next - line);
}

static void note_place(struct writer *writer, vector point, unsigned axes) {
    const double at[] = {point.x, point.y, point.z};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        double value = at[axis] * writer->scale[axis];
        if (axes & AXIS_BIT(axis)) {
            state_set(&writer->state, axis, expr_number(at[axis]));
            writer->state.value[HELD_SHORTFALL + axis].number =
                value - number_round(value, writer->decimals);
        }
    }
}

/* Returns the index of the first move that is left for the usual way. */
static size_t write_points(struct writer *writer, const struct batch *batch, size_t first) {
    struct line_sink *lines = writer->printer.lines;
    struct odometer odometer = odometer_of(writer);
    char text[(BATCH_CAPACITY + 1) * LONGEST_LINE];
    char *end = text;
    size_t last = first;
    for (; last < batch->count; last++) {
        size_t length = spell_point(&odometer, batch->points[last].at, batch->given[last], end);
        if (length == 0)
            break;
        end += length;
        end[-1] = '\n';
    }
    writer->failed =
        last > first && !lines->take_many(lines, text, (size_t)(end - text), last - first);
    unsigned placed = 0;
    for (size_t i = last; i > first && placed != batch->axes; i--) {
        note_place(writer, batch->points[i - 1].at, batch->given[i - 1] & ~placed);
        placed |= batch->given[i - 1];
    }
    return last;
}

bool write_batch(struct sink *sink, const struct batch *batch) {
    struct writer *writer = (struct writer *)sink;
    for (size_t next = 0; next < batch->count && !writer->failed; next++) {
        if (is_settled(writer, batch))
            next = write_points(writer, batch, next);
        if (next < batch->count && !batch_unfold(batch, next, next + 1, sink))
            return false;
    }
    return !writer->failed;
}
