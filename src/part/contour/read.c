/* Gathers the words of a block into a contour, and sees that its segments join. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "ir/expr/algebra.h"
#include "part/contour/reader.h"
#include "part/tooling.h"

typedef bool segment_adder(struct contour_reader *reader, const struct use *use);

void *contour_owner(void *data) {
    return ((struct contour_reader *)data)->owner;
}

bool contour_read_axes(struct builder *builder, const struct use *use, struct target *target) {
    const struct contour_settings *at = use->settings;
    const struct setting *axes[] = {&at->x, &at->y, &at->z, &at->a, &at->b, &at->c};
    bool on_lathe = builder->program->kind == MACHINE_LATHE;
    if (on_lathe && (at->x.given || at->y.given))
        return diagnose_error(builder->context, at->x.given ? at->x.span : at->y.span,
                              "a lathe has no x or y here; give r (radius) or d (diameter)");
    if (!on_lathe && (at->r.given || at->d.given))
        return diagnose_error(builder->context, at->r.given ? at->r.span : at->d.span,
                              "r and d need a lathe; give x and y, or use a machine file with "
                              "kind = lathe");
    if (at->r.given && at->d.given)
        return diagnose_error(builder->context, at->d.span, "give r or d, not both");
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++)
        if (axes[axis]->given)
            target_set(target, axis, axes[axis]->value);
    if (at->r.given || at->d.given)
        target_set(target, AXIS_X,
                   at->r.given ? at->r.value : expr_divide(at->d.value, expr_number(2)));
    return true;
}

bool contour_read_some_axes(struct builder *builder, const struct use *use, struct target *named) {
    *named = (struct target){0};
    return contour_read_axes(builder, use, named) &&
           (named->given ||
            diagnose_error(builder->context, use->span,
                           "'%s' names no axis; give at least one coordinate", use->builtin->name));
}

static bool knows_plane(const struct target *target, enum plane plane) {
    return target_has(target, plane_first(plane)) && target_has(target, plane_second(plane));
}

static bool refuse_unknown_start(const struct contour_reader *reader, const struct use *use) {
    struct context *context = reader->builder->context;
    if (reader->is_lost)
        return false;
    if (reader->contour.plane == PLANE_ZX)
        return diagnose_error(context, use->span,
                              "it is not known where this begins; first give a 'start' with z and "
                              "either r or d");
    return diagnose_error(context, use->span,
                          "it is not known where this begins; first give a 'start' with x and y");
}

/* Over the axes that both name. */
static expr distance_between(const struct builder *builder, const struct target *a,
                             const struct target *b) {
    expr square = expr_number(0);
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++) {
        expr apart = expr_subtract(a->value[axis], b->value[axis]);
        if (target_has(a, axis) && target_has(b, axis))
            square = expr_add(square, expr_square(builder_settle(builder, apart)));
    }
    return expr_sqrt(square);
}

struct segment contour_new_segment(const struct contour_reader *reader, const struct use *use) {
    const struct contour_settings *settings = use->settings;
    bool per_turn = settings->feed_rev.given;
    return (struct segment){.span = use->span,
                            .start = reader->position,
                            .end = reader->position,
                            .has_feed = per_turn || settings->feed.given,
                            .feed_mode = per_turn ? FEED_PER_TURN : FEED_PER_MINUTE,
                            .feed = per_turn ? settings->feed_rev.value : settings->feed.value};
}

static bool refuse_gap(struct contour_reader *reader, const struct use *use,
                       const struct target *start, const struct valuation *valuation) {
    struct builder *builder = reader->builder;
    enum plane plane = reader->contour.plane;
    double gap =
        expr_evaluate(distance_between(builder, start, &reader->position), valuation->values);
    vector begins = pair_evaluate(pair_of(start, plane), valuation->values);
    vector stands = pair_evaluate(pair_of(&reader->position, plane), valuation->values);
    return diagnose_error(builder->context, use->span,
                          "there is a gap of %.4f mm before this %s%s: it begins at (%.4f, %.4f), "
                          "and the contour stands at (%.4f, %.4f); make them meet, or add a line",
                          gap, use->builtin->name, builder_valuation_text(builder, valuation),
                          begins.x + 0.0, begins.y + 0.0, stands.x + 0.0, stands.y + 0.0);
}

bool contour_arrive(struct contour_reader *reader, const struct use *use, struct target *start) {
    struct builder *builder = reader->builder;
    if (reader->is_lost)
        return true;
    if (!reader->in_space && !knows_plane(start, reader->contour.plane))
        return refuse_unknown_start(reader, use);
    if (!reader->first.given)
        reader->first = *start;
    expr gap = distance_between(builder, start, &reader->position);
    double allowed = contour_allowed_gap(builder);
    const struct valuation *failing = find_excess(builder, gap, allowed);
    if (failing)
        return refuse_gap(reader, use, start, failing);
    if (reader->contour.segments.count && builder_greatest(builder, gap) > ROUNDING_NOISE &&
        LIST_LAST(&reader->contour.segments).kind == SEGMENT_LINE)
        target_overlay(&LIST_LAST(&reader->contour.segments).end, start);
    return builder_require(builder, use->span, expr_at_most(gap, expr_number(allowed)),
                           N_("the contour has a gap; make its segments meet"));
}

static bool has_length(const struct builder *builder, const struct segment *segment) {
    if (segment->kind == SEGMENT_CURVE || segment->whole ||
        segment->start.given != segment->end.given)
        return true;
    expr length = distance_between(builder, &segment->start, &segment->end);
    return !expr_is_constant(length) || length.number > ROUNDING_NOISE;
}

/* Breaks the corner after the last segment, of which nothing may be left. */
static bool break_last_corner(struct contour_reader *reader, struct segment *next) {
    struct contour *contour = &reader->contour;
    struct corner_break corner = reader->corner;
    struct segment between;
    reader->corner.kind = CORNER_SHARP;
    if (!corner_break(reader->builder, contour->plane, corner, &LIST_LAST(&contour->segments), next,
                      &between))
        return false;
    contour->segments.count -= !has_length(reader->builder, &LIST_LAST(&contour->segments));
    if (has_length(reader->builder, &between))
        LIST_APPEND(reader->builder->arena, &contour->segments, between);
    return true;
}

bool contour_append(struct contour_reader *reader, struct segment segment) {
    struct builder *builder = reader->builder;
    reader->position = segment.end;
    if (!reader->first.given)
        reader->first = segment.start.given ? segment.start : segment.end;
    if (reader->is_lost || !has_length(builder, &segment))
        return true;
    if (reader->corner.kind != CORNER_SHARP && !break_last_corner(reader, &segment))
        return false;
    if (has_length(builder, &segment))
        LIST_APPEND(builder->arena, &reader->contour.segments, segment);
    return within_limit(builder->context, segment.span, LIMIT_POINTS,
                        reader->contour.segments.count / 4);
}

static bool add_line(struct contour_reader *reader, const struct use *use) {
    struct segment line = contour_new_segment(reader, use);
    struct target named;
    if (!contour_read_some_axes(reader->builder, use, &named))
        return false;
    target_overlay(&line.end, &named);
    if (!reader->in_space && !knows_plane(&line.start, reader->contour.plane))
        return refuse_unknown_start(reader, use);
    return contour_append(reader, line);
}

static bool add_arc(struct contour_reader *reader, const struct use *use) {
    struct segment arc = contour_new_segment(reader, use);
    if (!contour_read_axes(reader->builder, use, &arc.end))
        return false;
    if (reader->is_lost || !knows_plane(&arc.start, reader->contour.plane))
        return refuse_unknown_start(reader, use);
    return arc_complete(reader, use, &arc) && contour_append(reader, arc);
}

static bool find_curve_end(struct builder *builder, struct segment *curve, bool at_end) {
    struct target *target = at_end ? &curve->end : &curve->start;
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++) {
        if (!target_has(&curve->point, axis))
            continue;
        target_set(target, axis, curve_limit(builder, curve, curve->point.value[axis], at_end));
        expr size = expr_abs(target->value[axis]);
        const struct valuation *failing = find_excess(builder, size, DBL_MAX);
        if (!failing)
            continue;
        return diagnose_error(
            builder->context, curve->span,
            "the curve is undefined or has a pole at %s = %g%s; shorten its range",
            curve->parameter->name,
            expr_evaluate(at_end ? curve->to : curve->from, failing->values),
            builder_valuation_text(builder, failing));
    }
    return true;
}

static bool add_curve(struct contour_reader *reader, const struct use *use) {
    struct builder *builder = reader->builder;
    struct segment curve = contour_new_segment(reader, use);
    struct target named;
    if (!contour_read_some_axes(builder, use, &named))
        return false;
    curve.kind = SEGMENT_CURVE;
    curve.parameter = use->variable;
    curve.from = use->from;
    curve.to = use->to;
    curve.step = ((const struct contour_settings *)use->settings)->step.value;
    curve.point = reader->position;
    target_overlay(&curve.point, &named);
    if (expr_is(expr_subtract(curve.to, curve.from), 0))
        return diagnose_error(builder->context, use->span,
                              "the curve's range is empty; give two different ends");
    return find_curve_end(builder, &curve, false) && find_curve_end(builder, &curve, true) &&
           contour_arrive(reader, use, &curve.start) && contour_append(reader, curve);
}

static bool add_closing_line(struct contour_reader *reader, const struct use *use) {
    struct segment line = contour_new_segment(reader, use);
    if (!reader->first.given)
        return refuse_unknown_start(reader, use);
    target_overlay(&line.end, &reader->first);
    return contour_append(reader, line);
}

static bool note_corner(struct contour_reader *reader, const struct use *use) {
    const struct contour_settings *settings = use->settings;
    const struct setting *size = settings->fillet.given ? &settings->fillet : &settings->chamfer;
    if (!size->given || expr_is(size->value, 0) || reader->is_lost)
        return true;
    if (reader->contour.segments.count == 0 ||
        !knows_plane(&LIST_LAST(&reader->contour.segments).start, reader->contour.plane))
        return diagnose_error(reader->builder->context, size->span,
                              "no segment of known length leads into this corner; give a 'start' "
                              "that lies before it");
    /* A break of no size would have no direction to be offset by. */
    double smallest = contour_allowed_gap(reader->builder);
    bool may_vanish =
        !expr_is_constant(size->value) && builder_least(reader->builder, size->value) < smallest;
    reader->corner = (struct corner_break){
        settings->fillet.given ? CORNER_ROUND : CORNER_CHAMFER_LEG,
        may_vanish ? emit_hold(reader->builder->out, "corner size",
                               expr_max(size->value, expr_number(number_round(smallest, 6))))
                   : size->value,
        size->span};
    return true;
}

static bool run_adder(struct contour_reader *reader, const struct use *use, segment_adder *add) {
    const struct contour_settings *settings = use->settings;
    struct context *context = reader->builder->context;
    bool sound = tooling_check_feeds(reader->builder, &settings->feed, &settings->feed_rev);
    if (settings->chamfer.given && settings->fillet.given)
        sound = diagnose_error(context, settings->fillet.span, "give chamfer or fillet, not both");
    if (reader->before_builtin)
        reader->before_builtin(reader);
    sound = sound && add(reader, use) && note_corner(reader, use);
    if (reader->after_builtin)
        sound = reader->after_builtin(reader, use, sound);
    reader->is_lost |= !sound;
    return sound;
}

static bool set_start(struct contour_reader *reader, const struct use *use) {
    struct target named;
    if (!contour_read_some_axes(reader->builder, use, &named))
        return false;
    if (reader->first.given || reader->position.given)
        return diagnose_error(reader->builder->context, use->span,
                              "a contour has one 'start', before its segments; go on with 'line', "
                              "or begin another operation");
    if (!reader->in_space && !knows_plane(&named, reader->contour.plane))
        return refuse_unknown_start(reader, use);
    reader->first = reader->position = named;
    return true;
}

bool contour_run_start(struct builder *builder, const struct use *use) {
    (void)builder;
    return run_adder(use->data, use, set_start);
}

bool contour_run_line(struct builder *builder, const struct use *use) {
    (void)builder;
    return run_adder(use->data, use, add_line);
}

bool contour_run_arc(struct builder *builder, const struct use *use) {
    (void)builder;
    return run_adder(use->data, use, add_arc);
}

bool contour_run_curve(struct builder *builder, const struct use *use) {
    (void)builder;
    return run_adder(use->data, use, add_curve);
}

bool contour_run_close(struct builder *builder, const struct use *use) {
    (void)builder;
    return run_adder(use->data, use, add_closing_line);
}

bool contour_run_spline(struct builder *builder, const struct use *use) {
    (void)builder;
    return run_adder(use->data, use, spline_add);
}

bool contour_finish(struct contour_reader *reader) {
    struct builder *builder = reader->builder;
    struct contour *contour = &reader->contour;
    if (reader->is_lost || contour->segments.count == 0)
        return !reader->is_lost;
    expr gap = distance_between(builder, &contour->segments.items[0].start, &reader->position);
    contour->closed = builder_greatest(builder, gap) <= contour_allowed_gap(builder);
    if (reader->corner.kind == CORNER_SHARP)
        return true;
    if (!contour->closed || contour->segments.count < 2)
        return diagnose_error(builder->context, reader->corner.span,
                              "no segment follows this corner; add one, or remove the chamfer or "
                              "fillet");
    struct segment first = contour->segments.items[0];
    if (!break_last_corner(reader, &first))
        return false;
    contour->segments.items[0] = first;
    reader->position = first.start;
    if (!has_length(builder, &first))
        memmove(contour->segments.items, contour->segments.items + 1,
                --contour->segments.count * sizeof first);
    return true;
}

bool contour_read(struct builder *builder, const struct use *use, enum plane plane, void *owner,
                  struct contour *contour) {
    struct contour_reader reader = {.builder = builder, .owner = owner, .contour.plane = plane};
    if (!builder_run_body(builder, use, BODY_UNROLLED, &reader) || !contour_finish(&reader))
        return false;
    *contour = reader.contour;
    return contour->segments.count ||
           diagnose_error(builder->context, use->span,
                          "'%s' has no contour; add a block with a 'start' and a 'line', 'arc', "
                          "'curve' or 'spline'",
                          use->builtin->name);
}
