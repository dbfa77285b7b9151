/* Two walkers go along the two paths side by side, and neither turns back. At each step the one
 * whose stroke ends first goes to that end, and the other to the nearest point of its own stroke.
 * The largest gap between them bounds the distance of each path from the other, and a move that is
 * out of order shows, which nearest points alone would hide. */
#include "verify/post/compare.h"

#include <string.h>

#include "base/tolerance.h"
#include "verify/post/comparison.h"

static const double end_share = 1e-12; /* a walker so near its end has arrived */

struct comparison *compare_open(struct context *context, const struct compare_options *options) {
    struct comparison *comparison = NEW(context->arena, struct comparison);
    comparison->context = context;
    comparison->options = *options;
    const struct skew *skew = options->skew;
    comparison->written.skew = skew;
    if (skew) {
        comparison->strength = skew_strength(*skew);
        comparison->coupled_axes = (skew->xy != 0 ? AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Y) : 0) |
                                   (skew->xz != 0 ? AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z) : 0) |
                                   (skew->yz != 0 ? AXIS_BIT(AXIS_Y) | AXIS_BIT(AXIS_Z) : 0);
    }
    return comparison;
}

struct span compare_place(const struct comparison *comparison) {
    return comparison->place;
}

double compare_error(const struct comparison *comparison) {
    return sqrt(comparison->square_error);
}

static bool has_stroke(const struct walker *walker) {
    return walker->first < walker->strokes.count;
}

bool compare_is_waiting(const struct comparison *comparison) {
    return has_stroke(&comparison->written);
}

void walker_skip(struct walker *walker, size_t count) {
    struct stroke *stroke = &walker->strokes.items[walker->first];
    walker->first_record += stroke->records ? count : 0;
    if (stroke->records > count) {
        const struct block_record *next = &walker->records.items[walker->first_record];
        stroke->records -= (uint32_t)count;
        memcpy(stroke->to.axis, next[-1].to, sizeof stroke->to.axis);
        stroke_advance(stroke, next);
        stroke->span.offset = stroke->span.length = 0;
    } else {
        walker->first++;
    }
    walker->share = 0;
    walker->is_measured = false;
}

static void leave_stroke(const struct comparison *comparison, struct walker *walker) {
    if (stroke_of(walker)->records)
        walker->records.items[walker->first_record].line = comparison->place.line;
    walker_skip(walker, 1);
}

static struct position skewed(const struct walker *walker, struct position position) {
    if (walker->skew)
        position_place(&position, skew_apply(walker->skew, position_point(&position)));
    return position;
}

/* Must come before any other look at the stroke as a curve. */
static double length_left(struct walker *walker) {
    const struct stroke *stroke = stroke_of(walker);
    if (!walker->is_measured) {
        struct position travel = skewed(walker, position_minus(&stroke->to, &stroke->from));
        walker->helix = stroke_helix(stroke);
        if (stroke_is_arc(stroke))
            position_place(&travel, (vector){helix_length(&walker->helix), 0, 0});
        walker->length = position_size(&travel);
        walker->is_measured = true;
    }
    return (1 - walker->share) * walker->length;
}

static struct position point_at(const struct walker *walker, double share) {
    const struct stroke *stroke = stroke_of(walker);
    return skewed(walker,
                  share == 1 ? stroke->to : stroke_sample(stroke, &walker->helix, share, NULL));
}

/* Where a stroke comes nearest to a point. */
struct approach {
    double share;
    struct position miss; /* from the stroke to the point */
};

/* Newton's method, from the share `guess` and not below `least`. One step does for a line. */
static struct approach approach_to(const struct walker *walker, const struct position *point,
                                   double guess, double least) {
    enum { NEWTON_STEPS = 4 };
    /* A point that is reckoned along the tangent is off the arc by no more than this. */
    const double negligible = 1e-8;
    const struct stroke *stroke = stroke_of(walker);
    struct approach approach = {.share = lesser(1, greater(least, guess))};
    for (int round = 1, is_exact = false; !is_exact; round++) {
        struct position velocity;
        struct position place =
            skewed(walker, stroke_sample(stroke, &walker->helix, approach.share, &velocity));
        velocity = skewed(walker, velocity);
        approach.miss = position_minus(point, &place);
        double square = position_dot(&velocity, &velocity);
        double wanted = square > 0 ? position_dot(&approach.miss, &velocity) / square : 0;
        double step = lesser(1, greater(least, approach.share + wanted)) - approach.share;
        is_exact =
            !stroke_is_arc(stroke) || step * step * square <= 2 * negligible * walker->helix.radius;
        if (!is_exact && round == NEWTON_STEPS)
            break;
        approach.share += step;
        for (size_t axis = 0; axis < AXIS_COUNT; axis++)
            approach.miss.axis[axis] -= step * velocity.axis[axis];
    }
    return approach;
}

static bool refuse(struct comparison *comparison, const char *difference) {
    return diagnose_error(comparison->context, compare_place(comparison),
                          "the self-check failed, so nothing is written: %s; please report this, "
                          "and try --flat or another dialect meanwhile",
                          difference);
}

/* The walkers may be on strokes that do not belong together for as long as the tolerance lets them.
 */
static bool check_state(struct comparison *comparison, double input_share) {
    struct walker *input = &comparison->input;
    const char *difference =
        state_difference(&comparison->options, stroke_of(input), stroke_of(&comparison->written));
    if (!difference) {
        comparison->disagreement = 0;
        return true;
    }
    comparison->disagreement += length_left(input) - (1 - input_share) * input->length;
    return comparison->disagreement <=
               2 * (comparison->options.arc_tolerance + comparison->slack) ||
           refuse(comparison, difference);
}

static bool check_gap(struct comparison *comparison, double square, double tolerance,
                      double slack) {
    if (square <= tolerance * tolerance * (1 + ACCUMULATED_NOISE)) {
        if (square > comparison->square_error && slack == 0)
            comparison->square_error = square;
        return true;
    }
    double gap = sqrt(square);
    return gap <= tolerance + slack ||
           refuse(comparison,
                  arena_format(comparison->context->arena,
                               _("the path would be %.4f mm from the input's here, where %.4f mm "
                                 "is allowed"),
                               gap, tolerance));
}

static void reckon_slack(struct comparison *comparison, const struct stroke *stroke,
                         const struct stroke *found) {
    comparison->was_slack = comparison->slack > 0;
    comparison->slack = 0;
    if (!comparison->options.skew || stroke->motion == MOTION_DWELL)
        return;
    double size = fabs(stroke->to.axis[AXIS_X]) + fabs(stroke->to.axis[AXIS_Y]) +
                  fabs(stroke->to.axis[AXIS_Z]);
    comparison->reach = size > comparison->reach ? size : comparison->reach;
    unsigned known = stroke->from.known & stroke->to.known;
    comparison->was_placed |= known || stroke->in_machine_coordinates;
    /* A program that only ever moves by increments is corrected in full. */
    bool is_adrift = comparison->was_placed || stroke->motion == MOTION_RAPID;
    if (stroke->leans || stroke->in_machine_coordinates || found->in_machine_coordinates ||
        (comparison->coupled_axes & ~(known & found->from.known & found->to.known) && is_adrift))
        comparison->slack = 2 * comparison->strength * comparison->reach;
}

/* A stretch of both strokes. */
struct shared_stretch {
    double input_end, written_end; /* shares */
    struct position miss;          /* at the end, from the written path to the input's */
};

static struct position miss_within(struct comparison *comparison,
                                   const struct shared_stretch *stretch, double share) {
    struct walker *input = &comparison->input;
    struct walker *written = &comparison->written;
    struct position point =
        point_at(input, input->share + share * (stretch->input_end - input->share));
    double guess = written->share + share * (stretch->written_end - written->share);
    return approach_to(written, &point, guess, 0).miss;
}

/* The square of the largest size of the parabola through three misses. */
static double parabola_peak(const struct position *misses) {
    struct position slope;
    struct position bend;
    for (size_t axis = 0; axis < AXIS_COUNT; axis++) {
        slope.axis[axis] = (misses[2].axis[axis] - misses[0].axis[axis]) / 2;
        bend.axis[axis] = (misses[2].axis[axis] + misses[0].axis[axis]) / 2 - misses[1].axis[axis];
    }
    double square = position_dot(&bend, &bend);
    double turn = square > 0 ? -position_dot(&slope, &bend) / (2 * square) : 0;
    struct position peak = misses[1];
    for (size_t axis = 0; axis < AXIS_COUNT && fabs(turn) < 1; axis++)
        peak.axis[axis] += turn * (slope.axis[axis] + turn * bend.axis[axis]);
    return fmax(position_dot(&peak, &peak),
                fmax(position_dot(&misses[1], &misses[1]), position_dot(&misses[2], &misses[2])));
}

static double sweep_to(const struct walker *walker, double share) {
    return fabs(walker->helix.sweep) * (share - walker->share);
}

/* Between the ends of a stretch with an arc. Over a small angle the miss follows a parabola. */
static double widest_within(struct comparison *comparison, const struct shared_stretch *stretch) {
    double sweep = fmax(sweep_to(&comparison->input, stretch->input_end),
                        sweep_to(&comparison->written, stretch->written_end));
    bool both_arcs = stroke_is_arc(stroke_of(&comparison->input)) &&
                     stroke_is_arc(stroke_of(&comparison->written));
    int parts = (int)fmin(fmax(sweep / (PI / 8), both_arcs ? 3 : 0), 1000) + 1;
    struct position misses[3] = {[2] = miss_within(comparison, stretch, 0)};
    double widest = 0;
    for (int part = 0; part < parts; part++) {
        misses[0] = misses[2];
        misses[1] = miss_within(comparison, stretch, (part + 0.5) / parts);
        misses[2] = part + 1 == parts && stretch->written_end < 1
                        ? stretch->miss
                        : miss_within(comparison, stretch, (part + 1.0) / parts);
        widest = fmax(widest, parabola_peak(misses));
    }
    return widest;
}

/* Where `other` comes nearest to the end of the stroke of `ending`. It may step back a little. */
static struct approach approach_end(struct comparison *comparison, struct walker *ending,
                                    struct walker *other) {
    struct position end = point_at(ending, 1);
    double length = fmax(other->length, LEAST_DIVISOR);
    double least = fmax(0, other->share - 2 * comparison->options.arc_tolerance / length);
    double guess = other->share + length_left(ending) / length;
    struct approach approach = approach_to(other, &end, guess, least);
    approach.share = fmax(approach.share, other->share);
    return approach;
}

static struct shared_stretch next_stretch(struct comparison *comparison) {
    struct walker *input = &comparison->input;
    struct walker *written = &comparison->written;
    double lead = length_left(written) - length_left(input);
    double length = length_left(input);
    double doubt = 4 * comparison->options.arc_tolerance + comparison->slack +
                   (stroke_is_arc(stroke_of(input)) ? 2 * comparison->strength * length : 0);
    struct shared_stretch stretch = {.input_end = 1, .written_end = 1};
    if (fabs(lead) <= doubt) {
        const struct position ends[] = {point_at(input, 1), point_at(written, 1)};
        stretch.miss = position_minus(&ends[0], &ends[1]);
        /* A corrected position is rounded once more where it is declared. */
        double near = (comparison->options.skew ? 1.5 : 1) * comparison->options.resolution;
        if (position_size(&stretch.miss) <= near)
            return stretch;
    }
    if (lead >= -doubt) {
        struct approach approach = approach_end(comparison, input, written);
        stretch.written_end = approach.share;
        stretch.miss = approach.miss;
    }
    if (lead > doubt)
        return stretch;
    struct approach approach = approach_end(comparison, written, input);
    if (!(lead >= -doubt) || position_size(&approach.miss) < position_size(&stretch.miss))
        stretch = (struct shared_stretch){approach.share, 1, approach.miss};
    return stretch;
}

static void walk_to(const struct comparison *comparison, struct walker *walker, double share) {
    walker->share = share;
    if (share >= 1 - end_share)
        leave_stroke(comparison, walker);
}

static bool walk_stretch(struct comparison *comparison) {
    const struct compare_options *options = &comparison->options;
    struct shared_stretch stretch = next_stretch(comparison);
    const struct walker *input = &comparison->input;
    double square = position_dot(&stretch.miss, &stretch.miss);
    double tolerance = options->line_tolerance;
    if (stroke_is_arc(stroke_of(input)) || stroke_is_arc(stroke_of(&comparison->written))) {
        square = fmax(square, widest_within(comparison, &stretch));
        tolerance = options->arc_tolerance;
    } else if (comparison->was_slack) {
        struct position miss = miss_within(comparison, &stretch, 0);
        square = fmax(square, position_dot(&miss, &miss));
    } else if (comparison->input.share > 0 || comparison->written.share > 0) {
        tolerance = options->arc_tolerance;
    }
    /* An arc whose end is off its circle does not say exactly where it runs. */
    double slack = comparison->slack + fabs(input->helix.growth);
    if (!check_gap(comparison, square, tolerance, slack < options->resolution ? 0 : slack) ||
        !check_state(comparison, stretch.input_end))
        return false;
    walk_to(comparison, &comparison->input, stretch.input_end);
    walk_to(comparison, &comparison->written, stretch.written_end);
    return true;
}

/* Gives up what is left of a stroke, if that is next to nothing. */
static bool drop_remnant(struct comparison *comparison, struct walker *walker) {
    const struct stroke *stroke = stroke_of(walker);
    bool is_remnant =
        stroke->motion == MOTION_DWELL
            ? stroke->feed >= 0 && stroke->feed < DWELL_STEP
            : length_left(walker) <= 2 * comparison->options.arc_tolerance + comparison->slack;
    if (is_remnant)
        leave_stroke(comparison, walker);
    return is_remnant;
}

static bool walk_dwell(struct comparison *comparison) {
    const struct stroke *wanted = stroke_of(&comparison->input);
    const struct stroke *found = stroke_of(&comparison->written);
    if (dwells_agree(wanted, found)) {
        leave_stroke(comparison, &comparison->input);
        leave_stroke(comparison, &comparison->written);
        return true;
    }
    return drop_remnant(comparison, &comparison->input) ||
           drop_remnant(comparison, &comparison->written) ||
           refuse(comparison, _("a dwell or a stop would differ here"));
}

static bool walk_on(struct comparison *comparison) {
    const struct stroke *wanted = stroke_of(&comparison->input);
    const struct stroke *found = stroke_of(&comparison->written);
    comparison->place = wanted->span;
    if (wanted->motion == MOTION_DWELL || found->motion == MOTION_DWELL)
        return walk_dwell(comparison);
    reckon_slack(comparison, wanted, found);
    if (wanted->records && found->records && comparison->input.share == 0 &&
        comparison->written.share == 0 && walk_batches(comparison))
        return true;
    if (wanted->records > 2 && wanted->motion == MOTION_LINE && stroke_is_arc(found) &&
        comparison->input.share == 0 && !comparison->was_slack && comparison->slack == 0 &&
        !state_difference(&comparison->options, wanted, found) &&
        length_left(&comparison->written) > 0 && walk_along_arc(comparison))
        return true;
    if (stroke_is_arc(wanted) || stroke_is_arc(found) ||
        (comparison->was_slack && comparison->slack == 0))
        return walk_stretch(comparison);
    /* Most straight moves are written as they were, and only rounded. */
    struct position end = skewed(&comparison->written, found->to);
    struct position miss = position_minus(&wanted->to, &end);
    double square = position_dot(&miss, &miss);
    double near = comparison->options.resolution + comparison->slack;
    if (!(square <= near * near))
        return walk_stretch(comparison);
    if (!check_gap(comparison, square, comparison->options.line_tolerance, comparison->slack) ||
        !check_state(comparison, 1))
        return false;
    leave_stroke(comparison, &comparison->input);
    leave_stroke(comparison, &comparison->written);
    return true;
}

static bool walk(struct comparison *comparison) {
    while (has_stroke(&comparison->input) && has_stroke(&comparison->written))
        if (!walk_on(comparison))
            return false;
    return true;
}

/* Lengthens a list, and returns the new items. It forgets those before `*first`, once they are the
 * greater part. */
static void *make_room(struct arena *arena, void *list, size_t size, size_t *first, size_t count) {
    LIST(char) queue;
    memcpy(&queue, list, sizeof queue);
    size_t ahead = queue.count - *first;
    if (*first > ahead) {
        memmove(queue.items, queue.items + *first * size, ahead * size);
        queue.count = ahead;
        *first = 0;
    }
    if (!queue.items || queue.count + count > queue.capacity)
        queue.items =
            arena_reserve(arena, queue.items, &queue.capacity, queue.count + count + 1, size);
    queue.count += count;
    memcpy(list, &queue, sizeof queue);
    return queue.items + (queue.count - count) * size;
}

#define QUEUE_ROOM(comparison, list, first, count)                                                 \
    make_room((comparison)->context->arena, list, sizeof *(list)->items, first, count)

struct block_record *compare_record_room(struct comparison *comparison, enum compare_side side,
                                         size_t count) {
    struct walker *walker = side == COMPARE_INPUT ? &comparison->input : &comparison->written;
    return QUEUE_ROOM(comparison, &walker->records, &walker->first_record, count);
}

/* A tool's direction counts as the place of a point this far up the tool, in the rotary axes. */
static void add_tilt(struct position *position, vector tilt) {
    const double reach = 50;
    position->axis[AXIS_A] += reach * tilt.x;
    position->axis[AXIS_B] += reach * tilt.y;
    position->axis[AXIS_C] += reach * tilt.z;
}

bool compare_add(struct comparison *comparison, enum compare_side side,
                 const struct stroke *strokes, size_t count) {
    struct walker *walker = side == COMPARE_INPUT ? &comparison->input : &comparison->written;
    struct stroke *stroke = QUEUE_ROOM(comparison, &walker->strokes, &walker->first, count);
    size_t record = walker->records.count;
    memcpy(stroke, strokes, count * sizeof *strokes);
    for (size_t i = 0; i < count; i++)
        record -= strokes[i].records;
    for (size_t i = 0; i < count; i++, stroke++) {
        if (stroke->records)
            stroke_advance(stroke, &walker->records.items[record]);
        stroke->span.offset = stroke->span.length = 0;
        record += stroke->records;
        add_tilt(&stroke->from, walker->tilt);
        if (stroke->has_tool_axis)
            walker->tilt = vector_subtract(vector_unit(stroke->tool_axis), (vector){0, 0, 1});
        else if (stroke->motion != MOTION_DWELL)
            walker->tilt = (vector){0, 0, 0};
        add_tilt(&stroke->to, walker->tilt);
    }
    return walk(comparison);
}

bool compare_finish(struct comparison *comparison) {
    double left = 0;
    while (has_stroke(&comparison->input) || has_stroke(&comparison->written)) {
        bool lacks = has_stroke(&comparison->input);
        struct walker *walker = lacks ? &comparison->input : &comparison->written;
        comparison->place = lacks ? stroke_of(walker)->span : comparison->place;
        left += stroke_of(walker)->motion == MOTION_DWELL ? 0 : length_left(walker);
        if (left > 4 * comparison->options.arc_tolerance + comparison->slack ||
            !drop_remnant(comparison, walker))
            return refuse(comparison, lacks ? _("the program would end before this move")
                                            : _("the program would go on after this move"));
    }
    return true;
}
