/* The strokes of a helical groove. Each one starts and ends clear of the work's ends, where the
 * tool is put to depth and taken out again, and the tool returns only while it is retracted. */
#include "base/angle.h"
#include "control/dialect.h"
#include "part/special/helical/helical.h"
#include "part/tooling.h"

struct stroker {
    struct builder *builder;
    struct emitter *out;
    const struct helical_design *design;
    const struct cam *cam;
    struct helical_budget budget;
    enum feed_mode mode; /* inverse time, on a control whose F would count degrees too */
    expr turn;           /* added to C for the present start */
};

static struct target place(const struct stroker *stroker, expr z, expr c) {
    struct target target = {0};
    target_set(&target, AXIS_Z, z);
    target_set(&target, AXIS_C, expr_add(c, stroker->turn));
    return target;
}

/* The point at a parameter, or `beyond` it along the tangent. */
static struct target place_on(const struct stroker *stroker, const struct helical_piece *piece,
                              expr parameter, double beyond) {
    expr z = expr_offset(helical_value(piece, piece->z, parameter), beyond);
    expr c = helical_value(piece, piece->c, parameter);
    if (beyond != 0)
        c = expr_add(c, expr_scale(helical_value(piece, piece->slope, parameter), beyond));
    return place(stroker, z, c);
}

static struct target first_place(const struct stroker *stroker) {
    const struct helical_piece *first = stroker->design->pieces.items;
    if (!stroker->cam)
        return place_on(stroker, first, first->from, -stroker->design->run_in);
    struct graph_knot knot = stroker->cam->angle.items[0];
    return place(stroker, expr_number(knot.at), expr_number(knot.value));
}

static void cut_line(const struct stroker *stroker, expr run, struct target to) {
    if (stroker->mode == FEED_INVERSE_TIME) {
        expr rate = expr_divide(stroker->design->speed, run);
        bool is_too_fast =
            !builder_holds(stroker->builder, expr_at_most(rate, expr_number(FASTEST_INVERSE_TIME)));
        emit_feed(stroker->out, FEED_INVERSE_TIME, is_too_fast ? inverse_time_capped(rate) : rate);
    }
    emit_move(stroker->out, MOTION_LINE, to);
}

/* Counts from 1. Where there is just one turn, there is no loop and the counter is NULL. */
static struct variable *open_loop(struct emitter *out, const char *name, expr turns,
                                  const char *comment) {
    if (expr_is(turns, 1))
        return NULL;
    struct variable *counter = emit_variable(out, name, expr_number(1));
    emit_while(out, expr_at_most(counter->value, turns), comment);
    return counter;
}

static void close_loop(struct emitter *out, const struct variable *counter) {
    if (counter)
        emit_end_count(out, counter);
}

/* Even steps of Z keep the loop short, so that the control's arithmetic keeps up with the slide. */
static void cut_helix(const struct stroker *stroker, const struct helical_piece *piece) {
    const struct helical_design *design = stroker->design;
    struct emitter *out = stroker->out;
    double allowed_by_diameter = stroker->budget.share * design->tolerance * 360 / PI;
    expr square = expr_multiply(expr_scale(design->diameter, 1 / allowed_by_diameter), piece->sag);
    expr steps =
        emit_hold(out, "steps", expr_offset(expr_unary(OPERATOR_FLOOR, expr_sqrt(square)), 1));
    expr stride = expr_divide(expr_subtract(piece->to, piece->from), steps);
    struct variable *step = open_loop(out, "step", steps, "along the changing lead");
    expr z = step ? emit_hold(out, "z", expr_add(piece->from, expr_multiply(step->value, stride)))
                  : piece->to;
    cut_line(stroker, stride, place_on(stroker, piece, z, 0));
    close_loop(out, step);
}

/* With inverse time, each step needs a feed of its own. */
static void time_each_step(const struct stroker *stroker, struct curve *curve) {
    struct builder *builder = stroker->builder;
    struct pool *pool = builder->program->pool;
    struct variable *last_z = emit_variable(stroker->out, "reached_z", curve->start.value[AXIS_Z]);
    statement_list *visit = NEW(builder->arena, statement_list);
    struct emitter out =
        emitter_within_next(stroker->out, program_collector(builder->context, visit));
    struct variable *z = curve->visited[AXIS_Z] =
        pool_add_variable(pool, VARIABLE_TEMPORARY, "next_z");
    struct variable *c = curve->visited[AXIS_C] =
        pool_add_variable(pool, VARIABLE_TEMPORARY, "next_c");
    struct target to = {0};
    target_set(&to, AXIS_Z, z->value);
    target_set(&to, AXIS_C, c->value);
    expr run = expr_subtract(z->value, last_z->value);
    emit_if(&out, expr_greater(run, expr_number(builder->resolution)));
    emit_feed(&out, FEED_INVERSE_TIME,
              inverse_time_capped(expr_divide(stroker->design->speed, run)));
    emit_move(&out, MOTION_LINE, to);
    emit_assign(&out, last_z, z->value);
    emit_mark(&out, STATEMENT_END_IF);
    curve->visit = visit;
}

static void cut_curve(const struct stroker *stroker, const struct helical_piece *piece) {
    struct curve curve = {.parameter = piece->parameter,
                          .from = piece->from,
                          .to = piece->to,
                          .point = place(stroker, piece->z, piece->c),
                          .start = place_on(stroker, piece, piece->from, 0),
                          .end = place_on(stroker, piece, piece->to, 0),
                          .tolerance = stroker->budget.across,
                          .feed = {FEED_PER_MINUTE, true, stroker->design->speed}};
    if (stroker->mode == FEED_INVERSE_TIME)
        time_each_step(stroker, &curve);
    struct span span = stroker->out->span;
    stroker->out->span = piece->span;
    emit(stroker->out, (struct statement){.kind = STATEMENT_CURVE, .curve = &curve});
    stroker->out->span = span;
}

static void cut_cam(const struct stroker *stroker) {
    const struct cam *cam = stroker->cam;
    struct variable *z = pool_add_variable(stroker->out->pool, VARIABLE_TEMPORARY, "z");
    expr from = expr_number(cam->angle.items[0].at), to = expr_number(LIST_LAST(&cam->angle).at);
    struct curve curve = {.parameter = z,
                          .from = from,
                          .to = to,
                          .point = place(stroker, z->value, expr_number(0)),
                          .start = place(stroker, from, expr_number(0)),
                          .end = place(stroker, to, expr_number(0)),
                          .tolerance = stroker->design->tolerance,
                          .feed = {stroker->mode, true, stroker->design->speed},
                          .cam = cam};
    emit(stroker->out, (struct statement){.kind = STATEMENT_CURVE, .curve = &curve});
}

static void cut_stroke(const struct stroker *stroker) {
    const struct helical_design *design = stroker->design;
    if (stroker->mode == FEED_PER_MINUTE)
        emit_feed(stroker->out, FEED_PER_MINUTE, design->speed);
    if (stroker->cam) {
        cut_cam(stroker);
        return;
    }
    const struct helical_piece *first = design->pieces.items, *last = &LIST_LAST(&design->pieces);
    cut_line(stroker, expr_number(design->run_in), place_on(stroker, first, first->from, 0));
    for (const struct helical_piece *piece = first; piece <= last; piece++) {
        if (piece->has_sag)
            cut_helix(stroker, piece);
        else
            cut_curve(stroker, piece);
    }
    cut_line(stroker, expr_number(design->run_out),
             place_on(stroker, last, last->to, design->run_out));
}

static void go_off_surface(const struct stroker *stroker, expr distance) {
    const struct helical_design *design = stroker->design;
    emit_axis_move(
        stroker->out, MOTION_RAPID, AXIS_X,
        expr_add(expr_scale(design->diameter, 0.5), expr_scale(distance, design->outward)));
}

/* To the safe distance: off a shaft in X, or out of a bore's mouth, which is toward +Z. */
static void keep_away(const struct stroker *stroker) {
    const struct helical_design *design = stroker->design;
    const struct helical_piece *last = &LIST_LAST(&design->pieces);
    expr safe = tooling_safe(stroker->builder);
    if (design->outward > 0)
        go_off_surface(stroker, expr_max(safe, design->retract));
    else
        emit_axis_move(stroker->out, MOTION_RAPID, AXIS_Z,
                       expr_add(helical_value(last, last->z, last->to),
                                expr_max(safe, expr_number(design->run_out))));
}

static void cut_all(struct stroker *stroker) {
    struct builder *builder = stroker->builder;
    const struct helical_design *design = stroker->design;
    struct emitter *out = stroker->out;
    tooling_begin(builder, &builder->common);
    keep_away(stroker);
    if (design->outward < 0)
        go_off_surface(stroker, design->retract);
    if (builder->program->kind == MACHINE_MILL &&
        (builder->machine->kind == MACHINE_MILL || builder->part->operations.count > 1))
        emit_axis_move(out, MOTION_RAPID, AXIS_Y, expr_number(0));
    struct variable *start = open_loop(out, "start", design->starts, N_("for each start"));
    if (start)
        stroker->turn =
            emit_hold(out, "index",
                      expr_divide(expr_scale(expr_offset(start->value, -1), 360), design->starts));
    struct variable *pass = open_loop(out, "pass", design->passes, N_("for each pass"));
    emit_move(out, MOTION_RAPID, first_place(stroker));
    go_off_surface(stroker,
                   expr_negate(pass ? expr_multiply(pass->value, design->infeed) : design->infeed));
    cut_stroke(stroker);
    go_off_surface(stroker, design->retract);
    close_loop(out, pass);
    close_loop(out, start);
    keep_away(stroker);
}

void helical_emit(struct builder *builder, const struct helical_design *design,
                  const struct cam *cam, struct helical_budget budget) {
    const struct dialect_variant *variant =
        dialect_variant(builder->dialect, builder->program->kind);
    enum rotary_feed meaning = variant->words.rotary_feed;
    bool times_moves =
        meaning == ROTARY_FEED_COMBINED && variant->spelling[MEANING_FEED_INVERSE_TIME];
    struct stroker stroker = {builder, builder->out,
                              design,  cam,
                              budget,  .mode = times_moves ? FEED_INVERSE_TIME : FEED_PER_MINUTE};
    if (design->is_table && cam) {
        helical_state_settings(builder, design, cam);
        cut_stroke(&stroker);
        return;
    }
    cut_all(&stroker);
    if (meaning != ROTARY_FEED_LINEAR && !times_moves)
        LIST_APPEND(builder->arena, &builder->operation->remarks,
                    _("note: F is meant along Z; a control that counts degrees as millimetres runs "
                      "the stroke slower"));
}
