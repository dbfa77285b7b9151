/* A control's own roughing cycle, with its contour between two labelled blocks, and the finishing
 * cut along it. Only a program that is held whole gets here; in a flat one the passes are moves. */
#include "back/blocks/writer.h"

static bool is_flow(enum statement_kind kind) {
    return kind > STATEMENT_COMMENT && kind < STATEMENT_MOVE;
}

/* The author of a program for this very control knows what its cycles take. */
static bool is_own_program(const struct writer *writer) {
    return writer->source && dialect_descends_from(writer->listing.dialect, writer->source->name);
}

static const struct dialect_cycles *cycles_of(const struct writer *writer) {
    return &writer->listing.variant->cycles;
}

bool roughing_admits(struct writer *writer, const struct statement *statement) {
    struct rough_cycle *roughing = &writer->roughing;
    enum statement_kind kind = statement->kind;
    if (!roughing->is_open || kind == STATEMENT_END_ROUGH)
        return true;
    roughing->depth += (kind == STATEMENT_IF || kind == STATEMENT_WHILE) -
                       (kind == STATEMENT_END_IF || kind == STATEMENT_END_WHILE);
    if (is_flow(kind) &&
        (kind >= STATEMENT_ROUTINE ||
         !(is_own_program(writer) || cycles_of(writer)->contours == CONTOURS_MACRO))) {
        refuse_lacking(writer, N_("variables, flow or calls in the contour of a roughing cycle"));
        return false;
    }
    if (!is_flow(kind))
        statement_keep(writer->listing.context->arena, &roughing->actions, statement);
    if (kind == STATEMENT_MOVE && !roughing->has_move &&
        (roughing->depth || statement->move.motion > MOTION_LINE))
        refuse_lacking(writer, N_("a roughing contour that does not begin with a straight move"));
    if (kind == STATEMENT_COMPENSATION && cycles_of(writer)->compensation == COMPENSATION_AROUND &&
        !is_own_program(writer)) {
        roughing->record.is_reusable = false;
        return false;
    }
    /* The first block must be a move, and what comes with it is not meant for the passes. */
    return roughing->has_move ||
           (kind != STATEMENT_SPINDLE && kind != STATEMENT_COOLANT && kind != STATEMENT_RAW);
}

static struct cycle values_of(const struct writer *writer, const struct rough *rough) {
    const struct written_contour *record = &writer->roughing.record;
    struct cycle cycle = {.form = rough_form(writer->listing.variant, rough)};
    expr *value = cycle.value;
    value[SLOT_ALLOWANCE_X] = rough->allowance_x;
    value[SLOT_ALLOWANCE_Z] = rough->allowance_z;
    value[SLOT_ALLOWANCE] = rough->distance;
    value[SLOT_DEPTH] = rough->depth;
    value[SLOT_RETRACT] = rough->retract;
    value[SLOT_RELIEF_X] = rough->relief_x;
    value[SLOT_RELIEF_Z] = rough->relief_z;
    value[SLOT_PASSES] = rough->passes;
    if (!rough->stock_from_contour) {
        value[SLOT_FIRST] = expr_number((double)record->first_label);
        value[SLOT_LAST] = expr_number((double)record->first_label + 1);
        return cycle;
    }
    expr feed = writer->state.value[MODAL_FEED];
    bool does_both = !expr_is(rough->finish_feed, 0);
    value[SLOT_CONTOUR] = expr_number((double)record->first_label);
    value[SLOT_FEED] = feed;
    value[SLOT_PLUNGE_FEED] = expr_is(rough->plunge_feed, 0) ? feed : rough->plunge_feed;
    value[SLOT_FINISH_FEED] = does_both ? rough->finish_feed : feed;
    value[SLOT_DWELL] = rough->dwell;
    value[SLOT_STEP_Z] = rough->chip_length;
    value[SLOT_VARIANT] = expr_number(1 + (rough->kind == ROUGH_FACING) * ROUGH_VARIANT_FACING +
                                      rough->inside * ROUGH_VARIANT_INSIDE +
                                      rough->only_finishes * ROUGH_VARIANT_FINISHING +
                                      does_both * ROUGH_VARIANT_BOTH);
    return cycle;
}

/* The cycle's blocks stand right before the contour's first move, so that any assignments come
 * before both. A control that would run on into a called cycle's contour jumps over it. */
static void put_cycle(struct writer *writer) {
    struct rough_cycle *roughing = &writer->roughing;
    const struct statement *move = writer->statement;
    const char *comment = writer->comment;
    struct state now = writer->state;
    writer->statement = &roughing->statement;
    writer->comment = roughing->statement.comment;
    writer->state = roughing->start;
    put_template(writer, roughing->template, &roughing->values);
    if (roughing->template->is_call) {
        struct field jump = {"GOTOF ", expr_number((double)roughing->record.first_label + 1),
                             FIELD_LABEL, 0};
        put_instruction(writer, (struct instruction){.kind = INSTRUCTION_BLOCK,
                                                     .joined = true,
                                                     .fields = &jump,
                                                     .field_count = 1});
    }
    put_instruction(
        writer, (struct instruction){.kind = INSTRUCTION_CONTOUR,
                                     .joined = true,
                                     .value = expr_number((double)roughing->record.first_label)});
    writer->state = now;
    writer->statement = move;
    writer->comment = comment;
}

static struct written_contour *find_record(struct writer *writer, uint32_t contour) {
    for (size_t i = 0; contour && i < writer->contours.count; i++)
        if (writer->contours.items[i].contour == contour)
            return &writer->contours.items[i];
    return NULL;
}

/* The place of the contour's opening mark. SIZE_MAX unless it lies in the same loop, branch and
 * routine as the end of the listing. */
static size_t find_contour(const struct writer *writer, const struct written_contour *record) {
    const instruction_list *instructions = &writer->listing.instructions;
    int depth = 0;
    for (size_t i = instructions->count; i-- > 0 && depth >= 0;) {
        enum instruction_kind kind = instructions->items[i].kind;
        if (kind == INSTRUCTION_CONTOUR &&
            expr_is(instructions->items[i].value, (double)record->first_label))
            return depth ? SIZE_MAX : i;
        depth += (kind == INSTRUCTION_END_IF || kind == INSTRUCTION_END_WHILE) -
                 (kind == INSTRUCTION_IF || kind == INSTRUCTION_WHILE ||
                  kind == INSTRUCTION_ROUTINE || (kind == INSTRUCTION_ELSE && !depth));
    }
    return SIZE_MAX;
}

static void open_contour(struct writer *writer, struct written_contour record) {
    struct rough_cycle *roughing = &writer->roughing;
    struct state *state = &writer->state;
    put_cycle_modes(writer, true);
    *roughing =
        (struct rough_cycle){.is_open = true, .statement = *writer->statement, .record = record};
    roughing->statement.comment = writer_take_comment(writer);
    /* The cycle's F may be its own, and the contour's is for the finishing cut alone. */
    state_forget(state, HELD_FEED);
    state_forget(state, HELD_MOTION);
    roughing->start = *state;
}

/* Where the roughing's blocks cannot serve again, the contour is cut as any other moves. */
static void begin_finishing(struct writer *writer, const struct rough *rough) {
    struct written_contour *record = find_record(writer, rough->contour);
    bool has_cycle = rough->returns && template_of(writer->listing.variant, CYCLE_FINISH);
    writer->roughing.is_open = false;
    if (!record || !record->is_reusable || find_contour(writer, record) == SIZE_MAX ||
        !(has_cycle || cycles_of(writer)->rough_finishes))
        return;
    open_contour(writer, *record);
    record->is_reusable = false;
}

void begin_rough(struct writer *writer, const struct rough *rough) {
    if (rough->kind == ROUGH_FINISH) {
        begin_finishing(writer, rough);
        return;
    }
    struct rough_cycle *roughing = &writer->roughing;
    size_t first_label = listing_add_label(&writer->listing, "CONTUR");
    listing_add_label(&writer->listing, "END");
    open_contour(writer, (struct written_contour){rough->contour, first_label, true});
    roughing->values = values_of(writer, rough);
    roughing->template = template_for(writer->listing.variant, &roughing->values);
    if (writer->flat || !roughing->template ||
        !dialect_writes_rough(writer->listing.variant, rough, is_own_program(writer))) {
        refuse_lacking(writer, N_("this kind of roughing cycle"));
        roughing->is_open = false;
    } else if (roughing->template->is_call && state_knows(&writer->state, MODAL_FEED)) {
        add_feed_rate(writer, &(struct words){0});
    }
}

/* Both axes in the first block ask for type II, and a called cycle's contour starts there. */
void complete_first_move(struct writer *writer, struct target *to) {
    const struct rough_cycle *roughing = &writer->roughing;
    const struct rough *rough = roughing->statement.rough;
    if (!roughing->is_open || roughing->has_move ||
        !(rough->stock_from_contour ||
          (rough->has_hollows && cycles_of(writer)->hollows >= HOLLOWS_TYPE_TWO)))
        return;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis += AXIS_Z - AXIS_X) {
        if (target_has(to, axis))
            continue;
        bool is_known = state_knows(&writer->state, axis);
        target_set(to, axis, is_known ? writer->state.value[axis] : expr_number(0));
        to->incremental |= is_known ? 0 : AXIS_BIT(axis);
    }
}

void put_contour_move(struct writer *writer, struct words *words) {
    struct rough_cycle *roughing = &writer->roughing;
    bool is_first = !roughing->has_move;
    if (is_first && roughing->template)
        put_cycle(writer);
    if (is_first)
        roughing->first_move = writer->listing.instructions.count;
    put_instruction(writer,
                    (struct instruction){.kind = INSTRUCTION_BLOCK,
                                         .joined = is_first,
                                         .label = is_first ? roughing->record.first_label : 0,
                                         .fields = words->fields,
                                         .field_count = words->count});
    roughing->has_move = true;
    roughing->last_move = writer->listing.instructions.count - 1;
    const struct statement *move = writer->statement;
    for (size_t i = 0; is_first && i + 1 < roughing->actions.count; i++) {
        writer->statement = &roughing->actions.items[i];
        if (writer->statement->kind == STATEMENT_SPINDLE ||
            writer->statement->kind == STATEMENT_COOLANT ||
            writer->statement->kind == STATEMENT_RAW)
            write_action(writer, writer->statement);
    }
    writer->statement = move;
}

/* The last block must be a move with a number: if none is at hand, one that goes nowhere. A called
 * cycle's is the bare label to which the program jumps. */
static void number_last_block(struct writer *writer) {
    struct rough_cycle *roughing = &writer->roughing;
    instruction_list *instructions = &writer->listing.instructions;
    if (roughing->template && roughing->template->is_call) {
        put_instruction(writer, (struct instruction){.kind = INSTRUCTION_BLOCK});
    } else if (roughing->last_move + 1 != instructions->count || LIST_LAST(instructions).label) {
        struct move stay = {.motion = MOTION_LINE, .to = {.incremental = AXIS_BIT(AXIS_Z)}};
        target_set(&stay.to, AXIS_Z, expr_number(0));
        state_forget(&writer->state, HELD_MOTION);
        put_move(writer, &stay, NULL);
    }
    LIST_LAST(instructions).label = roughing->record.first_label + 1;
}

static void close_contour(struct writer *writer) {
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_END_CONTOUR, .joined = true});
}

/* It ends with a rapid to its start. */
static void put_finishing_cycle(struct writer *writer, const struct state *finished) {
    const struct rough_cycle *roughing = &writer->roughing;
    struct cycle values = {.form = CYCLE_FINISH};
    values.value[SLOT_FIRST] = expr_number((double)roughing->record.first_label);
    values.value[SLOT_LAST] = expr_number((double)roughing->record.first_label + 1);
    put_template(writer, template_of(writer->listing.variant, CYCLE_FINISH), &values);
    writer->state = *finished;
    state_forget(&writer->state, HELD_MOTION);
    state_forget(&writer->state, HELD_FEED);
    state_forget_axes(&writer->state, LINEAR_AXES);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (state_knows(&roughing->start, axis))
            state_set(&writer->state, axis, roughing->start.value[axis]);
    writer->has_returned = true;
}

/* Feeds and speeds in a contour count only for the finishing cut, so its blocks take the place of
 * those that the roughing had. The roughing's variables must last until here. */
static void end_finishing(struct writer *writer) {
    const struct rough_cycle *roughing = &writer->roughing;
    struct arena *arena = writer->listing.context->arena;
    instruction_list *instructions = &writer->listing.instructions;
    size_t opening = find_contour(writer, &roughing->record);
    size_t closing = opening;
    while (instructions->items[closing].kind != INSTRUCTION_END_CONTOUR)
        closing++;
    bool stays = cycles_of(writer)->rough_finishes;
    const size_t stretches[][2] = {
        {roughing->first_move, stays ? 0 : instructions->count},
        {closing + 1, stays ? instructions->count : roughing->first_move}};
    instruction_list rest = {0};
    for (size_t i = 0; i < COUNT_OF(stretches); i++)
        for (size_t k = stretches[i][0]; k < stretches[i][1]; k++)
            LIST_APPEND(arena, &rest, instructions->items[k]);
    instructions->count = opening + 1;
    for (size_t i = 0; i < rest.count; i++)
        LIST_APPEND(arena, instructions, rest.items[i]);
    if (!stays)
        put_finishing_cycle(writer, &writer->state);
    close_contour(writer);
}

static void keep_record(struct writer *writer) {
    struct written_contour *record = find_record(writer, writer->roughing.record.contour);
    if (record)
        *record = writer->roughing.record;
    else
        LIST_APPEND(writer->listing.context->arena, &writer->contours, writer->roughing.record);
}

/* The finishing cut that follows at once. An input's has no rapid back to the start. */
static void finish_at_once(struct writer *writer, const struct state *finished) {
    struct rough_cycle *roughing = &writer->roughing;
    const struct statement *end = writer->statement;
    if (writer->listing.program->generated && roughing->record.is_reusable &&
        template_of(writer->listing.variant, CYCLE_FINISH)) {
        put_finishing_cycle(writer, finished);
        writer->has_returned = false;
        return;
    }
    for (size_t i = 0; i < roughing->actions.count; i++)
        write_statement(writer, &roughing->actions.items[i]);
    writer->statement = end;
}

void end_rough(struct writer *writer) {
    struct rough_cycle *roughing = &writer->roughing;
    if (!roughing->is_open)
        return;
    const struct rough *rough = roughing->statement.rough;
    bool runs_on = cycles_of(writer)->rough_finishes;
    if (roughing->has_move)
        number_last_block(writer);
    else if (rough->finishes_later)
        put_cycle(writer);
    else
        refuse_lacking(writer, N_("a roughing contour that does not begin with a straight move"));
    roughing->is_open = false;
    if (writer->failed)
        return;
    if (rough->kind == ROUGH_FINISH) {
        end_finishing(writer);
        return;
    }
    if (runs_on && !rough->finishes && roughing->has_move)
        writer->listing.instructions.count = roughing->first_move;
    close_contour(writer);
    keep_record(writer);
    if (runs_on && rough->finishes)
        return;
    struct state finished = writer->state;
    writer->state = roughing->start;
    if (rough->stock_from_contour)
        state_forget_axes(&writer->state, LINEAR_AXES);
    if (rough->finishes)
        finish_at_once(writer, &finished);
}
