/* Follows the material through a lathe's program. No rapid may go through what is left of the
 * stock, no cut into what is to stay, and no roughing pass deeper than asked or into the allowance.
 * The model holds only material that is known to be there: the bar if a `rough` names it, and
 * otherwise what lies under the operations' own contours. */
#include "ir/expr/algebra.h"
#include "ir/lathe.h"
#include "sim/stock/lathe.h"
#include "verify/part/checks.h"

static const double TRACE_TOLERANCE = 0.001;
/* A rapid may run along a surface that has just been cut. */
static const double GRAZE = 0.01;
static const double THINNEST_HOLE = 0.05;
/* The share of an allowance that chords and corners may take, and of a thread's depth by which its
 * blank may be oversize. */
static const double ALLOWANCE_SLACK = 0.25;
static const double BLANK_SLACK = 0.4;
/* A shoulder that ends a contour is at least this thick. */
static const double THINNEST_SHOULDER = 1;
/* A threading insert reaches this many of the thread's depths ahead of its tip: half a pitch. */
static const double INSERT_REACH = 0.8;
/* No finishing cut is meant to be deeper. */
static const double DEEPEST_FINISH = 5;

struct model {
    struct trial *trial;
    struct stock left; /* as the cuts leave it */
    struct stock part; /* as the operations so far are meant to leave it */
    double hole;       /* the radius that drills make */
    double hole_bottom;
    bool is_known[2]; /* the outside and the bore are as they really are, not just at least so */
    bool has_bored;
    bool is_placed; /* the program has said where the tool is */

    /* Of the visit in hand. */
    const struct visit *visit;
    const struct lathe_design *design;
    struct lathe_tool tool;
};

static double value_of(const struct visit *visit, expr value) {
    return expr_evaluate(value, visit->values);
}

static struct trace trace_of(const struct model *model, const struct visit *visit) {
    const struct lathe_design *design = lathe_design_of(visit->operation);
    return lathe_trace(model->trial->scratch, design, &design->contour, visit->values,
                       TRACE_TOLERANCE);
}

static bool is_hole(const struct visit *visit) {
    return visit->operation->makes == DESIGN_HOLES;
}

static void fill(struct model *model, bool inner, double from, double to, double height) {
    stock_fill(&model->left, inner, from, to, height);
    stock_fill(&model->part, inner, from, to, height);
}

/* What an outer operation shows to be there when nothing names the bar. */
static void fill_under(struct model *model, const struct visit *visit) {
    const struct lathe_design *design = lathe_design_of(visit->operation);
    struct trace trace = trace_of(model, visit);
    const vector *points = trace.points.items;
    if (design->has_stock) {
        /* A thread may be written with its run-in, in front of the face. */
        double back = LIST_LAST(&trace.points).x;
        fill(model, false, back < 0 ? fmin(points[0].x, 0) : points[0].x, back,
             value_of(visit, design->stock));
        return;
    }
    double face = value_of(visit, design->face);
    for (size_t i = 1; i < trace.points.count; i++) {
        if (fmax(points[i - 1].x, points[i].x) > face)
            continue;
        profile_raise(model->left.sides[0], points[i - 1], points[i]);
        profile_raise(model->part.sides[0], points[i - 1], points[i]);
    }
    vector end = LIST_LAST(&trace.points);
    if (end.x <= face)
        stock_fill(&model->left, false, end.x - THINNEST_SHOULDER, end.x, end.y);
}

/* The hole that an inner operation starts from is at least as wide as this. */
static double hole_for(const struct model *model, const struct visit *visit) {
    const struct lathe_design *design = lathe_design_of(visit->operation);
    if (design->has_stock)
        return value_of(visit, design->stock);
    struct trace trace = trace_of(model, visit);
    double radius = INFINITY;
    for (size_t i = 0; i < trace.points.count; i++)
        radius = fmin(radius, -trace.points.items[i].y);
    return radius;
}

static bool names_bar(const struct lathe_design *design) {
    return design && design->work == LATHE_TURN && design->has_stock && !design->inner;
}

static bool lay_in_blank(struct model *model, const struct setup *setup, const struct visit *first,
                         const struct visit *end) {
    if (setup->blank.shape == BLANK_UNKNOWN || first != model->trial->visits.items)
        return false;
    model->left = stock_of_blank(model->trial->scratch, &setup->blank);
    model->part = stock_of_blank(model->trial->scratch, &setup->blank);
    model->is_known[0] = model->is_known[1] = true;
    model->hole = THINNEST_HOLE;
    model->hole_bottom = PROFILE_FAR;
    for (const struct visit *visit = end; visit-- > first;) {
        const struct lathe_design *design = lathe_design_of(visit->operation);
        if (design && design->inner)
            model->hole = fmax(hole_for(model, visit), THINNEST_HOLE);
    }
    return true;
}

/* A hole that no earlier operation drills is taken to go right through. */
static void lay_in_stock(struct model *model, const struct visit *first, const struct visit *end) {
    double face = -PROFILE_FAR;
    bool has_bar = false;
    bool is_drilled = false;
    const struct visit *first_inner = NULL;
    for (const struct visit *visit = first; visit < end; visit++) {
        const struct lathe_design *design = lathe_design_of(visit->operation);
        is_drilled |= !first_inner && !design;
        if (design && design->inner && !first_inner)
            first_inner = visit;
        if (design && design->work == LATHE_TURN && design->has_stock)
            face = fmax(face, value_of(visit, design->face));
        if (names_bar(design))
            fill(model, false, -PROFILE_FAR, value_of(visit, design->face),
                 value_of(visit, design->stock));
        has_bar |= names_bar(design);
    }
    for (const struct visit *visit = first; visit < end && !has_bar; visit++) {
        const struct lathe_design *design = lathe_design_of(visit->operation);
        if (design && !design->inner)
            fill_under(model, visit);
        if (design && (design->inner || !first_inner))
            face = fmax(face, fmin(value_of(visit, design->face),
                                   trace_of(model, visit).points.items[0].x));
    }
    model->hole = fmax(first_inner ? hole_for(model, first_inner) : 0, THINNEST_HOLE);
    bool has_hole = !is_drilled && model->hole > THINNEST_HOLE;
    model->is_known[0] = has_bar;
    model->is_known[1] = !is_drilled && !has_hole;
    model->hole_bottom = PROFILE_FAR;
    fill(model, true, -PROFILE_FAR, face, has_hole ? -model->hole : PROFILE_FAR);
}

/* A nose reaches beyond the contour's ends by up to its own size. */
static void take_design(struct model *model) {
    const struct lathe_design *design = model->design;
    struct trace trace = trace_of(model, model->visit);
    const vector *points = trace.points.items;
    vector end = LIST_LAST(&trace.points);
    double reach = 2 * model->tool.radius;
    for (size_t i = 1; i < trace.points.count; i++)
        profile_lower(model->part.sides[design->inner], points[i - 1], points[i]);
    stock_clear(&model->part, design->inner, points[0].x,
                design->open_front ? PROFILE_FAR : points[0].x + reach, points[0].y - reach);
    stock_clear(&model->part, design->inner, end.x - reach, end.x, end.y - reach);
}

static struct span span_of(const struct model *model) {
    return model->visit->operation->span;
}

/* The tool leaves a thread through the groove that it has just cut. */
static bool check_rapid(struct model *model, const struct stroke *stroke, bool leaves_thread) {
    struct stroke tested = *stroke;
    if (leaves_thread && stroke->from.axis[AXIS_Z] == stroke->to.axis[AXIS_Z])
        tested.from = tested.to;
    double slack = GRAZE * (1 + model->tool.radius) + model->visit->operation->tolerance;
    vector place;
    if (!stock_is_hit(&model->left, &model->tool, &tested, slack, &place))
        return true;
    /* Of a tool that may work on either side, only what hits both is certain. */
    struct lathe_tool other = {.inner = !model->tool.inner};
    if (!model->design && !is_hole(model->visit) &&
        !stock_is_hit(&model->left, &other, &tested, slack, &place))
        return true;
    return diagnose_error(model->trial->context, span_of(model),
                          "a rapid goes through the stock near z = %.3f, d = %.3f%s; check stock, "
                          "face and clear, and that earlier operations make room there",
                          place.x, 2 * fabs(place.y), model->trial->when);
}

static bool check_gouge(struct model *model, const struct stroke *stroke) {
    vector place;
    double slack = model->visit->operation->tolerance + TRACE_TOLERANCE;
    return !stock_is_hit(&model->part, &model->tool, stroke, slack, &place) ||
           diagnose_error(model->trial->context, span_of(model),
                          "a cut goes into the part near z = %.3f, d = %.3f%s; check side, nose "
                          "and tip, and that the contour runs out of the material at both ends",
                          place.x, 2 * fabs(place.y), model->trial->when);
}

/* Whether the stock stands higher than `depth` over the lowest point of the tool. */
static bool is_deeper(struct model *model, const struct stroke *stroke, double depth, double slack,
                      vector *place) {
    struct lathe_tool raised = model->tool;
    raised.centre.y += depth - raised.radius;
    raised.radius = 0;
    bool is_hit = stock_is_hit(&model->left, &raised, stroke, slack, place);
    place->y -= depth;
    return is_hit;
}

/* Beyond a drilled hole's bottom the tool cuts with its front, and the depth counts along Z. */
static bool check_pass(struct model *model, const struct stroke *stroke) {
    double depth = value_of(model->visit, model->design->depth);
    double allowance = value_of(model->visit, model->design->allowance);
    struct stroke sideways = *stroke;
    double *ends[] = {&sideways.from.axis[AXIS_Z], &sideways.to.axis[AXIS_Z]};
    for (size_t i = 0; i < COUNT_OF(ends) && model->tool.inner; i++) {
        double beyond = model->hole_bottom - (*ends[i] + model->tool.centre.x);
        if (beyond > 0 && beyond < depth + GRAZE)
            *ends[i] += beyond;
    }
    vector place = {0};
    double slack = GRAZE * (1 + model->tool.radius);
    /* On a slope, the last pass's surface stands higher than the lowest point of its nose did. */
    struct lathe_tool lifted = model->tool;
    lifted.centre.y += depth;
    if (is_deeper(model, stroke, depth, slack, &place) &&
        stock_is_hit(&model->left, &lifted, stroke, slack, &place) &&
        is_deeper(model, &sideways, depth, slack, &place))
        return diagnose_error(model->trial->context, span_of(model),
                              "a roughing pass cuts deeper than %g near z = %.3f, d = %.3f%s; "
                              "check stock, and in a bore that the hole is drilled deep enough",
                              depth, place.x, 2 * fabs(place.y), model->trial->when);
    struct lathe_tool grown = model->tool;
    grown.radius += allowance;
    return !stock_is_hit(&model->part, &grown, stroke, slack + allowance * ALLOWANCE_SLACK,
                         &place) ||
           diagnose_error(model->trial->context, span_of(model),
                          "a roughing pass cuts into the allowance near z = %.3f, d = %.3f%s; "
                          "give a smaller allowance, or build with --flat",
                          place.x, 2 * fabs(place.y), model->trial->when);
}

/* The crests stay, so a thread takes nothing from the model. */
static bool check_thread(struct model *model, const struct stroke *stroke) {
    double depth = value_of(model->visit, model->design->depth);
    pair end = pair_of(&model->design->contour.segments.items[0].end, PLANE_ZX);
    double root = lathe_sign(model->design) * value_of(model->visit, end.v);
    struct stock kept = model->part;
    model->part = stock_create(model->trial->scratch);
    stock_fill(&model->part, model->tool.inner, -PROFILE_FAR, PROFILE_FAR, root);
    stock_fill(&model->part, model->tool.inner, -PROFILE_FAR, value_of(model->visit, end.u),
               PROFILE_FAR);
    bool sound = check_gouge(model, stroke);
    model->part = kept;
    vector place = {0};
    return sound && (!is_deeper(model, stroke, depth, BLANK_SLACK * depth, &place) ||
                     diagnose_error(model->trial->context, span_of(model),
                                    "the thread runs into material that stands above its crests "
                                    "near z = %.3f%s; turn the blank to size first, or end the "
                                    "thread short of the shoulder",
                                    place.x, model->trial->when));
}

/* A bore's diameter typed for the thread's own would have all passes run in the air. */
static void warn_of_air(struct model *model) {
    const struct segment *line = model->design->contour.segments.items;
    double z =
        value_of(model->visit, expr_add(line->start.value[AXIS_Z], line->end.value[AXIS_Z])) / 2;
    double root = lathe_sign(model->design) * value_of(model->visit, line->end.value[AXIS_X]);
    double surface = profile_height(model->left.sides[model->design->inner], z);
    if (model->trial->is_nominal && surface > -PROFILE_FAR / 2 &&
        surface < root + BLANK_SLACK * value_of(model->visit, model->design->depth))
        diagnose_warning(model->trial->context, span_of(model),
                         "the blank has a diameter of %.3f here, so this thread cuts little or "
                         "nothing; d is the nominal diameter, in a bore too",
                         2 * fabs(surface));
}

static void warn_of_shoulder(struct model *model) {
    const struct segment *line = model->design->contour.segments.items;
    double depth = value_of(model->visit, model->design->depth);
    double end = value_of(model->visit, line->end.value[AXIS_Z]);
    double crest = lathe_sign(model->design) * value_of(model->visit, model->design->stock);
    struct profile *surface = model->left.sides[model->design->inner];
    if (model->trial->is_nominal &&
        profile_height(surface, end - INSERT_REACH * depth) > crest + BLANK_SLACK * depth &&
        profile_height(surface, end + GRAZE) <= crest + BLANK_SLACK * depth)
        diagnose_warning(model->trial->context, span_of(model),
                         "this thread ends so near the shoulder that the insert's flank hits it; "
                         "end it about a pitch earlier, or in a relief groove");
}

static void warn_of_solid(struct model *model) {
    const struct lathe_design *design = model->design;
    double deepest = 0;
    vector place = {0};
    for (size_t i = 0; i < model->visit->stroke_count; i++) {
        const struct stroke *stroke = &model->visit->strokes[i];
        vector at;
        double depth = stroke_cuts(stroke) ? stock_depth(&model->left, &model->tool, stroke,
                                                         fmax(deepest, DEEPEST_FINISH), &at)
                                           : 0;
        place = depth > deepest ? at : place;
        deepest = fmax(deepest, depth);
    }
    if (deepest > 0)
        diagnose_warning(model->trial->context, span_of(model),
                         design->inner
                             ? N_("this finishing cut goes %.0f mm into solid stock near z = %.1f; "
                                  "drill a hole first, and add 'rough'")
                             : N_("this finishing cut goes %.0f mm into solid stock near z = %.1f; "
                                  "add 'rough'"),
                         deepest, place.x);
}

static bool is_roughing(const struct lathe_design *design, const struct stroke *stroke) {
    return stroke->from_rough_cycle || (stroke->origin >= design->first_rough_origin &&
                                        stroke->origin <= design->last_rough_origin);
}

/* Nothing is known of the tool of a `path`, so it may have cut either side. */
static void take_foreign_cut(struct model *model, const struct stroke *stroke) {
    struct stock *both[] = {&model->left, &model->part};
    double from = stroke->from.axis[AXIS_Z];
    double to = stroke->to.axis[AXIS_Z];
    const struct tool_data *tool =
        tool_find(model->trial->part->program->tools, stroke->state.tool);
    double hole = tool_has(tool, TOOL_DIAMETER) && tool->kind == TOOL_DRILL
                      ? value_of(model->visit, tool->formula[TOOL_DIAMETER]) / 2
                      : model->hole;
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        if (is_hole(model->visit)) {
            stock_clear(both[i], true, fmin(from, to), PROFILE_FAR, -hole);
            model->hole_bottom = fmin(model->hole_bottom, to);
        } else {
            stock_cut(both[i], &(struct lathe_tool){.inner = false}, stroke);
            stock_cut(both[i], &(struct lathe_tool){.inner = true}, stroke);
        }
    }
}

static bool take_cut(struct model *model, const struct stroke *stroke) {
    if (!model->design) {
        take_foreign_cut(model, stroke);
        return true;
    }
    if (model->design->work == LATHE_THREAD)
        return check_thread(model, stroke);
    bool sound = check_gouge(model, stroke) &&
                 (!is_roughing(model->design, stroke) || check_pass(model, stroke));
    stock_cut(&model->left, &model->tool, stroke);
    return sound;
}

struct lathe_tool visit_lathe_tool(const struct visit *visit) {
    const struct lathe_design *design = lathe_design_of(visit->operation);
    vector centre = {value_of(visit, design->nose_centre.u),
                     lathe_sign(design) * value_of(visit, design->nose_centre.v), 0};
    return (struct lathe_tool){design->inner, centre, value_of(visit, design->nose),
                               value_of(visit, design->blade)};
}

static void begin_visit(struct model *model, const struct visit *visit) {
    const struct lathe_design *design = lathe_design_of(visit->operation);
    model->visit = visit;
    model->design = design;
    model->tool = design ? visit_lathe_tool(visit) : (struct lathe_tool){.inner = is_hole(visit)};
    if (!design)
        return;
    if (design->work == LATHE_THREAD) {
        warn_of_air(model);
        warn_of_shoulder(model);
        return;
    }
    take_design(model);
    if (design->work == LATHE_TURN && !design->has_stock && model->is_known[design->inner] &&
        model->trial->is_nominal)
        warn_of_solid(model);
}

/* Where outside and bore meet, all that lies in front falls off. That is meant where a groove parts
 * off, and where a bore opens in a rounded face. */
static bool end_visit(struct model *model) {
    const struct lathe_design *design = model->design;
    model->has_bored |= design && design->inner;
    if (!design || design->work == LATHE_THREAD ||
        (design->work == LATHE_TURN && !model->has_bored))
        return true;
    struct trace trace = trace_of(model, model->visit);
    double front = trace.points.items[0].x;
    double back = LIST_LAST(&trace.points).x;
    struct breach breach = stock_find_breach(&model->left, front, back);
    if (!breach.exists)
        return true;
    double middle = (front + back) / 2;
    double bore = -2 * profile_height(model->left.sides[1], middle);
    if (design->work == LATHE_TURN && !breach.has_wall_ahead && !breach.has_wall_behind &&
        bore > 2 * THINNEST_HOLE)
        return diagnose_error(model->trial->context, span_of(model),
                              "no wall is left from z = %g to %g: the bore is %g across there, and "
                              "the outside %g%s; check the diameters",
                              front, back, bore, 2 * profile_height(model->left.sides[0], middle),
                              model->trial->when);
    if (design->inner && (breach.has_wall_ahead || !breach.has_wall_behind))
        diagnose_warning(model->trial->context, span_of(model),
                         "the bore breaks through the outside near z = %.1f; check the diameters",
                         breach.z);
    stock_drop_front(&model->left, breach.z);
    stock_drop_front(&model->part, breach.z);
    return true;
}

static void show_stock(struct model *model, bool is_fresh) {
    struct observer *observer = model->trial->observer;
    if (observer)
        observer->see_stock(observer, &model->left, is_fresh);
}

static bool follow_visit(struct model *model, const struct visit *visit) {
    const unsigned both_axes = AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z);
    begin_visit(model, visit);
    for (size_t i = 0; i < visit->stroke_count; i++) {
        struct stroke stroke = visit->strokes[i];
        if (!model->is_placed)
            stroke.from = stroke.to;
        model->is_placed = !stroke.in_machine_coordinates &&
                           (model->is_placed || (stroke.to.known & both_axes) == both_axes);
        if (!model->is_placed || stroke.motion == MOTION_DWELL)
            continue;
        bool leaves_thread = i > 0 && visit->strokes[i - 1].motion == MOTION_THREAD;
        if (!(stroke_cuts(&stroke) ? take_cut(model, &stroke)
                                   : check_rapid(model, &stroke, leaves_thread)))
            return false;
    }
    show_stock(model, false);
    return end_visit(model);
}

static long work_offset_of(const struct visit *visit) {
    return visit->stroke_count ? visit->strokes[visit->stroke_count - 1].state.work_offset : 0;
}

/* Another work offset is another clamping, of which nothing is known. */
bool check_stock(struct trial *trial) {
    if (trial->part->program->kind != MACHINE_LATHE || trial->visits.count == 0)
        return true;
    struct setup setup;
    if (!trial_setup(trial, &setup))
        return false;
    const struct visit *last = &LIST_LAST(&trial->visits);
    for (const struct visit *visit = trial->visits.items; visit <= last;) {
        const struct visit *end = visit + 1;
        while (end <= last && work_offset_of(end) == work_offset_of(visit))
            end++;
        struct model model = {.trial = trial,
                              .left = stock_create(trial->scratch),
                              .part = stock_create(trial->scratch)};
        if (!lay_in_blank(&model, &setup, visit, end))
            lay_in_stock(&model, visit, end);
        show_stock(&model, true);
        for (; visit < end; visit++)
            if (!follow_visit(&model, visit))
                return false;
    }
    return true;
}
