/* Sweeps a lathe tool along a stroke's chords, through the profiles of the material. */
#include "sim/stock/lathe.h"

/* How far the chords of an arc may stray from it, and the thinnest wall that holds. */
static const double FINENESS = 0.0005;

enum { DEPTH_HALVINGS = 24 };

struct stock stock_create(struct arena *arena) {
    return (struct stock){
        arena,
        {profile_create(arena, -PROFILE_FAR), profile_create(arena, -PROFILE_FAR)},
        -PROFILE_FAR};
}

struct stock stock_of_blank(struct arena *arena, const struct blank *blank) {
    struct stock stock = stock_create(arena);
    const struct cuboid *box = &blank->box;
    if (blank->shape == BLANK_UNKNOWN)
        return stock;
    for (size_t i = 1; i < blank->outline.count; i++)
        profile_raise(stock.sides[0], blank->outline.items[i - 1], blank->outline.items[i]);
    if (!blank->outline.count)
        stock_fill(&stock, false, box->low.z, box->high.z, box->high.x);
    stock_fill(&stock, true, box->low.z, box->high.z, blank->bore > 0 ? -blank->bore : PROFILE_FAR);
    return stock;
}

void stock_fill(struct stock *stock, bool inner, double from, double to, double height) {
    profile_raise(stock->sides[inner], (vector){from, height, 0}, (vector){to, height, 0});
    stock->face = fmax(stock->face, fmax(from, to));
}

void stock_clear(struct stock *stock, bool inner, double from, double to, double height) {
    profile_lower(stock->sides[inner], (vector){from, height, 0}, (vector){to, height, 0});
}

void stock_drill(struct stock *stock, double z, double point_length, double radius) {
    profile_lower(stock->sides[1], (vector){z, 0, 0}, (vector){z + point_length, -radius, 0});
    stock_clear(stock, true, z + point_length, PROFILE_FAR, -radius);
}

void stock_drop_front(struct stock *stock, double z) {
    for (int inner = 0; inner < 2; inner++)
        stock_clear(stock, inner, z, PROFILE_FAR, -PROFILE_FAR);
    stock->face = fmin(stock->face, z);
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

double stock_depth(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke,
                   double slack, vector *place) {
    if (!stock_is_hit(stock, tool, stroke, slack, place))
        return 0;
    vector deeper;
    double beyond = 2 * slack + 1;
    while (beyond < PROFILE_FAR && stock_is_hit(stock, tool, stroke, beyond, &deeper))
        beyond *= 2;
    for (int i = 0; i < DEPTH_HALVINGS; i++) {
        double middle = (slack + beyond) / 2;
        bool is_hit = stock_is_hit(stock, tool, stroke, middle, &deeper);
        *(is_hit ? &slack : &beyond) = middle;
        *place = is_hit ? deeper : *place;
    }
    return beyond + FINENESS;
}

bool stock_holds(struct stock *stock, double z, double radius) {
    return radius <= profile_height(stock->sides[0], z) &&
           -radius <= profile_height(stock->sides[1], z);
}

struct breach stock_find_breach(struct stock *stock, double front, double back) {
    struct breach breach = {.z = PROFILE_FAR};
    double first_wall = -PROFILE_FAR;
    double last_wall = PROFILE_FAR;
    for (size_t side = 0; side < COUNT_OF(stock->sides); side++) {
        vector_list outline = profile_outline(stock->sides[side], front, back);
        for (size_t i = 1; i < outline.count; i++) {
            double middle = (outline.items[i - 1].x + outline.items[i].x) / 2;
            double outside = profile_height(stock->sides[0], middle);
            double bore = fmax(0, -profile_height(stock->sides[1], middle));
            if (outside <= -PROFILE_FAR / 2 || bore >= PROFILE_FAR / 2 ||
                outline.items[i].x >= middle)
                continue;
            bool is_wall = outside - bore >= FINENESS;
            breach.z = is_wall ? breach.z : fmin(breach.z, middle);
            first_wall = is_wall ? fmax(first_wall, middle) : first_wall;
            last_wall = is_wall ? fmin(last_wall, middle) : last_wall;
        }
    }
    breach.exists = breach.z < PROFILE_FAR;
    breach.has_wall_ahead = first_wall > breach.z;
    breach.has_wall_behind = last_wall < breach.z;
    return breach;
}
