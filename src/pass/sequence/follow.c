/* What the statements that leave the pass do to the machine, and what holds where ways meet. */
#include "ir/path/batch.h"
#include "pass/sequence/sequencer.h"

static void extend(struct cut_extent *extent, expr x, expr z) {
    if (!expr_is_constant(z))
        return;
    extent->front = extent->has_cuts ? fmax(extent->front, z.number) : z.number;
    if (expr_is_constant(x)) {
        extent->least_x = extent->has_cuts ? fmin(extent->least_x, x.number) : x.number;
        extent->greatest_x = extent->has_cuts ? fmax(extent->greatest_x, x.number) : x.number;
    }
    extent->has_cuts = true;
}

static void note_cut(struct sequencer *pass, expr x, expr z) {
    extend(&pass->cuts, x, z);
    extend(&pass->tool_cuts, x, z);
}

static void follow_motion(struct sequencer *pass, const struct statement *statement) {
    struct progress *now = &pass->now;
    const struct target *to = statement_target(statement);
    bool cuts = statement->kind == STATEMENT_MOVE && statement->move.motion != MOTION_RAPID;
    unsigned named = statement->kind == STATEMENT_HOLE || !to ? LINEAR_AXES : to->given;
    /* A lathe's cut along Z begins in front of the work. */
    if (cuts && pass->is_lathe && !now->is_in_cut && now->here.known & AXIS_BIT(AXIS_Z))
        note_cut(pass, now->here.at[AXIS_X], now->here.at[AXIS_Z]);
    tracker_follow(&now->here, statement);
    if (statement->kind == STATEMENT_CURVE)
        tracker_reach(&now->here, &statement->curve->end);
    if (cuts && now->here.known & AXIS_BIT(AXIS_Z))
        note_cut(pass, now->here.at[AXIS_X], now->here.at[AXIS_Z]);
    if (statement->kind == STATEMENT_HOLE)
        note_cut(pass, now->here.at[AXIS_X], statement->hole->top);
    pass->has_tilted |= statement->kind == STATEMENT_MOVE && statement->move.has_tool_axis &&
                        statement->move.tool_axis[AXIS_Z] != 1;
    now->clear = 0;
    now->lifted &= ~named;
    now->unplaced &= ~named;
    now->has_moved = true;
    now->is_in_cut = cuts || statement->kind == STATEMENT_CURVE;
    now->has_stopped = pass->has_restart_point = false;
}

void follow_batch(struct sequencer *pass, const struct batch *batch) {
    const struct block_record *end = batch->records + batch->count;
    struct move whole = {.motion = MOTION_DWELL, .to = batch_end(batch)};
    double front = -INFINITY, least_x = INFINITY, greatest_x = -INFINITY;
    for (const struct block_record *record = batch->records; record < end; record++) {
        whole.motion = record_moves(record) ? record->motion : whole.motion;
        if (record->motion == MOTION_RAPID || !record_moves(record))
            continue;
        front = record->to[AXIS_Z] > front ? record->to[AXIS_Z] : front;
        if (!pass->is_lathe)
            continue;
        front = fmax(front, record[-1].to[AXIS_Z]);
        least_x = fmin(least_x, record->to[AXIS_X]);
        greatest_x = fmax(greatest_x, record->to[AXIS_X]);
    }
    if (isfinite(front)) {
        note_cut(pass, expr_number(pass->is_lathe ? least_x : 0), expr_number(front));
        note_cut(pass, expr_number(pass->is_lathe ? greatest_x : 0), expr_number(front));
    }
    state_set_to(&pass->now.wanted, MODAL_FEED_MODE, (int)batch->feed_mode);
    if (whole.motion != MOTION_DWELL)
        follow_motion(pass, &(struct statement){.kind = STATEMENT_MOVE, .move = whole});
}

static void follow_tool(struct sequencer *pass, const struct tool *tool) {
    struct progress *now = &pass->now;
    if (tool->sets_offset)
        now->owes_length = false;
    if (!tool->changes)
        return;
    now->has_tool = true;
    pass->tool_cuts = (struct cut_extent){0};
    if (!pass->is_lathe || pass->variant->spelling[MEANING_TOOL_CHANGE])
        state_set_to(&now->sent, MODAL_TURN, SPINDLE_STOP);
}

/* The shop's moves bring the tool no nearer to where the program wants it. */
static void follow_shop(struct sequencer *pass, const statement_list *actions) {
    const struct progress before = pass->now;
    bool has_restart_point = pass->has_restart_point;
    for (size_t i = 0; i < actions->count; i++)
        follow_sent(pass, &actions->items[i]);
    pass->now.lifted = before.lifted;
    pass->now.unplaced = before.unplaced;
    pass->now.has_moved = before.has_moved;
    pass->now.owes_length = before.owes_length;
    pass->has_restart_point = has_restart_point;
}

void follow_sent(struct sequencer *pass, const struct statement *statement) {
    struct progress *now = &pass->now;
    enum statement_kind kind = statement->kind;
    state_follow(&now->sent, statement);
    if (kind == STATEMENT_HOME || (kind == STATEMENT_MOVE && statement->move.machine_coordinates)) {
        now->clear |= statement->skippable ? 0 : statement_loses(statement) & LINEAR_AXES;
        now->is_in_cut = false;
    } else if (kind == STATEMENT_TOOL) {
        follow_tool(pass, &statement->tool);
    } else if (kind == STATEMENT_RAW && statement->raw.actions) {
        follow_shop(pass, statement->raw.actions);
    } else if (kind == STATEMENT_RAW && pass->plan->part) {
        state_follow_text(&now->sent, statement->raw.text);
    } else if (kind == STATEMENT_STOP) {
        now->has_stopped = true;
    } else if (kind == STATEMENT_FRAME || kind == STATEMENT_SET_POSITION ||
               kind == STATEMENT_CALL || kind == STATEMENT_ROUTINE) {
        pass->is_tangled = true;
    } else if (kind >= STATEMENT_MOVE && kind < STATEMENT_DWELL) {
        follow_motion(pass, statement);
        return;
    }
    tracker_follow(&now->here, statement);
}

static void merge(struct progress *now, const struct progress *other) {
    state_merge(&now->wanted, &other->wanted);
    state_merge(&now->sent, &other->sent);
    tracker_lose(&now->here, LINEAR_AXES);
    tracker_lose(&now->left, LINEAR_AXES);
    now->clear &= other->clear;
    now->has_moved |= other->has_moved;
    now->has_tool |= other->has_tool;
    now->has_stopped &= other->has_stopped;
    now->forgotten |= other->forgotten;
    now->holds_back |= other->holds_back;
    now->owes_length |= other->owes_length;
}

/* Any of these statements may have run before. */
static void merge_earlier(struct sequencer *pass, size_t first, size_t end) {
    struct progress other = pass->now;
    for (size_t i = first; i < end; i++) {
        const struct statement *statement = &pass->list->items[i];
        bool moves = statement->kind >= STATEMENT_MOVE && statement->kind < STATEMENT_DWELL;
        state_follow(&other.wanted, statement);
        state_follow(&other.sent, statement);
        other.clear = moves ? 0 : other.clear;
        other.has_moved |= moves;
        if (statement->kind >= STATEMENT_MOVE)
            merge(&pass->now, &other);
    }
}

void follow_flow(struct sequencer *pass, const struct statement *statement) {
    struct progress *now = &pass->now;
    if (statement->kind == STATEMENT_WHILE)
        merge_earlier(pass, pass->at, pass->partners[pass->at]);
    if (statement->kind == STATEMENT_IF || statement->kind == STATEMENT_WHILE) {
        LIST_APPEND(pass->options.context->arena, &pass->ways, *now);
    } else if (statement->kind == STATEMENT_ELSE) {
        struct progress before = LIST_LAST(&pass->ways);
        LIST_LAST(&pass->ways) = *now;
        *now = before;
    } else if (statement->kind == STATEMENT_END_IF || statement->kind == STATEMENT_END_WHILE) {
        merge(now, &pass->ways.items[--pass->ways.count]);
    } else if (statement->kind != STATEMENT_JUMP) {
        if (!pass->anywhere) {
            merge_earlier(pass, 0, pass->list->count);
            pass->anywhere = NEW(pass->options.context->arena, struct progress);
            *pass->anywhere = *now;
        }
        merge(now, pass->anywhere);
    }
}
