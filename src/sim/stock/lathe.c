/* Sweeps a lathe tool along a stroke's chords, through the profiles of the material. */
#include "sim/stock/lathe.h"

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

static vector centre_at(const struct lathe_tool *tool, const struct stroke *stroke, size_t chord,
                        size_t count) {
    struct position position = stroke_at(stroke, (double)chord / (double)count);
    double radius = position.axis[AXIS_X];
    return vector_add((vector){position.axis[AXIS_Z], tool->inner ? -radius : radius, 0},
                      tool->centre);
}

/* Goes through the lines that the tool's edge sweeps: one to a chord, or a blade's four. */
struct swept_sides {
    const struct lathe_tool *tool;
    const struct stroke *stroke;
    size_t chord, chord_count, side, side_count;
    vector corners[5]; /* of the chord in hand, with the first again at the end */
    vector from, to;   /* of the side in hand */
};

static struct swept_sides swept_sides(const struct lathe_tool *tool, const struct stroke *stroke) {
    size_t count = stroke_chord_count(stroke, FINENESS);
    return (struct swept_sides){.tool = tool,
                                .stroke = stroke,
                                .chord_count = count,
                                .side_count = tool->blade > 0 ? 4 : 1,
                                .corners[1] = centre_at(tool, stroke, 0, count)};
}

/* False after the last. */
static bool next_side(struct swept_sides *sides) {
    vector *corners = sides->corners;
    if (sides->side == 0) {
        if (sides->chord++ == sides->chord_count)
            return false;
        vector across = {sides->tool->blade, 0, 0};
        corners[0] = corners[4] = corners[1];
        corners[1] = centre_at(sides->tool, sides->stroke, sides->chord, sides->chord_count);
        corners[2] = vector_add(corners[1], across);
        corners[3] = vector_add(corners[0], across);
    }
    sides->from = corners[sides->side];
    sides->to = corners[sides->side + 1];
    sides->side = (sides->side + 1) % sides->side_count;
    return true;
}

void stock_cut(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke) {
    for (struct swept_sides swept = swept_sides(tool, stroke); next_side(&swept);)
        profile_sweep(stock->sides[tool->inner], swept.from, swept.to, tool->radius);
}

bool stock_is_hit(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke,
                  double slack, vector *place) {
    for (struct swept_sides swept = swept_sides(tool, stroke); next_side(&swept);)
        if (profile_is_hit(stock->sides[tool->inner], swept.from, swept.to, tool->radius,
                           slack + FINENESS, place))
            return true;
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
