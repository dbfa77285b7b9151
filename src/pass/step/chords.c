/* Chords chosen at build time: each as long as the tolerance allows, with its end moved outward and
 * onto the control's grid, so that both halves of the tolerance band are used. */
#include <math.h>

#include "base/tolerance.h"
#include "geom/solvers/extremum.h"
#include "pass/step/stepper.h"

/* How far a chord's end moves outward, as a share of its sag. */
static const double outward_share = 0.45;

struct chord_search {
    const struct stepper *stepper;
    const track *points;
    double limit;
    double grid; /* 0 to leave ends unrounded */
    double outward;
    struct position start, end;
};

static struct position on_grid(const struct chord_search *search, struct position point) {
    for (size_t i = 0; i < search->stepper->axis_count && search->grid > 0; i++) {
        enum axis axis = search->stepper->axes[i];
        bool is_diameter =
            axis == AXIS_X && search->stepper->options->program->kind == MACHINE_LATHE;
        double grid = is_diameter ? search->grid / 2 : search->grid;
        point.axis[axis] = round(point.axis[axis] / grid) * grid;
    }
    return point;
}

static struct position chord_end(const struct chord_search *search, size_t first, size_t last) {
    const struct position *points = search->points->items;
    struct position end = points[last];
    struct position bulge = {0};
    double sag = 0;
    for (size_t i = first + 1; i < last && last + 1 < search->points->count && search->outward > 0;
         i++) {
        struct position offset;
        double height = position_height(&points[i], &points[first], &end, &offset);
        if (height > sag) {
            sag = height;
            bulge = offset;
        }
    }
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        end.axis[axis] += search->outward * bulge.axis[axis];
    return on_grid(search, end);
}

static bool chord_fits(void *data, size_t first, size_t last) {
    struct chord_search *search = data;
    const struct position *points = search->points->items;
    search->end = chord_end(search, first, last);
    double reached = 0;
    for (size_t i = first + 1; i <= last; i++) {
        /* A curve that doubles back along its chord is not that chord. */
        double way = position_distance(&search->start, &points[i]);
        reached = fmax(reached, way);
        if (way < reached - search->limit ||
            position_height(&points[i], &search->start, &search->end, NULL) > search->limit)
            return false;
    }
    return position_distance(&points[last], &search->end) <= search->limit;
}

static struct curve_piece next_chord(struct chord_search *search, size_t first, size_t guess) {
    size_t count = search->points->count;
    size_t last = farthest_fitting(first, count, guess, chord_fits, search);
    if (!chord_fits(search, first, last))
        search->end = on_grid(search, search->points->items[last]);
    return (struct curve_piece){first, last, search->end, MOTION_LINE, {0}};
}

/* Shares the last two chords more evenly, if the last would be a sliver. */
static void avoid_sliver(struct chord_search *search, struct position start, piece_list *pieces) {
    if (pieces->count < 2)
        return;
    struct curve_piece *both = &pieces->items[pieces->count - 2];
    search->start = pieces->count > 2 ? both[-1].end : start;
    double half = position_distance(&search->start, &both[1].end) / 2;
    if (position_distance(&both[0].end, &both[1].end) > half / 2)
        return;
    size_t middle = both[0].first + 1;
    while (middle < both[0].last &&
           position_distance(&search->start, &search->points->items[middle]) < half)
        middle++;
    if (!chord_fits(search, both[0].first, middle))
        return;
    search->start = search->end;
    if (!chord_fits(search, middle, both[1].last))
        return;
    both[0].last = both[1].first = middle;
    both[0].end = search->start;
}

static piece_list find_chords(struct chord_search search) {
    struct position start = on_grid(&search, search.points->items[0]);
    piece_list pieces = {0};
    search.start = start;
    for (size_t first = 0, guess = 8; first + 1 < search.points->count;) {
        struct curve_piece piece = next_chord(&search, first, guess);
        LIST_APPEND(search.stepper->scratch, &pieces, piece);
        search.start = piece.end;
        guess = piece.last - first + 1;
        first = piece.last;
    }
    avoid_sliver(&search, start, &pieces);
    return pieces;
}

/* Whether the ends are written just as they are chosen here, with no later pass to move them and
 * no other axis rounded. */
static bool can_round_now(const struct stepper *stepper) {
    const struct target *point = &stepper->curve.point;
    unsigned still = point->given;
    for (size_t i = 0; i < stepper->axis_count; i++)
        still &= ~AXIS_BIT(stepper->axes[i]);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if ((still & AXIS_BIT(axis)) &&
            (!expr_is_constant(point->value[axis]) ||
             fabs(remainder(point->value[axis].number, stepper->options->resolution)) >
                 ROUNDING_NOISE))
            return false;
    return squareness_is_true(stepper->options->machine->square);
}

piece_list step_chords(const struct stepper *stepper) {
    struct chord_search search = {.stepper = stepper,
                                  .points = &stepper->instances.items[0].trace.points,
                                  .limit = stepper->limit,
                                  .outward = outward_share};
    if (can_round_now(stepper))
        search.grid = stepper->options->resolution;
    else
        search.limit -= stepper->rounding;
    piece_list shifted = find_chords(search);
    search.outward = 0;
    piece_list plain = find_chords(search);
    return plain.count <= shifted.count ? plain : shifted;
}

piece_list step_fewest_chords(const struct stepper *stepper) {
    /* Ends can only lie on points of the trace, which the wider limit makes up for. */
    return find_chords((struct chord_search){.stepper = stepper,
                                             .points = &stepper->instances.items[0].trace.points,
                                             .limit = 1.1 * stepper->curve.tolerance});
}
