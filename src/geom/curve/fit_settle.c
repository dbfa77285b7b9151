/* The arc between two points of the grid that fits a run of chords best. Its centre is on the grid
 * too, with radii that agree, and it is measured just as it will be written. */
#include "geom/curve/fit.h"

#include "base/tolerance.h"

/* How many centres are tried on each side of the best one. */
enum { CENTRES_TO_A_SIDE = 6 };

/* In the arc's plane, from its start. */
struct trial_arc {
    const struct fitter *fitter;
    const struct fit_run *run;
    const struct fit_piece *piece;
    vector end, centre;
    bool clockwise;
};

static inline vector point_of(const struct trial_arc *arc, size_t index) {
    return vector_from_axis(vector_subtract(arc->run->points[index], arc->run->start),
                            arc->piece->first_axis);
}

/* With x along the chord, the circle through both ends whose centre stands at `height` above the
 * chord's middle is x (x - chord) + y^2 = 2 height y. */
struct heights {
    vector heading;
    double chord;
    double margin; /* the tolerance times the diameter */
    double least, most;
};

static inline void confine(struct heights *heights, vector point) {
    double x = vector_dot(heights->heading, point);
    double y = vector_turn(heights->heading, point);
    if (fabs(y) < ROUNDING_NOISE)
        return;
    double inverse = 0.5 / y;
    double middle = (x * (x - heights->chord) + y * y) * inverse;
    double spread = fabs(heights->margin * inverse);
    heights->least = greater(middle - spread, heights->least);
    heights->most = lesser(middle + spread, heights->most);
}

static struct heights find_heights(const struct trial_arc *arc, double radius) {
    double chord = vector_reach(arc->end);
    struct heights heights = {.heading = {arc->end.x / chord, arc->end.y / chord, 0},
                              .chord = chord,
                              .margin = 2 * radius * arc->fitter->tolerance,
                              .least = -FIT_GREATEST_RADIUS,
                              .most = FIT_GREATEST_RADIUS};
    vector last = point_of(arc, 0);
    for (size_t i = 1; i <= arc->piece->chords; i++) {
        vector point = point_of(arc, i);
        vector gap = vector_subtract(point, last);
        if (gap.x * gap.x + gap.y * gap.y > 0.05 * heights.margin)
            confine(&heights, vector_between(last, point, 0.5));
        confine(&heights, point);
        last = point;
    }
    return heights;
}

static double mismatch_of(vector centre, vector end) {
    return fabs(vector_reach(vector_subtract(end, centre)) - vector_reach(centre));
}

/* Of the grid's points near the best centre, the one that is most evenly far from both ends. */
static vector choose_centre(const struct trial_arc *arc, const struct heights *heights) {
    double spacing = arc->fitter->grid.spacing;
    double stride =
        fmin(1.3 * spacing, fabs(heights->most - heights->least) / (8 * CENTRES_TO_A_SIDE));
    vector left = vector_left(heights->heading);
    vector middle = {arc->end.x / 2, arc->end.y / 2, 0};
    vector best = middle;
    double least = INFINITY;
    for (int i = -CENTRES_TO_A_SIDE; i <= CENTRES_TO_A_SIDE; i++) {
        vector centre =
            vector_along(middle, left, (heights->least + heights->most) / 2 + i * stride);
        centre =
            (vector){rint(centre.x / spacing) * spacing, rint(centre.y / spacing) * spacing, 0};
        double cost = fabs(vector_dot(vector_subtract(centre, middle), heights->heading)) +
                      0.01 * spacing * fabs((double)i);
        best = cost < least ? centre : best;
        least = lesser(cost, least);
    }
    return best;
}

/* How far a chord strays from the circle, in the plane. Both ends count from the centre. */
static inline double radial_error(vector from, vector to, double radius) {
    from.z = to.z = 0;
    double outer = greater(vector_dot(from, from), vector_dot(to, to));
    double inner = segment_distance((vector){0, 0, 0}, from, to);
    return greater(sqrt(outer) - radius, radius - inner);
}

/* Most arcs are flat and hold with some room, which shows without a root or a division. */
static bool plainly_holds(const struct trial_arc *arc, const struct helix *helix) {
    double sense = arc->clockwise ? -1 : 1;
    vector last = vector_subtract(point_of(arc, 0), arc->centre);
    double last_square = last.x * last.x + last.y * last.y;
    double inner = last_square;
    double outer = last_square;
    double height = fabs(last.z);
    double least_turn = INFINITY;
    double turns = 0;
    for (size_t i = 1; i <= arc->piece->chords; i++) {
        vector point = vector_subtract(point_of(arc, i), arc->centre);
        double square = point.x * point.x + point.y * point.y;
        double turn = sense * vector_turn(last, point);
        /* No point of a chord is nearer than this. */
        inner = lesser(
            inner, lesser(square,
                          (last.x * point.x + last.y * point.y + lesser(square, last_square)) / 2));
        outer = greater(outer, square);
        height = greater(height, fabs(point.z));
        least_turn = lesser(least_turn, turn);
        turns += turn;
        last = point;
        last_square = square;
    }
    double radial =
        greater(sqrt(outer) - helix->radius, helix->radius - sqrt(inner)) + fabs(helix->growth);
    return helix->rise == 0 && least_turn > 0 &&
           fabs(turns / (helix->radius * helix->radius * fabs(helix->sweep)) - 1) < 0.1 &&
           radial * radial + height * height <= arc->fitter->tolerance * arc->fitter->tolerance;
}

static bool holds(const struct trial_arc *arc) {
    const struct helix helix =
        helix_between((vector){0, 0, 0}, arc->end, arc->centre, arc->clockwise, 0);
    if (plainly_holds(arc, &helix))
        return true;
    double sense = arc->clockwise ? -1 : 1;
    double tolerance = arc->fitter->tolerance;
    double climb = helix.rise / fabs(helix.sweep);
    vector last = vector_subtract(point_of(arc, 0), arc->centre);
    double angle =
        sense * vector_turn(vector_scale(arc->centre, -1), last) / (helix.radius * helix.radius);
    double last_height = fabs(last.z - climb * angle);
    double lost = 0; /* ground, by chords that run backwards */
    for (size_t i = 1; i <= arc->piece->chords; i++) {
        vector point = vector_subtract(point_of(arc, i), arc->centre);
        double across = sense * vector_turn(last, point);
        double ahead = last.x * point.x + last.y * point.y;
        double tangent = across / ahead;
        angle += ahead > 0 && fabs(tangent) < 0.05 ? tangent * (1 - tangent * tangent / 3)
                                                   : atan2(across, ahead);
        lost = greater(0, lost - across / helix.radius);
        double height = fabs(point.z - climb * angle);
        double radial = radial_error(last, point, helix.radius) + fabs(helix.growth);
        double worst = greater(height, last_height);
        if (!(radial * radial + worst * worst <= tolerance * tolerance) || lost > tolerance / 4)
            return false;
        last = point;
        last_height = height;
    }
    return fabs(angle - fabs(helix.sweep)) * helix.radius <= 2 * tolerance;
}

bool fit_settle(const struct fitter *fitter, const struct fit_run *run, struct fit_piece *piece) {
    double spacing = fitter->grid.spacing;
    vector end = vector_subtract(grid_round(&fitter->grid, piece->end), run->start);
    struct trial_arc arc = {fitter, run, piece, .end = vector_from_axis(end, piece->first_axis)};
    if (vector_reach(arc.end) < FIT_LEAST_CHORD * spacing)
        return false;
    const struct fit_passage *passage = &fitter->passages[piece->chords];
    vector middle = point_of(&arc, piece->chords / 2);
    double radius = vector_reach(circle_centre_through((vector){0, 0, 0}, middle, arc.end));
    struct heights heights = find_heights(&arc, fmin(radius, FIT_GREATEST_RADIUS));
    if (heights.least > heights.most)
        return false;
    arc.centre = choose_centre(&arc, &heights);
    arc.clockwise = passage->bend < 0;
    radius = vector_reach(arc.centre);
    if (radius < fmax(FIT_LEAST_RADIUS * spacing, 2 * fitter->tolerance) ||
        radius > FIT_GREATEST_RADIUS || mismatch_of(arc.centre, arc.end) > 0.45 * spacing ||
        !holds(&arc))
        return false;
    piece->is_arc = true;
    piece->clockwise = arc.clockwise;
    piece->centre = vector_to_axis(arc.centre, piece->first_axis);
    return true;
}
