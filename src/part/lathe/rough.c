/* The settings of `rough`, and the choice of how to write it. */
#include "part/lathe/rough.h"

#include <string.h>

#include "control/dialect.h"
#include "ir/expr/algebra.h"
#include "part/contour/contour.h"
#include "part/tooling.h"

enum { MOST_LEVELS = 5000 };
static const double finest_chords = 0.01, coarsest_chords = 0.05;
/* About how many lines the forms that compute on the control take. */
enum { LINES_OF_LOOP = 16, LINES_OF_SEGMENT = 3, LINES_OF_CURVE = 14 };

#define ROUGH_SETTING(member, rules, help)                                                         \
    SETTING(struct rough_settings, member, SETTING_VALUE, rules, help)

static const struct setting_row rough_rows[] = {
    ROUGH_SETTING(stock, SETTING_NOT_NEGATIVE,
                  N_("the diameter of the bar, or of the drilled hole")),
    ROUGH_SETTING(depth, SETTING_POSITIVE, N_("the deepest cut, per side (1)")),
    ROUGH_SETTING(retract, SETTING_POSITIVE, N_("how far the tool lifts after a pass (0.5)")),
    ROUGH_SETTING(allowance, SETTING_NOT_NEGATIVE,
                  N_("what is left for the finishing cut, per side and on faces (0.2)")),
    ROUGH_SETTING(face, 0, N_("Z of the sawn end (0)")),
    ROUGH_SETTING(tool, SETTING_POSITIVE | SETTING_WHOLE, N_("a roughing tool of its own")),
    {"register", offsetof(struct rough_settings, offset_register), SETTING_VALUE,
     SETTING_POSITIVE | SETTING_WHOLE, NULL, N_("the roughing tool's offset register"),
     sizeof(struct rough_settings)},
    ROUGH_SETTING(rpm, SETTING_POSITIVE | SETTING_BARE, N_("the spindle's speed while roughing")),
    LATHE_SPEED_ROW(struct rough_settings),
    ROUGH_SETTING(feed, SETTING_POSITIVE, N_("the roughing feed in mm/min")),
    ROUGH_SETTING(feed_rev, SETTING_POSITIVE, N_("the roughing feed in mm per turn")),
    {0},
};

static bool run_rough(struct builder *builder, const struct use *use) {
    const struct use **kept = contour_owner(use->data);
    const struct rough_settings *settings = use->settings;
    if (*kept)
        return diagnose_error(builder->context, use->span,
                              "this 'turn' has a 'rough' already; remove one");
    *kept = memcpy(NEW(builder->arena, struct use), use, sizeof *use);
    if (settings->tool.given && !builder->common.tool.given)
        return diagnose_error(builder->context, settings->tool.span,
                              "the roughing tool would make the finishing cut too; give the "
                              "'turn' its tool");
    bool inner = lathe_design_of(builder->operation)->inner;
    return tooling_check_feeds(builder, &settings->feed, &settings->feed_rev) &&
           (!settings->tool.given ||
            builder_call_tool(builder, use, &settings->tool, inner ? TOOL_BORING : TOOL_TURNING));
}

const struct builtin rough_builtin = {
    .name = "rough",
    .help = N_("takes the stock down to the contour in passes, before the finishing cut"),
    .rows = rough_rows,
    .tools = TOOL_BIT(TOOL_TURNING) | TOOL_BIT(TOOL_BORING) | TOOL_BIT(TOOL_GROOVING),
    .run = run_rough,
};

static struct common_settings own_tooling(struct common_settings common,
                                          const struct rough_settings *settings) {
    if (settings->tool.given)
        common.tool = settings->tool;
    if (settings->tool.given || settings->offset_register.given)
        common.offset_register = settings->offset_register;
    if (settings->rpm.given)
        common.rpm = settings->rpm;
    if (settings->feed.given || settings->feed_rev.given) {
        common.feed = settings->feed;
        common.feed_rev = settings->feed_rev;
    }
    return common;
}

/* A radius typed for the diameter would leave the finishing tool most of the bar. */
static bool check_stock(const struct roughing *roughing, const struct valuation *valuation,
                        const struct trace *trace, struct span span) {
    struct builder *builder = roughing->lathe->builder;
    double stock = lathe_sign(roughing->lathe->design) *
                   expr_evaluate(roughing->turning->stock, valuation->values);
    double lowest = trace->points.items[0].y;
    double length_in_air = 0;
    for (size_t i = 1; i < trace->points.count; i++) {
        const vector *point = &trace->points.items[i];
        lowest = fmin(lowest, point->y);
        if (fmin(point[-1].y, point->y) > stock + SHAPE_TOLERANCE)
            length_in_air += point[-1].x - point->x;
    }
    /* A bore may well end in the drill's point. */
    if (valuation->sample == 0 && (!roughing->lathe->design->inner || lowest > stock) &&
        length_in_air > expr_evaluate(tooling_clear(builder), valuation->values))
        diagnose_warning(builder->context, span,
                         "some of the contour lies outside this stock; check that stock is the "
                         "diameter of the bar, or with side = inner of the hole");
    return stock - lowest <= MOST_LEVELS * expr_evaluate(roughing->depth, valuation->values) ||
           diagnose_error(builder->context, roughing->span,
                          "roughing takes more than %d passes%s; raise depth", MOST_LEVELS,
                          builder_valuation_text(builder, valuation));
}

/* A drawing's outline goes on down the part's back face, but behind that the bar is still there. */
static bool check_back_end(const struct lathe *lathe) {
    const struct contour *contour = &lathe->design->contour;
    const struct segment *last = &LIST_LAST(&contour->segments);
    pair chord = pair_subtract(segment_end(last), segment_start(last));
    expr falls = lathe_is_below(lathe, segment_end(last).v, segment_start(last).v);
    return !expr_is(chord.u, 0) || !lathe_always(lathe, falls) ||
           diagnose_error(lathe->builder->context, last->span,
                          "the contour ends down a face that looks toward the chuck, where the "
                          "stock is in the tool's way; leave this out, and cut it with 'groove'");
}

/* The way of roughing is chosen for the shape that the valuations show. A `param` with no range
 * could give it another, so the program makes sure. */
static void guard_shape(const struct roughing *roughing) {
    const struct lathe *lathe = roughing->lathe;
    const struct shape *path = &roughing->turning->path;
    for (size_t i = 0; i < path->contour.segments.count; i++) {
        pair start = segment_start(&path->contour.segments.items[i]);
        pair end = segment_end(&path->contour.segments.items[i]);
        expr rise = lathe_rise(lathe, end.v, start.v);
        const expr kept[] = {
            expr_subtract(start.u, end.u), shape_runs(path, i, DOWNWARD) ? expr_number(0) : rise,
            roughing->has_hollows && !shape_runs(path, i, UPWARD) ? expr_negate(rise)
                                                                  : expr_number(0)};
        for (size_t k = 0; k < COUNT_OF(kept); k++) {
            expr holds = expr_greater(kept[k], expr_number(-2 * SHAPE_NOISE));
            if (builder_is_open_ended(lathe->builder, holds))
                emit_alarm_if(lathe->builder->out, expr_not(holds),
                              "roughing does not fit this shape");
        }
    }
}

static bool has_chords(const struct contour *contour) {
    for (size_t i = 0; i < contour->segments.count; i++)
        if (contour->segments.items[i].kind != SEGMENT_LINE)
            return true;
    return false;
}

bool rough_prepare(struct turning *turning, const struct use *use, const struct setting *speed,
                   struct roughing *roughing) {
    const struct rough_settings *settings = use->settings;
    const struct lathe *lathe = &turning->lathe;
    struct builder *builder = lathe->builder;
    const struct shape *path = &turning->path;
    *roughing = (struct roughing){.turning = turning,
                                  .lathe = lathe,
                                  .span = use->span,
                                  .common = own_tooling(builder->common, settings),
                                  .speed = settings->speed.given ? settings->speed : *speed,
                                  .depth = setting_or(&settings->depth, 1),
                                  .retract = setting_or(&settings->retract, 0.5),
                                  .allowance = setting_or(&settings->allowance, 0.2)};
    lathe->design->depth = roughing->depth;
    lathe->design->allowance = roughing->allowance;
    roughing->over = lathe_clear_of(lathe, turning->stock, roughing->retract);
    roughing->has_hollows = !lathe->design->open_front || shape_find_run(path, DOWNWARD);
    /* A tenth of the allowance, in whole hundredths. */
    double tenth = round(builder_least(builder, roughing->allowance) * 10) / 100;
    roughing->coarse = fmin(fmax(tenth, finest_chords), coarsest_chords);
    roughing->margin =
        expr_offset(roughing->allowance, has_chords(&path->contour) ? roughing->coarse : 0);

    const struct segment *undercut = shape_find_run(path, TOWARD_FRONT);
    if (undercut)
        return diagnose_error(builder->context, undercut->span,
                              "the contour turns back along Z here, where roughing passes cannot "
                              "reach; cut this in a 'turn' of its own, without 'rough'");
    if (!check_back_end(lathe))
        return false;
    for (size_t i = 0; i < path->trace_count; i++)
        if (!check_stock(roughing, &builder->valuations.items[i], &path->traces[i],
                         settings->stock.span))
            return false;
    guard_shape(roughing);
    if (!lathe_always(lathe, expr_less(expr_scale(roughing->allowance, 2), tooling_clear(builder))))
        turning->front = expr_add(turning->front, roughing->margin);
    return tooling_feed(builder, &roughing->common, use->span, &roughing->feed);
}

static bool is_same(const struct setting *a, const struct setting *b) {
    return a->given == b->given && expr_same(a->value, b->value);
}

bool rough_shares_tool(const struct roughing *roughing, const struct setting *speed) {
    const struct common_settings *own = &roughing->common;
    const struct common_settings *finishing = &roughing->lathe->builder->common;
    return is_same(&own->tool, &finishing->tool) && is_same(&own->rpm, &finishing->rpm) &&
           is_same(&own->offset_register, &finishing->offset_register) &&
           is_same(&roughing->speed, speed);
}

static size_t count_curves(const struct contour *contour) {
    size_t count = 0;
    for (size_t i = 0; i < contour->segments.count; i++)
        count += contour->segments.items[i].kind == SEGMENT_CURVE;
    return count;
}

bool rough_arrive(const struct roughing *roughing, pair point) {
    if (!lathe_arrive(&roughing->turning->lathe, &roughing->common, &roughing->speed, point))
        return false;
    emit_feed(roughing->lathe->builder->out, roughing->feed.mode, roughing->feed.rate);
    return true;
}

/* Asks `test` about each number that the passes depend on, besides the shape. */
static bool all_sizes(const struct roughing *roughing,
                      bool (*test)(const struct roughing *, expr)) {
    const expr sizes[] = {roughing->depth, roughing->retract, roughing->allowance,
                          roughing->turning->stock, roughing->turning->front};
    bool all = true;
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        all &= test(roughing, sizes[i]);
    return all;
}

static bool is_settled(const struct roughing *roughing, expr size) {
    return expr_is_constant(builder_settle(roughing->lathe->builder, size));
}

static bool make_constant(const struct roughing *roughing, expr size) {
    return builder_make_constant(roughing->lathe->builder, roughing->span, size);
}

/* The walk along a border takes a subprogram too. */
static bool is_short(const struct roughing *roughing, const rough_moves *moves) {
    const struct contour *contour = &roughing->turning->path.contour;
    size_t lines = LINES_OF_LOOP + LINES_OF_SEGMENT * contour->segments.count +
                   LINES_OF_CURVE * count_curves(contour);
    return moves->count <= (roughing->has_hollows ? 2 * lines : lines);
}

bool rough_emit(const struct roughing *roughing) {
    const struct turning *turning = roughing->turning;
    const struct lathe *lathe = roughing->lathe;
    struct builder *builder = lathe->builder;
    bool straight = shape_is_settled(lathe, &turning->path) && all_sizes(roughing, is_settled);
    rough_moves moves = {0};
    if (straight && !rough_plan_straight(roughing, &moves))
        return false;
    const struct rough_border *border = NULL;
    bool is_chosen = straight && (builder->flat || is_short(roughing, &moves));
    if (!is_chosen && roughing->has_hollows && !(border = rough_plan_border(roughing))) {
        bool is_fixed = straight || all_sizes(roughing, make_constant);
        if (!straight && !(shape_fix(lathe, &turning->path) && is_fixed))
            return false;
        is_chosen = true;
    }
    expr z = lathe->design->open_front ? turning->front : shape_start(&turning->path).u;
    if (!rough_arrive(roughing, (pair){z, roughing->over}))
        return false;
    lathe->design->first_rough_origin = *builder->out->counter + 1;
    builder->role = ROLE_ROUGH;
    if (is_chosen)
        rough_emit_straight(roughing, &moves);
    else
        rough_emit_levels(roughing, border);
    builder->role = ROLE_FINISH;
    lathe->design->last_rough_origin = *builder->out->counter;
    return true;
}
