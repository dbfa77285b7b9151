/* A variable that is chosen by a computed number, as in #[100+#1] or an array. Variables get other
 * places in a translation, so the choice becomes one test for each variable that it may be. */
#include <math.h>

#include "control/store.h"
#include "control/system_variables.h"
#include "ir/emit.h"
#include "translate/translator.h"

/* A longer table would be mostly tests. */
enum { MOST_CHOICES = 32 };

/* The numbers that a reference took when the input ran, and the others of their table. */
struct choice {
    bool was_made, was_vacant;
    long low, high;
};

struct observer {
    struct sink nowhere;
    struct translator *translator;
    struct store *store;
    bool writes;
};

static bool has_value(const struct store *store, long number) {
    size_t slot = store_slot_of_number(store, number);
    return slot != SIZE_MAX && !isnan(store->values.items[slot]);
}

static void see_reference(void *data, const struct node *node) {
    const struct observer *observer = data;
    if (node->kind != OPERATOR_INDIRECT)
        return;
    struct choice *choice = &observer->translator->choices[node->serial];
    long number = lround(fmin(fabs(store_value(observer->store, node->left)), INT32_MAX - 1));
    if (!choice->was_made || number < choice->low)
        choice->low = number;
    if (!choice->was_made || number > choice->high)
        choice->high = number;
    choice->was_made = true;
    if (observer->writes)
        return;
    choice->was_vacant |= !has_value(observer->store, number);
    while (choice->high - choice->low + 1 < MOST_CHOICES &&
           has_value(observer->store, choice->high + 1))
        choice->high++;
}

static void see_statement(void *data, const struct execution *execution) {
    struct observer *observer = data;
    const struct statement *statement =
        &observer->translator->program->statements.items[execution->at];
    observer->store = execution->store;
    observer->writes = false;
    visit_references(statement, see_reference, observer);
    observer->writes = true;
    if (statement->kind == STATEMENT_ASSIGN)
        see_reference(observer, statement->assign.place.node);
}

static void note_indirect(void *data, const struct node *node) {
    *(bool *)data |= node->kind == OPERATOR_INDIRECT;
}

/* NULL for a system variable. */
static struct variable *numbered(struct translator *translator, long number) {
    struct pool *pool = translator->program->pool;
    enum variable_role role = numbered_variable_role(translator->source, number);
    if (role == VARIABLE_SYSTEM)
        return NULL;
    for (size_t i = 0; i < pool->variables.count; i++)
        if (pool->variables.items[i]->number == number && pool->variables.items[i]->role == role)
            return pool->variables.items[i];
    struct variable *variable = pool_add_variable(pool, role, NULL);
    variable->number = number;
    return variable;
}

static bool is_short(const struct choice *choice) {
    return choice->was_made && choice->high - choice->low < MOST_CHOICES;
}

bool find_choices(struct translator *translator) {
    const struct program *program = translator->program;
    bool has_any = false;
    for (size_t i = 0; i < program->statements.count; i++) {
        const struct statement *statement = &program->statements.items[i];
        visit_references(statement, note_indirect, &has_any);
        if (statement->kind == STATEMENT_ASSIGN)
            note_indirect(&has_any, statement->assign.place.node);
    }
    if (!has_any)
        return true;
    size_t count = (size_t)program->pool->node_count + 1;
    translator->choices = NEW_ARRAY(translator->arena, struct choice, count);
    struct observer observer = {.nowhere = {.take = sink_discard}, .translator = translator};
    const struct execute_options options = {
        .dialect = translator->source, .see_statement = see_statement, .data = &observer};
    if (!translator->plan->run(translator->context, program, &options, &observer.nowhere))
        return false;
    for (const struct choice *choice = translator->choices; count--; choice++)
        for (long number = choice->low; is_short(choice) && number <= choice->high; number++)
            numbered(translator, number);
    return true;
}

static struct choice choice_of(const struct translator *translator, const struct node *node) {
    if (node->kind == OPERATOR_INDIRECT)
        return translator->choices[node->serial];
    return (struct choice){.was_made = true, .high = (long)node->left.node->variable->length - 1};
}

static struct variable *candidate(struct translator *translator, const struct node *node,
                                  long number) {
    if (node->kind == OPERATOR_INDIRECT)
        return numbered(translator, number);
    return node->pool->variables.items[node->left.node->variable->index + 1 + (size_t)number];
}

static bool can_choose(struct translator *translator, const struct node *node) {
    const struct choice choice = choice_of(translator, node);
    bool can = translator->prelude && is_short(&choice) && !choice.was_vacant;
    for (long number = choice.low; can && number <= choice.high; number++) {
        const struct variable *variable = candidate(translator, node, number);
        can = variable && !translator->vacancy[variable->index].is_tested;
    }
    return can;
}

void refuse_choice(struct translator *translator, struct span span) {
    translator->failed = !diagnose_error(
        translator->context, span,
        "a variable that is chosen by a computed number cannot be given another place; name "
        "each variable");
}

expr bind_choice(struct translator *translator, struct scope_of_locals *scope, struct span span,
                 const struct node *node, expr number, const expr *assigned) {
    if (node->kind == OPERATOR_ELEMENT && !number.node && number.number >= 0 &&
        round(number.number) < (double)node->left.node->variable->length && !assigned)
        return bind_expr(translator, scope, span,
                         candidate(translator, node, lround(number.number))->value);
    if (!can_choose(translator, node)) {
        refuse_choice(translator, span);
        return expr_number(0);
    }
    const struct choice choice = choice_of(translator, node);
    struct emitter out = {program_collector(translator->context, translator->prelude),
                          translator->program->pool, .span = span};
    expr index = emit_hold(&out, "number", expr_unary(OPERATOR_ROUND, number));
    expr value = assigned ? emit_hold(&out, "value", *assigned)
                          : emit_variable(&out, "chosen value", expr_number(0))->value;
    emit_alarm_if(&out,
                  expr_or(expr_less(index, expr_number((double)choice.low)),
                          expr_greater(index, expr_number((double)choice.high))),
                  "not in the table");
    for (long each = choice.low; each <= choice.high; each++) {
        const struct variable *variable = candidate(translator, node, each);
        expr own = bind_expr(translator, scope, span, variable->value);
        translator->vacancy[variable->index].is_chosen = true;
        emit_assign_if(&out, expr_equal(index, expr_number((double)each)),
                       (assigned ? own : value).node->variable, assigned ? value : own);
    }
    translator->failed |= out.failed;
    return value;
}
