/* `helical_groove`: reads its settings, tries its law in every valuation, and decides whether the
 * control computes the law or gets it as rows. The moves are in moves.c. */
#include <math.h>
#include <string.h>

#include "base/message.h"
#include "base/tolerance.h"
#include "control/dialect.h"
#include "ir/expr/algebra.h"
#include "part/special/helical/helical.h"
#include "part/tooling.h"

struct helical_settings {
    struct setting diameter, hand, side, starts, passes, infeed, retract, lag;
};

#define VALUE(member, rules, help)                                                                 \
    SETTING(struct helical_settings, member, SETTING_VALUE, rules, help)

static const struct setting_row helical_rows[] = {
    VALUE(diameter, SETTING_REQUIRED | SETTING_POSITIVE, N_("diameter of the grooved surface")),
    CHOICE(struct helical_settings, hand, "right|left", 0, N_("right if C rises with Z (right)")),
    CHOICE(struct helical_settings, side, "outer|inner", 0, N_("on a shaft, or in a bore (outer)")),
    VALUE(starts, SETTING_POSITIVE | SETTING_WHOLE, N_("grooves round the part (1)")),
    VALUE(passes, SETTING_POSITIVE | SETTING_WHOLE, N_("strokes through each groove (1)")),
    VALUE(infeed, SETTING_NOT_NEGATIVE, N_("how much deeper each pass cuts, in X (0)")),
    VALUE(retract, SETTING_POSITIVE, N_("how far off the surface the tool returns, in X (clear)")),
    CHOICE(struct helical_settings, lag, "compensate|ignore", 0,
           N_("what to do about the servo's lag (compensate, if the machine gives a gain)")),
    {0}};

static bool require_whole(struct builder *builder, const struct setting *setting) {
    return builder_require_whole(
        builder, setting, N_("starts and passes must be whole numbers; give their param step = 1"));
}

static bool require_c_axis(const struct builder *builder, struct span span) {
    const char *chamfer = dialect_variant(builder->dialect, builder->program->kind)->words.chamfer;
    return !chamfer || strcmp(chamfer, "C") != 0 ||
           diagnose_error(builder->context, span,
                          "%s reads C as a chamfer on this kind of machine; if yours has a C axis, "
                          "inherit from that dialect and add: words chamfer = \"\"",
                          builder->dialect->name);
}

static bool read_design(struct builder *builder, const struct use *use,
                        struct helical_design *design) {
    const struct helical_settings *settings = use->settings;
    struct context *context = builder->context;
    *design = (struct helical_design){.span = use->span,
                                      .diameter = settings->diameter.value,
                                      .speed = builder->common.feed.value,
                                      .starts = setting_or(&settings->starts, 1),
                                      .passes = setting_or(&settings->passes, 1),
                                      .infeed = settings->infeed.value,
                                      .retract = settings->retract.given ? settings->retract.value
                                                                         : tooling_clear(builder),
                                      .tolerance = builder->operation->tolerance,
                                      .outward = settings->side.choice ? -1 : 1,
                                      .spindle = builder->machine->axes[AXIS_C],
                                      .slide = builder->machine->axes[AXIS_Z],
                                      .is_table = builder->dialect->format->is_cam,
                                      .compensates = settings->lag.choice == 0};
    bool sound = builder->common.feed.given ||
                 diagnose_error(context, use->span,
                                "a helical groove needs the speed of Z; give feed, in mm/min");
    if (settings->lag.given && design->compensates && design->spindle.gain == 0)
        sound = diagnose_error(context, settings->lag.span,
                               "the lag cannot be compensated without the servo's gain; give a "
                               "machine file with a line such as: axis name = c, gain = 30");
    sound &= require_c_axis(builder, use->span);
    expr inward =
        settings->side.choice ? design->retract : expr_multiply(design->passes, design->infeed);
    sound &=
        builder_require(builder, use->span, expr_less(inward, expr_scale(design->diameter, 0.5)),
                        N_("the tool would cross the axis; reduce the infeed or the retract"));
    return require_whole(builder, &settings->starts) && require_whole(builder, &settings->passes) &&
           sound;
}

/* A spindle that turns against the right-hand rule gets the opposite angles. */
static void reverse_spindle(struct helical_design *design) {
    for (size_t i = 0; i < design->pieces.count; i++) {
        struct helical_piece *piece = &design->pieces.items[i];
        piece->c = expr_negate(piece->c);
        piece->slope = expr_negate(piece->slope);
    }
}

/* The budget leaves room for a groove that is this much steeper. */
static const double steepness_play = 1.02;

/* What all valuations together ask for. */
struct demands {
    double settling_distance, steepest;
    struct helical_budget budget;
    bool has_end_slopes; /* they can be computed, for the run-in and the run-out */
};

static bool try_valuation(struct builder *builder, struct arena *scratch,
                          const struct helical_design *design, const struct valuation *valuation,
                          struct demands *demands) {
    const char *text = builder_valuation_text(builder, valuation);
    struct cam cam;
    if (!helical_cam(builder->context, scratch, design, valuation->values, text, &cam))
        return false;
    if (builder->resolution > cam.tolerance * 1.4)
        return diagnose_error(
            builder->context, design->span,
            "one step of C, %g degrees, is too coarse for a tolerance of %g mm on "
            "this diameter%s; loosen the tolerance",
            builder->resolution, design->tolerance, text);
    struct graph_range slopes = graph_range(&cam.slope, cam.from, cam.to);
    double steepest = fmax(-slopes.least, slopes.greatest);
    double rounding = builder->resolution / 2 * (1 + steepest);
    demands->steepest = fmax(demands->steepest, steepest);
    demands->budget.share = fmin(demands->budget.share, 0.95 - rounding / cam.tolerance);
    demands->budget.across = fmin(demands->budget.across, cam.tolerance / hypot(1, steepest));
    demands->settling_distance = fmax(demands->settling_distance, cam_settling_distance(&cam));
    const struct helical_piece *first = design->pieces.items, *last = &LIST_LAST(&design->pieces);
    expr ends[] = {helical_value(first, first->slope, first->from),
                   helical_value(last, last->slope, last->to)};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        demands->has_end_slopes &= isfinite(expr_evaluate(ends[i], valuation->values)) != 0;
    return true;
}

/* The budget has been set by the steepest place of the samples. */
static void certify_demands(struct builder *builder, const struct helical_design *design,
                            double steepest) {
    for (size_t i = 0; i < design->pieces.count; i++) {
        const struct helical_piece *piece = &design->pieces.items[i];
        expr range = expr_subtract(piece->to, piece->from);
        if (!builder_varies(builder, expr_hypot(expr_hypot(piece->z, piece->slope), range)))
            continue;
        expr margin = expr_scale(range, ACCUMULATED_NOISE);
        facts_let_range(builder->facts, piece->parameter, expr_add(piece->from, margin),
                        expr_subtract(piece->to, margin));
        if (!builder_confirm(
                builder, expr_at_most(expr_abs(piece->slope),
                                      expr_number(steepest * steepness_play + ACCUMULATED_NOISE))))
            builder_rest_on_samples(builder, N_("the groove's steepest place"));
    }
}

static bool try_valuations(struct builder *builder, const struct helical_design *design,
                           struct demands *demands) {
    *demands = (struct demands){.budget = {1, INFINITY}, .has_end_slopes = true};
    bool sound = true;
    for (size_t i = 0; i < builder->valuations.count && sound; i++) {
        struct arena *scratch = arena_create_like(builder->arena);
        sound = try_valuation(builder, scratch, design, &builder->valuations.items[i], demands);
        arena_destroy(scratch);
    }
    if (sound)
        certify_demands(builder, design, demands->steepest);
    return sound;
}

/* Room for the slide to reach its speed and to brake, and for the spindle to fall into step. */
static void plan_runs(const struct builder *builder, struct helical_design *design,
                      double settling) {
    double clear = builder_greatest(builder, tooling_clear(builder));
    double speed = builder_greatest(builder, expr_scale(design->speed, 1.0 / 60));
    double acceleration = design->slide.acceleration;
    double ramp = acceleration > 0 ? speed * speed / (2 * acceleration) : 0;
    design->run_in = ceil(clear + ramp + settling);
    design->run_out = ceil(clear + ramp);
}

static bool fix_law(struct builder *builder, const struct helical_design *design) {
    bool fixed = builder_make_constant(builder, design->span, design->diameter);
    if (helical_lags(design))
        fixed &= builder_make_constant(builder, design->span, design->speed);
    for (size_t i = 0; i < design->pieces.count; i++) {
        const struct helical_piece *piece = &design->pieces.items[i];
        expr parts[] = {piece->from, piece->to, piece->z, piece->c};
        for (size_t k = 0; k < COUNT_OF(parts); k++)
            fixed &= builder_make_constant(builder, piece->span, parts[k]);
    }
    return fixed;
}

/* Rows lie on the control's own steps of Z, so they hold a tolerance that a loop cannot. */
static bool needs_rows(const struct builder *builder, const struct helical_design *design,
                       struct demands demands) {
    return builder->flat || design->is_table || (helical_lags(design) && design->compensates) ||
           !demands.has_end_slopes || demands.budget.across < 2 * builder->resolution;
}

static bool run_helical_groove(struct builder *builder, const struct use *use) {
    const struct helical_settings *settings = use->settings;
    struct helical_design *design = NEW(builder->arena, struct helical_design);
    bool sound = read_design(builder, use, design);
    struct helical_trail trail = {.design = design, .left_hand = settings->hand.choice};
    if (!builder_run_body(builder, use, BODY_UNROLLED, &trail) || !sound)
        return false;
    if (design->pieces.count == 0)
        return diagnose_error(
            builder->context, use->span,
            "this groove has no pieces; give it a block with 'start z = 0, c = 0' "
            "and 'helix z = 100, lead = 240'");
    if (design->spindle.reversed)
        reverse_spindle(design);
    struct demands demands;
    if (!try_valuations(builder, design, &demands))
        return false;
    plan_runs(builder, design, demands.settling_distance);
    builder->operation->design = design;
    builder->operation->has_own_check = true;
    struct cam *cam = NULL;
    if (needs_rows(builder, design, demands)) {
        cam = NEW(builder->arena, struct cam);
        if (!fix_law(builder, design) || !helical_cam(builder->context, builder->arena, design,
                                                      builder->valuations.items[0].values, "", cam))
            return false;
        builder->program->has_cams = true;
    }
    helical_emit(builder, design, cam, demands.budget);
    return true;
}

const struct builtin helical_groove_builtin = {
    .name = "helical_groove",
    .help = N_("broaches or shapes helical grooves, with C following Z"),
    .rows = helical_rows,
    .body = helical_body,
    .makes = DESIGN_HELICAL,
    .run = run_helical_groove,
};
