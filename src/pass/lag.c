/* Replaces a cam by its rows, with the servo's lag added in advance: a rapid to the first row,
 * which lies before the work, and a line to each of the others. */
#include <math.h>

#include "control/dialect.h"
#include "geom/solvers/cam.h"
#include "ir/emit.h"
#include "pass/pass.h"

/* The rest of the tolerance is left for the speed to stray. */
static const double row_share = 0.7;

struct lag_pass {
    struct sink sink;
    struct pass_options options;
    struct sink *next;
};

/* The longest usual step that holds the tolerance, or the dialect's own. */
static bool space_equally(const struct pass_options *options, struct arena *scratch,
                          struct span span, const struct cam *cam, graph *rows) {
    static const double usual_steps[] = {20,  10,   5,    2,    1,     0.5,   0.2,
                                         0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001};
    const struct dialect_table *table = &options->dialect->table;
    graph command = *rows;
    double length = LIST_LAST(&command).at - command.items[0].at;
    double most = table->rows ? table->rows : (double)options->context->limits[LIMIT_POINTS];
    double step = 0;
    for (size_t i = 0; i < (table->step > 0 ? 1 : COUNT_OF(usual_steps)); i++) {
        step = table->step > 0 ? table->step : usual_steps[i];
        if (length / step > most)
            return diagnose_error(
                options->context, span,
                "rows every %g mm are more than the table's limit of %.0f; loosen "
                "the tolerance, or change the dialect's 'table' settings",
                step, most);
        *rows = graph_sample(scratch, &command, step, options->resolution);
        /* The servo smooths a short error away, so it is its path that counts. */
        graph reached = cam_response(scratch, cam, rows);
        graph wanted = cam_response(scratch, cam, &command);
        if (graph_gap(scratch, &reached, &wanted, cam->from, cam->to) <= 0.95 * cam->tolerance)
            return true;
    }
    return diagnose_error(options->context, span,
                          "rows every %g mm cannot hold the tolerance; loosen it, or give the "
                          "dialect's table a shorter step",
                          step);
}

static void send_rows(struct emitter *out, const struct curve *curve, const graph *rows) {
    for (size_t i = 0; i < rows->count && !out->failed; i++) {
        struct graph_knot row = rows->items[i];
        struct target to = {0};
        target_set(&to, AXIS_Z, expr_number(row.at));
        target_set(&to, AXIS_C, expr_offset(curve->point.value[AXIS_C], row.value));
        if (i > 0 && curve->feed.mode == FEED_INVERSE_TIME) {
            expr rate = expr_divide(curve->feed.rate, expr_number(row.at - rows->items[i - 1].at));
            emit_feed(out, FEED_INVERSE_TIME, inverse_time_capped(rate));
        }
        emit_move(out, i > 0 ? MOTION_LINE : MOTION_RAPID, to);
    }
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct lag_pass *pass = (struct lag_pass *)sink;
    if (statement->kind != STATEMENT_CURVE || !statement->curve->cam)
        return sink_take(pass->next, statement);
    const struct pass_options *options = &pass->options;
    const struct cam *cam = statement->curve->cam;
    struct arena *scratch = arena_create_like(options->context->arena);
    struct emitter out = {pass->next, options->program->pool, statement->span,
                          .origin = statement->origin};
    graph rows = cam_command(scratch, cam);
    if (options->dialect->table.spacing == SPACING_EQUAL)
        out.failed = !space_equally(options, scratch, statement->span, cam, &rows);
    else
        rows = graph_thin(scratch, &rows, row_share * cam->tolerance, options->resolution);
    send_rows(&out, statement->curve, &rows);
    arena_destroy(scratch);
    return !out.failed;
}

static bool finish(struct sink *sink) {
    return sink_finish(((struct lag_pass *)sink)->next);
}

struct sink *lag_open(const struct pass_options *options, struct sink *next) {
    if (!options->program->has_cams)
        return next;
    struct lag_pass *pass = NEW(options->context->arena, struct lag_pass);
    *pass = (struct lag_pass){{.take = take, .finish = finish}, *options, next};
    return &pass->sink;
}
