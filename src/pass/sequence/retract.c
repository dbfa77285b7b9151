/* The ways clear of the work, and the shop's own blocks. */
#include "base/tolerance.h"
#include "pass/sequence/sequencer.h"

/* An author who leaves the tool this far from all cuts has chosen the place. */
static const double chosen_distance = 40;

static unsigned retract_axes(const struct sequencer *pass) {
    return AXIS_BIT(AXIS_Z) | (pass->is_lathe ? AXIS_BIT(AXIS_X) : 0);
}

/* Siemens' second code goes to a fixed point. Its first seeks the reference mark, which is no move
 * for a program. */
static bool goes_home(const struct sequencer *pass) {
    bool has_code = pass->variant->spelling[MEANING_HOME];
    for (size_t i = 0; i < pass->variant->codes.count; i++) {
        const struct code *code = &pass->variant->codes.items[i];
        has_code |= code->meaning == MEANING_HOME_DIRECT && code->position == 1 && code->written;
    }
    return has_code && pass->habits->retract == RETRACT_HOME;
}

bool can_retract(const struct sequencer *pass) {
    return goes_home(pass) || (pass->habits->retract != RETRACT_SAFE &&
                               pass->variant->spelling[MEANING_MACHINE_COORDINATES] &&
                               (!pass->is_lathe || pass->habits->retract == RETRACT_MACHINE));
}

bool check_retract(const struct sequencer *pass) {
    const struct habits *habits = pass->habits;
    struct context *context = pass->options.context;
    if (habits->retract != RETRACT_MACHINE)
        return true;
    if (!can_retract(pass))
        return diagnose_error(context, habits->retract_span,
                              "%s has no moves in machine coordinates; choose another 'retract'",
                              pass->options.dialect->name);
    return !pass->is_lathe || !(retract_axes(pass) & ~habits->park.given) ||
           diagnose_error(context, habits->retract_span,
                          "a lathe's machine zero may lie at the spindle; add a line such as: park "
                          "d = -10, z = -10");
}

/* Out of a bore along Z; else away from the work first, which is up on a mill. */
static enum axis first_axis(const struct sequencer *pass) {
    const struct tracker *here = &pass->now.here;
    expr x = here->at[AXIS_X];
    expr z = here->at[AXIS_Z];
    if (!pass->is_lathe)
        return AXIS_Z;
    bool is_inside = pass->tool_cuts.has_cuts && !(retract_axes(pass) & ~here->known) &&
                     expr_is_constant(x) && expr_is_constant(z) && z.number < pass->cuts.front &&
                     (x.number < pass->tool_cuts.least_x - ROUNDING_NOISE ||
                      pass->tool_cuts.greatest_x < ROUNDING_NOISE);
    return is_inside ? AXIS_Z : AXIS_X;
}

static void go_by_axes(struct sequencer *pass, struct move move, enum axis first) {
    unsigned axes = move.to.given;
    const unsigned turns[] = {axes & AXIS_BIT(first), axes & ~AXIS_BIT(first)};
    for (size_t i = 0; i < COUNT_OF(turns); i++) {
        move.to.given = turns[i];
        if (turns[i])
            emit(&pass->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
    }
}

void go_to_change(struct sequencer *pass) {
    struct progress *now = &pass->now;
    struct target change = pass->options.machine->change;
    if (!now->has_moved || !now->has_tool || now->clear)
        return;
    if (!change.given && !can_retract(pass) && pass->habits->retract != RETRACT_SAFE &&
        !pass->has_ended)
        diagnose_warning(pass->options.context, NOWHERE,
                         "%s has no return that is sure to be clear, so tools change close to the "
                         "work; give a machine file with a line such as: change d = 200, z = 150",
                         pass->options.dialect->name);
    now->left = now->here;
    go_by_axes(pass, (struct move){.motion = MOTION_RAPID, .to = change}, first_axis(pass));
}

static bool may_be_on(const struct state *sent, unsigned item, unsigned started, int off) {
    return sent->started & started && !state_is(sent, item, off);
}

/* `rides` lets them share the block of the move that follows. */
static void stop_coolant(struct sequencer *pass, bool rides) {
    struct progress *now = &pass->now;
    bool is_unsure = now->forgotten & 1U << MODAL_COOLANT && rides &&
                     pass->variant->spelling[MEANING_COOLANT_OFF];
    if (!is_unsure && !may_be_on(&now->sent, MODAL_COOLANT, STARTED_COOLANT, COOLANT_OFF))
        return;
    emit(&pass->out, (struct statement){.kind = STATEMENT_COOLANT, .rides = rides});
    now->forgotten &= ~(1U << MODAL_COOLANT);
}

static bool may_turn(const struct sequencer *pass) {
    return may_be_on(&pass->now.sent, MODAL_TURN, STARTED_SPINDLE, SPINDLE_STOP);
}

static void stop_spindle(struct sequencer *pass, bool rides) {
    if (may_turn(pass))
        emit(&pass->out, (struct statement){.kind = STATEMENT_SPINDLE,
                                            .rides = rides,
                                            .spindle = {.turn = SPINDLE_STOP}});
}

void switch_off(struct sequencer *pass) {
    stop_coolant(pass, false);
    stop_spindle(pass, false);
}

static void retract_axis(struct sequencer *pass, enum axis axis) {
    const struct machine_axis *travel = &pass->options.machine->axes[axis];
    const struct target *park = &pass->habits->park;
    struct target to = {.given = AXIS_BIT(axis), .incremental = AXIS_BIT(axis)};
    if (goes_home(pass)) {
        emit(&pass->out, (struct statement){.kind = STATEMENT_HOME,
                                            .target = to,
                                            .second_home = !pass->variant->spelling[MEANING_HOME]});
        return;
    }
    struct move move = {.motion = MOTION_RAPID, .machine_coordinates = true};
    target_set(&move.to, axis,
               target_has(park, axis) ? park->value[axis]
                                      : expr_number(travel->has_max ? travel->max : 0));
    emit(&pass->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
}

/* Where D selects it, the tool's offset counts even in machine coordinates. */
static void cancel_offset(struct sequencer *pass) {
    enum tool_form form = pass->variant->words.tools;
    if (!goes_home(pass) && (form == TOOL_EDGE || form == TOOL_REGISTER))
        emit(&pass->out, (struct statement){.kind = STATEMENT_TOOL, .tool.sets_offset = true});
}

static void park_table(struct sequencer *pass) {
    struct move move = {
        .motion = MOTION_RAPID, .machine_coordinates = true, .to = pass->habits->park};
    move.to.given &= ~retract_axes(pass);
    if (move.to.given && !pass->is_lathe && pass->habits->retract == RETRACT_MACHINE)
        emit(&pass->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
}

static void end_compensation(struct sequencer *pass) {
    if (state_choice(&pass->now.sent, MODAL_SIDE) != SIDE_ON)
        emit(&pass->out, (struct statement){.kind = STATEMENT_COMPENSATION});
}

/* Controls differ in whether M05 and M09 act before their block's move, and an input's moves are
 * compared with their state. So they share a block only in a part. */
static void take_clear(struct sequencer *pass, bool switches, bool stops) {
    struct progress *now = &pass->now;
    enum axis first = first_axis(pass);
    bool rides = pass->plan->part && (pass->variant->spelling[MEANING_HOME] || !goes_home(pass));
    if (now->here.known)
        now->left = now->here;
    end_compensation(pass);
    cancel_offset(pass);
    if (switches)
        stop_coolant(pass, rides && (pass->is_lathe || !stops || !may_turn(pass)));
    if (pass->is_lathe && rides)
        retract_axis(pass, first);
    if (stops)
        stop_spindle(pass, rides);
    if (pass->is_lathe && !rides)
        retract_axis(pass, first);
    retract_axis(pass, pass->is_lathe && first == AXIS_Z ? AXIS_X : AXIS_Z);
    park_table(pass);
    now->lifted = retract_axes(pass);
    now->owes_length = pass->variant->words.tools != TOOL_PACKED;
}

void retract(struct sequencer *pass, bool stops) {
    struct progress *now = &pass->now;
    /* At the end, M05 shares the block that undoes the retract's G91. */
    bool stops_last = pass->has_ended && !pass->variant->words.incremental_uvw;
    /* Siemens' return needs a block to itself, so there M09 goes with the turret's call. */
    bool waits = pass->plan->part && pass->has_restart_point && !stops && pass->is_lathe &&
                 !pass->variant->spelling[MEANING_HOME] && !pass->habits->sequences.count &&
                 pass->variant->words.tools != TOOL_PACKED &&
                 statement_changes_tool(&pass->list->items[pass->at]);
    /* At the end it goes with M05: that control takes several M codes in a block. */
    waits |= pass->has_ended && pass->plan->part && !pass->habits->sequences.count &&
             goes_home(pass) && !pass->variant->spelling[MEANING_HOME] && may_turn(pass);
    if (can_retract(pass) && retract_axes(pass) & ~now->clear)
        take_clear(pass, !waits, stops && !stops_last);
    stop_coolant(pass, waits);
    if (stops)
        stop_spindle(pass, stops_last && pass->plan->part && !pass->habits->sequences.count);
    now->unplaced = pass->is_lathe || !can_retract(pass) ? 0 : plane_axes(PLANE_XY);
    now->holds_back = true;
}

void retract_if_close(struct sequencer *pass) {
    struct progress *now = &pass->now;
    const struct tracker *here = &now->here;
    unsigned axes = retract_axes(pass);
    if (!can_retract(pass) || !now->has_moved || now->clear || pass->is_tangled ||
        pass->options.program->is_subprogram || axes & (~here->known | here->doubtful) ||
        here->compensated || !pass->cuts.has_cuts || state_choice(&now->sent, MODAL_TIP_CONTROL) ||
        !expr_is_constant(here->at[AXIS_Z]) ||
        (pass->is_lathe && !expr_is_constant(here->at[AXIS_X])))
        return;
    double ahead = here->at[AXIS_Z].number - pass->cuts.front;
    double outside = pass->is_lathe ? here->at[AXIS_X].number - pass->cuts.greatest_x : 0;
    if (fmax(ahead, outside) >= chosen_distance && !pass->habits->retract_span.source)
        return;
    if (pass->is_lathe && ahead <= 0 && outside <= 0) {
        diagnose_warning(pass->options.context, pass->out.span,
                         "the tool still stands within the work here; take it clear first");
        return;
    }
    take_clear(pass, false, false);
    now->unplaced = pass->is_lathe ? 0 : plane_axes(PLANE_XY);
}

static void run_shop_sequence(struct sequencer *pass, size_t index) {
    const statement_list *actions = &pass->plan->shop_actions[index];
    struct emitter out = pass->out;
    out.origin = ORIGIN_OF_SHOP + (uint32_t)index;
    const char *rest = pass->habits->sequences.items[index].text;
    static const statement_list none = {0};
    for (rest += strspn(rest, " |"); *rest;) {
        size_t length = strcspn(rest, "|");
        const char *after = rest + length + strspn(rest + length, " |");
        while (rest[length - 1] == ' ')
            length--;
        struct raw raw = {.text = arena_copy_text(pass->options.context->arena, rest, length),
                          .actions = *after ? &none : actions};
        emit(&out, (struct statement){.kind = STATEMENT_RAW, .raw = raw});
        rest = after;
    }
    pass->out.failed |= out.failed;
}

void run_shop_sequences(struct sequencer *pass, enum occasion at) {
    for (size_t i = 0; i < pass->habits->sequences.count; i++)
        if (pass->habits->sequences.items[i].at == at)
            run_shop_sequence(pass, i);
}
