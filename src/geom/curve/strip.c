/* Searches go down the strip tree, and pass over each stretch that is too far away. */
#include "geom/curve/strip.h"

static const double touching = 1e-9;

static double measure(const struct strip *strip, size_t first, size_t last) {
    if (last - first < 2)
        return 0;
    size_t middle = (first + last) / 2;
    const vector *points = strip->points;
    double halves = fmax(measure(strip, first, middle), measure(strip, middle, last));
    return strip->widths[middle] =
               halves + segment_distance(points[middle], points[first], points[last]);
}

struct strip strip_build(struct arena *arena, const vector *points, size_t count) {
    struct strip strip = {points, count, NEW_ARRAY(arena, double, count)};
    measure(&strip, 0, count - 1);
    return strip;
}

static inline double square_to_segment(vector point, vector start, vector end) {
    vector gap =
        vector_subtract(point, vector_between(start, end, segment_nearest(point, start, end)));
    return gap.x * gap.x + gap.y * gap.y;
}

static inline bool straddles(vector start, vector end, vector a, vector b) {
    vector along = vector_subtract(end, start);
    return vector_turn(along, vector_subtract(a, start)) *
               vector_turn(along, vector_subtract(b, start)) <
           0;
}

struct query {
    const struct strip *strip;
    vector from, to;
    struct strip_hit best;
};

/* No point of the stretch is nearer than this. */
static double least_distance(const struct query *query, size_t first, size_t last) {
    vector start = query->strip->points[first];
    vector end = query->strip->points[last];
    double square = square_to_segment(query->from, start, end);
    if (query->from.x != query->to.x || query->from.y != query->to.y) {
        square = lesser(lesser(square, square_to_segment(query->to, start, end)),
                        lesser(square_to_segment(start, query->from, query->to),
                               square_to_segment(end, query->from, query->to)));
        if (straddles(start, end, query->from, query->to) &&
            straddles(query->from, query->to, start, end))
            square = 0;
    }
    return sqrt(square) - (last - first < 2 ? 0 : query->strip->widths[(first + last) / 2]);
}

static void search(struct query *query, size_t first, size_t last, double least) {
    if (!(least < query->best.distance))
        return;
    if (last - first == 1) {
        query->best = (struct strip_hit){least, first, query->best.effort};
        return;
    }
    size_t middle = (first + last) / 2;
    query->best.effort += 2;
    double before = least_distance(query, first, middle);
    double after = least_distance(query, middle, last);
    if (before <= after)
        search(query, first, middle, before);
    search(query, middle, last, after);
    if (before > after)
        search(query, first, middle, before);
}

struct strip_hit strip_nearest(const struct strip *strip, vector from, vector to, double bound) {
    struct query query = {strip, from, to, {.distance = bound}};
    search(&query, 0, strip->count - 1, least_distance(&query, 0, strip->count - 1));
    return query.best;
}

static bool find_crossing(struct query *query, size_t first, size_t last, size_t earliest) {
    if (last <= earliest || !(least_distance(query, first, last) <= touching))
        return false;
    query->best.chord = first;
    size_t middle = (first + last) / 2;
    return last - first == 1 || find_crossing(query, middle, last, earliest) ||
           find_crossing(query, first, middle, earliest);
}

bool strip_last_crossing(const struct strip *strip, vector from, vector to, size_t first,
                         size_t *chord) {
    struct query query = {strip, from, to, {.distance = 0}};
    bool found = find_crossing(&query, 0, strip->count - 1, first);
    *chord = query.best.chord;
    return found;
}
