/* The comparison's tight loops, for the two cases that make up nearly all of a large program. */
#include "geom/curve/skew_arc.h"
#include "verify/post/comparison.h"

static struct block_record *records_of(const struct walker *walker) {
    return walker->records.items + walker->first_record;
}

static struct skew skew_of(const struct comparison *comparison) {
    return comparison->options.skew ? *comparison->options.skew : (struct skew){.yy = 1, .zz = 1};
}

/* The square of the gap in the rotary axes. */
static double turn_between(const struct position *a, const struct position *b) {
    struct position turn = position_minus(a, b);
    position_place(&turn, (vector){0, 0, 0});
    return position_dot(&turn, &turn);
}

static double reach_of(vector point) {
    return fabs(point.x) + fabs(point.y) + fabs(point.z);
}

/* What the pairs of records of two batches are held to. */
struct pairing {
    struct skew skew;
    struct arc_skew in_plane;
    unsigned first_axis;
    double near, arc_tolerance; /* at their ends; along an arc */
};

/* A bound on how far the written arc strays from the input's, beyond what it does at the ends. Up
 * to half a turn, the miss at the middle tells; beyond, that of the centre. */
static inline double arc_miss(const struct pairing *pairing, const struct block_record *wanted,
                              const double *start, const struct block_record *found,
                              const double *written_start) {
    const double half_turn = 0.51;
    const double sense = wanted->motion == MOTION_CW ? -1 : 1;
    unsigned first = pairing->first_axis;
    vector chord =
        vector_from_axis(vector_subtract(vector_of(wanted->to), vector_of(start)), first);
    vector other =
        vector_from_axis(vector_subtract(vector_of(found->to), vector_of(written_start)), first);
    vector centre = {wanted->centre[0], wanted->centre[1], 0};
    vector other_centre = {found->centre[0], found->centre[1], 0};
    double bulge;
    double other_bulge;
    vector middle = arc_middle(chord, centre, sense, &bulge);
    vector other_middle = arc_middle(other, other_centre, sense, &other_bulge);
    if (bulge < half_turn && other_bulge < half_turn) {
        vector end = arc_skew_apply(&pairing->in_plane, other);
        vector miss = vector_subtract(
            vector_along(arc_skew_apply(&pairing->in_plane, other_middle), end, -0.5),
            vector_along(middle, chord, -0.5));
        return fabs(vector_turn(chord, miss)) / vector_reach(chord) +
               arc_skew_residue(&pairing->in_plane, other, other_bulge);
    }
    const struct arc_skew *skew = &pairing->in_plane;
    if ((chord.x == 0 && chord.y == 0) != (other.x == 0 && other.y == 0))
        return INFINITY;
    return 2 * vector_distance(arc_skew_apply(skew, other_centre), centre) +
           2 * vector_reach(centre) * (skew->in_plane + skew->across) + fabs(other.z) * skew->lean;
}

static bool feeds_alike(const struct stroke *wanted, const struct stroke *found) {
    const struct cutting_state *a = &wanted->state;
    const struct cutting_state *b = &found->state;
    return a->feed_mode == b->feed_mode &&
           fabs(a->surface_speed - b->surface_speed) <= RATE_SHARE / 2 * a->surface_speed &&
           (a->surface_speed > 0 ? a->most_rpm == b->most_rpm
                                 : a->feed_mode != FEED_PER_TURN ||
                                       fabs(a->rpm - b->rpm) <= RATE_SHARE / 2 * a->rpm);
}

/* The square of the largest miss of a pair; infinite unless it is plainly well. */
static inline double pair_miss(const struct pairing *pairing, const struct block_record *wanted,
                               const double *start, const struct block_record *found,
                               const double *written_start, double *end_square) {
    vector miss =
        vector_subtract(vector_of(wanted->to), skew_apply(&pairing->skew, vector_of(found->to)));
    vector turn = vector_subtract(vector_of(wanted->to + AXIS_A), vector_of(found->to + AXIS_A));
    double start_square = *end_square;
    double square = *end_square = vector_dot(miss, miss) + vector_dot(turn, turn);
    if (wanted->motion != found->motion || !(square <= pairing->near * pairing->near) ||
        (wanted->motion != MOTION_RAPID &&
         !(fabs(wanted->feed - found->feed) <= RATE_SHARE / 2 * wanted->feed)))
        return INFINITY;
    if (!record_is_arc(wanted))
        return square;
    double along = sqrt(greater(square, start_square)) +
                   arc_miss(pairing, wanted, start, found, written_start);
    return along <= pairing->arc_tolerance ? along * along : INFINITY;
}

HOT_LOOP bool walk_batches(struct comparison *comparison) {
    const struct stroke *wanted = stroke_of(&comparison->input);
    const struct stroke *found = stroke_of(&comparison->written);
    const struct compare_options *options = &comparison->options;
    double slack = comparison->slack;
    if ((slack > 0 ? !comparison->was_placed : comparison->was_slack) ||
        !feeds_alike(wanted, found) || state_difference(options, wanted, found))
        return false;
    struct pairing pairing = {
        .skew = skew_of(comparison),
        .first_axis = plane_first(wanted->plane),
        .near = lesser(options->resolution, options->line_tolerance) + slack,
        .arc_tolerance = wanted->plane == found->plane ? options->arc_tolerance + slack : -1};
    pairing.in_plane = arc_skew_of(&pairing.skew, pairing.first_axis);
    const struct block_record *input = records_of(&comparison->input);
    struct block_record *written = records_of(&comparison->written);
    const double *start = wanted->from.axis;
    const double *written_start = found->from.axis;
    vector gap =
        vector_subtract(vector_of(start), skew_apply(&pairing.skew, vector_of(written_start)));
    double end_square = vector_dot(gap, gap);
    double largest = comparison->square_error;
    double reach = comparison->reach;
    size_t most = wanted->records < found->records ? wanted->records : found->records;
    size_t count = 0;
    for (; count < most; start = input[count].to, written_start = written[count++].to) {
        double square =
            pair_miss(&pairing, &input[count], start, &written[count], written_start, &end_square);
        if (square == INFINITY)
            break;
        largest = greater(largest, square);
        reach = greater(reach, reach_of(vector_of(input[count].to)));
        written[count].line = input[count].line;
    }
    if (count == 0)
        return false;
    comparison->square_error = slack > 0 ? comparison->square_error : largest;
    comparison->reach = reach;
    comparison->disagreement = 0;
    comparison->place.line = input[count - 1].line;
    walker_skip(&comparison->input, count);
    walker_skip(&comparison->written, count);
    return true;
}

/* A point of the input, in the written arc's own plane and from its centre. */
struct spoke {
    vector at;
    double share;       /* of the arc that lies behind it */
    double out, height; /* by how much it misses the arc */
};

static vector spoke_to(const struct walker *arc, const struct skew *inverse, vector point) {
    return vector_subtract(
        vector_from_axis(skew_apply(inverse, point), plane_first(stroke_of(arc)->plane)),
        arc->helix.centre);
}

/* False unless the point lies a small angle ahead. */
static inline bool turn_to(const struct helix *helix, struct spoke *spoke, vector at) {
    double ahead = spoke->at.x * at.x + spoke->at.y * at.y;
    double tangent = vector_turn(spoke->at, at) / ahead;
    double square = tangent * tangent;
    spoke->share += tangent * (1 - square * (1.0 / 3 - square * (0.2 - square / 7))) / helix->sweep;
    spoke->at = at;
    spoke->out = vector_reach(at) - helix->radius - spoke->share * helix->growth;
    spoke->height = at.z - spoke->share * helix->rise;
    return ahead > 0 && square < 0.01;
}

/* The square of a bound on how far the chord between them strays from the arc. It sags inside the
 * straight line between its ends' misses. */
static inline double stray(const struct helix *helix, const struct spoke *from,
                           const struct spoke *to) {
    double angle = (to->share - from->share) * helix->sweep;
    double sag = helix->radius * angle * angle / 2;
    double rise = to->out - from->out;
    double inner = fabs(rise) < sag ? from->out - (sag - rise) * (sag - rise) / (4 * sag) : 0;
    double radial = greater(greater(fabs(from->out), fabs(to->out)), -inner);
    return radial * radial + greater(from->height * from->height, to->height * to->height);
}

bool walk_along_arc(struct comparison *comparison) {
    const struct walker *arc = &comparison->written;
    const struct stroke *wanted = stroke_of(&comparison->input);
    const struct block_record *records = records_of(&comparison->input);
    const struct helix helix = arc->helix;
    const struct skew inverse = skew_inverse(skew_of(comparison));
    const double stretch = (1 + comparison->strength) * (1 + comparison->strength);
    const double tolerance = comparison->options.arc_tolerance;
    const double last_share = 1 - 4 * tolerance / arc->length;
    double start = helix.start + comparison->written.share * helix.sweep;
    struct spoke spoke = {.at = {cos(start), sin(start), 0}, .share = comparison->written.share};
    if (wanted->state.surface_speed > 0 || wanted->inverse_time > 0 ||
        turn_between(&wanted->to, &stroke_of(arc)->from) +
                turn_between(&wanted->to, &stroke_of(arc)->to) >
            0 ||
        !turn_to(&helix, &spoke, spoke_to(arc, &inverse, position_point(&wanted->from))))
        return false;
    double largest = comparison->square_error;
    size_t count = 0;
    for (struct spoke next = spoke; count + 1 < wanted->records; count++, spoke = next) {
        const struct block_record *line = &records[count];
        if (line->motion != MOTION_LINE || line->feed != records->feed ||
            line->given & ROTARY_AXES ||
            !turn_to(&helix, &next, spoke_to(arc, &inverse, vector_of(line->to))))
            break;
        double square = stretch * stray(&helix, &spoke, &next);
        if (!(square <= tolerance * tolerance && next.share > spoke.share &&
              next.share < last_share))
            break;
        largest = greater(largest, square);
        comparison->reach = greater(comparison->reach, reach_of(vector_of(line->to)));
    }
    comparison->square_error = largest;
    if (count == 0)
        return false;
    comparison->written.share = greater(spoke.share, comparison->written.share);
    walker_skip(&comparison->input, count);
    return true;
}
