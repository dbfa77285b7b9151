/* Distances between polylines. Each search starts where the last one ended. */
#include "ir/path/track.h"

#include <math.h>

#include "base/angle.h"

/* Each point that lies too far costs a search of the whole other track. */
enum { MOST_FULL_SEARCHES = 200, MOST_ARC_PIECES = 1000000 };

static inline double height_squared(const struct position *point, const struct position *start,
                                    const struct position *end, double *offset) {
    double chord[AXIS_COUNT];
    double along = 0;
    double length = 0;
    for (size_t i = 0; i < AXIS_COUNT; i++) {
        chord[i] = end->axis[i] - start->axis[i];
        offset[i] = point->axis[i] - start->axis[i];
        along += chord[i] * offset[i];
        length += chord[i] * chord[i];
    }
    double share = along <= 0 ? 0 : along >= length ? 1 : along / length;
    double square = 0;
    for (size_t i = 0; i < AXIS_COUNT; i++) {
        offset[i] -= share * chord[i];
        square += offset[i] * offset[i];
    }
    return square;
}

double position_height(const struct position *point, const struct position *start,
                       const struct position *end, struct position *offset) {
    struct position unused;
    return sqrt(height_squared(point, start, end, (offset ? offset : &unused)->axis));
}

double position_angle(const struct position *a, const struct position *b, const struct position *c,
                      const struct position *d) {
    double lengths = position_distance(a, b) * position_distance(c, d);
    double product = 0;
    for (size_t i = 0; i < AXIS_COUNT; i++)
        product += (b->axis[i] - a->axis[i]) * (d->axis[i] - c->axis[i]);
    return lengths > 0 ? to_degrees(acos(fmax(-1, fmin(1, product / lengths)))) : 0;
}

void track_add_arc(struct arena *arena, track *path, const struct stroke *arc, double fineness) {
    const struct helix helix = stroke_helix(arc);
    size_t pieces =
        (size_t)fmin(chords_needed(helix.sweep, helix.radius, fineness) + 1, MOST_ARC_PIECES);
    for (size_t piece = 1; piece < pieces; piece++)
        LIST_APPEND(arena, path, stroke_sample(arc, &helix, (double)piece / (double)pieces, NULL));
    LIST_APPEND(arena, path, arc->to);
}

double track_length(const track *path) {
    double length = 0;
    for (size_t i = 1; i < path->count; i++)
        length += position_distance(&path->items[i - 1], &path->items[i]);
    return length;
}

/* Segment `index` leaves the point of that index; the last point is a segment by itself. */
static double square_to_segment(const struct position *point, const track *path, size_t index) {
    double offset[AXIS_COUNT];
    const struct position *start = &path->items[index];
    return height_squared(point, start, start + (index + 1 < path->count), offset);
}

/* Searches outward from `*index` until a segment is near enough, then downhill from there. */
static double nearest_square(const struct position *point, const track *path, size_t *index,
                             double enough) {
    size_t origin = *index;
    double best = square_to_segment(point, path, origin);
    for (size_t reach = 1; best > enough && (reach <= origin || origin + reach < path->count);
         reach++) {
        size_t candidates[] = {origin + reach, origin - reach};
        for (size_t side = 0; side < 2 && best > enough; side++) {
            double square = candidates[side] < path->count
                                ? square_to_segment(point, path, candidates[side])
                                : INFINITY;
            if (square < best) {
                best = square;
                *index = candidates[side];
            }
        }
    }
    return best;
}

static double descend_one_way(const struct position *point, const track *path, size_t *index,
                              double best, int direction) {
    for (size_t next = *index + (size_t)direction; next < path->count; next += (size_t)direction) {
        double square = square_to_segment(point, path, next);
        if (square > best)
            break;
        best = square;
        *index = next;
    }
    return best;
}

static double descend(const struct position *point, const track *path, size_t *index, double best) {
    return descend_one_way(point, path, index, descend_one_way(point, path, index, best, 1), -1);
}

struct position track_offset(const track *path, const struct position *point, size_t *index,
                             double expected) {
    descend(point, path, index, nearest_square(point, path, index, expected * expected));
    const struct position *start = &path->items[*index];
    struct position offset = {0};
    height_squared(point, start, start + (*index + 1 < path->count), offset.axis);
    return offset;
}

struct deviation track_distance(const track *from, const track *to, double expected) {
    struct deviation worst = {0};
    double worst_square = 0;
    size_t index = 0;
    size_t full_searches = 0;
    for (size_t i = 0; i < from->count && full_searches < MOST_FULL_SEARCHES; i++) {
        const struct position *point = &from->items[i];
        double enough = fmax(expected * expected, worst_square);
        double square = square_to_segment(point, to, index);
        /* The index goes back only when it is lost, or it would leave a cusp by the way it came. */
        if (square > worst_square)
            square = descend_one_way(point, to, &index, square, 1);
        if (square > enough)
            square = nearest_square(point, to, &index, enough);
        full_searches += square > enough;
        size_t nearest = index;
        if (square > worst_square)
            square = descend(point, to, &nearest, square);
        if (!(square <= worst_square)) {
            worst_square = isnan(square) ? INFINITY : square;
            worst.place = *point;
        }
    }
    worst.distance = sqrt(worst_square);
    return worst;
}

struct deviation track_deviation(const track *first, const track *second, double expected) {
    struct deviation forth = track_distance(first, second, expected);
    struct deviation back = track_distance(second, first, expected);
    return forth.distance >= back.distance ? forth : back;
}
