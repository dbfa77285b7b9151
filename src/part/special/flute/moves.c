/* The moves that grind a flute: down before the tip, one helical pass, straight up, and on to the
 * next flute's index. */
#include "control/dialect.h"
#include "part/special/flute/flute.h"
#include "part/tooling.h"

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
    struct target builtins = {0};
    target_set(&builtins, AXIS_X, expr_number(flute_wheel_place(design, station).x));
    target_set(&builtins, AXIS_A, expr_number(machine_angle(builder->machine, AXIS_A, turn)));
    return builtins;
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
    emit_comment(out,
                 program_format(builder->program, N_("flute %d of %d"), flute + 1, design->count));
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
    emit_comment(builder->out, "blank along X on the A axis, tip at X0, axis at Y0 Z0");
    emit_comment(builder->out, "the tool point is the centre of the flat face of the wheel");
    emit_comment(builder->out, program_format(builder->program,
                                              N_("wheel radius %g, width %g, corner %g, bevel %g"),
                                              setup->wheel.radius, setup->wheel.width,
                                              setup->wheel.corner, setup->wheel.bevel));
    emit_comment(builder->out, program_format(builder->program,
                                              N_("swivel its back %g degrees from -X toward %cY"),
                                              setup->setting, design->hand > 0 ? '-' : '+'));
}

void flute_emit(struct builder *builder, const struct flute_design *design, double clear,
                struct feed feed) {
    struct route route = plan_route(builder, design, clear, feed);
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
}
