/* Thins a trail whenever it holds twice its budget of points. */
#include "plot/trail.h"

#include <string.h>

/* Simplifying takes up to the square of a run's length. */
enum { LONGEST_RUN = 256, VISITED_BITS = 25, MOST_CELL_STEPS = 4096 };

/* After so many visits, a long segment is judged by a few of its cells. */
enum { MOST_CAREFUL_VISITS = 30000000, HASTY_CELL_STEPS = 4 };
/* Of the size: about half a pixel. */
static const double COARSEST_TOLERANCE = 1 / 1500.0;

struct trail trail_create(struct arena *arena, size_t budget, double size, double tolerance) {
    return (struct trail){.arena = arena, .budget = budget, .size = size, .tolerance = tolerance};
}

static bool are_alike(const struct trail_point *a, const struct trail_point *b) {
    return a->pen == b->pen && a->line == b->line;
}

/* Douglas and Peucker's method. Appends at `*count` what stays after `start`, up to `end`. */
static void simplify_run(struct trail *trail, vector start, size_t first, size_t end,
                         size_t *count) {
    struct trail_point *points = trail->points.items;
    size_t farthest = end;
    double most = trail->tolerance;
    for (size_t i = first; i < end; i++) {
        double distance = segment_distance(points[i].at, start, points[end].at);
        if (distance > most) {
            most = distance;
            farthest = i;
        }
    }
    if (farthest == end) {
        points[(*count)++] = points[end];
        return;
    }
    vector corner = points[farthest].at;
    simplify_run(trail, start, first, farthest, count);
    simplify_run(trail, corner, farthest + 1, end, count);
}

/* A cut too short to see may take the colour of the next. */
static bool is_speck(const struct trail *trail, vector start, const struct trail_point *point) {
    return point[0].pen >= PEN_CUT && point[1].pen >= PEN_CUT && point[0].line == point[1].line &&
           vector_distance(start, point->at) < trail->tolerance;
}

static void simplify(struct trail *trail) {
    struct trail_point *points = trail->points.items;
    size_t total = trail->points.count;
    size_t count = trail->simple_count ? trail->simple_count : 1;
    for (size_t first = count, end; first < total; first = end + 1) {
        end = first;
        if (first + 1 < total && is_speck(trail, points[count - 1].at, &points[first]))
            continue;
        while (end + 1 < total && end - first < LONGEST_RUN &&
               are_alike(&points[end + 1], &points[first]))
            end++;
        simplify_run(trail, points[count - 1].at, points[end].pen == PEN_UP ? end : first, end,
                     &count);
    }
    trail->points.count = count;
}

/* Marks the cell, and tells whether it was free. Cells share a table, so a few are mistaken. */
static bool visit_cell(struct trail *trail, vector at, const struct trail_point *point) {
    const double keys[] = {at.x / trail->cell, at.y / trail->cell, at.z / trail->cell,
                           2.0 * point->line + (point->pen == PEN_RAPID)};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        hash = (hash + (uint64_t)(int64_t)floor(keys[i] + 0.5)) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 29;
    }
    size_t index = (size_t)(hash >> (64 - VISITED_BITS));
    uint8_t bit = (uint8_t)(1U << (index % 8));
    bool is_free = !(trail->visited[index / 8] & bit);
    trail->visited[index / 8] |= bit;
    return is_free;
}

static bool visit_segment(struct trail *trail, vector from, const struct trail_point *to) {
    int most = trail->visits < MOST_CAREFUL_VISITS ? MOST_CELL_STEPS : HASTY_CELL_STEPS;
    int steps = 1 + (int)fmin(vector_distance(from, to->at) / trail->cell, most);
    trail->visits += (uint64_t)steps;
    bool is_new = false;
    for (int i = 1; i <= steps; i++)
        is_new |= visit_cell(trail, vector_between(from, to->at, (double)i / steps), to);
    return is_new;
}

static void drop_covered(struct trail *trail) {
    size_t table_size = (size_t)1 << (VISITED_BITS - 3);
    if (!trail->visited)
        trail->visited = NEW_ARRAY(trail->arena, uint8_t, table_size);
    memset(trail->visited, 0, table_size);
    struct trail_point *points = trail->points.items;
    vector from = points[0].at;
    size_t count = 1;
    for (size_t i = 1; i < trail->points.count; i++) {
        struct trail_point point = points[i];
        if (point.pen != PEN_UP && !visit_segment(trail, from, &point))
            point.pen = PEN_UP;
        count -= point.pen == PEN_UP && points[count - 1].pen == PEN_UP;
        points[count++] = point;
        from = point.at;
    }
    trail->points.count = count;
}

/* First a wider tolerance, then wider cells, and as a last resort the rest is left out. */
static void coarsen(struct trail *trail) {
    double coarsest = COARSEST_TOLERANCE * trail->size;
    trail->is_thinned = true;
    if (trail->tolerance < coarsest) {
        trail->tolerance = fmin(3 * trail->tolerance, coarsest);
        trail->simple_count = 0;
    } else if (trail->cell < trail->size) {
        trail->cell = trail->cell > 0 ? 1.4 * trail->cell : 2 * coarsest;
    } else {
        trail->is_cut_short = true;
        trail->points.count = trail->budget;
    }
}

static void thin(struct trail *trail) {
    for (bool fits = trail->points.count < 2; !fits;) {
        simplify(trail);
        if (trail->cell > 0)
            drop_covered(trail);
        trail->simple_count = trail->points.count;
        if (trail->points.count > trail->budget)
            coarsen(trail);
        fits = trail->points.count <= trail->budget;
    }
}

void trail_add(struct trail *trail, struct trail_point point) {
    if (trail->is_cut_short)
        return;
    LIST_APPEND(trail->arena, &trail->points, point);
    if (trail->points.count >= 2 * trail->budget)
        thin(trail);
}

void trail_go(struct trail *trail, vector at, double distance) {
    if (!trail->points.count ||
        vector_distance(LIST_LAST(&trail->points).at, at) > trail->tolerance)
        trail_add(trail, (struct trail_point){.at = at, .distance = distance, .pen = PEN_UP});
}

void trail_finish(struct trail *trail) {
    if (!trail->is_cut_short)
        thin(trail);
}
