/* Some controls number offsets through all tools, and keep lengths and radii apart. Others give
 * each tool its edges, which hold both. Offsets that differ in the input must differ in the output.
 */
#include "back/blocks/writer.h"

/* Further edges get numbers from the top, which no tool has, or which the control refuses. */
enum { MOST_EDGES = 9, LAST_OFFSET = 99, MOST_SPARE_OFFSETS = 30, NO_RADIUS = -1 };

static void tell_operator(struct writer *writer, const char *task) {
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_COMMENT, .comment = task});
}

/* The first with that radius, or with none yet. With NO_RADIUS, the first of that length. */
static struct edge_use *find_use(struct writer *writer, struct edge_use wanted) {
    for (size_t i = 0; i < writer->edges.count; i++) {
        struct edge_use *use = &writer->edges.items[i];
        if (use->tool == wanted.tool && use->length == wanted.length &&
            (wanted.radius == NO_RADIUS || use->radius == NO_RADIUS ||
             use->radius == wanted.radius))
            return use;
    }
    return NULL;
}

static int add_edge(struct writer *writer, struct edge_use use) {
    use.written = 1;
    for (size_t i = 0; i < writer->edges.count; i++)
        use.written += writer->edges.items[i].tool == use.tool;
    if (use.written > MOST_EDGES)
        refuse_lacking(writer, N_("more than nine offsets for one tool"));
    LIST_APPEND(writer->listing.context->arena, &writer->edges, use);
    return use.written;
}

static int edge_of_length(struct writer *writer, double tool, double length) {
    const struct edge_use wanted = {tool, length, NO_RADIUS, 0};
    const struct edge_use *use = find_use(writer, wanted);
    int edge = use ? use->written : add_edge(writer, wanted);
    struct context *context = writer->listing.context;
    if (use || (length == tool && edge == 1))
        return edge;
    tell_operator(writer,
                  arena_format(context->arena, "D%d of T%g stands for offset %g of the input", edge,
                               tool, length));
    diagnose_warning(
        context, writer->statement->span,
        "%s numbers offsets within each tool, so offset %g becomes D%d of T%g; set it there",
        writer->listing.dialect->name, length, edge, tool);
    return edge;
}

static int offset_of_edge(struct writer *writer, double tool, double edge) {
    struct edge_use wanted = {tool, edge, NO_RADIUS, LAST_OFFSET - (int)writer->edges.count};
    const struct edge_use *use = find_use(writer, wanted);
    struct context *context = writer->listing.context;
    if (use)
        return use->written;
    if (writer->edges.count >= MOST_SPARE_OFFSETS)
        refuse_lacking(writer, N_("so many further edges of tools"));
    LIST_APPEND(context->arena, &writer->edges, wanted);
    tell_operator(writer,
                  arena_format(context->arena, "offset %d stands for D%g of T%g of the input",
                               wanted.written, edge, tool));
    diagnose_warning(
        context, writer->statement->span,
        "%s numbers offsets through all tools, so D%g of T%g becomes offset %d; set it there",
        writer->listing.dialect->name, edge, tool, wanted.written);
    return wanted.written;
}

expr register_of(struct writer *writer, expr offset, bool is_edge) {
    const struct state *state = &writer->state;
    bool wants_edge = writer->listing.variant->words.tools == TOOL_EDGE;
    bool knows_tool = state_knows(state, MODAL_TOOL);
    expr tool = state->value[MODAL_TOOL];
    if (expr_is(offset, 0) || is_edge == wants_edge)
        return offset;
    if (is_edge && expr_is(offset, 1) && knows_tool)
        return tool;
    if (knows_tool && !tool.node && !offset.node)
        return expr_number(
            (is_edge ? offset_of_edge : edge_of_length)(writer, tool.number, offset.number));
    if (wants_edge && state_holds(state, MODAL_TOOL, offset))
        return expr_number(1);
    bool is_kept = is_edge || !expr_is_constant(offset) || offset.number <= MOST_EDGES;
    diagnose_warning(
        writer->listing.context, writer->statement->span,
        "%s numbers tool offsets in another way; check the offset that is written here",
        writer->listing.dialect->name);
    return is_kept ? offset : expr_number(1);
}

static int edge_of_radius(struct writer *writer, struct edge_use wanted) {
    struct context *context = writer->listing.context;
    int first = edge_of_length(writer, wanted.tool, wanted.length);
    struct edge_use *use = find_use(writer, wanted);
    if (use && use->radius == wanted.radius)
        return use->written;
    if (use)
        use->radius = wanted.radius;
    int edge = use ? use->written : add_edge(writer, wanted);
    if (edge == first && wanted.radius == wanted.length)
        return edge;
    tell_operator(
        writer,
        edge == first
            ? arena_format(context->arena, "D%d needs the radius in D%g of the input", edge,
                           wanted.radius)
            : arena_format(context->arena,
                           "D%d needs the length of D%d, and the radius in D%g of the input", edge,
                           first, wanted.radius));
    diagnose_warning(context, writer->statement->span,
                     "%s keeps a tool's length and radius in one offset, so D%g becomes D%d; set "
                     "both there",
                     writer->listing.dialect->name, wanted.radius, edge);
    return edge;
}

void choose_edge(struct writer *writer, expr radius) {
    struct state *state = &writer->state;
    bool has_length = state_has(state, MODAL_TOOL_OFFSET) && !state_is(state, MODAL_TOOL_OFFSET, 0);
    expr tool = state_has(state, MODAL_TOOL) ? state->value[MODAL_TOOL] : expr_number(1);
    expr length =
        has_length && state_has(state, MODAL_TOOL) ? state->value[MODAL_TOOL_OFFSET] : tool;
    if (!writer->source || (radius.node && state_holds(state, MODAL_TOOL, radius)))
        return;
    if (radius.node || tool.node || length.node || state_disputes(state, MODAL_TOOL) ||
        state_disputes(state, MODAL_TOOL_OFFSET)) {
        refuse_disputed(writer, N_("the tool's number"));
        return;
    }
    expr edge = expr_number(
        edge_of_radius(writer, (struct edge_use){tool.number, length.number, radius.number, 0}));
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
