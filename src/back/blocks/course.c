/* Flow, and what is known where paths meet. The statements are written over and over, each time
 * with only what all paths to a meeting agreed on so far, until nothing more is lost. A feed or an
 * offset that still waits for a move is handed to the control before a meeting that would lose it.
 */
#include "back/blocks/writer.h"
#include "ir/flow.h"

struct course {
    struct writer *writer;
    const statement_list *list;
    const size_t *partners;
    struct flow flow;
    /* These are by statement. Paths meet at a WHILE, END_IF, LABEL and ROUTINE, and after a CALL.
     */
    struct state **meetings;
    bool *needs_feed; /* a cut may follow before the feed is set again */
    size_t *labels;
    bool is_reached, is_unsettled;
};

static bool uses_feed(const struct statement *statement) {
    return statement->kind == STATEMENT_HOLE || statement->kind == STATEMENT_ROUGH ||
           (statement->kind == STATEMENT_MOVE && statement->move.motion != MOTION_RAPID);
}

static bool needs_feed_after(const struct course *course, size_t index) {
    bool needs = index + 1 == course->list->count;
    for (size_t i = course->flow.first[index]; i < course->flow.first[index + 1]; i++)
        needs |= course->needs_feed[course->flow.targets.items[i]];
    return needs && (course->list->items[index].kind != STATEMENT_STOP ||
                     course->list->items[index].stop.kind < STOP_END);
}

static void find_feed_needs(struct course *course) {
    for (bool grows = true; grows;) {
        grows = false;
        for (size_t i = course->list->count; i-- > 0;) {
            const struct statement *statement = &course->list->items[i];
            bool sets = statement->kind == STATEMENT_FEED && statement->feed.has_rate &&
                        !statement->skippable;
            bool needs = uses_feed(statement) || (!sets && needs_feed_after(course, i));
            grows |= needs != course->needs_feed[i];
            course->needs_feed[i] = needs;
        }
    }
}

static bool would_lose(const struct state *state, const struct state *meeting, enum held first,
                       enum held last) {
    for (unsigned which = first; which <= last; which++)
        if (state_knows(state, which) && !state_holds(meeting, which, state->value[which]))
            return true;
    return false;
}

static void arrive(struct course *course, size_t index) {
    struct writer *writer = course->writer;
    struct state *meeting = course->meetings[index];
    if (!course->is_reached)
        return;
    if (!meeting) {
        course->meetings[index] = NEW(writer->draft.context->arena, struct state);
        *course->meetings[index] = writer->state;
        course->is_unsettled = true;
        return;
    }
    size_t next = index + (course->list->items[index].kind == STATEMENT_CALL);
    const char *comment = writer->comment;
    writer->comment = NULL;
    if (course->needs_feed[next] &&
        would_lose(&writer->state, meeting, HELD_WANTED_MODE, HELD_WANTED_FEED))
        put_feed(writer);
    if (would_lose(&writer->state, meeting, HELD_WAITING_LENGTH, HELD_WAITING_REGISTER))
        put_offsets(writer);
    writer->comment = comment;
    course->is_unsettled |= state_merge(meeting, &writer->state);
}

static void go_on_from(struct course *course, size_t index) {
    course->is_reached = course->meetings[index];
    if (course->is_reached)
        course->writer->state = *course->meetings[index];
}

static void put_flow(struct course *course, enum step_kind kind, expr value, size_t label) {
    put_step(course->writer, (struct step){.kind = kind, .value = value, .label = label});
}

static void write_assignment(struct course *course, size_t index) {
    struct writer *writer = course->writer;
    struct state *state = &writer->state;
    const struct assignment *assign = &course->list->items[index].assign;
    const struct variable *variable = assign->place.node->variable;
    const char *comment = writer->comment;
    writer->comment = NULL;
    if (state_depends(state, HELD_WANTED_FEED, variable) && needs_feed_after(course, index))
        put_feed(writer);
    if (state_depends(state, HELD_WAITING_LENGTH, variable) ||
        state_depends(state, HELD_WAITING_REGISTER, variable))
        put_offsets(writer);
    put_step(writer, (struct step){.kind = STEP_ASSIGN,
                                   .comment = comment,
                                   .place = assign->place,
                                   .value = assign->value});
    state_forget_variable(state, variable);
}

static void write_if(struct course *course, size_t index) {
    size_t partner = course->partners[index];
    if (course->list->items[partner].kind == STATEMENT_END_IF) {
        arrive(course, partner);
    } else if (course->is_reached) {
        if (!course->meetings[index])
            course->meetings[index] = NEW(course->writer->draft.context->arena, struct state);
        *course->meetings[index] = course->writer->state;
    }
    put_flow(course, STEP_IF, course->list->items[index].condition, 0);
}

/* The IF of an ELSE: partners link the IF to the ELSE, and that to the END_IF. */
static size_t opener_of_else(const struct course *course, size_t index) {
    size_t opener = index - 1;
    while (course->partners[opener] != index)
        opener--;
    return opener;
}

static void write_jump(struct course *course, size_t index) {
    const struct statement *statement = &course->list->items[index];
    size_t first = course->flow.first[index];
    size_t target = first < course->flow.first[index + 1] ? course->flow.targets.items[first] : 0;
    if (!course->labels[target]) {
        refuse_lacking(course->writer, N_("a jump to a block that is not there"));
        return;
    }
    arrive(course, target);
    put_flow(course, STEP_JUMP, statement->jump.condition, course->labels[target]);
    course->is_reached &= !expr_is(statement->jump.condition, 1) || statement->skippable;
}

static void put_routine_step(struct course *course, enum step_kind kind, const struct label *name) {
    put_step(course->writer,
             (struct step){.kind = kind, .label = (size_t)name->number.number, .text = name->name});
}

static void write_call(struct course *course, size_t index) {
    const struct statement *statement = &course->list->items[index];
    struct writer *writer = course->writer;
    end_hole_cycle(writer);
    if (course->flow.calls_outside[index]) {
        refuse_lacking(writer, N_("a call of a subprogram that is not at hand"));
        return;
    }
    arrive(course, course->flow.targets.items[course->flow.first[index]]);
    if (statement->skippable)
        arrive(course, index);
    put_routine_step(course, STEP_CALL, &statement->call.routine);
    go_on_from(course, index);
}

static void write_return(struct course *course, size_t index, enum step_kind kind) {
    for (size_t i = course->flow.first[index]; i < course->flow.first[index + 1]; i++) {
        size_t target = course->flow.targets.items[i];
        if (target && course->list->items[target - 1].kind == STATEMENT_CALL)
            arrive(course, target - 1);
    }
    put_flow(course, kind, expr_number(0), 0);
    course->is_reached &= course->list->items[index].skippable;
}

static void write_end_of_main(struct course *course) {
    if (course->is_reached)
        write_end(course->writer);
    course->is_reached = false;
}

/* False if the statement is none of flow. */
static bool write_flow(struct course *course, size_t index) {
    const struct statement *statement = &course->list->items[index];
    size_t partner = course->partners[index];
    expr none = expr_number(0);
    switch (statement->kind) {
    case STATEMENT_ASSIGN: write_assignment(course, index); break;
    case STATEMENT_IF: write_if(course, index); break;
    case STATEMENT_ELSE:
        arrive(course, partner);
        put_flow(course, STEP_ELSE, none, 0);
        go_on_from(course, opener_of_else(course, index));
        state_forget(&course->writer->state, HELD_MOTION);
        break;
    case STATEMENT_END_IF:
        arrive(course, index);
        put_flow(course, STEP_END_IF, none, 0);
        go_on_from(course, index);
        break;
    case STATEMENT_WHILE:
        arrive(course, index);
        go_on_from(course, index);
        /* A reader should not have to look above the loop for the kind of its moves. */
        state_forget(&course->writer->state, HELD_MOTION);
        put_flow(course, STEP_WHILE, statement->condition, 0);
        break;
    case STATEMENT_END_WHILE:
        arrive(course, partner);
        put_flow(course, STEP_END_WHILE, none, 0);
        go_on_from(course, partner);
        break;
    case STATEMENT_LABEL:
        arrive(course, index);
        go_on_from(course, index);
        put_flow(course, STEP_LABEL, none, course->labels[index]);
        break;
    case STATEMENT_JUMP: write_jump(course, index); break;
    case STATEMENT_ROUTINE:
        write_end_of_main(course);
        go_on_from(course, index);
        put_routine_step(course, STEP_ROUTINE, &statement->label);
        break;
    case STATEMENT_CALL: write_call(course, index); break;
    case STATEMENT_RETURN: write_return(course, index, STEP_RETURN); break;
    case STATEMENT_END_ROUTINE: write_return(course, index, STEP_END_ROUTINE); break;
    default: return false;
    }
    return true;
}

static void write_once(struct course *course, size_t start_line) {
    struct writer *writer = course->writer;
    course->is_reached = true;
    course->is_unsettled = false;
    for (size_t i = 0; i < course->list->count && !writer->failed; i++) {
        const struct statement *statement = &course->list->items[i];
        if (i == start_line)
            write_start(writer, statement);
        begin_statement(writer, statement);
        if (roughing_admits(writer, statement) && !write_flow(course, i))
            write_action(writer, statement);
        if (statement->kind == STATEMENT_STOP && statement->stop.kind >= STOP_END)
            course->is_reached &= statement->skippable;
    }
}

bool write_course(struct writer *writer, const statement_list *list, size_t start_line) {
    struct arena *arena = writer->draft.context->arena;
    struct course course = {.writer = writer,
                            .list = list,
                            .partners = statement_partners(arena, list),
                            .meetings = NEW_ARRAY(arena, struct state *, list->count),
                            .needs_feed = NEW_ARRAY(arena, bool, list->count + 1),
                            .labels = NEW_ARRAY(arena, size_t, list->count)};
    writer->failed |= !flow_trace(writer->draft.context, list, &course.flow);
    if (writer->failed)
        return false;
    find_feed_needs(&course);
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].kind == STATEMENT_LABEL)
            course.labels[i] = draft_add_label(&writer->draft, list->items[i].label.name);
    const struct writer before = *writer;
    do {
        writer->draft.steps.count = before.draft.steps.count;
        writer->draft.labels.count = before.draft.labels.count;
        writer->state = before.state;
        writer->has_moved = before.has_moved;
        writer->has_work_offset = before.has_work_offset;
        writer->comment = before.comment;
        writer->comment_place = before.comment_place;
        write_once(&course, start_line);
    } while (course.is_unsettled && !writer->failed);
    return course.is_reached;
}
