/* The operation `mill`: a cutter follows a contour at its radius, one depth after another. */
#include "ir/mill.h"

#include "part/contour/stream.h"
#include "part/mill/lead.h"
#include "part/tooling.h"

/* Ends that lie nearer than this were meant to meet. */
static const double widest_slip = 0.1;

struct mill_settings {
    struct setting cutter, side, top, bottom, stepdown, plunge, lead, wear;
};

static const struct setting_row mill_rows[] = {
    SETTING(struct mill_settings, cutter, SETTING_VALUE, SETTING_POSITIVE,
            N_("the cutter's diameter")),
    CHOICE(struct mill_settings, side, "on|left|right", 0,
           N_("where the cutter runs, seen along the contour (on, if there is no cutter)")),
    SETTING(struct mill_settings, top, SETTING_VALUE, 0, N_("the Z of the work's surface (0)")),
    SETTING(struct mill_settings, bottom, SETTING_VALUE, SETTING_REQUIRED,
            N_("the Z of the last pass")),
    SETTING(struct mill_settings, stepdown, SETTING_VALUE, SETTING_POSITIVE,
            N_("the greatest depth of one pass (all at once)")),
    SETTING(struct mill_settings, plunge, SETTING_VALUE, SETTING_POSITIVE,
            N_("the feed going down, in the unit of the operation's feed (the same)")),
    SETTING(struct mill_settings, lead, SETTING_VALUE, SETTING_NOT_NEGATIVE,
            N_("the radius of the lead-in and lead-out arcs (the cutter's); 0 for none")),
    CHOICE(struct mill_settings, wear, "no|yes", 0,
           N_("adds G41 or G42, for a wear value on the control")),
    {0},
};

struct milling {
    struct contour_stream stream; /* first, so that its approach finds the rest */
    struct builder *builder;
    const struct mill_settings *settings;
    struct mill_design *design;
    enum side side;
    struct lead leads[2];
    expr safe_height, level;
    bool has_loop;
};

static void emit_plane_move(const struct milling *milling, enum motion motion, pair point, expr z) {
    struct target to = {0};
    pair_put(&to, PLANE_XY, point);
    target_set(&to, AXIS_Z, z);
    emit_move(milling->builder->out, motion, to);
}

static void emit_approach(const struct milling *milling, pair point) {
    struct builder *builder = milling->builder;
    emit_plane_move(milling, MOTION_RAPID, point, milling->safe_height);
    emit_plane_move(milling, MOTION_RAPID, point,
                    expr_add(milling->design->top, tooling_clear(builder)));
}

static void emit_link(const struct milling *milling, pair point) {
    milling->builder->role = ROLE_LINK;
    emit_plane_move(milling, MOTION_LINE, point, milling->level);
    milling->builder->role = ROLE_FINISH;
}

static void emit_plunge(const struct milling *milling, pair point) {
    const struct feed *feed = &milling->stream.model.feed;
    const struct setting *plunge = &milling->settings->plunge;
    emit_feed(milling->builder->out, feed->mode, plunge->given ? plunge->value : feed->rate);
    emit_link(milling, point);
}

static void emit_cut(const struct milling *milling, pair point) {
    const struct feed *feed = &milling->stream.model.feed;
    emit_feed(milling->builder->out, feed->mode, feed->rate);
    emit_link(milling, point);
}

static void emit_retreat(const struct milling *milling) {
    emit_axis_move(milling->builder->out, MOTION_RAPID, AXIS_Z, milling->safe_height);
}

static void begin_passes(struct milling *milling) {
    struct emitter *out = milling->builder->out;
    const struct mill_design *design = milling->design;
    expr last = expr_offset(design->bottom, TOOLING_SLIVER);
    expr more = expr_subtract(expr_subtract(design->top, design->stepdown), last);
    milling->has_loop = builder_greatest(milling->builder, more) > 0 ||
                        builder_is_open_ended(milling->builder, more);
    milling->level = design->bottom;
    if (milling->has_loop) {
        struct variable *level = emit_variable(out, "Z of the pass", design->top);
        milling->level = level->value;
        emit_while(out, expr_greater(level->value, last), "one pass for each depth");
        emit_assign(out, level, expr_subtract(level->value, design->stepdown));
        emit_assign_if(out, expr_less(level->value, design->bottom), level, design->bottom);
    }
    target_set(&milling->stream.held, AXIS_Z, milling->level);
}

static void emit_compensation(const struct milling *milling, enum side side) {
    const struct common_settings *common = &milling->builder->common;
    expr offset =
        common->offset_register.given ? common->offset_register.value : common->tool.value;
    emit(milling->builder->out, (struct statement){.kind = STATEMENT_COMPENSATION,
                                                   .compensation = {.side = side,
                                                                    .plane = PLANE_XY,
                                                                    .has_offset = side != SIDE_ON,
                                                                    .offset = offset}});
}

static void emit_lead(const struct milling *milling, const struct lead *lead) {
    struct segment arc = lead->arc;
    struct contour contour = {.plane = PLANE_XY, .segments = {&arc, lead->exists, 1}};
    contour_hold_axes(&contour, &milling->stream.held);
    milling->builder->role = ROLE_LINK;
    contour_emit(milling->builder, &contour, &milling->stream.model);
    milling->builder->role = ROLE_FINISH;
}

/* Round a closed contour the cutter stays down, and goes back across the leads' circle. The
 * control's compensation needs a straight move to begin and end on: from and to the leads' centres.
 */
static void emit_passes(struct milling *milling) {
    struct builder *builder = milling->builder;
    struct mill_design *design = milling->design;
    const struct lead *leads = milling->leads;
    bool wear = milling->settings->wear.choice;
    pair tip = pair_of(
        leads[0].exists ? &leads[0].arc.start : &design->path.segments.items[0].start, PLANE_XY);
    pair entry = wear ? leads[0].arc.centre : tip;
    if (design->path.closed)
        emit_approach(milling, entry);
    begin_passes(milling);
    if (!design->path.closed)
        emit_approach(milling, entry);
    emit_plunge(milling, entry);
    if (wear) {
        emit_compensation(milling, milling->side);
        emit_cut(milling, tip);
    }
    emit_lead(milling, &leads[0]);
    contour_hold_axes(&design->path, &milling->stream.held);
    design->first_contour_origin = *builder->out->counter + 1;
    contour_emit(builder, &design->path, &milling->stream.model);
    design->last_contour_origin = *builder->out->counter;
    emit_lead(milling, &leads[1]);
    if (wear) {
        emit_compensation(milling, SIDE_ON);
        emit_cut(milling, leads[1].arc.centre);
    } else if (design->path.closed && milling->has_loop && leads[0].exists) {
        emit_cut(milling, entry);
    }
    if (!design->path.closed)
        emit_retreat(milling);
    if (milling->has_loop)
        emit_mark(builder->out, STATEMENT_END_WHILE);
    if (design->path.closed)
        emit_retreat(milling);
}

static bool refuse_cutter(const struct milling *milling, const struct misfit *misfit) {
    struct context *context = milling->builder->context;
    const struct contour *contour = &milling->design->contour;
    pair ends = pair_subtract(pair_of(&contour->segments.items[0].start, PLANE_XY),
                              pair_of(&LIST_LAST(&contour->segments).end, PLANE_XY));
    double gap = builder_greatest(milling->builder, pair_length(ends));
    if (!contour->closed && gap < widest_slip)
        return diagnose_error(context, LIST_LAST(&contour->segments).span,
                              "the contour ends %.4f mm from its start, where the cutter then does "
                              "not fit; make the ends meet, or end with 'close'",
                              gap);
    if (misfit->largest == 0)
        return diagnose_error(context, misfit->span,
                              "no cutter fits on this side of the contour at X%.3f Y%.3f%s; check "
                              "the side, and that the contour does not cross itself",
                              misfit->place.x + 0.0, misfit->place.y + 0.0, misfit->when);
    return diagnose_error(context, misfit->span,
                          "the cutter is too large for the hollow or neck at X%.3f Y%.3f%s; the "
                          "largest cutter that fits has a diameter of %g",
                          misfit->place.x + 0.0, misfit->place.y + 0.0, misfit->when,
                          2 * misfit->largest);
}

static bool plan_path(struct milling *milling, const struct use *use) {
    struct builder *builder = milling->builder;
    struct mill_design *design = milling->design;
    const struct mill_settings *settings = milling->settings;
    struct misfit misfit;
    if (!contour_admits(builder, &design->contour, design->offset, &misfit))
        return misfit.is_tangled ? contour_refuse_tangle(builder, &misfit)
                                 : refuse_cutter(milling, &misfit);
    struct lead_request request = {design->offset, settings->lead.given
                                                       ? settings->lead.value
                                                       : milling->stream.model.law.cutter_radius};
    bool wants_leads = milling->side != SIDE_ON && !expr_is(request.radius, 0);
    struct contour contour = design->contour;
    if (wants_leads && contour.closed)
        lead_choose_start(builder, request, &contour);
    if (!contour_offset(builder, &contour, design->offset, &design->path))
        return false;
    if (wants_leads)
        lead_plan(builder, request, &contour, &design->path, milling->leads);
    if (milling->leads[0].exists && milling->leads[1].exists)
        return true;
    if (settings->wear.choice)
        return diagnose_error(builder->context, settings->wear.span,
                              "the control's compensation needs a lead-in and a lead-out, and this "
                              "cut has none; give it a side and room for them, or leave out wear");
    if (wants_leads)
        diagnose_warning(builder->context, use->span,
                         "there is no room for a lead-in or lead-out, so the cutter moves in Z at "
                         "the wall; take a smaller cutter, or write lead = 0 to accept this");
    return true;
}

static void plunge_at(struct contour_stream *stream, const struct target *start) {
    struct milling *milling = (struct milling *)stream;
    emit_approach(milling, pair_of(start, PLANE_XY));
    emit_plunge(milling, pair_of(start, PLANE_XY));
}

/* With no offset, a contour's `for` and `if` can stay in the program. */
static bool stream_passes(struct milling *milling, const struct use *use) {
    milling->stream.approach = plunge_at;
    begin_passes(milling);
    bool sound = stream_run(&milling->stream, use);
    emit_retreat(milling);
    if (milling->has_loop)
        emit_mark(milling->builder->out, STATEMENT_END_WHILE);
    return sound;
}

static bool check_settings(const struct milling *milling, const struct use *use) {
    struct builder *builder = milling->builder;
    const struct mill_settings *settings = milling->settings;
    const struct mill_design *design = milling->design;
    bool sound = tooling_check_heights(builder, use, design->top, &settings->bottom);
    if (milling->side != SIDE_ON && !settings->cutter.given)
        sound = diagnose_error(builder->context, use->span,
                               "an offset to one side needs the cutter's diameter; give cutter");
    if (settings->cutter.given && !settings->cutter.is_tools && !settings->side.given)
        sound =
            diagnose_error(builder->context, settings->cutter.span,
                           "it is not known where this cutter runs; give side = left, right or on");
    if (settings->wear.choice && !builder->common.tool.given &&
        !builder->common.offset_register.given)
        sound = diagnose_error(builder->context, settings->wear.span,
                               "the wear value stands in a register of the control; give tool or "
                               "register");
    return sound;
}

static struct mill_design *create_design(struct builder *builder,
                                         const struct mill_settings *settings) {
    struct mill_design *design = NEW(builder->arena, struct mill_design);
    static const double leftward[] = {[SIDE_ON] = 0, [SIDE_LEFT] = 0.5, [SIDE_RIGHT] = -0.5};
    design->offset = expr_scale(settings->cutter.value, leftward[settings->side.choice]);
    design->top = setting_or(&settings->top, 0);
    design->bottom = settings->bottom.value;
    design->stepdown = settings->stepdown.given ? settings->stepdown.value
                                                : expr_subtract(design->top, design->bottom);
    builder->operation->design = design;
    return design;
}

static bool run_mill(struct builder *builder, const struct use *use) {
    const struct mill_settings *settings = use->settings;
    struct mill_design *design = create_design(builder, settings);
    struct milling milling = {.stream.reader = {.builder = builder, .contour.plane = PLANE_XY},
                              .builder = builder,
                              .settings = settings,
                              .design = design,
                              .side = (enum side)settings->side.choice,
                              .safe_height = tooling_safe_height(builder, design->top)};
    struct feed feed;
    bool sound = tooling_feed(builder, &builder->common, use->span, &feed);
    sound &= check_settings(&milling, use);
    struct curve *model = &milling.stream.model;
    *model = tooling_curve(builder, &builder->common, feed);
    model->law.side = milling.side;
    model->law.cutter_radius = expr_divide(settings->cutter.value, expr_number(2));
    design->least_feed_share = expr_divide(model->law.minimum, feed.rate);
    struct body_survey survey = contour_survey(use);
    bool streams = sound && milling.side == SIDE_ON && !settings->wear.choice && !builder->flat &&
                   survey.has_flow && !survey.needs_unrolling;
    if (!streams && !(contour_read(builder, use, PLANE_XY, NULL, &design->contour) && sound &&
                      plan_path(&milling, use)))
        return false;
    tooling_begin(builder, &builder->common);
    emit_retreat(&milling);
    if (streams)
        return stream_passes(&milling, use);
    emit_passes(&milling);
    return true;
}

static const struct builtin *const mill_body[] = {MILL_CONTOUR_BUILTINS, NULL};

const struct builtin mill_builtin = {
    .name = "mill",
    .help = N_("mills along a contour, offset by the cutter's radius"),
    .rows = mill_rows,
    .body = mill_body,
    .kind = MACHINE_MILL,
    .has_cases = true,
    .makes = DESIGN_MILL,
    .tools = TOOL_BIT(TOOL_END_MILL) | TOOL_BIT(TOOL_BALL_MILL) | TOOL_BIT(TOOL_BULL_MILL) |
             TOOL_BIT(TOOL_FACE_MILL) | TOOL_BIT(TOOL_CHAMFER_MILL) | TOOL_BIT(TOOL_THREAD_MILL) |
             TOOL_BIT(TOOL_SPOT_DRILL),
    .usual_tool = TOOL_END_MILL,
    .run = run_mill,
};
