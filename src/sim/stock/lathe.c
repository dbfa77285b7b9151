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

/* Goes through the lines that the tool's edge sweeps: one to a chord, or a blade's four. Without
 * `hit` they cut. With it they only look, and the answer is whether one meets material. */
static bool sweep(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke,
                  double slack, vector *hit) {
    struct profile *profile = stock->sides[tool->inner];
    const vector across = {tool->blade, 0, 0};
    size_t count = stroke_chord_count(stroke, FINENESS);
    vector to = centre_at(tool, stroke, 0, count);
    for (size_t chord = 1; chord <= count; chord++) {
        vector from = to;
        to = centre_at(tool, stroke, chord, count);
        const vector corners[] = {from, to, vector_add(to, across), vector_add(from, across), from};
        for (size_t side = 0; side < (tool->blade > 0 ? 4 : 1); side++) {
            if (!hit)
                profile_sweep(profile, corners[side], corners[side + 1], tool->radius);
            else if (profile_is_hit(profile, corners[side], corners[side + 1], tool->radius, slack,
                                    hit))
                return true;
        }
    }
    return false;
}

void stock_cut(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke) {
    sweep(stock, tool, stroke, 0, NULL);
}

bool stock_is_hit(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke,
                  double slack, vector *place) {
    return sweep(stock, tool, stroke, slack + FINENESS, place);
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
