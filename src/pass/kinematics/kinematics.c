/* Turns moves that carry a tool axis into what a five-axis control takes: the tip with the axis as
 * a vector, the tip with the table's angles, or the machine's own axes. All other moves are meant
 * for an upright tool over a level table, so the pass levels the table before they run. */
#include "ir/path/stroke.h"
#include "pass/kinematics/five_axis.h"

/* For moves that do not say: the length of tool that is held to the tolerance. */
#define USUAL_REACH 50
#define RAPID_TOLERANCE 0.5

struct kinematics {
    struct sink sink;
    struct five_axis axes;
    unsigned known;  /* AXIS_BIT of each coordinate of the tip that is known */
    bool is_engaged; /* the table may be off level, and moves are being converted */
    bool is_level;   /* the program itself has seen to that */
    bool left_tilted, has_tilted;
    bool has_own_tip_control, told_of_assumption;
};

static bool report_fault(struct kinematics *pass, enum tilting_fault fault, vector axis) {
    if (fault == TILTING_OUT_OF_REACH)
        diagnose_error(pass->axes.options.context, pass->axes.out.span,
                       "the tool must tilt by %.3f degrees, which is beyond the travel of the "
                       "table's %c or C axis; clamp the part another way",
                       vector_angle(axis, (vector){0, 0, 1}),
                       AXIS_LETTERS[machine_tilt_axis(pass->axes.options.machine)]);
    else if (fault == TILTING_ENDLESS)
        diagnose_error(pass->axes.options.context, pass->axes.out.span,
                       "the table cannot follow the tool through this move without a jump, because "
                       "its %c axis reaches the end of its travel or the tool turns right over; "
                       "lift the tool and start the cut again",
                       AXIS_LETTERS[machine_tilt_axis(pass->axes.options.machine)]);
    return !fault;
}

static void level_table(struct kinematics *pass) {
    five_axis_level(&pass->axes);
    pass->is_level = true;
    pass->left_tilted = false;
}

/* The table stays as it is, and the tool's place on the part is lost. */
static void let_go(struct kinematics *pass) {
    if (!pass->is_engaged)
        return;
    five_axis_switch(&pass->axes, false);
    pass->is_engaged = pass->is_level = false;
    pass->left_tilted = true;
    pass->known = 0;
}

static bool disengage(struct kinematics *pass) {
    struct tilting *tilting = &pass->axes.tilting;
    if (!axis_is_upright(tilting->now.pose.axis))
        return diagnose_error(pass->axes.options.context, pass->axes.out.span,
                              "this needs the tool upright, and it is still tilted; put a straight "
                              "move with the axis 0, 0, 1 before it");
    tilting->is_rapid = true;
    if (pass->axes.form == FORM_VECTORS)
        level_table(pass);
    else if (!report_fault(pass, tilting_turn(tilting, 0), tilting->now.pose.axis))
        return false;
    five_axis_switch(&pass->axes, false);
    pass->is_engaged = false;
    pass->is_level = true;
    return true;
}

static bool check_machine(struct kinematics *pass) {
    const struct pass_options *options = &pass->axes.options;
    const struct rotary *rotary = &options->machine->rotary;
    if (pass->has_own_tip_control)
        return diagnose_error(options->context, pass->axes.out.span,
                              "a tool vector under the program's own tip control can be written "
                              "only for a control that takes vectors; post the APT file instead");
    if (rotary->rtcp && pass->axes.form == FORM_MACHINE_AXES)
        return diagnose_error(options->context, pass->axes.out.span,
                              "%s has no code for tool tip control; give rtcp = no in the machine "
                              "file, or tip_control in a dialect file of your own",
                              options->dialect->name);
    if (rotary->kind || pass->axes.form == FORM_VECTORS || pass->told_of_assumption)
        return true;
    if (!options->program->generated)
        return diagnose_error(options->context, pass->axes.out.span,
                              "the tool tilts here, and the machine's rotary axes are not known; "
                              "give -m and a machine file with a line such as 'rotary kind = "
                              "table_ac, rtcp = no, pivot_z = -70'");
    pass->told_of_assumption = true;
    diagnose_warning(options->context, pass->axes.out.span,
                     "the machine's rotary axes are not known, so this is written for an AC table "
                     "whose axes cross at the work zero; give -m and a machine file with a "
                     "'rotary' line");
    emit_comment(&pass->axes.out, "assumes an AC table whose axes cross at the work zero");
    return true;
}

/* Returns the coordinates that are known after the move. */
static unsigned follow_tip(const struct kinematics *pass, const struct move *move, vector *tip) {
    struct position here = {{tip->x, tip->y, tip->z}, .known = pass->known};
    struct target to = move->to;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (move->machine_coordinates || !expr_is_constant(to.value[axis]))
            to.given &= ~AXIS_BIT(axis);
    position_advance(&here, &to);
    *tip = position_point(&here);
    return here.known & LINEAR_AXES & ~(move->to.given & ~to.given);
}

static void set_tolerance(struct kinematics *pass, const struct move *move) {
    struct tilting *tilting = &pass->axes.tilting;
    tilting->is_rapid = move->motion == MOTION_RAPID;
    tilting->tolerance = tilting->is_rapid ? RAPID_TOLERANCE : pass->axes.options.tolerance / 2;
    tilting->reach = USUAL_REACH;
    if (move->has_tool_axis && move->tolerance > 0) {
        tilting->tolerance = move->tolerance;
        tilting->reach = move->reach;
    }
}

static bool convert(struct kinematics *pass, const struct statement *statement,
                    const struct pose *pose) {
    bool was_engaged = pass->is_engaged;
    bool knows_start = pass->known == LINEAR_AXES && !pass->left_tilted;
    if (!was_engaged && !check_machine(pass))
        return false;
    set_tolerance(pass, &statement->move);
    pass->is_engaged = pass->has_tilted = true;
    pass->known = LINEAR_AXES;
    pass->left_tilted = false;
    if (!was_engaged && !knows_start && pass->axes.form != FORM_VECTORS)
        return report_fault(pass, five_axis_arrive(&pass->axes, pose), pose->axis);
    if (!was_engaged)
        five_axis_switch(&pass->axes, true);
    return report_fault(pass, five_axis_move(&pass->axes, statement, pose), pose->axis);
}

static bool take_move(struct kinematics *pass, const struct statement *statement) {
    const struct move *move = &statement->move;
    struct pose pose = {pass->axes.tilting.now.pose.tip, {0, 0, 1}};
    if (move->has_tool_axis)
        pose.axis = vector_unit(vector_of(move->tool_axis));
    unsigned known = follow_tip(pass, move, &pose.tip);
    bool is_straight = move->motion == MOTION_RAPID || move->motion == MOTION_LINE;
    bool converts = is_straight && known == LINEAR_AXES && !(move->to.given & ROTARY_AXES);
    bool over_work = move->has_tool_axis && move->over_work;
    if (!axis_is_upright(pose.axis) && !converts)
        return diagnose_error(pass->axes.options.context, statement->span,
                              "a move with a tilted tool needs numbers for X, Y and Z, and no "
                              "rotary axes; give all three");
    /* Where the control takes vectors, only a vector is sure to undo a tilt. */
    bool stands_up = pass->left_tilted && pass->axes.form == FORM_VECTORS;
    if (converts && (pass->is_engaged || stands_up || !axis_is_upright(pose.axis))) {
        bool sound = convert(pass, statement, &pose);
        if (sound && over_work) {
            pass->axes.tilting.tolerance = INFINITY;
            sound = disengage(pass);
        }
        return sound;
    }
    if (move->machine_coordinates)
        let_go(pass);
    else if (pass->is_engaged && !disengage(pass))
        return false;
    bool is_unsure =
        move->has_tool_axis && pass->axes.options.machine->rotary.kind && !pass->is_level;
    struct statement plain = *statement;
    plain.move.has_tool_axis = false;
    if (!move->machine_coordinates && !over_work && (pass->left_tilted || is_unsure))
        level_table(pass);
    pass->known = move->machine_coordinates ? pass->known & known : known;
    pass->axes.tilting.now.pose.tip = pose.tip;
    bool sound = !pass->axes.out.failed && sink_take(pass->axes.out.sink, &plain);
    if (over_work)
        level_table(pass);
    return sound;
}

/* On the machine's own axes, a tool that is tilted against the part still stands along Z. */
static bool set_compensation(struct kinematics *pass, bool on) {
    bool stays_tilted =
        pass->axes.form == FORM_MACHINE_AXES && !axis_is_upright(pass->axes.tilting.now.pose.axis);
    bool sound = !on || !pass->is_engaged || stays_tilted || disengage(pass);
    pass->axes.compensates = on;
    return sound;
}

static bool will_tilt(const struct kinematics *pass) {
    const struct pass_options *options = &pass->axes.options;
    const statement_list *list = &options->program->statements;
    for (size_t i = 0; options->machine->rotary.kind && i < list->count; i++)
        if (list->items[i].kind == STATEMENT_MOVE && list->items[i].move.has_tool_axis)
            return true;
    return false;
}

/* What must happen before a statement that is no move. */
static bool prepare_for(struct kinematics *pass, const struct statement *statement) {
    /* The run before a restart may have been broken off with the table tilted. */
    if (statement->restarts && (pass->has_tilted || will_tilt(pass))) {
        let_go(pass);
        pass->left_tilted = true;
    }
    switch (statement->kind) {
    case STATEMENT_COMMENT:
    case STATEMENT_ASSIGN:
    case STATEMENT_DWELL:
    case STATEMENT_COOLANT:
    case STATEMENT_RAW: return true;
    case STATEMENT_SPINDLE:
        if (statement->spindle.has_speed)
            pass->axes.rpm = statement->spindle.speed.number;
        return true;
    case STATEMENT_FEED:
        pass->axes.feed = statement->feed;
        pass->axes.in_inverse_time = false;
        return true;
    case STATEMENT_COMPENSATION:
        return set_compensation(pass, statement->compensation.side != SIDE_ON);
    case STATEMENT_STOP:
        if (statement->stop.kind == STOP_END)
            let_go(pass);
        return true;
    case STATEMENT_TIP_CONTROL: pass->has_own_tip_control = statement->tip_control; break;
    case STATEMENT_TOOL:
        if (!statement->tool.changes && !statement->tool.sets_offset)
            return true;
        let_go(pass);
        break;
    case STATEMENT_HOME:
    case STATEMENT_WORK_OFFSET: let_go(pass); break;
    default:
        if (pass->is_engaged && !disengage(pass))
            return false;
        if (pass->left_tilted)
            level_table(pass);
    }
    pass->known = 0;
    return true;
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct kinematics *pass = (struct kinematics *)sink;
    pass->axes.out.span = statement->span;
    pass->axes.out.origin = statement->origin;
    bool is_native = pass->has_own_tip_control && pass->axes.form == FORM_VECTORS;
    if (statement->kind == STATEMENT_MOVE && !is_native)
        return take_move(pass, statement) && !pass->axes.out.failed;
    return prepare_for(pass, statement) && !pass->axes.out.failed &&
           sink_take(pass->axes.out.sink, statement);
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct kinematics *pass = (struct kinematics *)sink;
    if (pass->is_engaged || pass->left_tilted)
        return 0;
    const struct move whole = {.to = batch_end(batch)};
    pass->known = follow_tip(pass, &whole, &pass->axes.tilting.now.pose.tip);
    pass->axes.feed = batch_feed(batch);
    return batch_pass_on(pass->axes.out.sink, batch);
}

static bool finish(struct sink *sink) {
    struct kinematics *pass = (struct kinematics *)sink;
    let_go(pass);
    return !pass->axes.out.failed && sink_finish(pass->axes.out.sink);
}

struct sink *kinematics_open(const struct pass_options *options, struct sink *next) {
    if (options->dialect->format->has_locations)
        return next;
    struct kinematics *pass = NEW(options->context->arena, struct kinematics);
    pass->sink = (struct sink){take, finish, take_batch};
    five_axis_start(&pass->axes, options, next);
    return &pass->sink;
}
