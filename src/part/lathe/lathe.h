/* What the lathe's operations share: the way to the work and back, and words for radii that serve
 * outside and in a bore alike. "Above" is away from the material: outward on a bar, toward the axis
 * in a bore. Pairs are Z and a radius. */
#ifndef PARTC_PART_LATHE_LATHE_H
#define PARTC_PART_LATHE_LATHE_H

#include "ir/lathe.h"
#include "part/builder.h"

struct lathe {
    struct builder *builder;
    struct lathe_design *design;
    /* The greatest radius and Z of all material that is known so far. */
    expr widest, foremost;
    expr resting_rpm; /* between the cuts of a tool at constant surface speed */
};

#define LATHE_SIDE_ROW(owner)                                                                      \
    CHOICE(owner, side, "outer|inner", 0, N_("on the outside, or in a bore (outer)"))
#define LATHE_SPEED_ROW(owner)                                                                     \
    SETTING(owner, speed, SETTING_VALUE, SETTING_POSITIVE | SETTING_SURFACE_SPEED,                 \
            N_("constant surface speed in m/min, with rpm as its cap"))

/* Gives the running operation its design. */
struct lathe lathe_open(struct builder *builder, enum lathe_work work, bool inner);
/* blank.c: the Z of the face and the radius of the part's `stock`. False if it has none. */
bool lathe_blank_corner(const struct lathe *lathe, pair *corner);
/* Fills in a `stock` setting that was left out. False after a diagnostic. */
bool lathe_default_stock(const struct lathe *lathe, struct span span, struct setting *stock);
/* Tells this operation and later ones that material may reach to this Z and radius. */
void lathe_include(struct lathe *lathe, pair corner);
/* Makes the design's contour of lines between the points. */
void lathe_outline(struct lathe *lathe, const pair *points, size_t count);

/* Calls the tool, and brings it by rapids from wherever it is to a point that is clear of the
 * work. `speed` is the setting for constant surface speed. */
bool lathe_arrive(struct lathe *lathe, const struct common_settings *settings,
                  const struct setting *speed, pair point);
/* Goes to the safe distance. In a bore, the way along Z must be free. */
void lathe_leave(const struct lathe *lathe, const struct setting *speed);
void lathe_move(const struct lathe *lathe, enum motion motion, pair point);

/* Whether a condition is true for all values that the parameters may take. */
bool lathe_always(const struct lathe *lathe, expr condition);
/* The greater of two values, chosen now if it is always the same one. */
expr lathe_greater(const struct lathe *lathe, expr a, expr b);
expr lathe_higher(const struct lathe *lathe, expr a, expr b);
/* The radius that is `gap` above another, but never beyond the axis. */
expr lathe_clear_of(const struct lathe *lathe, expr radius, expr gap);
/* How far a tool stays off a surface beside it: `clear`, but less in a bore, where room is short.
 */
expr lathe_gap(const struct lathe *lathe);

/* cycle.c */
struct template;
/* NULL if the control has no such cycle, or it cannot be used for this program. */
const struct template *lathe_template(const struct lathe *lathe, enum cycle_form form);
/* Whether the tool list can tell the operator this size of the tool, for a cycle that needs it. */
bool lathe_lists_size(const struct lathe *lathe, expr size);
/* A constant as a whole number of the control's steps, by OPERATOR_CEIL, FLOOR or ROUND. */
expr lathe_on_grid(const struct lathe *lathe, expr length, enum operator_kind rounding);
struct cycle lathe_cycle(enum cycle_form form, pair start, pair end);
/* False, with nothing sent, if the control cannot take just this cycle. */
bool lathe_emit_cycle(const struct lathe *lathe, struct cycle cycle);

static inline expr lathe_raise(const struct lathe *lathe, expr radius, expr amount) {
    return expr_add(radius, expr_scale(amount, lathe_sign(lathe->design)));
}

static inline expr lathe_sink(const struct lathe *lathe, expr radius, expr amount) {
    return lathe_raise(lathe, radius, expr_negate(amount));
}

/* How far `a` lies above `b`. */
static inline expr lathe_rise(const struct lathe *lathe, expr a, expr b) {
    return lathe->design->inner ? expr_subtract(b, a) : expr_subtract(a, b);
}

static inline expr lathe_is_above(const struct lathe *lathe, expr a, expr b) {
    return expr_binary(lathe->design->inner ? OPERATOR_LESS : OPERATOR_GREATER, a, b);
}

static inline expr lathe_is_below(const struct lathe *lathe, expr a, expr b) {
    return expr_binary(lathe->design->inner ? OPERATOR_GREATER : OPERATOR_LESS, a, b);
}

static inline expr lathe_is_not_above(const struct lathe *lathe, expr a, expr b) {
    return expr_unary(OPERATOR_NOT, lathe_is_above(lathe, a, b));
}

/* The higher or lower of two radii, left for the control to choose. */
static inline expr lathe_max(const struct lathe *lathe, expr a, expr b) {
    return expr_binary(lathe->design->inner ? OPERATOR_MIN : OPERATOR_MAX, a, b);
}

static inline expr lathe_min(const struct lathe *lathe, expr a, expr b) {
    return expr_binary(lathe->design->inner ? OPERATOR_MAX : OPERATOR_MIN, a, b);
}

#endif
