/* The words inside a `helical_groove`. Each adds a piece whose C is known in closed form. */
#include "base/angle.h"
#include "ir/expr/algebra.h"
#include "part/special/helical/helical.h"

struct point_settings {
    struct setting z, c;
};

static const struct setting_row point_rows[] = {
    SETTING(struct point_settings, z, SETTING_VALUE, SETTING_REQUIRED, N_("the slide's position")),
    SETTING(struct point_settings, c, SETTING_VALUE, SETTING_ANGLE,
            N_("the spindle's angle, in degrees")),
    {0}};

struct helix_settings {
    struct setting z, lead, angle, hand;
};

static const struct setting_row helix_rows[] = {
    SETTING(struct helix_settings, z, SETTING_VALUE, SETTING_REQUIRED, N_("Z where it ends")),
    SETTING(struct helix_settings, lead, SETTING_VALUE_OR_RANGE, 0,
            N_("Z per turn; a range changes evenly with Z")),
    SETTING(struct helix_settings, angle, SETTING_VALUE_OR_RANGE, SETTING_ANGLE,
            N_("the helix angle against the axis; a range changes evenly with Z")),
    CHOICE(struct helix_settings, hand, "right|left", 0,
           N_("the hand of this piece (the groove's)")),
    {0}};

static void add_piece(struct builder *builder, struct helical_trail *trail,
                      struct helical_piece piece) {
    LIST_APPEND(builder->arena, &trail->design->pieces, piece);
    trail->has_start = true;
    trail->z = emit_hold(builder->out, "end_z", helical_value(&piece, piece.z, piece.to));
    trail->c = emit_hold(builder->out, "end_c", helical_value(&piece, piece.c, piece.to));
}

static bool run_start(struct builder *builder, const struct use *use) {
    const struct point_settings *settings = use->settings;
    struct helical_trail *trail = use->data;
    if (trail->has_start)
        return diagnose_error(builder->context, use->span,
                              "a groove has one 'start', before its pieces; for another groove "
                              "round the part, give 'starts'");
    trail->has_start = true;
    trail->z = settings->z.value;
    trail->c = settings->c.value;
    return true;
}

static bool run_curve(struct builder *builder, const struct use *use) {
    const struct point_settings *settings = use->settings;
    struct helical_trail *trail = use->data;
    struct helical_piece piece = {
        use->span, use->variable,          use->from,
        use->to,   .z = settings->z.value, .c = settings->c.given ? settings->c.value : trail->c};
    piece.slope = expr_divide(expr_derivative(piece.c, piece.parameter),
                              expr_derivative(piece.z, piece.parameter));
    if (trail->has_start) {
        expr gap = expr_hypot(
            expr_subtract(helical_value(&piece, piece.z, piece.from), trail->z),
            expr_multiply(expr_subtract(helical_value(&piece, piece.c, piece.from), trail->c),
                          expr_scale(trail->design->diameter, PI / 360)));
        double greatest = builder_greatest(builder, gap);
        if (greatest > trail->design->tolerance / 5) {
            add_piece(builder, trail, piece);
            return diagnose_error(
                builder->context, use->span,
                "this curve begins %.4g mm from where the groove stands; make its "
                "first z and c meet that point",
                greatest);
        }
    }
    add_piece(builder, trail, piece);
    return true;
}

/* The closed forms divide by the change, so it must keep clear of 0, or be 0 throughout. */
static bool settle_change(struct builder *builder, const struct setting *law, expr *change) {
    static const double least_change = 1e-6;
    *change = expr_subtract(law->end, law->value);
    if (builder_least(builder, *change) > least_change ||
        builder_greatest(builder, *change) < -least_change)
        return builder_require(builder, law->span,
                               expr_binary(OPERATOR_NOT_EQUAL, law->end, law->value),
                               N_("the two ends of the range must differ"));
    bool fixed = builder_make_constant(builder, law->span, *change);
    *change = expr_number(0);
    return fixed;
}

static bool require_law(struct builder *builder, const struct helix_settings *settings,
                        expr value) {
    expr zero = expr_number(0);
    if (settings->lead.given)
        return builder_require(builder, settings->lead.span, expr_greater(value, zero),
                               N_("the lead must be above zero; for a straight groove write "
                                  "angle = 0, and for the other hand, hand = left"));
    return builder_require(builder, settings->angle.span,
                           expr_and(expr_at_least(value, zero), expr_less(value, expr_number(90))),
                           N_("the helix angle must be from 0 to under 90 degrees; for the other "
                              "hand write hand = left"));
}

/* A chord of length L misses by at most L^2 / 8 of the greatest second derivative, which is at the
 * shortest lead. `scale` is that of the slope: over the lead, or times the angle's tangent. */
static expr helix_sag(const struct helix_settings *settings, expr scale, expr change, expr length) {
    const struct setting *lead = &settings->lead, *angle = &settings->angle;
    expr divisor = lead->given ? expr_min(lead->value, lead->end)
                               : expr_unary(OPERATOR_COS, expr_max(angle->value, angle->end));
    expr factor = expr_scale(expr_multiply(scale, length), (lead->given ? 1 : PI / 180) / 8);
    return expr_divide(expr_multiply(factor, expr_abs(change)), expr_square(divisor));
}

/* With u changing evenly along Z, 360/u integrates to a logarithm, and so does tan u. */
static void shape_helix(struct builder *builder, const struct helical_trail *trail,
                        const struct helix_settings *settings, expr change,
                        struct helical_piece *piece) {
    bool by_lead = settings->lead.given;
    bool left_hand = settings->hand.given ? settings->hand.choice : trail->left_hand;
    expr first = by_lead ? settings->lead.value : settings->angle.value;
    expr run = expr_subtract(piece->z, piece->from);
    expr length = expr_subtract(piece->to, piece->from);
    expr rate = expr_divide(change, length);
    expr present = expr_add(first, expr_multiply(rate, run));
    expr size =
        by_lead ? expr_number(360) : expr_divide(expr_number(360 / PI), trail->design->diameter);
    expr scale = left_hand ? expr_negate(size) : size;
    piece->slope = by_lead ? expr_divide(scale, present)
                           : expr_multiply(scale, expr_unary(OPERATOR_TAN, present));
    piece->has_sag = true;
    expr turn = expr_multiply(piece->slope, run);
    if (!expr_is(change, 0)) {
        piece->sag = helix_sag(settings, size, change, length);
        expr ratio = by_lead ? expr_divide(present, first)
                             : expr_divide(expr_unary(OPERATOR_COS, first),
                                           expr_unary(OPERATOR_COS, present));
        expr factor = expr_divide(expr_scale(scale, by_lead ? 1 : 180 / PI), rate);
        turn =
            expr_multiply(emit_hold(builder->out, "twist", factor), expr_unary(OPERATOR_LN, ratio));
    }
    piece->c = expr_add(trail->c, turn);
}

static bool run_helix(struct builder *builder, const struct use *use) {
    const struct helix_settings *settings = use->settings;
    struct helical_trail *trail = use->data;
    if (!trail->has_start)
        return diagnose_error(builder->context, use->span,
                              "the groove has no first point; add 'start z = 0, c = 0' above");
    if (settings->lead.given == settings->angle.given)
        return diagnose_error(builder->context, use->span,
                              "a 'helix' needs either 'lead' or 'angle'");
    const struct setting *law = settings->lead.given ? &settings->lead : &settings->angle;
    bool sound =
        builder_require(builder, settings->z.span, expr_greater(settings->z.value, trail->z),
                        N_("Z must rise along a groove; give its pieces from the lowest Z up"));
    sound &= require_law(builder, settings, law->value) &&
             (!law->is_range || require_law(builder, settings, law->end));
    expr change;
    if (!sound || !settle_change(builder, law, &change))
        return false;
    struct variable *z = pool_add_variable(builder->program->pool, VARIABLE_TEMPORARY, "z");
    struct helical_piece piece = {use->span, z, trail->z, settings->z.value, .z = z->value};
    shape_helix(builder, trail, settings, change, &piece);
    add_piece(builder, trail, piece);
    return true;
}

static const struct builtin start_builtin = {
    .name = "start",
    .help = N_("where the groove begins"),
    .rows = point_rows,
    .run = run_start,
};

static const struct builtin helix_builtin = {
    .name = "helix",
    .help = N_("a piece whose lead or helix angle is constant, or changes evenly"),
    .rows = helix_rows,
    .run = run_helix,
};

static const struct builtin curve_builtin = {
    .name = "curve",
    .help = N_("a piece with any law for Z and C"),
    .rows = point_rows,
    .binds_name = true,
    .run = run_curve,
};

const struct builtin *const helical_body[] = {&start_builtin, &helix_builtin, &curve_builtin, NULL};
