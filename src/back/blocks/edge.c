/* Where an offset holds a tool's length and its radius together, each radius that an input names
 * for a tool needs an offset of its own. */
#include "back/blocks/writer.h"

enum { MOST_EDGES = 9 };

static void ask_for_edge(struct writer *writer, const struct edge_use *use, int first) {
    struct context *context = writer->listing.context;
    const char *task =
        use->edge == first
            ? arena_format(context->arena, "D%d needs the radius of the input's D%g", use->edge,
                           use->radius)
            : arena_format(context->arena,
                           "D%d needs the length of D%d and the radius of the input's D%g",
                           use->edge, first, use->radius);
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_COMMENT, .comment = task});
    diagnose_warning(context, writer->statement->span,
                     "%s keeps a tool's length and radius in one offset, so D%g becomes D%d; set "
                     "both there",
                     writer->listing.dialect->name, use->radius, use->edge);
}

static int edge_for(struct writer *writer, double tool, double radius) {
    const struct state *state = &writer->state;
    bool has_length = state_knows(state, HELD_OFFSET) && !state_is(state, HELD_OFFSET, 0);
    int first = has_length ? state_choice(state, HELD_OFFSET) : 1;
    unsigned taken = 1;
    for (size_t i = writer->edges.count; i-- > 0;) {
        const struct edge_use *use = &writer->edges.items[i];
        if (use->tool == tool && use->radius == radius)
            return use->edge;
        if (use->tool == tool) {
            first = use->edge;
            taken |= 1U << use->edge;
        }
    }
    struct edge_use use = {tool, radius, taken == 1 ? first : __builtin_ctz(~taken)};
    if (use.edge < 1 || use.edge > MOST_EDGES) {
        refuse_lacking(writer, N_("more than nine radii for one tool"));
        return first;
    }
    LIST_APPEND(writer->listing.context->arena, &writer->edges, use);
    if (use.edge != first || (radius != tool && !state_is(state, MODAL_TOOL_OFFSET, (int)radius)))
        ask_for_edge(writer, &use, first);
    return use.edge;
}

void choose_edge(struct writer *writer, expr radius) {
    struct state *state = &writer->state;
    bool has_tool = state_has(state, MODAL_TOOL);
    expr tool = has_tool ? state->value[MODAL_TOOL] : expr_number(1);
    if (!writer->source || (radius.node && state_holds(state, MODAL_TOOL, radius)))
        return;
    if (radius.node || tool.node || state_disputes(state, MODAL_TOOL) ||
        state->value[HELD_OFFSET].node) {
        refuse_disputed(writer, N_("the tool's number"));
        return;
    }
    expr edge = expr_number(edge_for(writer, tool.number, radius.number));
    if (!state_holds(state, HELD_OFFSET, edge))
        state_set(state, HELD_WAITING_REGISTER, edge);
    state_set(state, HELD_OFFSET, edge);
}

void check_register(struct writer *writer, expr radius) {
    struct state *state = &writer->state;
    if (writer->source && state_has(state, HELD_OFFSET) && !state_is(state, HELD_OFFSET, 0) &&
        !state_holds(state, HELD_OFFSET, radius))
        diagnose_warning(
            writer->listing.context, writer->statement->span,
            "on %s this D also sets the tool's length; give that offset the length too",
            writer->listing.dialect->name);
    state_set(state, HELD_OFFSET, radius);
}
