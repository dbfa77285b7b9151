/* `wall`: mills a ruled wall with the side of a cylindrical cutter, on five axes. */
#include "ir/wall.h"
#include "base/tolerance.h"
#include "part/builder.h"
#include "part/special/wall/rail.h"
#include "part/tooling.h"

static const double least_edge = 1e-3; /* the length below which an edge is a point */

/* Of what rounding leaves of the tolerance: for straight moves between positions, and for the
 * machine's axes within those. The rest is a margin. */
#define CHORD_SHARE 0.6
#define MACHINE_SHARE 0.3

struct wall_settings {
    struct setting cutter, side, pairing, position, floor;
};

static const struct setting_row wall_rows[] = {
    SETTING(struct wall_settings, cutter, SETTING_VALUE, SETTING_REQUIRED | SETTING_POSITIVE,
            N_("the cutter's diameter")),
    CHOICE(struct wall_settings, side, "left|right", 0,
           N_("where the cutter stands, seen along the rails from above (left)")),
    CHOICE(struct wall_settings, pairing, "parameter|length", 0,
           N_("rulings join equal spline parameters, or equal shares of length (parameter)")),
    CHOICE(struct wall_settings, position, "best|offset", 0,
           N_("the axis with the least error, or the ruling moved along the top normal (best)")),
    CHOICE(struct wall_settings, floor, "yes|no", 0,
           N_("no if the cutter's end may dip below the bottom rail (yes)")),
    {0},
};

static const struct builtin *const wall_body[] = {&rail_builtin, NULL};

/* The numbers that the moves are made from. */
struct cutting {
    struct feed feed;
    double clear, safe;
    double reach;  /* the longest ruling */
    double top;    /* the highest Z of the wall */
    double budget; /* what rounding leaves of the tolerance */
};

static bool read_job(struct builder *builder, const struct use *use, struct flank_job *job,
                     struct cutting *cutting) {
    const struct wall_settings *settings = use->settings;
    struct rails rails = {0};
    double cutter = 0;
    double feed = 0;
    bool sound = tooling_feed(builder, &builder->common, use->span, &cutting->feed) &&
                 builder_fix(builder, use->span, cutting->feed.rate, &feed);
    sound &= builder_fix_setting(builder, &settings->cutter, 0, &cutter);
    sound &= builder_fix(builder, use->span, tooling_clear(builder), &cutting->clear);
    sound &= builder_fix(builder, use->span, tooling_safe(builder), &cutting->safe);
    if (!builder_run_body(builder, use, BODY_UNROLLED, &rails) || !sound)
        return false;
    if (rails.count < 2)
        return diagnose_error(builder->context, use->span,
                              "a wall needs two rails, the bottom one first; add rail { points "
                              "file = \"top.csv\" }");
    if (!(cutting->clear > 0 && cutting->safe >= cutting->clear))
        return diagnose_error(builder->context, use->span,
                              "clear must be above 0, and safe at least clear; raise them");
    *job = (struct flank_job){.wall = {even_bspline_create(builder->arena, rails.splines[0]),
                                       even_bspline_create(builder->arena, rails.splines[1]),
                                       settings->pairing.choice, settings->side.choice ? -1 : 1},
                              .radius = cutter / 2,
                              .is_best = !settings->position.choice,
                              .has_floor = !settings->floor.choice};
    const struct even_bspline *splines[] = {&job->wall.bottom, &job->wall.top};
    for (size_t i = 0; i < COUNT_OF(splines); i++)
        if (!(splines[i]->length > least_edge && splines[i]->length < 1e6))
            sound = diagnose_error(builder->context, rails.spans[i],
                                   "this rail is %g mm long; check its points", splines[i]->length);
    return sound;
}

static void size_up(const struct builder *builder, const struct ruled_surface *wall,
                    struct cutting *cutting) {
    size_t steps = ruled_steps(wall);
    cutting->top = -INFINITY;
    for (size_t i = 0; i <= steps; i++) {
        struct ruling ruling = ruled_at(wall, (double)i / (double)steps);
        cutting->reach = fmax(cutting->reach, vector_length(ruling_span(&ruling)));
        cutting->top = fmax(cutting->top, ruling.top.at.z);
    }
    /* Half a step in two linear axes at once, and in an angle over the cutter's length. */
    double rounding = builder->resolution / 2 * (sqrt(2) + to_radians(cutting->reach));
    double tolerance = builder->operation->tolerance;
    cutting->budget = fmax(tolerance - rounding, tolerance / 5);
}

static bool report_fault(struct builder *builder, const struct use *use,
                         const struct flank_path *path) {
    const struct wall_settings *settings = use->settings;
    struct context *context = builder->context;
    vector at = path->place;
    switch (path->fault) {
    case FLANK_SOUND: return true;
    case FLANK_UPSIDE_DOWN:
        return diagnose_error(context, use->span,
                              "the second rail nowhere rises above the first; give the bottom rail "
                              "first, and the top one above it");
    case FLANK_RAILS_CROSS:
        return diagnose_error(context, use->span,
                              "the rails cross or meet near X%.1f Y%.1f Z%.1f; keep the top rail "
                              "above the bottom one all the way",
                              at.x, at.y, at.z);
    case FLANK_FOLD:
        return diagnose_error(
            context, use->span,
            "the rails run across or against each other near X%.1f Y%.1f Z%.1f, so "
            "the rulings cross; list the points of both in the same direction",
            at.x, at.y, at.z);
    case FLANK_CORNER:
        return diagnose_error(context, use->span,
                              "the wall has a corner, or a rail stands still, near X%.1f Y%.1f "
                              "Z%.1f; remove repeated points, raise the degree, or split the wall",
                              at.x, at.y, at.z);
    case FLANK_HOLLOW:
        return diagnose_error(
            context, settings->cutter.span,
            "the cutter is too large for the hollow near X%.1f Y%.1f Z%.1f, whose "
            "radius is %.2f; take a cutter under %.2f in diameter",
            at.x, at.y, at.z, path->hollow_radius, 2 * path->hollow_radius);
    default: return diagnose_limit(context, use->span, LIMIT_POINTS);
    }
}

static struct statement move_to(const struct cutting *cutting, enum motion motion,
                                struct pose pose) {
    struct move move = {.motion = motion, .has_tool_axis = true};
    target_set(&move.to, AXIS_X, expr_number(pose.tip.x));
    target_set(&move.to, AXIS_Y, expr_number(pose.tip.y));
    target_set(&move.to, AXIS_Z, expr_number(pose.tip.z));
    move.tool_axis[AXIS_X] = pose.axis.x;
    move.tool_axis[AXIS_Y] = pose.axis.y;
    move.tool_axis[AXIS_Z] = pose.axis.z;
    /* Rapids turn the table only at the safe height. */
    move.tolerance = motion == MOTION_RAPID ? cutting->safe / 4 : MACHINE_SHARE * cutting->budget;
    move.reach = cutting->reach;
    return (struct statement){.kind = STATEMENT_MOVE, .move = move};
}

/* Beside an end of the path: `clear` off the wall and as far beyond the end (`way` -1 or 1), and
 * no nearer to the floor. */
static struct pose beside(const struct flank_job *job, const struct flank_position *position,
                          double clear, double way) {
    struct ruling ruling = ruled_at(&job->wall, position->u);
    vector ahead = vector_unit(ruling.bottom.rate);
    vector out = vector_scale(vector_cross(flank_floor_normal(&ruling), ahead), ruling.side);
    struct pose pose = position->pose;
    pose.tip = vector_along(vector_along(pose.tip, out, clear), ahead, way * clear);
    return pose;
}

/* Up the axis until the whole end of the cutter is at that height. */
static struct pose raised(struct pose pose, double radius, double height) {
    double lowest = pose.tip.z - radius * hypot(pose.axis.x, pose.axis.y);
    pose.tip = pose_point(&pose, (height - lowest) / pose.axis.z);
    return pose;
}

static struct statement move_upright(const struct cutting *cutting, vector tip) {
    struct statement statement = move_to(cutting, MOTION_RAPID, (struct pose){tip, {0, 0, 1}});
    statement.move.over_work = true;
    return statement;
}

static void emit_wall(struct builder *builder, const struct wall_design *design,
                      const struct cutting *cutting, double safe_height) {
    struct emitter *out = builder->out;
    const struct flank_job *job = &design->job;
    const struct flank_position *first = design->path.positions.items;
    const struct flank_position *last = &LIST_LAST(&design->path.positions);
    struct pose entry = beside(job, first, cutting->clear, -1);
    struct pose exit = beside(job, last, cutting->clear, 1);
    struct pose high = raised(entry, job->radius, safe_height);
    emit_axis_move(out, MOTION_RAPID, AXIS_Z, expr_number(high.tip.z));
    emit(out, move_upright(cutting, high.tip));
    emit(out, move_to(cutting, MOTION_RAPID, high));
    emit(out,
         move_to(cutting, MOTION_RAPID, raised(entry, job->radius, cutting->top + cutting->clear)));
    emit_feed(out, cutting->feed.mode, cutting->feed.rate);
    builder->role = ROLE_LINK;
    emit(out, move_to(cutting, MOTION_LINE, entry));
    builder->role = ROLE_FINISH;
    for (const struct flank_position *position = first; position <= last; position++)
        emit(out, move_to(cutting, MOTION_LINE, position->pose));
    builder->role = ROLE_LINK;
    emit(out, move_to(cutting, MOTION_LINE, exit));
    high = raised(exit, job->radius, safe_height);
    emit(out, move_to(cutting, MOTION_RAPID, high));
    emit(out, move_upright(cutting, high.tip));
}

static void describe(struct builder *builder, const struct wall_design *design) {
    struct arena *arena = builder->arena;
    struct operation *operation = builder->operation;
    struct ruled_twist twist = ruled_twist(&design->job.wall);
    double uncut = 0;
    double engaged = 0;
    for (size_t i = 0; i < design->path.positions.count; i++) {
        uncut = fmax(uncut, -design->path.positions.items[i].bottom);
        engaged = fmax(engaged, design->path.positions.items[i].top);
    }
    operation_record(arena, operation, "max_twist", twist.largest);
    operation_record(arena, operation, "twist_reversals", twist.reversals);
    operation_record(arena, operation, "uncut_height", uncut);
    LIST_APPEND(arena, &operation->remarks,
                arena_format(arena, _("largest twist %.3f degrees; reversals: %d"), twist.largest,
                             twist.reversals));
    if (uncut > operation->tolerance)
        LIST_APPEND(arena, &operation->remarks,
                    arena_format(arena,
                                 _("note: to keep off the floor, the tilted cutter leaves up to "
                                   "%.2f mm at the foot of the wall; floor = no cuts it all"),
                                 uncut));
    emit_comment(builder->out,
                 program_format(builder->program, N_("end mill of diameter %g, cutting length %g"),
                                2 * design->job.radius, ceil(engaged - ACCUMULATED_NOISE)));
}

static bool run_wall(struct builder *builder, const struct use *use) {
    struct wall_design *design = NEW(builder->arena, struct wall_design);
    struct cutting cutting = {0};
    if (!read_job(builder, use, &design->job, &cutting))
        return false;
    size_up(builder, &design->job.wall, &cutting);
    double safe_height = 0;
    if (!builder_fix(builder, use->span, tooling_safe_height(builder, expr_number(cutting.top)),
                     &safe_height))
        return false;
    design->path = flank_plan(builder->arena, &design->job, CHORD_SHARE * cutting.budget,
                              builder->context->limits[LIMIT_POINTS]);
    if (!report_fault(builder, use, &design->path))
        return false;
    design->survey = flank_survey_ideal(builder->arena, &design->job, &design->path);
    builder->operation->design = design;
    builder->operation->has_own_check = true;
    describe(builder, design);
    tooling_begin(builder, &builder->common);
    emit_wall(builder, design, &cutting, safe_height);
    return true;
}

const struct builtin wall_builtin = {
    .name = "wall",
    .help = N_("flank-mills a ruled wall between two rails, on five axes"),
    .rows = wall_rows,
    .body = wall_body,
    .kind = MACHINE_MILL,
    .makes = DESIGN_WALL,
    .tools = TOOL_BIT(TOOL_END_MILL) | TOOL_BIT(TOOL_BULL_MILL) | TOOL_BIT(TOOL_BALL_MILL),
    .usual_tool = TOOL_END_MILL,
    .run = run_wall,
};
