/* A control's own roughing cycle: G71 and its kin, with the contour between two numbered blocks.
 * Only a program that is held whole gets here; in a flat one the passes are plain moves. */
#include "back/blocks/writer.h"

static bool is_flow(enum statement_kind kind) {
    return kind > STATEMENT_COMMENT && kind < STATEMENT_MOVE;
}

bool roughing_admits(struct writer *writer, const struct statement *statement) {
    struct rough_cycle *roughing = &writer->roughing;
    enum statement_kind kind = statement->kind;
    if (!roughing->is_open || kind == STATEMENT_END_ROUGH)
        return true;
    roughing->depth += (kind == STATEMENT_IF || kind == STATEMENT_WHILE) -
                       (kind == STATEMENT_END_IF || kind == STATEMENT_END_WHILE);
    if (is_flow(kind) &&
        (!dialect_roughs(writer->listing.dialect, CONTOURS_MACRO) || kind >= STATEMENT_ROUTINE)) {
        refuse_lacking(writer, N_("variables, flow or calls in the contour of a roughing cycle"));
        return false;
    }
    if (!is_flow(kind))
        statement_keep(writer->listing.context->arena, &roughing->actions, statement);
    if (kind == STATEMENT_MOVE && !roughing->has_move &&
        (roughing->depth || statement->move.motion > MOTION_LINE))
        refuse_lacking(writer, N_("a roughing contour that does not begin with a straight move"));
    /* The first block must be a move, and what comes with it is not meant for the passes. */
    return roughing->has_move ||
           (kind != STATEMENT_SPINDLE && kind != STATEMENT_COOLANT && kind != STATEMENT_RAW);
}

static void add_label(struct words *words, const char *address, size_t label) {
    words_add(words, address, expr_number((double)label), FIELD_LABEL, 0);
}

static void add_labels(const struct rough_cycle *roughing, struct words *words) {
    add_label(words, "P", roughing->first_label);
    add_label(words, "Q", roughing->last_label);
}

static void add_passes(struct writer *writer, struct words *words, const struct rough *rough) {
    if (rough->kind == ROUGH_PATTERN) {
        add_length(writer, words, "U", rough->relief_x);
        add_length(writer, words, "W", rough->relief_z);
        words_add(words, "R", rough->passes, FIELD_NUMBER, 0);
    } else {
        add_length(writer, words, rough->kind == ROUGH_TURNING ? "U" : "W", rough->depth);
        add_length(writer, words, "R", rough->retract);
    }
}

/* The cycle's blocks stand right before the contour's first move, so that any assignments come
 * before both. */
static void put_cycle(struct writer *writer) {
    struct rough_cycle *roughing = &writer->roughing;
    const struct rough *rough = roughing->statement.rough;
    const struct statement *move = writer->statement;
    const char *comment = writer->comment;
    enum meaning cycle = (enum meaning)(MEANING_ROUGH_TURNING + rough->kind);
    bool has_two = writer->listing.variant->cycles.roughing == ROUGH_TWO_BLOCKS;
    writer->statement = &roughing->statement;
    writer->comment = roughing->statement.comment;
    struct words words = {0};
    add_meaning(writer, &words, cycle);
    add_passes(writer, &words, rough);
    if (has_two) {
        put_block(writer, &words);
        add_meaning(writer, &words, cycle);
    }
    add_labels(roughing, &words);
    words_add(&words, has_two ? "U" : "X", scaled(rough->allowance_x, writer->scale[AXIS_X]),
              FIELD_MEASURE, writer->decimals);
    add_length(writer, &words, has_two ? "W" : "Z", rough->allowance_z);
    words_append(&words, &roughing->feed);
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_BLOCK,
                                                 .joined = has_two,
                                                 .fields = words.fields,
                                                 .field_count = words.count});
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_CONTOUR, .joined = true});
    writer->statement = move;
    writer->comment = comment;
}

void begin_rough(struct writer *writer, const struct rough *rough) {
    const struct dialect_cycles *cycles = &writer->listing.variant->cycles;
    struct state *state = &writer->state;
    if (writer->flat || cycles->contours == CONTOURS_NONE || rough->stock_from_contour ||
        rough->stays ||
        (cycles->roughing != ROUGH_ONE_BLOCK && cycles->roughing != ROUGH_TWO_BLOCKS) ||
        !expr_is(rough->distance, 0) || !expr_is(rough->first_distance, 0) ||
        (cycles->rough_finishes && !rough->finishes)) {
        refuse_lacking(writer, N_("this kind of roughing cycle"));
        return;
    }
    const char *comment = writer_take_comment(writer);
    put_offsets(writer);
    struct words modes = {0};
    add_plane(writer, &modes, PLANE_ZX);
    add_feed_mode(writer, &modes);
    put_block(writer, &modes);
    struct rough_cycle *roughing = &writer->roughing;
    *roughing = (struct rough_cycle){.is_open = true, .statement = *writer->statement};
    roughing->statement.comment = comment;
    roughing->first_label = listing_add_label(&writer->listing, NULL);
    roughing->last_label = listing_add_label(&writer->listing, NULL);
    if (state_knows(state, MODAL_FEED))
        state_forget(state, HELD_FEED);
    add_feed_rate(writer, &roughing->feed);
    /* The cycle's F may be its own, and the contour's is for the finishing cut alone. */
    state_forget(state, HELD_FEED);
    state_forget(state, HELD_MOTION);
    roughing->start = *state;
}

void put_contour_move(struct writer *writer, struct words *words) {
    struct rough_cycle *roughing = &writer->roughing;
    bool is_first = !roughing->has_move;
    if (is_first)
        put_cycle(writer);
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_BLOCK,
                                                 .joined = is_first,
                                                 .label = is_first ? roughing->first_label : 0,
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

/* The last block must be a move with a number: if none is at hand, one that goes nowhere. */
static void number_last_block(struct writer *writer) {
    struct rough_cycle *roughing = &writer->roughing;
    instruction_list *instructions = &writer->listing.instructions;
    if (roughing->last_move + 1 != instructions->count || LIST_LAST(instructions).label) {
        struct move stay = {.motion = MOTION_LINE, .to = {.incremental = AXIS_BIT(AXIS_Z)}};
        target_set(&stay.to, AXIS_Z, expr_number(0));
        state_forget(&writer->state, HELD_MOTION);
        put_move(writer, &stay, NULL);
    }
    LIST_LAST(instructions).label = roughing->last_label;
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_END_CONTOUR, .joined = true});
}

static void put_finishing_cycle(struct writer *writer) {
    struct words words = {0};
    add_meaning(writer, &words, MEANING_FINISH);
    add_labels(&writer->roughing, &words);
    put_block(writer, &words);
}

void end_rough(struct writer *writer) {
    struct rough_cycle *roughing = &writer->roughing;
    const struct statement *end = writer->statement;
    if (!roughing->has_move) {
        refuse_lacking(writer, N_("a roughing contour that does not begin with a straight move"));
        return;
    }
    number_last_block(writer);
    roughing->is_open = false;
    if (writer->listing.variant->cycles.rough_finishes)
        return;
    struct state finished = writer->state;
    writer->state = roughing->start;
    if (!roughing->statement.rough->finishes)
        return;
    /* The finishing cycle ends with a rapid to its start, which an input's path does not have. */
    if (writer->listing.program->generated && writer_spelling(writer, MEANING_FINISH)) {
        put_finishing_cycle(writer);
        held_merge(&writer->state, &finished);
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            if (state_knows(&roughing->start, axis))
                state_set(&writer->state, axis, roughing->start.value[axis]);
        return;
    }
    for (size_t i = 0; i < roughing->actions.count; i++)
        write_statement(writer, &roughing->actions.items[i]);
    writer->statement = end;
}
