/* Flow, and what is known where paths meet. The statements are written over and over, each time
 * with only what all paths to a meeting agreed on so far, until nothing more is lost. A feed or an
 * offset that still waits for a move is handed to the control before a meeting that would lose it.
 */
#include "ir/flow.h"
#include "back/blocks/writer.h"

/* Of the calls that are followed at once. Deeper ones wait for the next time through. */
enum { DEEPEST_CALL = 16 };

struct flow_walk {
    struct writer *writer;
    const statement_list *list;
    const size_t *partners;
    struct flow flow;
    /* These are by statement. Paths meet at a WHILE, END_IF, LABEL and ROUTINE, and after a CALL.
     */
    struct state **meetings;
    bool *needs_feed; /* a cut may follow before the feed is set again */
    size_t *labels;
    size_t depth;
    bool ties_feed_to_speed; /* a surface speed is used, and is a feed mode too */
    bool is_reached, is_unsettled;
};

static bool uses_feed(const struct statement *statement) {
    return statement->kind == STATEMENT_HOLE || statement->kind == STATEMENT_CYCLE ||
           statement->kind == STATEMENT_ROUGH ||
           (statement->kind == STATEMENT_MOVE && statement->move.motion != MOTION_RAPID);
}

static bool needs_feed_after(const struct flow_walk *walk, size_t index) {
    bool needs = index + 1 == walk->list->count;
    for (size_t i = walk->flow.first[index]; i < walk->flow.first[index + 1]; i++)
        needs |= walk->needs_feed[walk->flow.targets.items[i]];
    return needs && (walk->list->items[index].kind != STATEMENT_STOP ||
                     walk->list->items[index].stop.kind < STOP_END);
}

static void find_feed_needs(struct flow_walk *walk) {
    for (bool grows = true; grows;) {
        grows = false;
        for (size_t i = walk->list->count; i-- > 0;) {
            const struct statement *statement = &walk->list->items[i];
            bool sets = statement->kind == STATEMENT_FEED && statement->feed.has_rate &&
                        !statement->skippable;
            bool needs = uses_feed(statement) || (!sets && needs_feed_after(walk, i));
            grows |= needs != walk->needs_feed[i];
            walk->needs_feed[i] = needs;
        }
    }
}

static bool would_lose(const struct state *state, const struct state *meeting, unsigned first,
                       unsigned last) {
    for (unsigned which = first; which <= last; which++)
        if (state_knows(state, which) && !state_holds(meeting, which, state->value[which]))
            return true;
    return false;
}

/* After a meeting, a feed mode would end the surface speed that another path has brought. */
static void put_feed_mode_early(struct writer *writer) {
    struct words words = {0};
    if (!state_knows(&writer->state, HELD_PLAIN_SPEED))
        return;
    add_feed_mode(writer, &words);
    if (!state_knows(&writer->state, HELD_FEED_MODE) &&
        !state_disputes(&writer->state, MODAL_FEED_MODE))
        add_mode(writer, &words, HELD_FEED_MODE, MEANING_FEED_PER_TURN);
    put_block(writer, &words);
}

/* What waits is written before the statement that would lose it, and takes on neither its comment
 * nor its skip mark. */
static void put_aside(struct writer *writer, void (*put)(struct writer *writer)) {
    const struct statement *statement = writer->statement;
    const struct statement always = {.origin = statement->origin, .span = statement->span};
    const char *comment = writer_take_comment(writer);
    writer->statement = &always;
    put(writer);
    writer->statement = statement;
    writer->comment = comment;
}

/* Writes what waits, and would be lost at the meeting, if there has been one. */
static void hand_over(struct flow_walk *walk, size_t index) {
    struct writer *writer = walk->writer;
    const struct state *meeting = walk->meetings[index];
    bool needs_feed = walk->needs_feed[index + (walk->list->items[index].kind == STATEMENT_CALL)];
    if (walk->ties_feed_to_speed)
        put_aside(writer, put_feed_mode_early);
    if (!meeting)
        return;
    if (needs_feed && would_lose(&writer->state, meeting, MODAL_FEED_MODE, MODAL_FEED))
        put_aside(writer, put_feed);
    if (would_lose(&writer->state, meeting, HELD_WAITING_LENGTH, HELD_WAITING_REGISTER))
        put_aside(writer, put_offsets);
}

static void arrive(struct flow_walk *walk, size_t index) {
    struct writer *writer = walk->writer;
    if (!walk->is_reached)
        return;
    hand_over(walk, index);
    if (walk->meetings[index]) {
        walk->is_unsettled |= held_merge(walk->meetings[index], &writer->state);
        return;
    }
    walk->meetings[index] = NEW(writer->listing.context->arena, struct state);
    *walk->meetings[index] = writer->state;
    walk->is_unsettled = true;
}

static void go_on_from(struct flow_walk *walk, size_t index) {
    walk->is_reached = walk->meetings[index];
    if (walk->is_reached)
        walk->writer->state = *walk->meetings[index];
}

static void put_flow(struct flow_walk *walk, enum instruction_kind kind, expr value, size_t label) {
    put_instruction(walk->writer,
                    (struct instruction){.kind = kind, .value = value, .label = label});
}

static void meet(struct flow_walk *walk, size_t index, enum instruction_kind kind) {
    arrive(walk, index);
    put_flow(walk, kind, expr_number(0), walk->labels[index]);
    go_on_from(walk, index);
}

static void write_assignment(struct flow_walk *walk, size_t index) {
    struct writer *writer = walk->writer;
    struct state *state = &writer->state;
    const struct assignment *assign = &walk->list->items[index].assign;
    const struct variable *variable = assign->place.node->variable;
    if (state_depends(state, MODAL_FEED, variable) && needs_feed_after(walk, index))
        put_aside(writer, put_feed);
    if (state_depends(state, HELD_WAITING_LENGTH, variable) ||
        state_depends(state, HELD_WAITING_REGISTER, variable))
        put_aside(writer, put_offsets);
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_ASSIGN,
                                                 .place = assign->place,
                                                 .value = assign->value});
    state_forget_variable(state, variable);
}

static void write_if(struct flow_walk *walk, size_t index) {
    size_t partner = walk->partners[index];
    if (walk->list->items[partner].kind == STATEMENT_END_IF) {
        arrive(walk, partner);
    } else if (walk->is_reached) {
        if (!walk->meetings[index])
            walk->meetings[index] = NEW(walk->writer->listing.context->arena, struct state);
        *walk->meetings[index] = walk->writer->state;
    }
    put_flow(walk, INSTRUCTION_IF, walk->list->items[index].condition, 0);
    /* Branches that do the same then read the same, and can be one subprogram. */
    if (walk->writer->listing.program->generated)
        state_forget(&walk->writer->state, HELD_MOTION);
}

/* The IF of an ELSE: partners link the IF to the ELSE, and that to the END_IF. */
static size_t opener_of_else(const struct flow_walk *walk, size_t index) {
    size_t opener = index - 1;
    while (walk->partners[opener] != index)
        opener--;
    return opener;
}

static void write_jump(struct flow_walk *walk, size_t index) {
    const struct statement *statement = &walk->list->items[index];
    size_t first = walk->flow.first[index];
    size_t target = first < walk->flow.first[index + 1] ? walk->flow.targets.items[first] : 0;
    if (!walk->labels[target]) {
        refuse_lacking(walk->writer, N_("a jump to a block that is not there"));
        return;
    }
    arrive(walk, target);
    put_flow(walk, INSTRUCTION_JUMP, statement->jump.condition, walk->labels[target]);
    walk->is_reached &= !expr_is(statement->jump.condition, 1) || statement->skippable;
}

static void put_routine_instruction(struct flow_walk *walk, enum instruction_kind kind,
                                    const struct label *name) {
    put_instruction(walk->writer, (struct instruction){.kind = kind,
                                                       .label = (size_t)name->number.number,
                                                       .text = name->name});
}

static void write_range(struct flow_walk *walk, size_t first, size_t end, size_t start_line);

/* Finds the state after a call at once. Otherwise each time through would pass only one more call.
 * What this writes is dropped, since the program is gone through again. */
static void follow_call(struct flow_walk *walk, size_t routine) {
    struct writer *writer = walk->writer;
    const struct writer before = *writer;
    walk->depth++;
    walk->is_reached = false;
    write_range(walk, routine, walk->partners[routine] + 1, SIZE_MAX);
    walk->depth--;
    writer->listing.instructions.count = before.listing.instructions.count;
    writer->statement = before.statement;
    writer->state = before.state;
    writer->has_ended = before.has_ended;
}

static void write_call(struct flow_walk *walk, size_t index) {
    const struct statement *statement = &walk->list->items[index];
    struct writer *writer = walk->writer;
    end_hole_cycle(writer);
    if (walk->flow.calls_outside[index]) {
        refuse_lacking(writer, N_("a call of a subprogram that is not at hand"));
        return;
    }
    size_t routine = walk->flow.targets.items[walk->flow.first[index]];
    bool was_unsettled = walk->is_unsettled;
    walk->is_unsettled = false;
    arrive(walk, routine);
    bool is_news = walk->is_unsettled;
    walk->is_unsettled |= was_unsettled;
    if (statement->skippable)
        arrive(walk, index);
    put_routine_instruction(walk, INSTRUCTION_CALL, &statement->call.routine);
    if (is_news && walk->depth < DEEPEST_CALL && !writer->listing.program->generated)
        follow_call(walk, routine);
    go_on_from(walk, index);
}

static void write_return(struct flow_walk *walk, size_t index, enum instruction_kind kind) {
    for (size_t i = walk->flow.first[index]; i < walk->flow.first[index + 1]; i++) {
        size_t target = walk->flow.targets.items[i];
        if (target && walk->list->items[target - 1].kind == STATEMENT_CALL)
            arrive(walk, target - 1);
    }
    put_flow(walk, kind, expr_number(0), 0);
    walk->is_reached &= walk->list->items[index].skippable;
}

/* False if the statement is none of flow. */
static bool write_flow(struct flow_walk *walk, size_t index) {
    const struct statement *statement = &walk->list->items[index];
    size_t partner = walk->partners[index];
    expr none = expr_number(0);
    switch (statement->kind) {
    case STATEMENT_ASSIGN: write_assignment(walk, index); break;
    case STATEMENT_IF: write_if(walk, index); break;
    case STATEMENT_ELSE:
        arrive(walk, partner);
        put_flow(walk, INSTRUCTION_ELSE, none, 0);
        go_on_from(walk, opener_of_else(walk, index));
        state_forget(&walk->writer->state, HELD_MOTION);
        break;
    case STATEMENT_END_IF: meet(walk, index, INSTRUCTION_END_IF); break;
    case STATEMENT_WHILE:
        arrive(walk, index);
        go_on_from(walk, index);
        /* A reader should not have to look above the loop for the kind of its moves. */
        state_forget(&walk->writer->state, HELD_MOTION);
        put_flow(walk, INSTRUCTION_WHILE, statement->condition, 0);
        break;
    case STATEMENT_END_WHILE: meet(walk, partner, INSTRUCTION_END_WHILE); break;
    case STATEMENT_LABEL: meet(walk, index, INSTRUCTION_LABEL); break;
    case STATEMENT_JUMP: write_jump(walk, index); break;
    case STATEMENT_ROUTINE:
        if (walk->is_reached)
            write_end(walk->writer);
        go_on_from(walk, index);
        put_routine_instruction(walk, INSTRUCTION_ROUTINE, &statement->label);
        break;
    case STATEMENT_CALL: write_call(walk, index); break;
    case STATEMENT_RETURN: write_return(walk, index, INSTRUCTION_RETURN); break;
    case STATEMENT_END_ROUTINE: write_return(walk, index, INSTRUCTION_END_ROUTINE); break;
    default: return false;
    }
    return true;
}

static void write_range(struct flow_walk *walk, size_t first, size_t end, size_t start_line) {
    struct writer *writer = walk->writer;
    for (size_t i = first; i < end && !writer->failed; i++) {
        const struct statement *statement = &walk->list->items[i];
        if (i == start_line)
            write_start(writer, statement);
        begin_statement(writer, statement);
        if (roughing_admits(writer, statement) && !write_flow(walk, i))
            write_action(writer, statement);
        if (statement->kind == STATEMENT_STOP && statement->stop.kind >= STOP_END)
            walk->is_reached &= statement->skippable;
    }
}

bool write_sequence(struct writer *writer, const statement_list *list, size_t start_line) {
    struct arena *arena = writer->listing.context->arena;
    struct flow_walk walk = {.writer = writer,
                             .list = list,
                             .partners = statement_partners(arena, list),
                             .meetings = NEW_ARRAY(arena, struct state *, list->count),
                             .needs_feed = NEW_ARRAY(arena, bool, list->count + 1),
                             .labels = NEW_ARRAY(arena, size_t, list->count)};
    writer->failed |= !flow_trace(writer->listing.context, list, &walk.flow);
    if (writer->failed)
        return false;
    find_feed_needs(&walk);
    for (size_t i = 0; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        if (statement->kind == STATEMENT_LABEL)
            walk.labels[i] = listing_add_label(&writer->listing, statement->label.name);
        /* A part's operations each end their own surface speed. */
        if (statement->kind == STATEMENT_SPINDLE && statement->spindle.mode == SPEED_SURFACE)
            walk.ties_feed_to_speed = writer->listing.variant->words.surface_speed_per_turn &&
                                      !writer->listing.program->generated;
    }
    const struct writer before = *writer;
    do {
        writer->listing.instructions.count = before.listing.instructions.count;
        writer->listing.labels.count = before.listing.labels.count;
        writer->state = before.state;
        writer->has_moved = before.has_moved;
        writer->has_work_offset = before.has_work_offset;
        writer->comment = before.comment;
        writer->comment_place = before.comment_place;
        walk.is_reached = true;
        walk.is_unsettled = false;
        write_range(&walk, 0, list->count, start_line);
    } while (walk.is_unsettled && !writer->failed);
    return walk.is_reached;
}
