/* What controls ask of a roughing cycle's contour. */
#include "control/expander/expander.h"

/* An arc with rounded ends may overhang by this much, and controls have a tolerance for it. */
static const double overhang = 0.01;

struct contour_survey {
    const struct stroke *falls, *turns_back, *tops_start; /* the first stroke that does so */
};

static double sense_of(double way) {
    return way < 0 ? -1 : 1;
}

double held_contour_sense(const struct held_contour *contour, enum axis along) {
    double furthest = 0;
    for (size_t i = 1; i < contour->legs.count; i++) {
        double way = contour->legs.items[i].to.axis[along] - contour->legs.items[0].to.axis[along];
        furthest = fabs(way) > fabs(furthest) ? way : furthest;
    }
    return sense_of(furthest);
}

static struct contour_survey survey(const struct held_contour *contour) {
    const struct stroke *strokes = contour->legs.items;
    enum axis along = contour->rough.kind == ROUGH_FACING ? AXIS_X : AXIS_Z;
    enum axis across = along == AXIS_X ? AXIS_Z : AXIS_X;
    const double *first = strokes[0].to.axis;
    double forward = held_contour_sense(contour, along);
    double up = sense_of(contour->start.axis[across] - first[across]);
    double furthest = forward * first[along];
    double highest = up * first[across];
    struct contour_survey found = {0};
    for (const struct stroke *stroke = strokes + 1; stroke < strokes + contour->legs.count;
         stroke++) {
        size_t count = stroke_chord_count(stroke, overhang / 4);
        for (size_t i = 1; i <= count; i++) {
            struct position at = stroke_at(stroke, (double)i / (double)count);
            if (!found.falls && up * at.axis[across] < highest - overhang)
                found.falls = stroke;
            /* Some contours end with the way back, out of the stock. */
            bool is_out = up * at.axis[across] > up * contour->start.axis[across] - overhang;
            if (!found.turns_back && !is_out && forward * at.axis[along] < furthest - overhang)
                found.turns_back = stroke;
            highest = fmax(highest, up * at.axis[across]);
            furthest = fmax(furthest, forward * at.axis[along]);
            if (!found.tops_start && highest > up * contour->start.axis[across] + overhang)
                found.tops_start = stroke;
        }
    }
    return found;
}

static bool check_first_block(struct expander *expander, unsigned across) {
    const struct held_contour *contour = &expander->contour;
    const struct stroke *first = contour->legs.items;
    unsigned rules = contour->rough.rules;
    if (stroke_is_arc(first))
        return diagnose_error(expander->context, first->span,
                              "the control refuses a roughing contour that begins with an arc; "
                              "make its first block G00 or G01");
    if (rules & RULE_TYPES && !(contour->first_axes & across))
        return diagnose_error(
            expander->context, first->span,
            "the control refuses a roughing contour whose first block does not name %c; add it",
            AXIS_LETTERS[__builtin_ctz(across)]);
    if (rules & RULE_NO_HOLLOWS && contour->rough.kind == ROUGH_FACING &&
        fabs(first->to.axis[AXIS_X] - first->from.axis[AXIS_X]) > overhang)
        diagnose_warning(expander->context, first->span,
                         "the manual bars a move in X from the first block of a facing contour; "
                         "move only Z there");
    return true;
}

bool expand_rules(struct expander *expander) {
    struct held_contour *contour = &expander->contour;
    struct context *context = expander->context;
    unsigned rules = contour->rough.rules;
    contour->has_hollows = false;
    if (contour->rough.kind == ROUGH_PATTERN || contour->rough.stock_from_contour)
        return true;
    struct contour_survey found = survey(contour);
    contour->has_hollows = found.falls;
    if (!(rules & RULE_ONE_WAY))
        return true;
    unsigned across = AXIS_BIT(contour->rough.kind == ROUGH_FACING ? AXIS_Z : AXIS_X);
    if (!check_first_block(expander, across))
        return false;
    if (found.turns_back)
        return diagnose_error(context, found.turns_back->span,
                              "the control refuses a roughing contour that turns back against its "
                              "passes, as it does here; cut the undercut apart");
    if (found.falls && rules & RULE_NO_HOLLOWS)
        return diagnose_error(context, found.falls->span,
                              "this form of the cycle takes only a contour without hollows, and "
                              "one begins here; give the allowance as E, or cut the hollow apart");
    if (found.falls && rules & RULE_TYPES && contour->first_axes == across)
        return diagnose_error(
            context, found.falls->span,
            "a type I cycle takes only a monotonic contour, and a hollow begins here; name both "
            "axes in the first block for type II, or cut the hollow apart");
    if (found.tops_start && rules & RULE_TYPES)
        diagnose_warning(context, found.tops_start->span,
                         "the contour rises above the cycle's start point here, which newer "
                         "controls refuse; start further out");
    return true;
}
