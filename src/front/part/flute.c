/* `flute`: grinds the helical flutes of a drill or a mill with a standard wheel. */
#include "ir/flute.h"
#include "base/buffer.h"
#include "control/dialect.h"
#include "control/rotary.h"
#include "front/part/fix.h"
#include "front/part/tooling.h"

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
    SETTING(struct flute_settings, helix, SETTING_VALUE, SIZE,
            N_("the helix angle at that diameter")),
    SETTING(struct flute_settings, core_radius, SETTING_VALUE, SIZE,
            N_("the radius that the flutes leave standing")),
    SETTING(struct flute_settings, rake, SETTING_VALUE, SETTING_REQUIRED,
            N_("the radial rake; positive is hooked")),
    SETTING(struct flute_settings, setting, SETTING_VALUE, SIZE,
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
    SETTING(struct wheel_settings, bevel, SETTING_VALUE, SETTING_POSITIVE,
            N_("the angle between the flat face and the cone; 90 for a 1A1 wheel (90)")),
    {0},
};

struct mounted_wheel {
    struct wheel wheel;
    int count;
};

static bool run_wheel(struct builder *builder, const struct use *use, void *data) {
    const struct wheel_settings *settings = use->settings;
    struct mounted_wheel *mounted = data;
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

static const struct word wheel_word = {
    .name = "wheel",
    .help = N_("the grinding wheel: 1V1, or 1A1 with bevel = 90"),
    .rows = wheel_rows,
    .settings_size = sizeof(struct wheel_settings),
    .run = run_wheel,
};

static const struct word *const flute_body[] = {&wheel_word, NULL};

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
    operation_measure(builder->arena, builder->operation,
                      (struct measurement){"evaluations", solution.evaluations, NULL});
    return true;
}

/* The stations and heights that all flutes share. */
struct route {
    double start, end;
    double clear_height;
    expr safe_height;
    struct feed feed;
};

/* The wheel starts `clear` before the tip, and goes on until the last of its line of contact has
 * passed the length. */
static struct route plan_route(struct builder *builder, const struct flute_design *design,
                               double clear, struct feed feed) {
    const struct flute_setup *setup = &design->setup;
    double least = 0;
    double greatest = 0;
    flute_wheel_extent(setup, &least, &greatest);
    double last_contact = least;
    for (int i = 0; i < FLUTE_OUTLINE_POINTS; i++)
        last_contact = fmax(last_contact, design->section.outline[i].z);
    struct route route = {
        .start = clear - least,
        .end = -design->length - last_contact,
        .clear_height = flute_centre_distance(setup, setup->blank_radius + clear),
        .safe_height = expr_offset(tooling_safe_height(builder, expr_number(setup->blank_radius)),
                                   setup->wheel.radius),
        .feed = feed};
    LIST_APPEND(builder->arena, &builder->operation->remarks,
                arena_format(builder->arena, _("the flutes run out %.1f mm from the tip"),
                             -route.end - least));
    return route;
}

static struct target station_words(const struct builder *builder, const struct flute_design *design,
                                   int flute, double station) {
    double turn = flute_turn(design, station) + 360.0 * flute / design->count;
    struct target words = {0};
    target_set(&words, AXIS_X, expr_number(flute_wheel_place(design, station).x));
    target_set(&words, AXIS_A, expr_number(machine_angle(builder->machine, AXIS_A, turn)));
    return words;
}

/* Controls differ in whether degrees count in a feed per minute. Inverse time leaves no doubt. */
static bool times_pass(const struct builder *builder, const struct feed *feed) {
    return feed->mode == FEED_PER_MINUTE &&
           dialect_variant(builder->dialect, MACHINE_MILL)->spelling[MEANING_FEED_INVERSE_TIME];
}

static void emit_flute(struct builder *builder, const struct flute_design *design,
                       const struct route *route, int flute) {
    struct emitter *out = builder->out;
    const struct feed *feed = &route->feed;
    vector place = flute_wheel_place(design, 0);
    struct target start = station_words(builder, design, flute, route->start);
    target_set(&start, AXIS_Y, expr_number(place.y));
    emit_comment(out, arena_format(builder->arena, "flute %d of %d", flute + 1, design->count));
    emit_move(out, MOTION_RAPID, start);
    emit_axis_move(out, MOTION_RAPID, AXIS_Z, expr_number(place.z));
    if (times_pass(builder, feed))
        emit_feed(out, FEED_INVERSE_TIME,
                  expr_divide(feed->rate, expr_number(route->start - route->end)));
    else
        emit_feed(out, feed->mode, feed->rate);
    emit_move(out, MOTION_LINE, station_words(builder, design, flute, route->end));
    emit_feed(out, feed->mode, feed->rate);
    emit_axis_move(out, MOTION_LINE, AXIS_Z, expr_number(route->clear_height));
    emit_axis_move(out, MOTION_RAPID, AXIS_Z, route->safe_height);
}

static void emit_setup_notes(struct builder *builder, const struct flute_design *design) {
    const struct flute_setup *setup = &design->setup;
    struct arena *arena = builder->arena;
    emit_comment(builder->out, "blank along X on the A axis, tip at X0, axis at Y0 Z0");
    emit_comment(builder->out, "the tool point is the centre of the flat face of the wheel");
    emit_comment(builder->out, arena_format(arena, "wheel radius %g, width %g, corner %g, bevel %g",
                                            setup->wheel.radius, setup->wheel.width,
                                            setup->wheel.corner, setup->wheel.bevel));
    emit_comment(builder->out, arena_format(arena, "swivel its back %g degrees from -X toward %cY",
                                            setup->setting, design->hand > 0 ? '-' : '+'));
}

static bool run_flute(struct builder *builder, const struct use *use, void *data) {
    (void)data;
    struct flute_design *design = NEW(builder->arena, struct flute_design);
    struct wish wish;
    struct feed feed;
    bool has_feed = tooling_feed(builder, &builder->common, use->span, &feed);
    if (!read_wish(builder, use, &wish, design) || !solve(builder, use, &wish, design) || !has_feed)
        return false;
    builder->operation->design = design;
    builder->operation->has_own_check = true;
    struct route route = plan_route(builder, design, wish.clear, feed);
    if (!times_pass(builder, &feed))
        LIST_APPEND(builder->arena, &builder->operation->remarks,
                    _("note: the feed is meant along X; a control that counts the degrees of A in "
                      "it grinds more slowly"));
    emit_setup_notes(builder, design);
    tooling_begin(builder, &builder->common);
    emit_axis_move(builder->out, MOTION_RAPID, AXIS_Z, route.safe_height);
    for (int flute = 0; flute < design->count; flute++)
        emit_flute(builder, design, &route, flute);
    emit_axis_move(builder->out, MOTION_RAPID, AXIS_A, expr_number(0));
    return true;
}

const struct word flute_word = {
    .name = "flute",
    .help = N_("grinds helical flutes with a standard wheel"),
    .rows = flute_rows,
    .settings_size = sizeof(struct flute_settings),
    .body = flute_body,
    .kind = MACHINE_MILL,
    .run = run_flute,
};
