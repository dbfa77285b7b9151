/* Drives a simulated servo with each stroke of a helical groove as it was written, and holds the
 * path of the spindle against the design. Also gives the figures on lag. */
#include <math.h>

#include "base/angle.h"
#include "part/special/helical/helical.h"
#include "verify/part/checks.h"

/* Feeds are rounded too, most of all in inverse time. */
static const double speed_slack = 0.03;

struct groove_trial {
    struct trial *trial;
    const struct visit *visit;
    const struct helical_design *design;
    struct cam cam;
    graph promised; /* the design; with the lag ignored, what the servo makes of it */
    double speed, starts, passes;
    size_t cuts, rows;
    double error, miss; /* from `promised`, and from the design, in mm */
    double slowed;      /* the longest Z of one cut that ran slower, for its moves were too short */
};

static double value_of(const struct groove_trial *groove, expr value) {
    return expr_evaluate(value, groove->visit->values);
}

static double on_circumference(const struct groove_trial *groove, double degrees) {
    return to_radians(degrees) * groove->cam.radius;
}

/* How far X lies off the surface; negative in the work. */
static double height_of(const struct groove_trial *groove, const struct position *position) {
    return groove->design->outward * (position->axis[AXIS_X] - groove->cam.radius);
}

static bool refuse(const struct groove_trial *groove, const char *fault) {
    return diagnose_error(groove->trial->context, groove->design->span,
                          "the written program fails its check%s: %s", groove->trial->when, fault);
}

/* Adds the run to `slowed` if it is too short for inverse time to give it its speed. */
static bool check_stroke(const struct groove_trial *groove, const struct stroke *stroke,
                         double depth, double *slowed) {
    double run = stroke->to.axis[AXIS_Z] - stroke->from.axis[AXIS_Z];
    double resolution = groove->trial->resolution;
    if (groove->design->is_table)
        return true;
    if (run < 0 ||
        fabs(height_of(groove, &stroke->to) + depth) > groove->design->tolerance + resolution)
        return refuse(groove, _("a stroke leaves its direction or its depth"));
    double speed = stroke->feed * run / stroke_length(stroke);
    if (run < 100 * resolution || fabs(speed / groove->speed - 1) <= speed_slack)
        return true;
    *slowed += run;
    return run * FASTEST_INVERSE_TIME < groove->speed ||
           refuse(groove, _("a stroke does not keep its speed"));
}

static bool check_cut(struct groove_trial *groove, struct arena *scratch,
                      const struct stroke *first, const struct stroke *end) {
    const struct cam *cam = &groove->cam;
    double number = (double)groove->cuts++;
    double turn = floor(number / groove->passes) * 360 / groove->starts;
    double depth = (fmod(number, groove->passes) + 1) * value_of(groove, groove->design->infeed);
    double slowed = 0;
    graph command = {0};
    graph_add(scratch, &command, first->from.axis[AXIS_Z], first->from.axis[AXIS_C] - turn);
    for (const struct stroke *stroke = first; stroke < end; stroke++) {
        if (!check_stroke(groove, stroke, depth, &slowed))
            return false;
        graph_add(scratch, &command, stroke->to.axis[AXIS_Z], stroke->to.axis[AXIS_C] - turn);
    }
    if (command.items[0].at >= cam->from || LIST_LAST(&command).at <= cam->to)
        return refuse(groove, _("a stroke does not span the work"));
    graph reached = cam_response(scratch, cam, &command);
    double error = graph_gap(scratch, &reached, &groove->promised, cam->from, cam->to);
    double miss = graph_gap(scratch, &reached, &cam->angle, cam->from, cam->to);
    groove->error = fmax(groove->error, on_circumference(groove, error));
    groove->miss = fmax(groove->miss, on_circumference(groove, miss));
    groove->slowed = fmax(groove->slowed, slowed);
    groove->rows = command.count;
    return true;
}

static bool check_rapid(const struct groove_trial *groove, const struct stroke *stroke) {
    double from = stroke->from.axis[AXIS_Z], to = stroke->to.axis[AXIS_Z];
    bool is_beside_work = fmax(from, to) > groove->cam.from && fmin(from, to) < groove->cam.to;
    double least_height = value_of(groove, groove->design->retract) - 2 * groove->trial->resolution;
    bool is_placed = stroke->from.known & AXIS_BIT(AXIS_X) && groove->cuts > 0;
    return groove->design->is_table || !is_placed || !is_beside_work ||
           fmin(height_of(groove, &stroke->from), height_of(groove, &stroke->to)) >= least_height ||
           refuse(groove, _("the tool returns without retracting"));
}

static bool check_strokes(struct groove_trial *groove) {
    const struct stroke *end = groove->visit->strokes + groove->visit->stroke_count;
    for (const struct stroke *stroke = groove->visit->strokes, *next; stroke < end; stroke = next) {
        for (next = stroke + 1; next < end && stroke_cuts(stroke) && stroke_cuts(next);)
            next++;
        struct arena *scratch = arena_create_like(groove->trial->scratch);
        bool ok = stroke_cuts(stroke) ? check_cut(groove, scratch, stroke, next)
                                      : check_rapid(groove, stroke);
        arena_destroy(scratch);
        if (!ok)
            return false;
    }
    double wanted = groove->design->is_table ? 1 : groove->starts * groove->passes;
    return (double)groove->cuts == wanted ||
           refuse(groove, _("it has the wrong number of strokes"));
}

static void PRINTF_LIKE(2, 3) remark(const struct groove_trial *groove, const char *format, ...) {
    struct arena *arena = groove->trial->context->arena;
    va_list arguments;
    va_start(arguments, format);
    LIST_APPEND(arena, &groove->visit->operation->remarks,
                arena_format_list(arena, format, arguments));
    va_end(arguments);
}

static void remark_on_lag(const struct groove_trial *groove, struct lag_effect effect,
                          double max_feed) {
    const struct helical_design *design = groove->design;
    double lag = on_circumference(groove, effect.largest_lag);
    if (design->spindle.gain == 0) {
        remark(groove, "%s",
               _("lag: not known, so not compensated; give the gain of axis c in a machine file"));
    } else if (!helical_lags(design)) {
        remark(groove, "%s",
               _("lag: none if Z and C have the same gain; give both in the machine file if they "
                 "differ"));
    } else if (lag == 0) {
        remark(groove, "%s", _("lag: none, at any steady speed"));
    } else {
        remark(groove,
               _("lag: up to %.3f degrees (%.3f mm); left alone it would put the helix angle off "
                 "by %.3f degrees"),
               effect.largest_lag, lag, effect.angle_error);
        remark(groove, _("without compensation the tolerance holds up to %.1f mm/min"), max_feed);
        double share = fmax(0, design->tolerance - groove->miss) / lag;
        if (design->compensates)
            remark(groove, _("compensated for %g mm/min, which may stray by %.1f mm/min (%.2f %%)"),
                   groove->speed, share * groove->speed, 100 * share);
    }
}

static void report(const struct groove_trial *groove) {
    struct trial *trial = groove->trial;
    struct lag_effect effect = cam_lag_effect(trial->scratch, &groove->cam);
    double max_feed = groove->speed * groove->cam.tolerance / effect.largest_lag;
    struct measurement figures[] = {{.key = "rows", (double)groove->rows},
                                    {.key = "max_lag", effect.largest_lag},
                                    {.key = "max_angle_error", effect.angle_error},
                                    {.key = "max_feed", max_feed}};
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        operation_measure(trial->context->arena, groove->visit->operation, figures[i]);
    remark_on_lag(groove, effect, max_feed);
    if (groove->slowed > 0)
        diagnose_warning(
            trial->context, groove->design->span,
            "over %.1f mm the moves are too short for the control to run them at %g "
            "mm/min, so the stroke slows there; lower the feed, or loosen the tolerance",
            groove->slowed, groove->speed);
    if (groove->design->compensates || groove->miss <= groove->design->tolerance)
        return;
    diagnose_warning(
        trial->context, groove->design->span,
        "with the lag ignored, the groove will miss its tolerance of %g mm: it lies up "
        "to %.3f mm off on the circumference, and is bent by %.3f mm; remove 'lag = "
        "ignore', or cut at %.1f mm/min at most",
        groove->design->tolerance, groove->miss, on_circumference(groove, effect.bend), max_feed);
    static const char *const keys[] = {"max_error", "max_error_in_range"};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        operation_measure(trial->context->arena, groove->visit->operation,
                          (struct measurement){.key = keys[i], groove->miss});
}

bool check_helical(struct trial *trial, const struct visit *visit) {
    struct operation *operation = visit->operation;
    const struct helical_design *design = operation->design;
    struct groove_trial groove = {.trial = trial, .visit = visit, .design = design};
    groove.speed = value_of(&groove, design->speed);
    groove.starts = value_of(&groove, design->starts);
    groove.passes = value_of(&groove, design->passes);
    if (!helical_cam(trial->context, trial->scratch, design, visit->values, trial->when,
                     &groove.cam))
        return false;
    groove.promised = design->compensates
                          ? groove.cam.angle
                          : cam_response(trial->scratch, &groove.cam, &groove.cam.angle);
    if (!check_strokes(&groove) ||
        !trial_measure_error(trial, operation, design->span, groove.error))
        return false;
    if (trial->is_nominal && !operation_measurement(operation, "rows"))
        report(&groove);
    return true;
}
