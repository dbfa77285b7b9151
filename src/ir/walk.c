/* A small interpreter for generated programs, which have no jumps or calls. */
#include "ir/walk.h"

#include <math.h>

#include "ir/expr/algebra.h"

struct statement_walker {
    struct context *context;
    double *values;
    walk_visitor *visit;
    void *data;
    bool failed;
};

static double evaluate(struct statement_walker *walker, const struct statement *statement,
                       expr value) {
    double number = expr_evaluate(value, walker->values);
    if (isfinite(number))
        return number;
    walker->failed = true;
    diagnose_error(walker->context, statement->span,
                   "a value here is undefined: a division by zero, or a root or logarithm of a "
                   "negative number; check the parameters' ranges");
    return 0;
}

static void assign(struct statement_walker *walker, const struct statement *statement) {
    const struct variable *variable = statement->assign.place.node->variable;
    double *value = &walker->values[variable->index];
    if (variable->role != VARIABLE_PARAMETER || isnan(*value))
        *value = evaluate(walker, statement, statement->assign.value);
}

/* Returns the index of the next statement. */
static size_t run_statement(struct statement_walker *walker, const statement_list *list,
                            const size_t *partners, size_t index) {
    const struct statement *statement = &list->items[index];
    switch (statement->kind) {
    case STATEMENT_ASSIGN: assign(walker, statement); return index + 1;
    case STATEMENT_IF:
    case STATEMENT_WHILE:
        return (evaluate(walker, statement, statement->condition) != 0 ? index : partners[index]) +
               1;
    case STATEMENT_ELSE: return partners[index] + 1;
    case STATEMENT_END_IF: return index + 1;
    case STATEMENT_END_WHILE: return partners[index];
    default: walker->failed = !walker->visit(walker->data, statement, walker->values);
    }
    bool ends = statement->kind == STATEMENT_STOP && statement->stop.kind >= STOP_END;
    return ends ? list->count : index + 1;
}

bool walk_statements(struct context *context, const statement_list *list, double *values,
                     walk_visitor *visit, void *data) {
    struct arena *scratch = arena_create_like(context->arena);
    const size_t *partners = statement_partners(scratch, list);
    struct statement_walker walker = {.context = context, .visit = visit, .data = data};
    walker.values = values;
    for (size_t index = 0, executed = 0; index < list->count && !walker.failed; executed++) {
        if (within_limit(context, list->items[index].span, LIMIT_STATEMENTS, executed))
            index = run_statement(&walker, list, partners, index);
        else
            walker.failed = true;
    }
    arena_destroy(scratch);
    return !walker.failed;
}

double *walk_values(struct arena *arena, const struct program *program, struct sample sample) {
    size_t count = program->pool->variables.count;
    double *values = NEW_ARRAY(arena, double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    for (size_t i = 0; i < program->parameters.count; i++)
        values[program->parameters.items[i].variable->index] = sample.values[i];
    return values;
}

struct value_binding {
    const double *values;
    const struct variable *kept;
};

static expr bind(void *data, expr value) {
    const struct value_binding *binding = data;
    return expr_bind(value, binding->values, binding->kept);
}

void walk_bind(const struct statement *statement, const double *values, struct statement *copy,
               union statement_details *details) {
    bool is_curve = statement->kind == STATEMENT_CURVE;
    statement_map(statement, copy, details, bind,
                  &(struct value_binding){values, is_curve ? statement->curve->parameter : NULL});
}
