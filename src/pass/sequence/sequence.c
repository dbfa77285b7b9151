/* Puts the safe sequences round each change of tool or work offset, each stop, and the end. Where a
 * part or a CL file calls a tool, the operator may restart, so all that the tool needs is said
 * anew.
 */
#include "control/transform.h"
#include "ir/part.h"
#include "ir/path/batch.h"
#include "pass/sequence/sequencer.h"

static bool notes_additions(const struct sequencer *pass) {
    return pass->list && !pass->plan->part;
}

static bool send(struct sink *sink, const struct statement *statement) {
    struct sequencer *pass = OWNER_OF(sink, struct sequencer, follower);
    if (pass->is_over)
        return true;
    follow_sent(pass, statement);
    if (notes_additions(pass) && origin_is_added(statement->origin))
        statement_keep(pass->options.context->arena, &pass->added, statement);
    return sink_take(pass->next, statement);
}

static void pass_on(struct sequencer *pass, const struct statement *statement) {
    bool is_action = statement->kind >= STATEMENT_MOVE;
    note_additions(pass, is_action ? statement : &pass->last_action, !is_action);
    pass->out.failed = pass->out.failed || !send(&pass->follower, statement);
    if (is_action && notes_additions(pass))
        pass->last_action = *statement;
}

/* The last tool's work ends. Whatever relies on its offset is done before the restart point. */
static void leave_tool(struct sequencer *pass) {
    if (!pass->now.has_moved || !pass->now.has_tool)
        return;
    go_to_change(pass);
    if (!pass->habits->optional_stop || pass->now.has_stopped)
        return;
    retract(pass, !pass->is_lathe || pass->variant->spelling[MEANING_TOOL_CHANGE]);
    emit(&pass->out, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_OPTIONAL}});
}

static void end_program(struct sequencer *pass);

/* A program for one tool ends where the next begins. */
static bool ends_piece(struct sequencer *pass) {
    struct sequence_plan *plan = pass->plan;
    if (pass->ways.count || ++plan->pieces_met != plan->piece + 1 || !plan->piece)
        return false;
    end_program(pass);
    emit(&pass->out, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_END}});
    return pass->is_over = true;
}

static void put_restart_point(struct sequencer *pass, struct statement comment) {
    struct progress *now = &pass->now;
    static const unsigned items[] = {MODAL_TURN, MODAL_SPEED, MODAL_COOLANT, MODAL_WORK_OFFSET};
    if (ends_piece(pass))
        return;
    leave_tool(pass);
    comment.restarts = true;
    comment.first_feed_mode = feed_mode_ahead(pass, pass->at);
    pass_on(pass, &comment);
    for (size_t i = 0; i < COUNT_OF(items); i++)
        now->forgotten |= 1U << items[i];
    now->clear = 0;
    now->holds_back = pass->has_restart_point = true;
}

static struct statement added_comment(const struct sequencer *pass, const char *text) {
    return (struct statement){.origin = ORIGIN_ADDED, .span = pass->out.span, .comment = text};
}

static void preload(struct sequencer *pass, const struct tool *tool) {
    struct tool next = {.selects = true};
    pass->tool_count++;
    if (pass->habits->preload && !pass->plan->piece && tool->selects && !pass->is_lathe &&
        pass->variant->spelling[MEANING_TOOL_CHANGE] && tool_ahead(pass, &next.number) &&
        !expr_same(next.number, tool->number))
        emit(&pass->out, (struct statement){.kind = STATEMENT_TOOL, .tool = next});
}

static void prepare_own_change(struct sequencer *pass) {
    if (!pass->has_restart_point && !pass->ways.count)
        put_restart_point(pass,
                          added_comment(pass, pass->plan->part
                                                  ? N_("the next tool: a restart may begin here")
                                                  : NULL));
    else if (!pass->has_restart_point)
        leave_tool(pass);
    retract(pass, !pass->is_lathe || pass->variant->spelling[MEANING_TOOL_CHANGE]);
    if (pass->now.changes_work)
        run_shop_sequences(pass, AT_WORK_CHANGE);
    pass->now.changes_work = false;
    if (!pass->is_lathe)
        state_set_to(&pass->now.wanted, MODAL_TURN, SPINDLE_STOP);
}

static void change_tool(struct sequencer *pass, const struct statement *statement) {
    struct progress *now = &pass->now;
    if (statement->skippable) {
        pass_on(pass, statement);
        return;
    }
    if (sequencer_owns(pass)) {
        prepare_own_change(pass);
    } else {
        retract_if_close(pass);
        if (pass->habits->optional_stop && now->has_moved && now->has_tool && !now->has_stopped)
            emit(&pass->out, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_OPTIONAL}});
    }
    run_shop_sequences(pass, AT_BEFORE_TOOL);
    pass_on(pass, statement);
    now->owes_length = false;
    preload(pass, &statement->tool);
    run_shop_sequences(pass, AT_AFTER_TOOL);
    note_additions(pass, statement, true);
}

static void change_work_offset(struct sequencer *pass, const struct statement *statement) {
    struct progress *now = &pass->now;
    const struct state *sent = &now->sent;
    bool differs = state_has(sent, MODAL_WORK_OFFSET)
                       ? !state_holds(sent, MODAL_WORK_OFFSET, statement->work_offset)
                       : !expr_is(statement->work_offset, FIRST_WORK_OFFSET);
    bool changes = differs && now->has_moved && !statement->skippable;
    if (changes && pass->plan->part && retracts_next(pass, pass->at)) {
        now->changes_work = now->holds_back = true;
    } else if (changes) {
        if (sequencer_owns(pass))
            retract(pass, false);
        else
            retract_if_close(pass);
        run_shop_sequences(pass, AT_WORK_CHANGE);
    }
    if (!now->holds_back)
        pass_on(pass, statement);
}

static void clear_for_stop(struct sequencer *pass) {
    bool stays = pass->is_lathe && pass->now.is_in_cut;
    if (sequencer_owns(pass) && pass->now.has_moved && !stays) {
        if (!can_retract(pass))
            go_to_change(pass);
        retract(pass, true);
    } else if (pass->habits->retract_span.source) {
        retract_if_close(pass);
    }
    switch_off(pass);
    pass->now.holds_back = sequencer_owns(pass);
}

/* A subprogram leaves the machine to its caller. */
static void end_program(struct sequencer *pass) {
    pass->has_ended = true;
    if (pass->options.program->is_subprogram)
        return;
    clear_for_stop(pass);
    run_shop_sequences(pass, AT_END);
}

/* The main program's text is over, and it may have named no end. */
static void run_out(struct sequencer *pass) {
    if (!pass->has_ended && pass->has_begun)
        end_program(pass);
    note_additions(pass, &(struct statement){.kind = STATEMENT_STOP}, false);
}

static void take_stop(struct sequencer *pass, const struct statement *statement) {
    enum stop_kind kind = statement->stop.kind;
    if (kind == STOP_END && !statement->skippable)
        end_program(pass);
    else if (kind < STOP_END && pass->plan->part)
        clear_for_stop(pass);
    else if (kind < STOP_END && pass->now.holds_back)
        resume(pass, statement);
    pass_on(pass, statement);
}

static const struct operation *operation_headed_by(const struct sequencer *pass,
                                                   const struct statement *statement) {
    const struct operation *operation =
        pass->plan->part ? part_operation_of(pass->plan->part, statement->origin) : NULL;
    return operation && operation->first_origin == statement->origin ? operation : NULL;
}

/* The comment of the first operation within the structure, or the loop after the set-up, that
 * begins here; NULL if there is none. */
static const char *operation_within(const struct sequencer *pass, size_t *end) {
    size_t i = pass->at;
    while (pass->list->items[i].origin == ORIGIN_ADDED)
        i++;
    enum statement_kind kind = pass->list->items[i].kind;
    if (kind != STATEMENT_IF && kind != STATEMENT_WHILE)
        return NULL;
    for (*end = structure_end(pass, i); i < *end; i++)
        if (operation_headed_by(pass, &pass->list->items[i]))
            return pass->list->items[i].comment;
    return NULL;
}

/* A control holds only one program of a number or a name. */
static void name_piece(struct sequencer *pass) {
    struct program *program = pass->options.program;
    size_t piece = pass->plan->piece;
    pass->whole = *program;
    program->number = (program->number ? program->number : 1) + (long)piece - 1;
    if (program->name)
        program->name = arena_format(pass->options.context->arena, "%s %zu", program->name, piece);
}

static void begin(struct sequencer *pass) {
    if (pass->has_begun)
        return;
    pass->has_begun = true;
    if (pass->plan->piece)
        name_piece(pass);
    if (!pass->options.program->is_subprogram)
        run_shop_sequences(pass, AT_START);
    note_additions(pass, &pass->last_action, true);
}

/* No control can start within a loop, and a start within a branch would skip its condition. */
static void head_structure(struct sequencer *pass) {
    size_t end = 0;
    const char *title =
        pass->ways.count || pass->at < pass->covered_until ? NULL : operation_within(pass, &end);
    if (!title)
        return;
    begin(pass);
    if (!calls_tool_first(pass, pass->at))
        return;
    pass->covered_until = end;
    put_restart_point(
        pass,
        added_comment(pass, arena_format(pass->options.context->arena,
                                         message_in(pass->options.program->language,
                                                    N_("%.*s: restart here, not further down")),
                                         (int)strcspn(title, ":"), title)));
}

static bool is_in_loop(const struct sequencer *pass) {
    for (size_t i = 0; pass->ways.count && i < pass->at; i++)
        if (pass->list->items[i].kind == STATEMENT_WHILE && pass->partners[i] > pass->at)
            return true;
    return false;
}

static void take_comment(struct sequencer *pass, const struct statement *statement) {
    bool is_heading = operation_headed_by(pass, statement);
    bool calls_tool = is_heading && calls_tool_first(pass, pass->at);
    if (is_heading)
        begin(pass);
    if (calls_tool && pass->at >= pass->covered_until && !is_in_loop(pass))
        put_restart_point(pass, *statement);
    else
        pass_on(pass, statement);
}

/* A surface speed of an input gets the machine's highest rpm as its cap, unless it has a lower. */
static void cap_speed(struct sequencer *pass, struct spindle *spindle) {
    double highest = pass->options.machine->highest_rpm;
    if (highest == 0 || pass->plan->part || !pass->variant->words.speed_cap)
        return;
    if (spindle->has_cap && !pass->list && spindle->cap.number > highest)
        spindle->cap = expr_number(highest);
    if (spindle->mode == SPEED_SURFACE && !spindle->has_cap &&
        !state_has(&pass->now.wanted, MODAL_CAP) && !state_has(&pass->now.sent, MODAL_CAP))
        emit_spindle(&pass->out, (struct spindle){.has_cap = true, .cap = expr_number(highest)});
}

static void take_spindle(struct sequencer *pass, struct statement statement) {
    struct spindle *spindle = &statement.spindle;
    cap_speed(pass, spindle);
    state_follow_spindle(&pass->now.wanted, spindle);
    bool may_wait = spindle->turn != SPINDLE_ORIENT && !statement.skippable;
    bool is_superseded =
        pass->plan->part && spindle->turn == SPINDLE_STOP && retracts_next(pass, pass->at);
    if (!may_wait || !(pass->now.holds_back || is_superseded))
        pass_on(pass, &statement);
}

static bool owes(const struct progress *now) {
    return now->holds_back || now->owes_length || now->lifted || now->unplaced;
}

static void take_flow(struct sequencer *pass, const struct statement *statement) {
    if (statement->kind == STATEMENT_ROUTINE)
        run_out(pass);
    bool opens = statement->kind == STATEMENT_IF || statement->kind == STATEMENT_WHILE;
    size_t opener = statement->kind == STATEMENT_END_WHILE ? pass->partners[pass->at] : pass->at;
    /* What is owed may wait through arithmetic, and for a tool call that would undo it. */
    bool may_wait =
        pass->plan->part && ((!opens && opener == pass->at) || !structure_acts(pass, opener) ||
                             (opens && calls_tool_first(pass, pass->at)));
    if (owes(&pass->now) && !may_wait)
        resume(pass, statement);
    pass_on(pass, statement);
    follow_flow(pass, statement);
    if (statement->kind == STATEMENT_WHILE && structure_acts(pass, pass->at))
        pass->has_restart_point = false;
}

/* From home, a drill goes straight to its place in front of the hole. */
static const struct statement *join_approach(const struct statement *statement,
                                             struct statement *joined) {
    const struct move *move = &statement->move;
    if (statement->kind != STATEMENT_MOVE || move->motion != MOTION_RAPID ||
        move->to.given != AXIS_BIT(AXIS_Z) || move->to.incremental)
        return statement;
    const struct statement *next = statement + 1;
    while (next->kind == STATEMENT_FEED)
        next++;
    *joined = *statement;
    if (next->kind == STATEMENT_HOLE)
        target_overlay(&joined->move.to, &next->hole->at);
    return joined;
}

static void take_action(struct sequencer *pass, const struct statement *statement) {
    bool parks = statement->kind == STATEMENT_MOVE && statement->move.parks;
    if (parks && can_retract(pass) && !pass->options.machine->change.given &&
        retracts_next(pass, pass->at)) {
        pass->now.is_in_cut = false;
        tracker_lose(&pass->now.here, LINEAR_AXES);
        return;
    }
    struct statement joined;
    if (pass->is_lathe && pass->plan->part && pass->now.lifted == plane_axes(PLANE_ZX))
        statement = join_approach(statement, &joined);
    if (owes(&pass->now) && !statement_only_sets(statement))
        resume(pass, statement);
    if (statement->kind == STATEMENT_RAW && pass->plan->part)
        state_follow_text(&pass->now.wanted, statement->raw.text);
    pass_on(pass, statement);
}

static void dispatch(struct sequencer *pass, const struct statement *statement) {
    struct progress *now = &pass->now;
    if (statement->kind != STATEMENT_SPINDLE)
        state_follow(&now->wanted, statement);
    if (statement->kind == STATEMENT_TOOL && statement->tool.sets_offset)
        now->length = (struct tool){.sets_offset = true,
                                    .offset_is_edge = statement->tool.offset_is_edge,
                                    .offset = statement->tool.offset};
    if (statement_changes_tool(statement))
        change_tool(pass, statement);
    else if (statement_is_flow(statement))
        take_flow(pass, statement);
    else if (statement->kind == STATEMENT_COMMENT)
        take_comment(pass, statement);
    else if (statement->kind == STATEMENT_WORK_OFFSET)
        change_work_offset(pass, statement);
    else if (statement->kind == STATEMENT_STOP)
        take_stop(pass, statement);
    else if (statement->kind == STATEMENT_SPINDLE)
        take_spindle(pass, *statement);
    else if (statement->kind != STATEMENT_COOLANT || statement->skippable ||
             !(now->holds_back || (pass->plan->part && retracts_next(pass, pass->at))))
        take_action(pass, statement);
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct sequencer *pass = (struct sequencer *)sink;
    if (pass->is_over)
        return true;
    pass->out.span = statement->span;
    if (pass->plan->part)
        head_structure(pass);
    else if (statement->kind != STATEMENT_COMMENT)
        begin(pass);
    dispatch(pass, statement);
    return !pass->out.failed;
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct sequencer *pass = (struct sequencer *)sink;
    if (owes(&pass->now) || !pass->has_begun || pass->now.clear)
        return 0;
    if (pass->is_over)
        return batch->count;
    follow_batch(pass, batch);
    return batch_pass_on(pass->next, batch);
}

static bool finish(struct sink *sink) {
    struct sequencer *pass = (struct sequencer *)sink;
    pass->out.span.source = NULL;
    run_out(pass);
    bool finished = !pass->out.failed && sink_finish(pass->next);
    if (pass->plan->piece && pass->has_begun) {
        pass->options.program->number = pass->whole.number;
        pass->options.program->name = pass->whole.name;
    }
    return finished;
}

/* A program with flow is held, so that the pass can look ahead. */
static bool hold(struct sink *sink, const struct statement *statement) {
    struct sequencer *pass = (struct sequencer *)sink;
    statement_keep(pass->options.context->arena, &pass->held, statement);
    return within_limit(pass->options.context, statement->span, LIMIT_PROGRAM, pass->held.count);
}

static bool finish_held(struct sink *sink) {
    struct sequencer *pass = (struct sequencer *)sink;
    struct arena *arena = pass->options.context->arena;
    if (pass->plan->part)
        pass->held = hoist_tool_calls(arena, &pass->held);
    pass->list = &pass->held;
    pass->partners = statement_partners(arena, pass->list);
    for (; pass->at < pass->list->count; pass->at++)
        if (!take(sink, &pass->list->items[pass->at]))
            return false;
    return finish(sink);
}

struct sink *sequence_open(const struct pass_options *options, struct sink *next) {
    struct sequence_plan *plan = options->sequences;
    if (!plan || plan->sequencing == SEQUENCE_NOTHING)
        return next;
    struct sequencer *pass = NEW(options->context->arena, struct sequencer);
    bool streams = options->flat && !plan->part;
    *pass = (struct sequencer){
        .sink = streams ? (struct sink){take, finish, take_batch}
                        : (struct sink){.take = hold, .finish = finish_held},
        .follower = {.take = send},
        .options = *options,
        .plan = plan,
        .habits = &options->machine->habits,
        .variant = dialect_variant(options->dialect, options->program->kind),
        .next = next,
        .out = {.sink = &pass->follower, .pool = options->program->pool, .origin = ORIGIN_ADDED},
        .is_lathe = options->program->kind == MACHINE_LATHE};
    plan->additions.count = plan->pieces_met = 0;
    pass->out.failed = !check_retract(pass);
    if (sequencer_owns(pass) && pass->variant->spelling[MEANING_WORK_OFFSET])
        state_set_to(&pass->now.wanted, MODAL_WORK_OFFSET, FIRST_WORK_OFFSET);
    return &pass->sink;
}
