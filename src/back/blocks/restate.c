/* An author states modes again so that the operator can start from there. The writer would drop
 * them as known, so here they are written again, as far as they hold for it too. */
#include "back/blocks/writer.h"

/* A line of modes writes nothing by itself, so the next action looks back this far for one. */
enum { MOST_LINES_BACK = 8 };

static void add_again(struct writer *writer, struct words *words, enum held mode,
                      enum meaning meaning) {
    if (!writer_spelling(writer, meaning))
        return;
    state_forget(&writer->state, mode);
    add_mode(writer, words, mode, meaning);
}

static void restate(struct writer *writer, struct line_head head) {
    struct state *state = &writer->state;
    bool is_uncompensated =
        state_is(state, MODAL_SIDE, SIDE_ON) && !state_knows(state, HELD_WAITING_SIDE);
    struct words words = {0};
    if (head.stated & STATED_UNITS)
        add_units(writer, &words);
    if (head.stated & STATED_PLANE && is_uncompensated &&
        state_is(state, HELD_CYCLE, MEANING_CYCLE_OFF))
        add_again(writer, &words, HELD_PLANE, MEANING_PLANE_XY + head.plane);
    if (head.stated & STATED_ABSOLUTE && head.has_axes)
        state_forget(state, HELD_DISTANCE);
    else if (head.stated & STATED_ABSOLUTE)
        add_again(writer, &words, HELD_DISTANCE, MEANING_ABSOLUTE);
    if (head.stated & STATED_FEED_MODE &&
        state_is(state, HELD_FEED_MODE, MEANING_FEED_PER_MINUTE) && !writer_is_lathe(writer)) {
        add_again(writer, &words, HELD_FEED_MODE, MEANING_FEED_PER_MINUTE);
        state_forget(state, HELD_FEED);
    }
    if (head.stated & STATED_CUTTER_OFF && is_uncompensated && !head.has_axes)
        add_meaning(writer, &words, MEANING_CUTTER_OFF);
    if (head.stated & STATED_CYCLE_OFF && !writer->has_ended_cycle &&
        writer_spelling(writer, MEANING_CYCLE_OFF) &&
        state_is(state, HELD_CYCLE, MEANING_CYCLE_OFF)) {
        add_meaning(writer, &words, MEANING_CYCLE_OFF);
        state_forget(state, HELD_MOTION);
    }
    /* The comment belongs to the action. */
    const char *comment = writer->comment;
    const struct statement *statement = writer->statement;
    writer->comment = NULL;
    writer->statement = &(struct statement){.origin = head.origin, .span = statement->span};
    put_block(writer, &words);
    writer->statement = statement;
    writer->comment = comment;
}

void restate_modes(struct writer *writer) {
    const struct statement *statement = writer->statement;
    const struct line_heads *heads = writer->printer.heads;
    uint32_t last = writer->restated_origin;
    if (!heads || statement->origin == last || origin_is_added(statement->origin) ||
        statement->skippable || !writer->has_begun)
        return;
    writer->restated_origin = statement->origin;
    uint32_t first = last < statement->origin && statement->origin - last <= MOST_LINES_BACK
                         ? last + 1
                         : statement->origin;
    /* The start line stands for the modes at the program's head. */
    for (uint32_t origin = first;
         origin <= statement->origin && (writer->has_moved || writer->awaits_tool_move); origin++) {
        struct line_head head = line_heads_find(heads, origin);
        if (head.stated && (!head.has_axes || writer->awaits_tool_move) &&
            !writer->roughing.is_open)
            restate(writer, head);
    }
    writer->has_ended_cycle = false;
}
