/* Holds what a program leaves of the stock against what the part leaves. */
#include "verify/crash/check.h"

/* Of the places where they differ, a lathe's are told once for each stretch this far from the next.
 */
static const double SAME_FAULT = 0.5;
/* A thread's root counts only where its passes have run this far. */
static const double THREAD_END = 3;

struct comparison {
    struct crash_check *check;
    double tolerance;
    struct finding worst; /* of the stretch in hand */
    double last_z;
};

static void tell(struct comparison *comparison) {
    if (comparison->worst.depth > 0)
        crash_report(comparison->check, comparison->worst);
    comparison->worst.depth = 0;
}

/* Where the outline of `lower` runs inside the material of `higher`. */
static void compare_side(struct comparison *comparison, struct stock *lower, struct stock *higher,
                         bool inner, double tolerance) {
    const struct cuboid *box = &comparison->check->options->setup->blank.box;
    vector_list outline = profile_outline(lower->sides[inner], box->high.z + 1, box->low.z);
    double sign = inner ? -1 : 1;
    for (size_t i = 1; i < outline.count; i++) {
        struct stroke side = {.motion = MOTION_LINE};
        const vector *ends = &outline.items[i - 1];
        bool is_solid = inner && ends[0].y > -GRAZE && ends[1].y > -GRAZE;
        if (is_solid)
            continue;
        position_place(&side.from,
                       (vector){fmin(fmax(sign * ends[0].y, 0), box->high.x), 0, ends[0].x});
        position_place(&side.to,
                       (vector){fmin(fmax(sign * ends[1].y, 0), box->high.x), 0, ends[1].x});
        vector place;
        double depth =
            stock_depth(higher, &(struct lathe_tool){.inner = inner}, &side, tolerance, &place);
        if (depth == 0 || !stock_holds(higher, place.x, sign * place.y))
            continue;
        if (comparison->last_z - ends[0].x > SAME_FAULT)
            tell(comparison);
        comparison->last_z = ends[1].x;
        if (depth > comparison->worst.depth) {
            comparison->worst.depth = depth;
            comparison->worst.place = (vector){sign * place.y, 0, place.x};
        }
    }
    tell(comparison);
}

/* Run-in and run-out differ from one good program to the next, so only the middle counts. */
static void compare_roots(struct comparison *comparison, struct cut_stock *lower,
                          struct cut_stock *higher, bool inner) {
    const struct cuboid *box = &comparison->check->options->setup->blank.box;
    struct profile *roots = lower->roots.sides[inner];
    vector_list outline = profile_outline(roots, box->high.z, box->low.z);
    for (size_t i = 1; i < outline.count; i++) {
        vector middle = vector_between(outline.items[i - 1], outline.items[i], 0.5);
        double crest = profile_height(lower->turned.sides[inner], middle.x);
        double depth = fmin(profile_height(higher->roots.sides[inner], middle.x), crest) - middle.y;
        if (outline.items[i - 1].x - outline.items[i].x < THREAD_END ||
            depth <= fmax(comparison->tolerance, GRAZE))
            continue;
        comparison->worst.depth = depth;
        comparison->worst.place = (vector){fabs(middle.y), 0, middle.x};
        tell(comparison);
    }
}

static void compare(struct comparison *comparison, struct cut_stock *lower,
                    struct cut_stock *higher) {
    if (lower->field) {
        struct excess excess = field_excess(higher->field, lower->field, comparison->tolerance);
        comparison->worst.depth = excess.depth;
        comparison->worst.place = excess.place;
        tell(comparison);
        return;
    }
    for (int inner = 0; inner < 2; inner++) {
        compare_side(comparison, &lower->turned, &higher->turned, inner, comparison->tolerance);
        compare_roots(comparison, lower, higher, inner);
    }
}

void crash_compare(struct crash_check *check, struct cut_stock *wanted, double tolerance,
                   struct span span) {
    struct cut_stock *left = crash_finish(check);
    struct comparison comparison = {check, tolerance, .worst = {FOUND_GOUGE, span}};
    compare(&comparison, left, wanted);
    comparison.worst.kind = FOUND_UNCUT;
    compare(&comparison, wanted, left);
}
