#include "sim/stock.h"

/* How far the chords of an arc may stray from it, and the thinnest wall that holds. */
static const double FINENESS = 0.0005;

struct stock stock_create(struct arena *arena) {
    return (struct stock){
        arena, {profile_create(arena, -PROFILE_FAR), profile_create(arena, -PROFILE_FAR)}};
}

void stock_fill(struct stock *stock, bool inner, double from, double to, double height) {
    profile_raise(stock->sides[inner], (vector){from, height, 0}, (vector){to, height, 0});
}

void stock_clear(struct stock *stock, bool inner, double from, double to, double height) {
    profile_lower(stock->sides[inner], (vector){from, height, 0}, (vector){to, height, 0});
}

static size_t count_chords(const struct stroke *stroke) {
    if (!stroke_is_arc(stroke))
        return 1;
    double turn = to_radians(fabs(stroke_sweep(stroke)));
    return 1 + (size_t)sqrt(stroke_length(stroke) * turn / (8 * FINENESS));
}

static vector centre_at(const struct lathe_tool *tool, const struct stroke *stroke, size_t chord,
                        size_t count) {
    struct position position = chord == 0       ? stroke->from
                               : chord == count ? stroke->to
                                                : stroke_at(stroke, (double)chord / (double)count);
    double radius = position.axis[AXIS_X];
    return vector_add((vector){position.axis[AXIS_Z], tool->inner ? -radius : radius, 0},
                      tool->centre);
}

/* The outline of what the tool's edge sweeps along a chord. Returns how many sides it has. */
static size_t swept_sides(const struct lathe_tool *tool, vector from, vector to,
                          vector corners[5]) {
    vector across = {tool->blade, 0, 0};
    corners[0] = corners[4] = from;
    corners[1] = to;
    corners[2] = vector_add(to, across);
    corners[3] = vector_add(from, across);
    return tool->blade > 0 ? 4 : 1;
}

void stock_cut(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke) {
    size_t count = count_chords(stroke);
    vector corners[5];
    vector from = centre_at(tool, stroke, 0, count);
    for (size_t i = 1; i <= count; i++, from = corners[1]) {
        size_t sides = swept_sides(tool, from, centre_at(tool, stroke, i, count), corners);
        for (size_t k = 0; k < sides; k++)
            profile_sweep(stock->sides[tool->inner], corners[k], corners[k + 1], tool->radius);
    }
}

bool stock_is_hit(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke,
                  double slack, vector *place) {
    size_t count = count_chords(stroke);
    vector corners[5];
    vector from = centre_at(tool, stroke, 0, count);
    for (size_t i = 1; i <= count; i++, from = corners[1]) {
        size_t sides = swept_sides(tool, from, centre_at(tool, stroke, i, count), corners);
        for (size_t k = 0; k < sides; k++)
            if (profile_is_hit(stock->sides[tool->inner], corners[k], corners[k + 1], tool->radius,
                               slack + FINENESS, place))
                return true;
    }
    return false;
}

bool stock_find_break(struct stock *stock, double *z) {
    *z = PROFILE_FAR;
    for (size_t side = 0; side < COUNT_OF(stock->sides); side++) {
        vector_list outline = profile_outline(stock->sides[side], PROFILE_FAR, -PROFILE_FAR);
        for (size_t i = 1; i < outline.count; i++) {
            double middle = (outline.items[i - 1].x + outline.items[i].x) / 2;
            double outside = profile_height(stock->sides[0], middle);
            double bore = fmax(0, -profile_height(stock->sides[1], middle));
            bool is_known = outside > -PROFILE_FAR / 2 && bore < PROFILE_FAR / 2;
            if (is_known && outside - bore < FINENESS && outline.items[i].x < middle)
                *z = fmin(*z, middle);
        }
    }
    return *z < PROFILE_FAR;
}
