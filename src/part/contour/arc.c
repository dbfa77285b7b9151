/* The word `arc`: its centre from a radius, or its radius from a centre. */
#include <math.h>

#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "part/contour/certify.h"
#include "part/contour/reader.h"

double contour_allowed_gap(const struct builder *builder) {
    return fmin(0.001, builder->operation->tolerance / 2) * (1 + ACCUMULATED_NOISE);
}

const struct valuation *find_excess(const struct builder *builder, expr value, double limit) {
    for (size_t i = 0; i < builder->valuations.count; i++)
        if (!(expr_evaluate(value, builder->valuations.items[i].values) <= limit))
            return &builder->valuations.items[i];
    return NULL;
}

static bool centre_from_radius(struct builder *builder, const struct setting *radius, pair start,
                               pair chord, struct segment *arc) {
    bool is_long = builder_sampled_greatest(builder, radius->value) < 0;
    arc->radius = is_long ? expr_negate(radius->value) : radius->value;
    arc->may_vanish = !is_long;
    expr half = expr_divide(pair_length(chord), expr_number(2));
    if (builder_fails(builder, expr_at_least(half, expr_number(contour_allowed_gap(builder) / 2))))
        return diagnose_error(builder->context, radius->span,
                              "an arc that ends where it starts is not settled by a radius; give "
                              "its centre for a full circle");
    expr shortfall = builder_settle(builder, expr_subtract(half, arc->radius));
    const struct valuation *failing = find_excess(builder, shortfall, contour_allowed_gap(builder));
    if (failing)
        return diagnose_error(builder->context, radius->span,
                              "the radius is too small for ends that lie %.4f apart%s; it must be "
                              "at least %.4f",
                              2 * expr_evaluate(half, failing->values),
                              builder_valuation_text(builder, failing),
                              expr_evaluate(half, failing->values));
    expr rise = expr_offset(expr_divide(expr_square(arc->radius), pair_dot(chord, chord)), -0.25);
    if (!builder_holds(builder, expr_at_most(shortfall, expr_number(ROUNDING_NOISE)))) {
        rise = expr_max(rise, expr_number(0));
        arc->radius = expr_max(arc->radius, half);
    }
    rise = value_keep(builder, "to centre", root_of(builder, rise));
    arc->centre = pair_along(pair_along(start, chord, expr_number(0.5)), pair_left(chord),
                             expr_scale(rise, arc->clockwise == is_long ? 1 : -1));
    return builder_require(builder, radius->span,
                           expr_at_most(shortfall, expr_number(contour_allowed_gap(builder))),
                           N_("an arc's radius is too small for its ends; make it larger"));
}

static bool radius_from_centre(struct builder *builder, struct span span, pair start, pair chord,
                               struct segment *arc) {
    pair spoke = pair_settle(builder, pair_subtract(start, arc->centre));
    expr first = pair_length(spoke);
    expr last = pair_length(pair_add(spoke, chord));
    expr mismatch = builder_settle(builder, expr_abs(expr_subtract(first, last)));
    double allowed = 2 * contour_allowed_gap(builder);
    const struct valuation *failing = find_excess(builder, mismatch, allowed);
    if (failing)
        return diagnose_error(builder->context, span,
                              "the centre lies %.4f from the arc's start but %.4f from its end%s; "
                              "correct the centre or the end, or give a radius",
                              expr_evaluate(first, failing->values),
                              expr_evaluate(last, failing->values),
                              builder_valuation_text(builder, failing));
    if (builder_fails(builder, expr_greater(first, expr_number(allowed))))
        return diagnose_error(builder->context, span,
                              "the centre lies on the arc's start; give the centre's own "
                              "coordinates, not its distance from the start");
    arc->whole =
        builder_sampled_greatest(builder, pair_length(chord)) <= contour_allowed_gap(builder);
    if (!arc->whole && !builder_vanishes(builder, mismatch)) {
        /* Typed decimals leave the centre a little off the line that is as far from both ends. */
        expr shift = expr_offset(expr_divide(pair_dot(spoke, chord), pair_dot(chord, chord)), 0.5);
        arc->centre = pair_along(arc->centre, chord, value_keep(builder, "centre shift", shift));
        first = pair_length(pair_subtract(start, arc->centre));
    }
    if (expr_has_kind(first, OPERATOR_ABS) &&
        builder_sampled_least(builder, first.node->left) > 0) {
        first = first.node->left;
        builder_require(builder, span, expr_greater(first, expr_number(0)),
                        N_("an arc has no radius; build the part again"));
    }
    arc->radius = first;
    return builder_require(builder, span, expr_at_most(mismatch, expr_number(allowed)),
                           N_("an arc's end is off its circle; correct the centre or the end"));
}

static bool is_short(const struct builder *builder, const struct segment *arc, enum plane plane) {
    pair chord = segment_chord(arc, plane);
    if (builder_is_open_ended(builder, pair_dot(chord, arc->centre)) ||
        builder_is_open_ended(builder, pair_length(chord)))
        return false;
    return widest_sweep(builder, arc, plane) <= 180 + ACCUMULATED_NOISE &&
           builder_holds(builder, arc_is_within(arc, plane, 180));
}

bool arc_complete(struct contour_reader *reader, const struct use *use, struct segment *arc) {
    struct builder *builder = reader->builder;
    const struct contour_settings *settings = use->settings;
    enum plane plane = reader->contour.plane;
    const struct setting *u = plane == PLANE_ZX ? &settings->cz : &settings->cx;
    const struct setting *v = plane == PLANE_ZX ? &settings->cr : &settings->cy;
    int centres = settings->cx.given + settings->cy.given + settings->cz.given + settings->cr.given;
    if (settings->radius.given ? centres != 0 : centres != 2 || !u->given || !v->given)
        return plane == PLANE_ZX
                   ? diagnose_error(builder->context, use->span,
                                    "an arc needs either its radius or its centre; give radius, or "
                                    "both cz and cr")
                   : diagnose_error(builder->context, use->span,
                                    "an arc needs either its radius or its centre; give radius, or "
                                    "both cx and cy");
    arc->kind = SEGMENT_ARC;
    arc->clockwise = settings->turn.choice == 0;
    arc->centre = (pair){u->value, v->value};
    pair start = pair_of(&arc->start, plane);
    pair chord = pair_settle(builder, pair_subtract(pair_of(&arc->end, plane), start));
    if (settings->radius.given ? !centre_from_radius(builder, &settings->radius, start, chord, arc)
                               : !radius_from_centre(builder, use->span, start, chord, arc))
        return false;
    if (arc->whole) {
        pair_put(&arc->end, plane, start);
        builder_require(builder, use->span,
                        expr_at_most(pair_length(chord), expr_number(contour_allowed_gap(builder))),
                        N_("a full circle does not close; build the part again"));
    }
    arc->centre = pair_keep(builder, "centre", arc->centre);
    arc->radius = value_keep(builder, "radius", arc->radius);
    arc->may_vanish |= is_short(builder, arc, plane);
    /* An arc that is a full circle for some parameters only would be nothing for their neighbours.
     */
    return arc->whole || arc->may_vanish ||
           builder_holds(builder, expr_greater(pair_length(chord),
                                               expr_number(contour_allowed_gap(builder)))) ||
           builder_make_constant(builder, use->span, pair_length(chord));
}

double widest_sweep(const struct builder *builder, const struct segment *arc, enum plane plane) {
    double widest = 0;
    for (size_t i = 0; i < builder->valuations.count; i++)
        widest = fmax(widest, fabs(segment_sweep(arc, plane, builder->valuations.items[i].values)));
    return widest;
}
