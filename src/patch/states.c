/* Finds the modes and the position before each block, on all paths to it. Code that no path reaches
 * is followed too, since the operator may take a jump out, or start further down. */
#include "ir/expr/algebra.h"
#include "patch/macro.h"

#define BIT(mode) (1U << MODE_##mode)

/* The modes that say how a coordinate is read, and those that say what kind of move it makes. */
static const uint32_t reading_modes =
    BIT(PLANE) | BIT(INCREMENTAL) | BIT(CENTRE_ABSOLUTE) | BIT(INCH) | BIT(DIAMETER) | BIT(POLAR);
static const uint32_t moving_modes = BIT(MOTION) | BIT(HOLE);
static const uint64_t polar_memories =
    MEMORY_BIT(MEMORY_POLE_FIRST) | MEMORY_BIT(MEMORY_POLE_SECOND) |
    MEMORY_BIT(MEMORY_POLAR_RADIUS) | MEMORY_BIT(MEMORY_POLAR_ANGLE);

/* A longer formula is computed once, into its holder. */
enum { LONGEST_FORMULA = 5 };

/* True if `state` has changed. */
static bool merge(const struct macro *macro, struct block_state *state,
                  const struct block_state *other) {
    const struct block_state old = *state;
    struct tracker *here = &state->here;
    modal_merge(&state->modal, &other->modal);
    state->modal.unsettled_modes &= reading_modes | moving_modes;
    state->modal.unsettled_memories &= polar_memories;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (!expr_same(here->at[axis], other->here.at[axis]))
            here->at[axis] = macro->held[axis];
    tracker_lose(here, ~(here->known & other->here.known));
    here->compensated |= other->here.compensated;
    here->work_offset = here->work_offset == other->here.work_offset ? here->work_offset : 0;
    state->feed.has_rate &= other->feed.has_rate && state->feed.mode == other->feed.mode &&
                            expr_same(state->feed.rate, other->feed.rate);
    bool changed = old.modal.unsettled_modes != state->modal.unsettled_modes ||
                   old.modal.unsettled_memories != state->modal.unsettled_memories ||
                   old.here.known != here->known || old.here.compensated != here->compensated ||
                   old.here.work_offset != here->work_offset ||
                   old.feed.has_rate != state->feed.has_rate;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        changed |= !expr_same(old.here.at[axis], here->at[axis]);
    return changed;
}

static void note_reads(struct macro *macro, const struct statement *statement) {
    const struct target *to = statement_target(statement);
    if (!to)
        return;
    unsigned absolute = to->given & ~to->incremental;
    bool is_arc = statement->kind == STATEMENT_MOVE && motion_is_arc(statement->move.motion);
    bool has_absolute_centre = is_arc && statement->move.arc.centre_form > CENTRE_RELATIVE;
    if (statement_loses(statement) || !(absolute & macro->coupled || has_absolute_centre))
        return;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (macro->coupled & ~absolute & AXIS_BIT(axis) &&
            expr_uses(macro->now.here.at[axis], macro->holders[axis]))
            macro->step->reads |= AXIS_BIT(axis);
}

static bool take_action(struct sink *sink, const struct statement *statement) {
    struct macro *macro = (struct macro *)sink;
    struct statement copy = *statement;
    if (statement->kind != STATEMENT_COMMENT && statement->kind < STATEMENT_MOVE)
        return false;
    if (statement->kind == STATEMENT_FEED &&
        (statement->feed.has_rate || statement->feed.mode != macro->now.feed.mode))
        macro->now.feed = statement->feed;
    if (statement->kind == STATEMENT_MOVE)
        copy.move.is_fixed |= macro->is_fixed;
    note_reads(macro, statement);
    unsigned settled = tracker_follow(&macro->now.here, statement);
    macro->step->changes |= (uint8_t)settled;
    return !macro->next || sink_take(macro->next, &copy);
}

static expr any_parameter(void *data, long number) {
    (void)number;
    return ((struct macro *)data)->holders[AXIS_Z]->value;
}

/* `assumed` has the modes that may be taken as they were on the first path. */
static bool decode(struct macro *macro, const struct statement *statement, uint32_t assumed) {
    struct modal *modal = decoder_modal(macro->decoder);
    *modal = macro->now.modal;
    modal->unsettled_modes &= ~assumed;
    modal->position.given = ALL_AXES;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        modal->position.value[axis] = macro->now.here.at[axis];
    macro->is_fixed = macro->step->shares_line || assumed;
    macro->unheard.diagnostics.count = 0;
    struct decoded decoded;
    if (!decode_block(macro->decoder, statement, macro->step->block, &decoded))
        return false;
    modal->unsettled_modes |= macro->now.modal.unsettled_modes & assumed;
    macro->now.modal = *modal;
    macro->step->ends = decoded.ends && !statement->skippable;
    if (decoded.contour.use != CONTOUR_NONE) {
        tracker_lose(&macro->now.here, LINEAR_AXES);
        macro->now.feed.has_rate = false;
    }
    return decoded.contour.use != CONTOUR_ROUGH || !macro->coupled ||
           diagnose_error(
               &macro->unheard, statement->span,
               "the passes of a roughing cycle cannot be corrected for squareness in its words");
}

static bool needs_correction(const struct macro *macro, const struct block *block) {
    for (const struct word *word = block->words; word < block->words + block->count; word++)
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            if (macro->coupled & AXIS_BIT(axis) &&
                (word->letter == AXIS_LETTERS[axis] || word->letter == "UVW"[axis] ||
                 word->letter == 'P'))
                return true;
    return false;
}

static bool step_block(struct macro *macro, const struct statement *statement) {
    size_t errors = macro->context->error_count;
    uint32_t doubts = macro->now.modal.unsettled_modes & moving_modes;
    if (decode(macro, statement, 0))
        return true;
    if (macro->context->error_count > errors)
        return false;
    if (doubts && decode(macro, statement, doubts))
        return true;
    /* It stays as it is, and leaves the tool somewhere. */
    tracker_lose(&macro->now.here, LINEAR_AXES & ~macro->coupled);
    macro->now.feed.has_rate = false;
    return !needs_correction(macro, macro->step->block) && macro->context->error_count == errors;
}

static void spoil(struct macro *macro, expr place, bool is_call) {
    struct tracker *here = &macro->now.here;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (is_call ? here->at[axis].node != NULL : macro_is_spoilt(macro, here->at[axis], place))
            here->at[axis] = macro->held[axis];
}

/* The holder of an axis always has the last coordinate, wherever a later block needs it. */
static void note_changes(struct macro *macro, const struct tracker *before) {
    struct tracker *here = &macro->now.here;
    struct macro_step *step = macro->step;
    macro->reached = *here;
    step->settles = 0;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        expr *at = &here->at[axis];
        bool moves = !expr_same(*at, before->at[axis]);
        bool is_step = expr_uses(*at, macro->holders[axis]);
        step->changes |= moves ? AXIS_BIT(axis) : 0;
        step->settles |= is_step ? 0 : step->changes & AXIS_BIT(axis);
        if (here->known & AXIS_BIT(axis) && moves && (is_step || expr_size(*at) > LONGEST_FORMULA))
            *at = macro->held[axis];
    }
    /* An axis that is not known counts from anywhere. */
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (!(here->known & AXIS_BIT(axis)) && here->at[axis].node)
            here->at[axis] = expr_number(0);
}

bool macro_step(struct macro *macro, size_t index) {
    const struct statement *statement = &macro->list.items[index];
    enum statement_kind kind = statement->kind;
    macro->step = &macro->steps[index];
    macro->step->changes = 0;
    if (kind == STATEMENT_ASSIGN || kind == STATEMENT_CALL || kind == STATEMENT_RETURN ||
        kind == STATEMENT_END_ROUTINE)
        spoil(macro, kind == STATEMENT_ASSIGN ? statement->assign.place : expr_number(0),
              kind != STATEMENT_ASSIGN);
    if (macro->flow.calls_outside[index]) {
        tracker_lose(&macro->now.here, LINEAR_AXES);
        macro->now.feed.has_rate = false;
    }
    if (kind != STATEMENT_BLOCK)
        return true;
    const struct tracker before = macro->now.here;
    struct block_state skipped;
    if (statement->skippable)
        skipped = macro->now;
    bool is_sound = step_block(macro, statement);
    note_changes(macro, &before);
    spoil(macro, expr_number(0), false);
    if (statement->skippable) {
        merge(macro, &macro->now, &skipped);
        macro->step->settles = 0;
    }
    macro->now.here.doubtful = 0;
    if (macro->step->is_contour) {
        tracker_lose(&macro->now.here, LINEAR_AXES & ~macro->coupled);
        macro->now.feed.has_rate = false;
    }
    return is_sound;
}

/* True if the step's state has changed. Twins share one. */
static bool arrive(struct macro *macro, size_t index) {
    struct macro_step *step = &macro->steps[index];
    struct macro_step *twin = &macro->steps[step->twin];
    bool is_news = !step->is_reached;
    step->is_reached = true;
    if (twin->state)
        is_news |= merge(macro, twin->state, &macro->now);
    else
        *(twin->state = NEW(macro->context->arena, struct block_state)) = macro->now;
    step->state = twin->state;
    return is_news;
}

static bool leads_on(const struct macro *macro, size_t from, size_t to) {
    return !macro->steps[from].ends && to == from + 1;
}

/* Returns whether a state that has been passed already has changed. */
static bool sweep(struct macro *macro, bool starts_anywhere) {
    const struct flow *flow = &macro->flow;
    bool is_unsettled = false;
    bool runs_on = false;
    for (size_t i = 0; i < macro->list.count; i++) {
        struct macro_step *step = &macro->steps[i];
        const struct statement *statement = &macro->list.items[i];
        if (!runs_on && i > 0 && (macro->steps[i - 1].ends || statement->kind == STATEMENT_ROUTINE))
            tracker_lose(&macro->now.here, LINEAR_AXES);
        bool starts =
            starts_anywhere && !runs_on && !step->is_reached && step->block && !step->has_twin;
        /* The text may go on elsewhere than the list does. */
        bool is_apart = i > 0 &&
                        (statement->span.source != statement[-1].span.source ||
                         statement[-1].kind > STATEMENT_ASSIGN) &&
                        statement[-1].kind != STATEMENT_BLOCK;
        bool needs_state =
            step->is_meeting || step->state || (step->block && (is_apart || step->has_twin));
        if (starts || (runs_on && needs_state))
            is_unsettled |= arrive(macro, i) && step->twin != i;
        step->is_reached |= runs_on;
        if (!step->is_reached)
            continue;
        if (step->state)
            macro->now = *step->state;
        macro_step(macro, i);
        runs_on = false;
        for (size_t way = flow->first[i]; way < flow->first[i + 1] && !step->ends; way++) {
            size_t target = flow->targets.items[way];
            runs_on |= leads_on(macro, i, target);
            if (target != i + 1)
                is_unsettled |= arrive(macro, target) && target <= i;
        }
    }
    return is_unsettled;
}

static bool find_live_holders(struct macro *macro) {
    const struct flow *flow = &macro->flow;
    bool changed = false;
    for (size_t i = macro->list.count; i-- > 0;) {
        struct macro_step *step = &macro->steps[i];
        unsigned live = step->live;
        for (size_t way = flow->first[i]; way < flow->first[i + 1] && !step->ends; way++) {
            const struct macro_step *later = &macro->steps[flow->targets.items[way]];
            live |= later->reads | (later->live & ~later->settles);
        }
        changed |= live != step->live;
        step->live = (uint8_t)live;
        macro->steps[step->twin].live |= (uint8_t)live;
    }
    return changed;
}

bool macro_find_states(struct macro *macro) {
    const struct pass_options *options = &macro->patcher->options;
    const struct decode_options decoding = {.dialect = options->dialect,
                                            .kind = options->program->kind,
                                            .counts_increments =
                                                options->program->counts_increments,
                                            .starts_in_inches = options->program->starts_in_inches,
                                            .parameter = any_parameter,
                                            .data = macro,
                                            .left_to_machine = NEW(macro->context->arena, bool)};
    macro->actions.take = take_action;
    macro->decoder = decoder_open(&macro->unheard, &decoding, &macro->actions);
    macro->now.modal = *decoder_modal(macro->decoder);
    macro->now.feed.mode = (enum feed_mode)macro->now.modal.mode[MODE_FEED];
    arrive(macro, 0);
    size_t effort = 0;
    for (int stage = 0; stage < 3;) {
        stage += !(stage < 2 ? sweep(macro, stage == 1) : find_live_holders(macro));
        effort += macro->list.count;
        if (!within_limit(macro->context, NOWHERE, LIMIT_STATEMENTS, effort))
            return false;
    }
    return true;
}
