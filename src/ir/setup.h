/* What is clamped on the machine: the blank, and the fixtures that the tool must not touch. Parts
 * state it in expressions, and flags and CAM systems' comments in numbers. */
#ifndef PARTC_IR_SETUP_H
#define PARTC_IR_SETUP_H

#include "geom/region/profile.h"
#include "ir/path/contour.h"
#include "ir/program.h"
#include "ir/settings.h"

/* Its sides follow the axes. A round thing about Z has the cuboid that holds it. */
struct cuboid {
    vector low, high;
};

enum blank_shape { BLANK_UNKNOWN, BLANK_BLOCK, BLANK_ROUND };

struct blank {
    enum blank_shape shape;
    struct cuboid box;
    double bore;         /* the radius of a tube's */
    vector_list outline; /* of a lathe's casting, as Z and radius; else empty */
};

enum setup_kind { SETUP_STOCK, SETUP_CHUCK, SETUP_TAILSTOCK, SETUP_CLAMP, SETUP_KIND_COUNT };

/* Of the flank of a 60 degree centre. */
#define CENTRE_SLOPE 0.57735

/* A chuck reaches from its jaws' front toward -Z, and a tailstock from its point toward +Z. */
struct fixture {
    enum setup_kind kind;
    struct cuboid box;
};

struct setup {
    struct blank blank;
    LIST(struct fixture) fixtures;
    struct span spans[SETUP_KIND_COUNT]; /* where the last of each kind was stated */
};

static inline bool setup_is_known(const struct setup *setup) {
    return setup->blank.shape != BLANK_UNKNOWN || setup->fixtures.count;
}

static inline vector cuboid_middle(const struct cuboid *box) {
    return vector_between(box->low, box->high, 0.5);
}

/* From the box to the point; zero for a point inside. */
static inline vector cuboid_offset(const struct cuboid *box, vector point) {
    return (vector){point.x - lesser(greater(point.x, box->low.x), box->high.x),
                    point.y - lesser(greater(point.y, box->low.y), box->high.y),
                    point.z - lesser(greater(point.z, box->low.z), box->high.z)};
}

/* Whether there is material at the point, seen along Z. */
static inline bool blank_covers(const struct blank *blank, vector point) {
    const struct cuboid *box = &blank->box;
    if (blank->shape != BLANK_ROUND)
        return point.x >= box->low.x && point.x < box->high.x && point.y >= box->low.y &&
               point.y < box->high.y;
    double radius = vector_reach(vector_subtract(point, cuboid_middle(box)));
    return radius >= blank->bore && 2 * radius < box->high.x - box->low.x;
}

struct setup_settings {
    struct setting x, y, z, d, bore;
};

/* One `stock`, `chuck`, `tailstock` or `clamp`, as it was stated. */
struct setup_item {
    enum setup_kind kind;
    struct span span;
    struct setup_settings settings;
    struct contour outline;   /* may have no segments */
    bool in_program_units;    /* else in millimetres */
    bool is_placed_by_custom; /* a comment gave its sizes, but not where its zero lies */
};

extern const struct setting_row stock_rows[], chuck_rows[], tailstock_rows[], clamp_rows[];

/* Whether the settings that are given make one shape. False after a diagnostic. */
bool setup_item_check(struct context *context, const struct setup_item *item);
/* Reads the text of --stock or --chuck, such as "d=40,z=-70..0". */
bool setup_item_read(struct context *context, enum setup_kind kind, const char *text,
                     struct setup_item *item);
/* In numbers, for these values of the variables, with `inch` for the items that count in a
 * program's units. A later stock takes the place of an earlier one. False after a diagnostic. */
bool setup_evaluate(struct context *context, struct arena *arena, const setup_item_list *items,
                    const setup_item_list *further, const double *values, bool inch,
                    struct setup *setup);
/* Whether such a machine can hold it. False after a diagnostic. */
bool setup_suits(struct context *context, const struct setup *setup, enum machine_kind kind);

#endif
