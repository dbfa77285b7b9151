/* Two walkers go along the two paths side by side, and neither turns back. At each step the one
 * whose stride ends first goes to that end, and the other to the nearest point of its own stride.
 * The largest gap between them bounds the distance of each path from the other, and a move that is
 * out of order shows, which nearest points alone would hide. */
#include "verify/post/compare.h"

#include <string.h>

#include "verify/post/comparison.h"

struct comparison *compare_open(struct context *context, const struct compare_options *options) {
    struct comparison *comparison = NEW(context->arena, struct comparison);
    comparison->context = context;
    comparison->options = *options;
    const struct skew *skew = options->skew;
    if (skew) {
        comparison->strength = skew_strength(*skew);
        comparison->coupled_axes = (skew->xy != 0 ? AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Y) : 0) |
                                   (skew->xz != 0 ? AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z) : 0) |
                                   (skew->yz != 0 ? AXIS_BIT(AXIS_Y) | AXIS_BIT(AXIS_Z) : 0);
    }
    return comparison;
}

struct span compare_place(struct comparison *comparison) {
    struct arena *arena = comparison->context->arena;
    if (!comparison->file)
        return NOWHERE;
    for (size_t i = 0; i < comparison->sources.count; i++)
        if (comparison->sources.items[i]->name == comparison->file)
            return (struct span){comparison->sources.items[i], comparison->line, 0, 0};
    struct source *source = NEW(arena, struct source);
    source->name = comparison->file;
    LIST_APPEND(arena, &comparison->sources, source);
    return (struct span){source, comparison->line, 0, 0};
}

double compare_error(const struct comparison *comparison) {
    return sqrt(comparison->square_error);
}

static bool has_stride(const struct walker *walker) {
    return walker->first < walker->strides.count;
}

bool compare_is_waiting(const struct comparison *comparison) {
    return has_stride(&comparison->written);
}

static void leave_stride(const struct comparison *comparison, struct walker *walker) {
    struct stride *stride = &walker->strides.items[walker->first];
    if (stride->is_of_batch)
        walker->points.items[walker->first_point++] =
            (struct batch_point){position_point(&stride->to), comparison->line, 0, 0};
    if (stride->more > 0)
        stride_advance(stride, &walker->points.items[walker->first_point]);
    else
        walker->first++;
    walker->share = 0;
    walker->has_route = false;
}

static const struct route *route_of(struct comparison *comparison, struct walker *walker) {
    if (!walker->has_route)
        route_start(&walker->route, stride_of(walker),
                    walker == &comparison->written ? comparison->options.skew : NULL);
    walker->has_route = true;
    walker->route.stride = stride_of(walker);
    return &walker->route;
}

static double length_left(struct comparison *comparison, struct walker *walker) {
    return (1 - walker->share) * route_of(comparison, walker)->length;
}

static bool refuse(struct comparison *comparison, const char *difference) {
    return diagnose_error(comparison->context, compare_place(comparison),
                          "the self-check failed, so nothing is written: %s; please report this, "
                          "and try --flat or another dialect meanwhile",
                          difference);
}

/* The walkers may be on strides that do not belong together for as long as the tolerance lets them.
 */
static bool check_state(struct comparison *comparison, double input_share) {
    struct walker *input = &comparison->input;
    const char *difference =
        stride_difference(&comparison->options, stride_of(input), stride_of(&comparison->written));
    if (!difference) {
        comparison->disagreement = 0;
        return true;
    }
    comparison->disagreement += (input_share - input->share) * route_of(comparison, input)->length;
    return comparison->disagreement <=
               2 * (comparison->options.arc_tolerance + comparison->slack) ||
           refuse(comparison, difference);
}

static bool check_gap(struct comparison *comparison, double square, double tolerance,
                      double slack) {
    if (square <= tolerance * tolerance * (1 + 1e-6)) {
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

static void reckon_slack(struct comparison *comparison, const struct stride *stride,
                         const struct stride *found) {
    comparison->was_slack = comparison->slack > 0;
    comparison->slack = 0;
    if (!comparison->options.skew || stride->kind == MOTION_DWELL)
        return;
    double size = fabs(stride->to.axis[AXIS_X]) + fabs(stride->to.axis[AXIS_Y]) +
                  fabs(stride->to.axis[AXIS_Z]);
    comparison->reach = size > comparison->reach ? size : comparison->reach;
    comparison->was_placed |= stride->known || stride->in_machine_coordinates;
    /* A program that only ever moves by increments is corrected in full. */
    bool is_adrift = comparison->was_placed || stride->kind == MOTION_RAPID;
    if (stride->leans || stride->in_machine_coordinates || found->in_machine_coordinates ||
        (comparison->coupled_axes & ~(stride->known & found->known) && is_adrift))
        comparison->slack = 2 * comparison->strength * comparison->reach;
}

/* A stretch of both strides. */
struct shared_stretch {
    double input_end, written_end; /* shares */
    struct position miss;          /* at the end, from the written path to the input's */
};

static struct position miss_within(struct comparison *comparison,
                                   const struct shared_stretch *stretch, double share) {
    struct walker *input = &comparison->input;
    struct walker *written = &comparison->written;
    struct position point =
        route_at(&input->route, input->share + share * (stretch->input_end - input->share));
    double guess = written->share + share * (stretch->written_end - written->share);
    return route_approach(&written->route, &point, guess, 0).miss;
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
    return walker->route.is_arc ? fabs(walker->route.helix.sweep) * (share - walker->share) : 0;
}

/* Between the ends of a stretch with an arc. Over a small angle the miss follows a parabola. */
static double widest_within(struct comparison *comparison, const struct shared_stretch *stretch) {
    double sweep = fmax(sweep_to(&comparison->input, stretch->input_end),
                        sweep_to(&comparison->written, stretch->written_end));
    bool both_arcs = comparison->input.route.is_arc && comparison->written.route.is_arc;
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

/* Where `other` comes nearest to the end of the stride of `ending`. It may step back a little. */
static struct route_approach approach_end(struct comparison *comparison, struct walker *ending,
                                          struct walker *other) {
    struct position end = route_at(&ending->route, 1);
    double length = fmax(other->route.length, 1e-12);
    double least = fmax(0, other->share - 2 * comparison->options.arc_tolerance / length);
    double guess = other->share + length_left(comparison, ending) / length;
    struct route_approach approach = route_approach(&other->route, &end, guess, least);
    approach.share = fmax(approach.share, other->share);
    return approach;
}

static struct shared_stretch next_stretch(struct comparison *comparison) {
    struct walker *input = &comparison->input;
    struct walker *written = &comparison->written;
    double lead = length_left(comparison, written) - length_left(comparison, input);
    double length = length_left(comparison, input);
    double doubt = 4 * comparison->options.arc_tolerance + comparison->slack +
                   (input->route.is_arc ? 2 * comparison->strength * length : 0);
    struct shared_stretch stretch = {.input_end = 1, .written_end = 1};
    if (fabs(lead) <= doubt) {
        const struct position ends[] = {route_at(&input->route, 1), route_at(&written->route, 1)};
        stretch.miss = position_minus(&ends[0], &ends[1]);
        /* A corrected position is rounded once more where it is declared. */
        double near = (comparison->options.skew ? 1.5 : 1) * comparison->options.resolution;
        if (position_size(&stretch.miss) <= near)
            return stretch;
    }
    if (lead >= -doubt) {
        struct route_approach approach = approach_end(comparison, input, written);
        stretch.written_end = approach.share;
        stretch.miss = approach.miss;
    }
    if (lead > doubt)
        return stretch;
    struct route_approach approach = approach_end(comparison, written, input);
    if (!(lead >= -doubt) || position_size(&approach.miss) < position_size(&stretch.miss))
        stretch = (struct shared_stretch){approach.share, 1, approach.miss};
    return stretch;
}

static void walk_to(const struct comparison *comparison, struct walker *walker, double share) {
    walker->share = share;
    if (share >= 1 - 1e-12)
        leave_stride(comparison, walker);
}

static bool walk_stretch(struct comparison *comparison) {
    const struct compare_options *options = &comparison->options;
    struct shared_stretch stretch = next_stretch(comparison);
    const struct route *input = &comparison->input.route;
    double square = position_dot(&stretch.miss, &stretch.miss);
    double tolerance = options->line_tolerance;
    if (input->is_arc || comparison->written.route.is_arc) {
        square = fmax(square, widest_within(comparison, &stretch));
        tolerance = options->arc_tolerance;
    } else if (comparison->was_slack) {
        struct position miss = miss_within(comparison, &stretch, 0);
        square = fmax(square, position_dot(&miss, &miss));
    } else if (comparison->input.share > 0 || comparison->written.share > 0) {
        tolerance = options->arc_tolerance;
    }
    /* An arc whose end is off its circle does not say exactly where it runs. */
    double slack = comparison->slack + (input->is_arc ? fabs(input->helix.growth) : 0);
    if (!check_gap(comparison, square, tolerance, slack < options->resolution ? 0 : slack) ||
        !check_state(comparison, stretch.input_end))
        return false;
    walk_to(comparison, &comparison->input, stretch.input_end);
    walk_to(comparison, &comparison->written, stretch.written_end);
    return true;
}

/* Gives up what is left of a stride, if that is next to nothing. */
static bool drop_remnant(struct comparison *comparison, struct walker *walker) {
    const struct stride *stride = stride_of(walker);
    bool is_remnant = stride->kind == MOTION_DWELL
                          ? stride->feed >= 0 && stride->feed < DWELL_STEP
                          : length_left(comparison, walker) <=
                                2 * comparison->options.arc_tolerance + comparison->slack;
    if (is_remnant)
        leave_stride(comparison, walker);
    return is_remnant;
}

static bool walk_dwell(struct comparison *comparison) {
    const struct stride *wanted = stride_of(&comparison->input);
    const struct stride *found = stride_of(&comparison->written);
    if (dwells_agree(wanted, found)) {
        leave_stride(comparison, &comparison->input);
        leave_stride(comparison, &comparison->written);
        return true;
    }
    return drop_remnant(comparison, &comparison->input) ||
           drop_remnant(comparison, &comparison->written) ||
           refuse(comparison, _("a dwell or a stop would differ here"));
}

static bool walk_on(struct comparison *comparison) {
    const struct stride *wanted = stride_of(&comparison->input);
    const struct stride *found = stride_of(&comparison->written);
    comparison->file = wanted->file;
    comparison->line = wanted->line;
    if (wanted->kind == MOTION_DWELL || found->kind == MOTION_DWELL)
        return walk_dwell(comparison);
    reckon_slack(comparison, wanted, found);
    if (wanted->more > 1 && stride_is_arc(found) && comparison->input.share == 0 &&
        !comparison->was_slack && comparison->slack == 0 &&
        !stride_difference(&comparison->options, wanted, found) &&
        walk_along_arc(comparison, route_of(comparison, &comparison->written)))
        return true;
    if (stride_is_arc(wanted) || stride_is_arc(found) ||
        (comparison->was_slack && comparison->slack == 0))
        return walk_stretch(comparison);
    /* Most straight moves are written as they were, and only rounded. */
    struct position end = position_skewed(found->to, comparison->options.skew);
    struct position miss = position_minus(&wanted->to, &end);
    double square = position_dot(&miss, &miss);
    double near = comparison->options.resolution + comparison->slack;
    if (!(square <= near * near))
        return walk_stretch(comparison);
    if (!check_gap(comparison, square, comparison->options.line_tolerance, comparison->slack) ||
        !check_state(comparison, 1))
        return false;
    bool go_on_alike = wanted->more > 0 && found->more > 0 && comparison->slack == 0 &&
                       !stride_difference(&comparison->options, wanted, found);
    leave_stride(comparison, &comparison->input);
    leave_stride(comparison, &comparison->written);
    if (go_on_alike)
        walk_batches(comparison);
    return true;
}

static bool walk(struct comparison *comparison) {
    while (has_stride(&comparison->input) && has_stride(&comparison->written))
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

const struct batch_point *compare_add_points(struct comparison *comparison, enum compare_side side,
                                             const struct batch_point *points, size_t count) {
    struct walker *walker = side == COMPARE_INPUT ? &comparison->input : &comparison->written;
    struct batch_point *room = QUEUE_ROOM(comparison, &walker->points, &walker->first_point, count);
    return memcpy(room, points, count * sizeof *points);
}

bool compare_expect(struct comparison *comparison, const struct stride *strides, size_t count) {
    memcpy(QUEUE_ROOM(comparison, &comparison->input.strides, &comparison->input.first, count),
           strides, count * sizeof *strides);
    return walk(comparison);
}

struct stride *compare_room(struct comparison *comparison) {
    return QUEUE_ROOM(comparison, &comparison->written.strides, &comparison->written.first, 1);
}

bool compare_written(struct comparison *comparison) {
    return walk(comparison);
}

bool compare_finish(struct comparison *comparison) {
    double left = 0;
    while (has_stride(&comparison->input) || has_stride(&comparison->written)) {
        bool lacks = has_stride(&comparison->input);
        struct walker *walker = lacks ? &comparison->input : &comparison->written;
        comparison->line = lacks ? stride_of(walker)->line : comparison->line;
        comparison->file = lacks ? stride_of(walker)->file : comparison->file;
        left += stride_of(walker)->kind == MOTION_DWELL ? 0 : length_left(comparison, walker);
        if (left > 4 * comparison->options.arc_tolerance + comparison->slack ||
            !drop_remnant(comparison, walker))
            return refuse(comparison, lacks ? _("the program would end before this move")
                                            : _("the program would go on after this move"));
    }
    return true;
}
