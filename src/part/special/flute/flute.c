/* `flute`: reads the flute and the wheel, and finds where the wheel must stand. The moves are in
 * moves.c. */
#include "part/special/flute/flute.h"
#include "base/buffer.h"
#include "part/builder.h"
#include "part/tooling.h"

enum { MOST_FLUTES = 100 };

struct flute_settings {
    struct setting diameter, helix, core_radius, rake, setting, length, count, hand;
};

struct wheel_settings {
    struct setting radius, width, corner, bevel;
};

enum { SIZE = SETTING_REQUIRED | SETTING_POSITIVE };

static const struct setting_row flute_rows[] = {
    SETTING(struct flute_settings, diameter, SETTING_VALUE, SIZE, N_("the blank's diameter")),
    SETTING(struct flute_settings, helix, SETTING_VALUE, SIZE | SETTING_ANGLE,
            N_("the helix angle at that diameter")),
    SETTING(struct flute_settings, core_radius, SETTING_VALUE, SIZE,
            N_("the radius that the flutes leave standing")),
    SETTING(struct flute_settings, rake, SETTING_VALUE, SETTING_REQUIRED | SETTING_ANGLE,
            N_("the radial rake; positive is hooked")),
    SETTING(struct flute_settings, setting, SETTING_VALUE, SIZE | SETTING_ANGLE,
            N_("the angle between the wheel's axis and the blank's")),
    SETTING(struct flute_settings, length, SETTING_VALUE, SIZE,
            N_("how far from the tip the flutes have their full section")),
    SETTING(struct flute_settings, count, SETTING_VALUE, SETTING_POSITIVE | SETTING_WHOLE,
            N_("the number of flutes (2)")),
    CHOICE(struct flute_settings, hand, "right|left", 0,
           N_("the hand of the helix and of the cut (right)")),
    {0},
};

static const struct setting_row wheel_rows[] = {
    SETTING(struct wheel_settings, radius, SETTING_VALUE, SIZE, N_("the wheel's largest radius")),
    SETTING(struct wheel_settings, width, SETTING_VALUE, SIZE, N_("the wheel's width")),
    SETTING(struct wheel_settings, corner, SETTING_VALUE, SETTING_NOT_NEGATIVE,
            N_("the radius of the corner at the flat face (0)")),
    SETTING(struct wheel_settings, bevel, SETTING_VALUE, SETTING_POSITIVE | SETTING_ANGLE,
            N_("the angle between the flat face and the cone; 90 for a 1A1 wheel (90)")),
    {0},
};

struct mounted_wheel {
    struct wheel wheel;
    int count;
};

static bool run_wheel(struct builder *builder, const struct use *use) {
    const struct wheel_settings *settings = use->settings;
    struct mounted_wheel *mounted = use->data;
    struct wheel *wheel = &mounted->wheel;
    if (mounted->count++)
        return diagnose_error(builder->context, use->span,
                              "a flute is ground with one wheel; remove this one");
    bool fixed = builder_fix_setting(builder, &settings->radius, 0, &wheel->radius);
    fixed &= builder_fix_setting(builder, &settings->width, 0, &wheel->width);
    fixed &= builder_fix_setting(builder, &settings->corner, 0, &wheel->corner);
    fixed &= builder_fix_setting(builder, &settings->bevel, 90, &wheel->bevel);
    if (!fixed)
        return false;
    if (wheel->bevel > 90)
        return diagnose_error(builder->context, settings->bevel.span,
                              "bevel is the angle inside the wheel's edge, so it is at most 90; "
                              "give 90 for a 1A1 wheel");
    if (wheel_corner_width(wheel) > wheel->width || wheel->corner >= wheel->radius / 2)
        return diagnose_error(builder->context, settings->corner.span,
                              "a corner of radius %g does not fit on this wheel; make it smaller",
                              wheel->corner);
    return wheel_back_radius(wheel) > 0 ||
           diagnose_error(builder->context, use->span,
                          "the cone comes to a point within the wheel's width; give a larger bevel "
                          "or a smaller width");
}

static const struct builtin wheel_builtin = {
    .name = "wheel",
    .help = N_("the grinding wheel: 1V1, or 1A1 with bevel = 90"),
    .rows = wheel_rows,
    .run = run_wheel,
};

static const struct builtin *const flute_body[] = {&wheel_builtin, NULL};

/* What is asked for, beside what goes straight into the design. */
struct wish {
    double diameter, helix, core_radius, rake, count, clear;
};

static bool check_wish(struct builder *builder, const struct flute_settings *settings,
                       const struct wish *wish, const struct flute_setup *setup) {
    struct context *context = builder->context;
    size_t errors = context->error_count;
    if (wish->helix < 1 || wish->helix > 80)
        diagnose_error(context, settings->helix.span,
                       "helix is %g; give an angle from 1 to 80 degrees", wish->helix);
    if (setup->setting < 1 || setup->setting > 89)
        diagnose_error(context, settings->setting.span,
                       "setting is %g; give an angle from 1 to 89 degrees, usually a little under "
                       "90 less the helix angle",
                       setup->setting);
    if (wish->core_radius > 0.999 * wish->diameter / 2)
        diagnose_error(
            context, settings->core_radius.span,
            "a core radius of %g leaves no flute in a blank of radius %g; make it smaller",
            wish->core_radius, wish->diameter / 2);
    if (setup->wheel.radius < wish->diameter)
        diagnose_error(context, settings->diameter.span,
                       "a wheel of radius %g is too small for this blank; take one whose radius is "
                       "at least the blank's diameter",
                       setup->wheel.radius);
    if (wish->count != floor(wish->count) || wish->count > MOST_FLUTES)
        diagnose_error(context, settings->count.span, "count is %g; give a whole number up to %d",
                       wish->count, MOST_FLUTES);
    return context->error_count == errors;
}

static bool read_wish(struct builder *builder, const struct use *use, struct wish *wish,
                      struct flute_design *design) {
    const struct flute_settings *settings = use->settings;
    struct mounted_wheel mounted = {0};
    bool sound = builder_fix_setting(builder, &settings->diameter, 0, &wish->diameter);
    sound &= builder_fix_setting(builder, &settings->helix, 0, &wish->helix);
    sound &= builder_fix_setting(builder, &settings->core_radius, 0, &wish->core_radius);
    sound &= builder_fix_setting(builder, &settings->rake, 0, &wish->rake);
    sound &= builder_fix_setting(builder, &settings->count, 2, &wish->count);
    sound &= builder_fix_setting(builder, &settings->setting, 0, &design->setup.setting);
    sound &= builder_fix_setting(builder, &settings->length, 0, &design->length);
    sound &= builder_fix(builder, use->span, tooling_clear(builder), &wish->clear);
    if (!builder_run_body(builder, use, BODY_UNROLLED, &mounted) || !sound)
        return false;
    if (!mounted.count)
        return diagnose_error(builder->context, use->span,
                              "'flute' has no wheel; add a block such as { wheel radius = 60, "
                              "width = 12, corner = 0.1, bevel = 70 }");
    design->setup.wheel = mounted.wheel;
    if (!check_wish(builder, settings, wish, &design->setup))
        return false;
    design->setup.blank_radius = wish->diameter / 2;
    design->setup.screw = wish->diameter / 2 / tan(to_radians(wish->helix));
    design->hand = settings->hand.choice ? -1 : 1;
    design->count = (int)wish->count;
    return true;
}

/* The ends are rounded inward, so that each one can be asked for. */
static const char *ranges_text(struct arena *arena, const struct flute_solution *solution) {
    struct buffer text = {.arena = arena};
    for (int i = 0; i < solution->range_count; i++) {
        double least = ceil(10 * solution->ranges[i].least) / 10;
        double most = floor(10 * solution->ranges[i].most) / 10;
        if (least <= most)
            buffer_format(&text, text.length ? _(" or %.1f to %.1f") : _("%.1f to %.1f"), least,
                          most);
    }
    return buffer_text(&text);
}

static bool refuse_rake(struct builder *builder, struct span span, const struct wish *wish,
                        const struct flute_setup *setup, const struct flute_solution *solution) {
    const char *ranges = ranges_text(builder->arena, solution);
    if (solution->found || !*ranges)
        return diagnose_error(builder->context, span,
                              "this wheel cannot grind the flute at setting = %g; change the "
                              "setting or the wheel",
                              setup->setting);
    if (flute_face_is_steep(setup))
        return diagnose_error(builder->context, span,
                              "a rake of %g cannot be reached at setting = %g, only %s degrees, "
                              "since the wheel's flat face cuts the hook away; lower the setting "
                              "to %g or less",
                              wish->rake, setup->setting, ranges, 90 - wish->helix);
    return diagnose_error(builder->context, span,
                          "a rake of %g cannot be reached at setting = %g, only %s degrees; change "
                          "the rake, the setting or the wheel",
                          wish->rake, setup->setting, ranges);
}

static bool solve(struct builder *builder, const struct use *use, const struct wish *wish,
                  struct flute_design *design) {
    const struct flute_settings *settings = use->settings;
    struct flute_solution solution = flute_solve(&design->setup, wish->core_radius, wish->rake);
    if (!solution.found || !flute_grind(&design->setup, &design->section))
        return refuse_rake(builder, settings->rake.span, wish, &design->setup, &solution);
    if (design->section.widest_angle >= 360.0 / design->count)
        return diagnose_error(
            builder->context, use->span,
            "each flute is %.1f degrees wide, so %d of them leave no land; take a "
            "narrower or sharper wheel, a larger core or fewer flutes",
            design->section.widest_angle, design->count);
    operation_record(builder->arena, builder->operation, "evaluations", solution.evaluations);
    return true;
}

static bool run_flute(struct builder *builder, const struct use *use) {
    struct flute_design *design = NEW(builder->arena, struct flute_design);
    struct wish wish;
    struct feed feed;
    bool has_feed = tooling_feed(builder, &builder->common, use->span, &feed);
    if (!read_wish(builder, use, &wish, design) || !solve(builder, use, &wish, design) || !has_feed)
        return false;
    builder->operation->design = design;
    builder->operation->has_own_check = true;
    flute_emit(builder, design, wish.clear, feed);
    return true;
}

const struct builtin flute_builtin = {
    .name = "flute",
    .help = N_("grinds helical flutes with a standard wheel"),
    .rows = flute_rows,
    .body = flute_body,
    .kind = MACHINE_MILL,
    .makes = DESIGN_FLUTE,
    .run = run_flute,
};
