/* Emits only those changes of tool, spindle and coolant that the state so far calls for. */
#include "part/tooling.h"

#include "control/dialect.h"
#include "control/transform.h"
#include "part/evaluator/evaluation.h"

enum { LAST_WORK_OFFSET = 59 };

static void stop_spindle(struct builder *builder) {
    const struct state *state = &builder->evaluation->modal;
    if (state_disputes(state, MODAL_TURN) ? state->started & STARTED_SPINDLE : state_turns(state))
        emit(builder->out,
             (struct statement){.kind = STATEMENT_SPINDLE, .spindle = {.turn = SPINDLE_STOP}});
}

static void set_coolant(struct builder *builder, enum coolant coolant) {
    const struct state *state = &builder->evaluation->modal;
    if ((state_disputes(state, MODAL_COOLANT) && state->started & STARTED_COOLANT) ||
        state_choice(state, MODAL_COOLANT) != (int)coolant)
        emit(builder->out, (struct statement){.kind = STATEMENT_COOLANT, .coolant = coolant});
}

static void set_work_offset(struct builder *builder, const struct setting *work) {
    const struct state *state = &builder->evaluation->modal;
    expr offset = setting_or(work, FIRST_WORK_OFFSET);
    double number = 0;
    if ((!work->given && builder->program->kind == MACHINE_LATHE) ||
        state_holds(state, MODAL_WORK_OFFSET, offset) ||
        !builder_fix(builder, work->span, offset, &number))
        return;
    if (number < FIRST_WORK_OFFSET || number > LAST_WORK_OFFSET)
        diagnose_error(builder->context, work->span, "work is %g; give a work offset from 54 to 59",
                       number);
    emit(builder->out,
         (struct statement){.kind = STATEMENT_WORK_OFFSET, .work_offset = expr_number(number)});
}

static void change_tool(struct builder *builder, const struct common_settings *settings) {
    const struct state *state = &builder->evaluation->modal;
    const struct setting *offset =
        settings->offset_register.given ? &settings->offset_register : &settings->tool;
    bool is_mounted = state_holds(state, MODAL_TOOL, settings->tool.value) &&
                      state_knows(state, MODAL_TOOL_OFFSET);
    struct tool tool = {.sets_offset = true,
                        .number =
                            settings->tool.given ? settings->tool.value : state->value[MODAL_TOOL],
                        .offset = offset->value};
    tool.selects = tool.changes = settings->tool.given && !is_mounted;
    if (!offset->given || (is_mounted && state_holds(state, MODAL_TOOL_OFFSET, tool.offset)))
        return;
    if (tool.changes) {
        set_coolant(builder, COOLANT_OFF);
        /* A turret that is indexed by T alone leaves the spindle turning; M6 does not. */
        bool stops =
            builder->program->kind == MACHINE_MILL ||
            dialect_variant(builder->dialect, MACHINE_LATHE)->spelling[MEANING_TOOL_CHANGE];
        if (builder->program->kind == MACHINE_MILL && state->started & STARTED_SPINDLE &&
            !settings->rpm.given)
            diagnose_warning(builder->context, settings->tool.span,
                             "the tool change stops the spindle, and nothing starts it again; "
                             "give rpm");
        if (stops && (settings->rpm.given || builder->program->kind == MACHINE_MILL))
            stop_spindle(builder);
    }
    emit(builder->out, (struct statement){.kind = STATEMENT_TOOL, .tool = tool});
}

static void check_rpm(struct builder *builder, const struct setting *rpm) {
    double highest = builder->machine->highest_rpm;
    if (highest > 0)
        require_with_text(
            builder, rpm->span.source ? rpm->span : builder->operation->span,
            expr_binary(OPERATOR_LESS_EQUAL, rpm->value, expr_number(highest)),
            arena_format(builder->arena, "rpm must be at most %g", highest),
            arena_format(builder->arena,
                         _("rpm is more than the spindle's %g; lower it, and the feed with it"),
                         highest));
}

static void start_spindle(struct builder *builder, const struct common_settings *settings) {
    const struct state *state = &builder->evaluation->modal;
    struct spindle spindle = {.turn = settings->spindle.choice ? SPINDLE_CCW : SPINDLE_CW};
    if (!settings->rpm.given && !settings->spindle.given)
        return;
    if (settings->rpm.given) {
        spindle.mode = SPEED_RPM;
        spindle.has_speed = true;
        spindle.speed = settings->rpm.value;
        check_rpm(builder, &settings->rpm);
    }
    bool may_reverse = state->started & STARTED_SPINDLE & ~(1U << spindle.turn);
    if (state_disputes(state, MODAL_TURN) ? may_reverse
                                          : !state_is(state, MODAL_TURN, (int)spindle.turn))
        stop_spindle(builder);
    else if (state_knows(state, MODAL_TURN) &&
             (spindle.has_speed ? state_is(state, MODAL_SPEED_MODE, SPEED_RPM) &&
                                      state_holds(state, MODAL_SPEED, spindle.speed)
                                : !state_has(state, MODAL_SPEED)))
        return;
    emit(builder->out, (struct statement){.kind = STATEMENT_SPINDLE, .spindle = spindle});
}

void tooling_begin(struct builder *builder, const struct common_settings *settings) {
    struct turn_start *turn = &builder->evaluation->turn;
    struct common_settings calling = *settings;
    if (turn->is_ahead)
        turn->names_no_tool = !settings->tool.given;
    if (turn->is_ahead && turn->calls_again && !settings->tool.given) {
        calling.tool = turn->tool;
        calling.offset_register =
            settings->offset_register.given ? settings->offset_register : turn->offset;
    }
    turn->is_ahead = false;
    set_work_offset(builder, &settings->work);
    change_tool(builder, &calling);
    start_spindle(builder, settings);
    set_coolant(builder, settings->coolant.choice ? COOLANT_FLOOD : COOLANT_OFF);
}

void tooling_park(struct builder *builder, enum axis axis, expr to) {
    struct move move = {.motion = MOTION_RAPID, .parks = true};
    target_set(&move.to, axis, to);
    emit(builder->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
}

void tooling_end(struct builder *builder) {
    set_coolant(builder, COOLANT_OFF);
    stop_spindle(builder);
}

bool tooling_check_feeds(struct builder *builder, const struct setting *feed,
                         const struct setting *feed_rev) {
    return !(feed->given && feed_rev->given) ||
           diagnose_error(builder->context, feed_rev->span, "give feed or feed_rev, not both");
}

bool tooling_feed(struct builder *builder, const struct common_settings *settings, struct span span,
                  struct feed *feed) {
    bool per_turn = settings->feed_rev.given;
    *feed = (struct feed){per_turn ? FEED_PER_TURN : FEED_PER_MINUTE, true,
                          per_turn ? settings->feed_rev.value : settings->feed.value};
    return per_turn || settings->feed.given ||
           diagnose_error(builder->context, span,
                          "this operation has no feed; give feed (mm/min) or feed_rev (mm/rev)");
}

struct curve tooling_curve(const struct builder *builder, const struct common_settings *settings,
                           struct feed feed) {
    const struct setting *minimum = &settings->feed_min;
    return (struct curve){
        .plane = builder->program->kind == MACHINE_LATHE ? PLANE_ZX : PLANE_XY,
        .tolerance = builder->operation->tolerance,
        .fit = (enum fit)settings->fit.choice,
        .feed = feed,
        .law = {.kind = (enum feed_law_kind)settings->feed_law.choice,
                .exponent = setting_or(&settings->feed_exponent, 1),
                .minimum = minimum->given ? minimum->value : tooling_least_feed(feed.rate)}};
}

expr tooling_safe_height(struct builder *builder, expr top) {
    struct evaluation *evaluation = builder->evaluation;
    struct decisions *decisions = evaluation->decisions;
    double greatest = builder_greatest(builder, top);
    if (greatest > decisions->highest_top) {
        decisions->highest_top = greatest;
        decisions->is_new |= evaluation->has_safe_height;
    }
    evaluation->has_safe_height = true;
    expr highest = expr_number(decisions->highest_top);
    if (builder_is_open_ended(builder, top))
        highest = expr_max(top, highest);
    return expr_add(highest, tooling_safe(builder));
}

bool tooling_check_heights(struct builder *builder, const struct use *use, expr top,
                           const struct setting *bottom) {
    bool sound = builder_require(builder, bottom->span, expr_less(bottom->value, top),
                                 N_("bottom must lie below top; a depth of 20 is bottom = -20"));
    sound &= builder_require(builder, use->span,
                             expr_at_most(tooling_clear(builder), tooling_safe(builder)),
                             N_("safe must be at least clear; raise it"));
    return sound;
}
