/* Length offsets, cutter compensation and increments that are not what the tool needs. */
#include "control/dialect.h"
#include "verify/crash/slips_state.h"

enum { MOST_OFFSET_USES = 1000 };

struct slips *slips_open(struct context *context, const struct dialect *dialect,
                         enum machine_kind kind) {
    struct slips *slips = NEW(context->arena, struct slips);
    *slips = (struct slips){.context = context, .dialect = dialect, .kind = kind};
    return slips;
}

static bool is_used(const struct offset_slips *state, long tool, long offset) {
    for (size_t i = 0; i < state->uses.count; i++)
        if (state->uses.items[i].tool == tool && state->uses.items[i].offset == offset)
            return true;
    return false;
}

static void note_use(struct slips *slips, long offset, struct span span) {
    struct offset_slips *state = &slips->offsets;
    if (state->tool && state->uses.count < MOST_OFFSET_USES && !is_used(state, state->tool, offset))
        LIST_APPEND(slips->context->arena, &state->uses,
                    (struct offset_use){state->tool, offset, span});
}

static void end_compensation(struct slips *slips, struct span span) {
    struct offset_slips *state = &slips->offsets;
    if (state->side == SIDE_ON || slips->kind == MACHINE_LATHE)
        return;
    if (state->last_cut.source)
        diagnose_warning(slips->context, state->last_cut,
                         "cutter compensation stays on after this cut, up to line %u; end it here "
                         "with G40",
                         (unsigned)span.line);
    else
        diagnose_warning(slips->context, span,
                         "cutter compensation is still on here, which a control may refuse; end it "
                         "with G40 first");
    state->side = SIDE_ON;
}

static long number_of(expr value) {
    return fabs(value.number) < INT32_MAX ? lround(value.number) : 0;
}

static void see_tool(struct slips *slips, const struct statement *statement) {
    struct offset_slips *state = &slips->offsets;
    const struct tool *tool = &statement->tool;
    if (tool->selects)
        state->next_tool = number_of(tool->number);
    if (tool->changes) {
        if (slips->kind == MACHINE_LATHE && state->side != SIDE_ON)
            diagnose_warning(slips->context, statement->span,
                             "nose compensation is still on at this tool change; end it with G40 "
                             "as the tool leaves the work");
        end_compensation(slips, statement->span);
        state->side = SIDE_ON;
        state->tool = state->next_tool;
        state->has_set_offset = state->has_moved_in_z = state->is_cancelled = false;
    }
    if (!tool->sets_offset)
        return;
    state->offset = number_of(tool->offset);
    state->is_cancelled = state->offset == 0 && state->has_set_offset;
    state->has_set_offset |= state->offset != 0;
    if (state->offset)
        note_use(slips, tool->offset_is_edge ? state->tool : state->offset, statement->span);
}

static void see_target(struct slips *slips, struct span span, const struct target *to) {
    struct offset_slips *state = &slips->offsets;
    if (state->is_home && to->incremental & LINEAR_AXES)
        diagnose_warning(slips->context, span,
                         "this move counts from the home position, since G91 is still on; give G90 "
                         "first");
    state->is_home &= !(to->given & LINEAR_AXES);
}

static void see_move(struct slips *slips, const struct statement *statement) {
    struct offset_slips *state = &slips->offsets;
    const struct move *move = &statement->move;
    if (!move->machine_coordinates)
        see_target(slips, statement->span, &move->to);
    if (!state->changes_side || !(move->to.given & plane_axes(move->plane)))
        return;
    state->changes_side = false;
    if (motion_is_arc(move->motion) &&
        dialect_variant(slips->dialect, slips->kind)->words.compensates_on_lines)
        diagnose_warning(slips->context, statement->span,
                         "cutter compensation begins or ends on this arc, which the control "
                         "refuses; give it a straight move");
}

void offsets_see_action(struct slips *slips, const struct statement *statement) {
    struct offset_slips *state = &slips->offsets;
    switch (statement->kind) {
    case STATEMENT_TOOL: see_tool(slips, statement); break;
    case STATEMENT_MOVE: see_move(slips, statement); break;
    case STATEMENT_HOLE: end_compensation(slips, statement->span); break;
    case STATEMENT_SET_POSITION: state->is_home = false; break;
    case STATEMENT_HOME: state->is_home = slips->kind != MACHINE_LATHE; break;
    case STATEMENT_COMPENSATION:
        state->changes_side |=
            (statement->compensation.side == SIDE_ON) != (state->side == SIDE_ON);
        if (statement->compensation.side != state->side) {
            state->last_cut = NOWHERE;
            state->has_lifted = false;
        }
        state->side = statement->compensation.side;
        break;
    case STATEMENT_STOP:
        if (statement->stop.kind == STOP_END && state->has_lifted)
            end_compensation(slips, statement->span);
        break;
    default: break;
    }
}

void offsets_see_stroke(struct slips *slips, const struct stroke *stroke) {
    struct offset_slips *state = &slips->offsets;
    double rise = stroke->to.axis[AXIS_Z] - stroke->from.axis[AXIS_Z];
    if (slips->kind == MACHINE_LATHE)
        return;
    if (state->side != SIDE_ON && !state->has_lifted) {
        if (stroke_cuts(stroke) && rise <= 0)
            state->last_cut = stroke->span;
        state->has_lifted = state->last_cut.source && stroke->motion == MOTION_RAPID;
    }
    bool places_z = stroke->to.known & AXIS_BIT(AXIS_Z) &&
                    (rise != 0 || !(stroke->from.known & AXIS_BIT(AXIS_Z)));
    if (!places_z || stroke->in_machine_coordinates)
        return;
    if (!state->has_set_offset && !state->has_moved_in_z)
        note_use(slips, 0, stroke->span);
    state->has_moved_in_z = true;
    if (state->is_cancelled)
        diagnose_warning(
            slips->context, stroke->span,
            "the length offset is off, so this sends the spindle's nose to that Z, and "
            "not the tool's tip; go home first, or keep the offset on");
    state->is_cancelled = false;
}

size_t slips_see_batch(struct slips *slips, const struct batch *batch) {
    struct offset_slips *state = &slips->offsets;
    bool is_mill = slips->kind != MACHINE_LATHE;
    if (state->is_home || state->changes_side ||
        (is_mill && batch->axes & AXIS_BIT(AXIS_Z) &&
         (state->is_cancelled || !state->has_moved_in_z)))
        return 0;
    if (!is_mill || state->side == SIDE_ON || state->has_lifted)
        return feeds_see_batch(slips, batch);
    struct batch cuts = batch_head(batch, 0);
    while (cuts.count < batch->count && batch->records[cuts.count].motion != MOTION_RAPID)
        cuts.count++;
    size_t count = feeds_see_batch(slips, &cuts);
    for (size_t i = 0; i < count; i++)
        if (batch->records[i].given & plane_axes(batch->plane))
            state->last_cut = record_span(&batch->records[i], batch->source);
    return count;
}

/* Shops number their offsets in many ways, so only a break with the program's own way counts. */
static void judge_use(struct slips *slips, const struct offset_use *use) {
    const struct offset_slips *state = &slips->offsets;
    bool others_have_offsets = false;
    bool others_have_their_own = false;
    bool is_anothers = false;
    for (size_t i = 0; i < state->uses.count; i++) {
        const struct offset_use *other = &state->uses.items[i];
        if (other->tool == use->tool)
            continue;
        others_have_offsets |= other->offset != 0;
        others_have_their_own |= other->offset == other->tool;
        is_anothers |= other->tool == use->offset;
    }
    if (use->offset == 0 && others_have_offsets)
        diagnose_warning(slips->context, use->span,
                         "tool %ld moves in Z with no length offset, though the other tools have "
                         "one; turn its offset on first",
                         use->tool);
    else if (use->offset && use->offset != use->tool &&
             (is_anothers || (others_have_their_own && !is_used(state, use->tool, use->tool))))
        diagnose_warning(slips->context, use->span,
                         "tool %ld runs with offset %ld, which belongs to another tool; give it "
                         "offset %ld",
                         use->tool, use->offset, use->tool);
}

void slips_see_action(struct slips *slips, const struct statement *statement) {
    offsets_see_action(slips, statement);
    feeds_see_action(slips, statement);
}

void slips_see_stroke(struct slips *slips, const struct stroke *stroke) {
    offsets_see_stroke(slips, stroke);
    if (stroke_cuts(stroke))
        feeds_see_stroke(slips, stroke);
}

void slips_finish(struct slips *slips) {
    for (size_t i = 0; i < slips->offsets.uses.count; i++)
        judge_use(slips, &slips->offsets.uses.items[i]);
}
