/* Finds the corners and cusps inside a curve. An offset would jump there, so the curve is split and
 * they become corners like any other. */
#include <math.h>

#include "base/message.h"
#include "ir/expr/algebra.h"
#include "ir/expr/tape.h"
#include "ir/proof/smooth.h"
#include "part/contour/segment.h"

static const double same_share = 1e-8; /* of a formula and of the kink that it stands for */

enum { CELLS = 96, MOST_PROBES = 400000 };
/* In radians. Less of a turn is no corner. */
static const double least_turn = 1e-4;
/* In shares of the range. */
static const double narrowest = 1e-10, same_place = 1e-5;

typedef LIST(double) share_list;

struct search {
    struct arena *arena;
    struct tape *velocity;
    double from, to;
    size_t probes;
    share_list kinks;
};

static double heading_at(struct search *search, double share) {
    double slope[2];
    search->probes++;
    tape_run(search->velocity, search->from + share * (search->to - search->from), slope);
    return atan2(slope[1], slope[0]);
}

static double turn_between(double first, double second) {
    return remainder(second - first, 2 * PI);
}

/* The two halves of a smooth stretch soon turn alike, and those round a kink never do. */
static void search_cell(struct search *search, double from, double first, double to, double last) {
    double half = (from + to) / 2;
    if (to - from < narrowest) {
        if (!search->kinks.count || half - LIST_LAST(&search->kinks) > same_place)
            LIST_APPEND(search->arena, &search->kinks, half);
        return;
    }
    double middle = heading_at(search, half);
    if (fabs(turn_between(first, middle) - turn_between(middle, last)) > least_turn &&
        search->probes < MOST_PROBES) {
        search_cell(search, from, first, half, middle);
        search_cell(search, half, middle, to, last);
    }
}

static share_list find_kinks(struct arena *arena, const struct segment *curve, const expr *velocity,
                             const double *values) {
    struct search search = {arena, tape_compile(arena, velocity, 2, curve->parameter, values),
                            expr_evaluate(curve->from, values), expr_evaluate(curve->to, values),
                            .probes = 0};
    /* Uneven margins keep the probes off the round numbers where kinks like to be. */
    double from = 1.37 * same_place;
    double width = (1 - 4.1 * same_place) / CELLS;
    double first = heading_at(&search, from);
    for (int cell = 0; cell < CELLS; cell++) {
        double last = heading_at(&search, from + (cell + 1) * width);
        search_cell(&search, from + cell * width, first, from + (cell + 1) * width, last);
        first = last;
    }
    return search.kinks;
}

struct kinks {
    struct builder *builder;
    const struct segment *curve;
    share_list *found; /* by valuation; some may have none, as where an amplitude is 0 */
    size_t example;    /* a valuation that has them */
};

static bool is_kink(const struct kinks *kinks, size_t which, expr parameter) {
    const struct segment *curve = kinks->curve;
    expr share =
        expr_divide(expr_subtract(parameter, curve->from), expr_subtract(curve->to, curve->from));
    for (size_t i = 0; i < kinks->builder->valuations.count; i++)
        if (kinks->found[i].count &&
            !(fabs(expr_evaluate(share, kinks->builder->valuations.items[i].values) -
                   kinks->found[i].items[which]) < same_share))
            return false;
    return true;
}

/* Tries the places where a linear term under abs, min, max or a comparison changes its sign. */
static bool find_switch(const struct kinks *kinks, size_t which, expr term, expr *parameter) {
    const struct variable *variable = kinks->curve->parameter;
    const struct node *node = term.node;
    if (!expr_uses(term, variable) || node->variable)
        return false;
    if (node->kind == OPERATOR_ABS || node->kind == OPERATOR_MIN || node->kind == OPERATOR_MAX ||
        operator_is_comparison(node->kind)) {
        expr difference = expr_subtract(node->left, node->right);
        expr slope = expr_derivative(difference, variable);
        *parameter =
            expr_negate(expr_divide(expr_substitute(difference, variable, expr_number(0)), slope));
        if (!expr_uses(slope, variable) && is_kink(kinks, which, *parameter))
            return true;
    }
    return find_switch(kinks, which, node->left, parameter) ||
           find_switch(kinks, which, node->right, parameter);
}

/* An expression for the place of one kink that holds in all valuations. */
static bool explain_kink(const struct kinks *kinks, size_t which, pair point, expr *parameter) {
    const struct segment *curve = kinks->curve;
    if (find_switch(kinks, which, point.u, parameter) ||
        find_switch(kinks, which, point.v, parameter))
        return true;
    expr at_share = curve_parameter_at(curve, kinks->found[kinks->example].items[which]);
    double number =
        expr_evaluate(at_share, kinks->builder->valuations.items[kinks->example].values);
    const expr candidates[] = {expr_number(round(number * 1e4) / 1e4), expr_number(number),
                               at_share};
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        if (is_kink(kinks, which, *parameter = candidates[i]))
            return true;
    return false;
}

/* A kink that no sample has could still appear between them. */
static void certify_smooth(struct builder *builder, const struct segment *curve, enum plane plane) {
    pair point = pair_of(&curve->point, plane);
    struct smooth_question question = {
        builder->facts, (expr[]){point.u, point.v}, 2, curve->parameter, curve->from, curve->to,
        false};
    if (segment_varies(builder, curve) && prove_smooth(&question) == SMOOTH_UNPROVED)
        builder_rest_on_samples(builder, N_("where the curve has corners"));
}

static bool split_curve(struct builder *builder, const struct segment *curve,
                        struct contour *smooth) {
    pair point = pair_of(&curve->point, smooth->plane);
    const expr velocity[] = {expr_derivative(point.u, curve->parameter),
                             expr_derivative(point.v, curve->parameter)};
    struct kinks kinks = {builder, curve,
                          NEW_ARRAY(builder->arena, share_list, builder->valuations.count), 0};
    const size_t *twins = valuation_twins(builder, curve, 1, expr_number(0));
    bool explained = true;
    for (size_t i = 0; i < builder->valuations.count; i++) {
        kinks.found[i] = twins[i] < i ? kinks.found[twins[i]]
                                      : find_kinks(builder->arena, curve, velocity,
                                                   builder->valuations.items[i].values);
        kinks.example = kinks.found[kinks.example].count ? kinks.example : i;
        explained &=
            !kinks.found[i].count || kinks.found[i].count == kinks.found[kinks.example].count;
    }
    size_t first = smooth->segments.count;
    struct segment parts[2] = {*curve, *curve};
    for (size_t which = 0; explained && which < kinks.found[kinks.example].count; which++) {
        struct segment rest = parts[1];
        expr parameter;
        explained = explain_kink(&kinks, which, point, &parameter);
        curve_split(builder, &rest, parameter, parts);
        LIST_APPEND(builder->arena, &smooth->segments, parts[0]);
    }
    LIST_APPEND(builder->arena, &smooth->segments, parts[1]);
    for (size_t i = first; explained && i < smooth->segments.count; i++)
        certify_smooth(builder, &smooth->segments.items[i], smooth->plane);
    return explained || segment_fix(builder, curve);
}

bool contour_split_kinks(struct builder *builder, const struct contour *contour,
                         struct contour *smooth) {
    *smooth = (struct contour){
        .plane = contour->plane, .closed = contour->closed, .slack = contour->slack};
    bool sound = true;
    for (size_t i = 0; i < contour->segments.count; i++) {
        if (contour->segments.items[i].kind == SEGMENT_CURVE)
            sound &= split_curve(builder, &contour->segments.items[i], smooth);
        else
            LIST_APPEND(builder->arena, &smooth->segments, contour->segments.items[i]);
    }
    return sound;
}
