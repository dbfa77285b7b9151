/* System variables that tell a mode or the tool's position. Where all paths to a statement agree on
 * that, the value stands in their place; also in that of a variable that only saves a mode. */
#include "control/system_variables.h"
#include "ir/expr/algebra.h"
#include "translate/translator.h"

struct state_reader {
    struct translator *translator;
    size_t *assignments; /* by variable */
    const expr **saved;  /* by variable: the constant of its only assignment, or NULL */
    const struct modal *modal;
    struct span span;
    bool reads_mode;
};

static void note_system(void *data, const struct node *node) {
    *(bool *)data |= node->variable && node->variable->role == VARIABLE_SYSTEM;
}

struct state_reader *state_reader_open(struct translator *translator) {
    const statement_list *list = &translator->list;
    size_t count = translator->program->pool->variables.count;
    struct state_reader *reader = NEW(translator->arena, struct state_reader);
    *reader = (struct state_reader){.translator = translator,
                                    .assignments = NEW_ARRAY(translator->arena, size_t, count),
                                    .saved = NEW_ARRAY(translator->arena, const expr *, count)};
    bool has_any = false;
    for (size_t i = 0; i < list->count; i++) {
        const struct statement *each = &list->items[i];
        visit_references(each, note_system, &has_any);
        if (each->kind == STATEMENT_ASSIGN && each->comment != first_value)
            reader->assignments[each->assign.place.node->variable->index]++;
    }
    return has_any ? reader : NULL;
}

static expr read_variable(struct state_reader *reader, const struct variable *variable) {
    struct translator *translator = reader->translator;
    if (variable->role != VARIABLE_SYSTEM)
        return reader->saved[variable->index] ? *reader->saved[variable->index] : variable->value;
    const struct system_variable *known = system_variable_find(
        translator->source, translator->program->kind, variable->name, variable->number);
    expr value = expr_number(0);
    reader->reads_mode |= known && system_variable_is_mode(known);
    if (reader->modal && !(known && system_variable_settled(known, reader->modal, &value)))
        translator->failed = !diagnose_error(
            translator->context, reader->span,
            "%s is a system variable, which has no equal in %s; put a number in its place",
            variable_spelling(translator, variable), translator->target->name);
    return value;
}

static expr read_node(void *data, const struct node *node, expr left, expr right) {
    return node->variable ? read_variable(data, node->variable) : expr_rebuild(node, left, right);
}

static expr read_expr(void *data, expr value) {
    return expr_rewrite(value, read_node, data);
}

bool read_states(struct state_reader *reader, const struct modal *modal,
                 struct statement *statement) {
    if (!reader || statement->kind > STATEMENT_BLOCK)
        return true;
    struct arena *arena = reader->translator->arena;
    const struct statement written = *statement;
    reader->modal = modal;
    reader->span = statement->span;
    reader->reads_mode = false;
    statement_map(&written, statement, NULL, read_expr, reader);
    if (statement->kind == STATEMENT_BLOCK)
        statement->block = map_block(arena, written.block, read_expr, reader);
    const struct assignment *assign = &statement->assign;
    if (statement->kind == STATEMENT_ASSIGN && reader->reads_mode && modal) {
        size_t index = assign->place.node->variable->index;
        expr *value = NEW(arena, expr);
        *value = assign->value;
        reader->saved[index] = reader->assignments[index] == 1 && !value->node ? value : NULL;
    }
    return !reader->translator->failed;
}
