/* Each piece is the line or the arc that gets furthest. An arc's end is free: it may lie beside
 * its point, if the next arc then gets further. */
#include "geom/curve/fit.h"

#include "base/number.h"
#include "geom/solvers/extremum.h"

static const double corner_margin = 1e-3; /* radians: a corner of just the limit is none */

/* A path that turns by more has a corner; one that turns by less than `smooth_turn` has none that
 * a free end could displace. In radians. */
static const double corner_turn = PI / 6, smooth_turn = PI / 24;
/* A line is shorter to write and exact on a straight wall, so it wins unless the arc is longer by
 * this factor. */
static const double arc_advantage = 1.15;
/* The shares of the tolerance by which the two candidates for an arc may end beside the path. */
static const double near_freedom = 0.1, far_freedom = 0.7;

enum { ALL_PLANES = 7 };

vector grid_round(const struct grid *grid, vector point) {
    return (vector){number_round(point.x * grid->scale.x, grid->decimals) / grid->scale.x,
                    number_round(point.y * grid->scale.y, grid->decimals) / grid->scale.y,
                    number_round(point.z * grid->scale.z, grid->decimals) / grid->scale.z};
}

/* Rounding alone turns a short chord by about a spacing over its length. */
static bool turns_more(const struct fitter *fitter, const vector *points, double angle) {
    vector in = vector_subtract(points[1], points[0]);
    vector out = vector_subtract(points[2], points[1]);
    double ahead = vector_dot(in, out);
    double in_square = vector_dot(in, in);
    double out_square = vector_dot(out, out);
    if (ahead > 0 && ahead * ahead >= (1 - 0.9 * angle * angle) * in_square * out_square)
        return false;
    double noise = 2 * fitter->grid.spacing / sqrt(fmin(in_square, out_square));
    return to_radians(vector_angle(in, out)) > angle + noise + corner_margin;
}

bool fit_is_corner(const struct fitter *fitter, const vector *point) {
    return turns_more(fitter, point - 1, corner_turn);
}

struct search {
    const struct fitter *fitter;
    const struct fit_run *run;
    unsigned first_axis;
    vector heading;
};

static bool line_holds(void *data, size_t first, size_t chords) {
    const struct fitter *fitter = ((struct search *)data)->fitter;
    const struct fit_run *run = ((struct search *)data)->run;
    vector chord = vector_subtract(grid_round(&fitter->grid, run->points[chords]), run->start);
    double length = vector_length(chord);
    vector heading = vector_unit(chord);
    double furthest = 0;
    for (size_t i = first + 1; i < chords; i++) {
        vector point = vector_subtract(run->points[i], run->start);
        double along = vector_dot(point, heading);
        if (along < furthest - fitter->tolerance / 4)
            return false;
        furthest = greater(along, furthest);
        vector miss = vector_along(point, heading,
                                   along < 0        ? 0
                                   : along > length ? -length
                                                    : -along);
        if (vector_dot(miss, miss) > fitter->tolerance * fitter->tolerance)
            return false;
    }
    return furthest <= length + fitter->tolerance / 4;
}

static size_t reach_of_line(const struct fitter *fitter, const struct fit_run *run) {
    return farthest_fitting(0, run->count + 1, 2, line_holds, &(struct search){fitter, .run = run});
}

/* A curl of the tolerance's size lies near a line without running along it. */
static size_t straight_reach(const struct fitter *fitter, const struct fit_run *run) {
    size_t chords = reach_of_line(fitter, run);
    if (chords == 1 || vector_distance(run->points[chords], run->start) > 4 * fitter->tolerance)
        return chords;
    struct fitter closer = *fitter;
    closer.tolerance =
        fmin(fitter->tolerance, fmax(fitter->tolerance / 10, 2 * fitter->grid.spacing));
    return reach_of_line(&closer, run);
}

static bool may_move(const struct search *search, size_t index) {
    return index < search->run->count &&
           !turns_more(search->fitter, search->run->points + index - 1, smooth_turn);
}

/* The point at `offset` to the left of the chord's end. */
static vector beside(const struct search *search, size_t index, double offset) {
    const struct fit_passage *passage = &search->fitter->passages[index];
    vector point = search->run->points[index];
    vector spoke = vector_from_axis(vector_subtract(point, search->run->start), search->first_axis);
    vector heading = search->heading;
    vector left = vector_left(heading);
    spoke.z = 0;
    vector normal =
        vector_along(vector_along(left, heading, -passage->slope), spoke, -2 * passage->bend);
    normal = vector_to_axis(vector_unit(normal), search->first_axis);
    vector moved = vector_along(point, normal, offset);
    vector rounded = grid_round(&search->fitter->grid, moved);
    /* The height stays as it is, so that a flat run stays flat. */
    return (vector){normal.x == 0 ? point.x : rounded.x, normal.y == 0 ? point.y : rounded.y,
                    normal.z == 0 ? point.z : rounded.z};
}

/* The furthest end from `index` back that lies at most `freedom` beside its point. It has no chords
 * if there is none of more than `to_beat`. */
static struct fit_piece furthest_end(const struct search *search, size_t index, double freedom,
                                     size_t to_beat) {
    const struct fitter *fitter = search->fitter;
    double margin = 0.05 * fitter->tolerance;
    for (; index > to_beat && index >= 2; index--) {
        const struct fit_passage *passage = &fitter->passages[index];
        if (!passage->holds_height)
            continue;
        double offset = lesser(greater(0, passage->low + margin), passage->high - margin);
        if (fabs(offset) <= freedom * fitter->tolerance && (offset == 0 || may_move(search, index)))
            return (struct fit_piece){.chords = index,
                                      .first_axis = search->first_axis,
                                      .end = offset == 0 ? search->run->points[index]
                                                         : beside(search, index, offset)};
    }
    return (struct fit_piece){0};
}

/* The longest arc that holds, from that end back. */
static struct fit_piece settle(const struct search *search, struct fit_piece piece, double freedom,
                               size_t to_beat) {
    for (size_t failures = 0; piece.chords && !fit_settle(search->fitter, search->run, &piece);) {
        /* Giving up ever more ground keeps the effort near linear. */
        size_t ground = 1 + ((size_t)1 << failures++) / 4;
        piece = furthest_end(search, ground < piece.chords ? piece.chords - ground : 0, freedom,
                             to_beat);
    }
    return piece;
}

/* How many chords the piece and the arc after it can replace together. */
static size_t prospect(const struct search *search, const struct fit_piece *piece) {
    struct fitter fitter = *search->fitter;
    struct fit_run rest = {search->run->points + piece->chords, search->run->count - piece->chords,
                           grid_round(&fitter.grid, piece->end), piece->chords};
    fitter.passages = NULL;
    return piece->chords + fit_reach(&fitter, &rest, search->first_axis).on_path;
}

static struct fit_piece best_arc(const struct fitter *fitter, const struct fit_run *run,
                                 unsigned first_axis, size_t to_beat) {
    struct fit_reach reach = fit_reach(fitter, run, first_axis);
    const struct search search = {fitter, run, first_axis, reach.heading};
    struct fit_piece near = furthest_end(&search, reach.chords, near_freedom, to_beat);
    size_t to_pass = near.chords ? near.chords : to_beat;
    struct fit_piece far = furthest_end(&search, reach.chords, far_freedom, to_pass);
    if (far.chords && near.chords && prospect(&search, &far) <= prospect(&search, &near))
        far.chords = 0;
    far = settle(&search, far, far_freedom, to_pass);
    struct fit_piece best = far.chords ? far : settle(&search, near, near_freedom, to_beat);
    if ((best.chords ? best.chords : to_beat) >= reach.on_path * 4 / 5 || run->hint == 0)
        return best;
    /* The probes have missed something. */
    const struct fit_run again = {run->points, run->count, run->start, 0};
    return best_arc(fitter, &again, first_axis, to_beat);
}

/* The planes worth trying: that which the path first bends in, and XY, for a steep helix. */
static unsigned likely_planes(const struct fitter *fitter, const struct fit_run *run,
                              size_t straight) {
    size_t last = straight * 3 < run->count ? straight * 3 : run->count;
    vector whole = vector_subtract(run->points[last], run->points[0]);
    vector part = vector_subtract(run->points[(last + 1) / 2], run->points[0]);
    vector normal = vector_cross(part, whole);
    normal = (vector){fabs(normal.x), fabs(normal.y), fabs(normal.z)};
    unsigned first_axis = normal.z >= normal.x && normal.z >= normal.y ? 0
                          : normal.x > normal.y                        ? 1
                                                                       : 2;
    bool is_flat = fabs(vector_from_axis(whole, first_axis).z) < fitter->grid.spacing;
    return fitter->planes & (is_flat ? 1U << first_axis : ALL_PLANES);
}

struct fit_piece fit_piece(const struct fitter *fitter, const struct fit_run *run) {
    size_t straight = straight_reach(fitter, run);
    const struct fit_piece line = {.chords = straight, .end = run->points[straight]};
    struct fit_piece best = line;
    unsigned planes = straight < run->count ? likely_planes(fitter, run, straight) : 0;
    for (unsigned first_axis = 0; first_axis < 3; first_axis++) {
        if (!(planes & 1U << first_axis))
            continue;
        struct fit_piece arc = best_arc(fitter, run, first_axis, best.chords);
        best = arc.chords > best.chords ? arc : best;
    }
    double gain = vector_distance(best.end, line.end);
    bool is_worth_it = best.chords == run->count ||
                       gain > (arc_advantage - 1) * vector_distance(line.end, run->start);
    return is_worth_it ? best : line;
}
