/* Writes stances in the form that the control takes, with inverse time where it is needed. */
#include "pass/kinematics/five_axis.h"

static void restore_feed(struct five_axis *axes) {
    if (axes->in_inverse_time)
        emit(&axes->out, (struct statement){.kind = STATEMENT_FEED, .feed = axes->feed});
    axes->in_inverse_time = false;
}

static struct target angle_words(const struct five_axis *axes, struct table_angles angles) {
    const struct machine *machine = axes->options.machine;
    enum axis tilt = machine_tilt_axis(machine);
    struct target words = {0};
    target_set(&words, tilt, expr_number(machine_angle(machine, tilt, angles.tilt)));
    target_set(&words, AXIS_C, expr_number(machine_angle(machine, AXIS_C, angles.turn)));
    return words;
}

/* The linear axes are worked out from the angles as they will be written. Otherwise the rounding
 * of an angle would act on the whole distance from the pivot. */
static struct target stance_words(const struct five_axis *axes, const struct stance *stance) {
    double step = axes->options.resolution;
    struct table table = machine_table(axes->options.machine);
    struct table_angles angles = {round(stance->angles.tilt / step) * step,
                                  round(stance->angles.turn / step) * step};
    struct target words = angle_words(axes, angles);
    target_set_point(&words, axes->form == FORM_MACHINE_AXES
                                 ? table_to_machine(&table, angles, stance->pose.tip)
                                 : stance->pose.tip);
    return words;
}

/* The feed holds for the tip, or for the cutter's upper end if the tip hardly moves. No axis is
 * asked for more than its rapid rate. */
static double minutes_to(const struct five_axis *axes, const struct stance *to, double feed) {
    const struct tilting *tilting = &axes->tilting;
    const struct stance *from = &tilting->now;
    double length = fmax(vector_distance(from->pose.tip, to->pose.tip),
                         pose_distance(&from->pose, &to->pose, tilting->reach) / 2);
    double minutes = fmax(length / feed, 1.0 / FASTEST_INVERSE_TIME);
    struct target start = stance_words(axes, from);
    struct target end = stance_words(axes, to);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double rapid = axes->options.machine->axes[axis].rapid;
        if (rapid > 0)
            minutes =
                fmax(minutes, fabs(end.value[axis].number - start.value[axis].number) / rapid);
    }
    return minutes;
}

static bool send_inverse_time(struct five_axis *axes, const struct stance *to) {
    struct context *context = axes->options.context;
    double feed = axes->feed.rate.number * (axes->feed.mode == FEED_PER_TURN ? axes->rpm : 1);
    if (!axes->variant->spelling[MEANING_FEED_INVERSE_TIME])
        return diagnose_error(context, axes->out.span,
                              "%s has neither tool tip control nor inverse-time feed, so it cannot "
                              "cut while the table turns; choose another dialect",
                              axes->options.dialect->name);
    if (axes->feed.mode == FEED_INVERSE_TIME || !expr_is_constant(axes->feed.rate) || !(feed > 0))
        return diagnose_error(context, axes->out.span,
                              "the time of this five-axis cut cannot be worked out; give a feed "
                              "per minute before it");
    emit_feed(&axes->out, FEED_INVERSE_TIME, expr_number(1 / minutes_to(axes, to, feed)));
    axes->in_inverse_time = true;
    return true;
}

static bool send_step(void *data, const struct stance *to) {
    struct five_axis *axes = data;
    const struct tilting *tilting = &axes->tilting;
    bool turns =
        to->angles.tilt != tilting->now.angles.tilt || to->angles.turn != tilting->now.angles.turn;
    if (turns && axes->compensates)
        return diagnose_error(axes->options.context, axes->out.span,
                              "the tool's axis changes here under cutter compensation; switch the "
                              "compensation off first");
    if (tilting->is_rapid)
        restore_feed(axes);
    else if (axes->form == FORM_MACHINE_AXES && (turns || axes->in_inverse_time) &&
             !send_inverse_time(axes, to))
        return false;
    /* While the table stands, later passes see an ordinary move. */
    struct target words = stance_words(axes, to);
    if (!turns && axes->form == FORM_MACHINE_AXES)
        words.given &= LINEAR_AXES;
    emit_move(&axes->out, tilting->is_rapid ? MOTION_RAPID : MOTION_LINE, words);
    return !axes->out.failed &&
           within_limit(axes->options.context, axes->out.span, LIMIT_MOVES, ++axes->added);
}

static enum five_axis_form choose_form(const struct rotary *rotary,
                                       const struct dialect_variant *variant) {
    if ((rotary->kind && !rotary->rtcp) || !variant->spelling[MEANING_TIP_CONTROL])
        return FORM_MACHINE_AXES;
    return variant->words.tool_axis ? FORM_VECTORS : FORM_TIP_AND_ANGLES;
}

void five_axis_start(struct five_axis *axes, const struct pass_options *options,
                     struct sink *next) {
    *axes = (struct five_axis){.options = *options,
                               .variant = dialect_variant(options->dialect, MACHINE_MILL),
                               .out = {.sink = next, .pool = options->program->pool}};
    axes->form = choose_form(&options->machine->rotary, axes->variant);
    axes->tilting = (struct tilting){.machine = options->machine,
                                     .holds_tip = axes->form != FORM_MACHINE_AXES,
                                     .now.pose.axis = {0, 0, 1},
                                     .step = send_step,
                                     .data = axes};
}

void five_axis_switch(struct five_axis *axes, bool on) {
    restore_feed(axes);
    if (axes->form != FORM_MACHINE_AXES)
        emit(&axes->out, (struct statement){.kind = STATEMENT_TIP_CONTROL, .tip_control = on});
}

void five_axis_level(struct five_axis *axes) {
    struct target words = angle_words(axes, (struct table_angles){0});
    /* Vectors need no machine file, and without one only C is sure to exist. */
    if (axes->form == FORM_VECTORS && !axes->options.machine->rotary.kind)
        words.given = AXIS_BIT(AXIS_C);
    emit_move(&axes->out, MOTION_RAPID, words);
    axes->tilting.now.angles = (struct table_angles){0};
    axes->tilting.now.pose.axis = (vector){0, 0, 1};
}

/* The table goes first, while the tool is away; then the tool goes over, and down. */
enum tilting_fault five_axis_arrive(struct five_axis *axes, const struct pose *pose) {
    struct tilting *tilting = &axes->tilting;
    struct stance to = {.pose = *pose};
    if (!tilting_first_angles(tilting, pose->axis, &to.angles))
        return TILTING_OUT_OF_REACH;
    struct target words = stance_words(axes, &to);
    struct target part = words;
    part.given &= ROTARY_AXES;
    emit_move(&axes->out, MOTION_RAPID, part);
    five_axis_switch(axes, true);
    part.given = AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Y);
    if (tilting->is_rapid && axes->form == FORM_MACHINE_AXES)
        emit_move(&axes->out, MOTION_RAPID, part);
    emit_move(&axes->out, tilting->is_rapid ? MOTION_RAPID : MOTION_LINE, words);
    tilting->now = to;
    return TILTING_SOUND;
}

static enum tilting_fault send_vector(struct five_axis *axes, struct statement statement,
                                      const struct pose *pose) {
    struct table_angles angles;
    if (!tilting_first_angles(&axes->tilting, pose->axis, &angles))
        return TILTING_OUT_OF_REACH;
    statement.move.has_tool_axis = true;
    statement.move.tool_axis[AXIS_X] = pose->axis.x;
    statement.move.tool_axis[AXIS_Y] = pose->axis.y;
    statement.move.tool_axis[AXIS_Z] = pose->axis.z;
    target_set_point(&statement.move.to, pose->tip);
    statement.move.to.incremental = 0;
    axes->tilting.now.pose = *pose;
    return sink_take(axes->out.sink, &statement) ? TILTING_SOUND : TILTING_REFUSED;
}

enum tilting_fault five_axis_move(struct five_axis *axes, const struct statement *statement,
                                  const struct pose *pose) {
    if (axes->form == FORM_VECTORS)
        return send_vector(axes, *statement, pose);
    /* Its first piece is the program's own, and does not count toward the limit. */
    axes->added -= axes->added > 0;
    return tilting_move(&axes->tilting, pose);
}
