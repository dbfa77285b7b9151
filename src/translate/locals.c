/* Controls differ in which variables are local, and only some know vacant ones. So each macro's
 * locals become variables of their own, and one whose vacancy is tested gets a flag beside it. */
#include "control/system_variables.h"
#include "ir/expr/algebra.h"
#include "translate/translator.h"

static struct variable *plain_variable(expr value) {
    return value.node ? value.node->variable : NULL;
}

static bool is_equality(const struct node *node) {
    return node->kind == OPERATOR_EQUAL || node->kind == OPERATOR_NOT_EQUAL;
}

/* The variable whose vacancy decides the node, if there is one: vacant is not equal to 0. */
static const struct variable *tested_variable(const struct translator *translator,
                                              const struct node *node) {
    if (node->kind == OPERATOR_IS_SET)
        return plain_variable(node->left);
    const struct variable *variable = plain_variable(node->left);
    expr other = variable ? node->right : node->left;
    variable = variable ? variable : plain_variable(node->right);
    if (!is_equality(node) || !variable || !translator->source->variables.vacant)
        return NULL;
    const struct vacancy *vacancy = &translator->vacancy[variable->index];
    return expr_has_kind(other, OPERATOR_VACANT) ||
                   (expr_is(other, 0) && (vacancy->is_argument || vacancy->is_cleared))
               ? variable
               : NULL;
}

static expr note_tests(void *data, expr value) {
    struct translator *translator = data;
    if (!value.node)
        return value;
    const struct variable *variable = tested_variable(translator, value.node);
    if (variable)
        translator->vacancy[variable->index].is_tested = true;
    note_tests(data, value.node->left);
    note_tests(data, value.node->right);
    return value;
}

/* A plain copy passes vacancy on. True if that is news. */
static bool note_copy(struct translator *translator, const struct assignment *copy,
                      bool is_argument) {
    const struct variable *to = plain_variable(copy->place);
    const struct variable *from = plain_variable(copy->value);
    if (!to || !translator->source->variables.vacant)
        return false;
    struct vacancy *vacancy = &translator->vacancy[to->index];
    vacancy->is_argument |= is_argument;
    vacancy->is_cleared |= expr_has_kind(copy->value, OPERATOR_VACANT);
    if (!from || !vacancy->is_tested || translator->vacancy[from->index].is_tested)
        return false;
    return translator->vacancy[from->index].is_tested = true;
}

static bool note_copies(struct translator *translator) {
    const statement_list *list = &translator->program->statements;
    bool found = false;
    for (size_t i = 0; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        if (statement->kind == STATEMENT_ASSIGN)
            found |= note_copy(translator, &statement->assign, false);
        for (size_t k = 0; statement->kind == STATEMENT_CALL && k < statement->call.argument_count;
             k++)
            found |= note_copy(translator, &statement->call.arguments[k], true);
    }
    return found;
}

void find_vacancies(struct translator *translator) {
    const statement_list *list = &translator->program->statements;
    translator->vacancy = NEW_ARRAY(translator->arena, struct vacancy, translator->variable_count);
    note_copies(translator);
    for (size_t i = 0; i < list->count; i++) {
        struct statement copy;
        union statement_details details;
        statement_map(&list->items[i], &copy, &details, note_tests, translator);
        translator->has_modal_call |=
            copy.kind == STATEMENT_CALL && copy.call.timing == TIMING_AFTER_MOVES;
    }
    while (note_copies(translator) && translator_may_go_on(translator, NOWHERE, list->count))
        continue;
}

struct scope_binding {
    struct translator *translator;
    struct scope_of_locals *scope;
    struct span span;
};

static struct variable **slot_of(const struct scope_binding *binding,
                                 const struct variable *variable, bool is_flag) {
    struct translator *translator = binding->translator;
    struct scope_of_locals *scope =
        variable->role == VARIABLE_LOCAL ? binding->scope : &translator->main;
    if (!scope->own) {
        scope->own = NEW_ARRAY(translator->arena, struct variable *, translator->variable_count);
        scope->flags = NEW_ARRAY(translator->arena, struct variable *, translator->variable_count);
    }
    return &(is_flag ? scope->flags : scope->own)[variable->index];
}

const char *variable_spelling(const struct translator *translator,
                              const struct variable *variable) {
    if (variable->name)
        return variable->name;
    return dialect_spell_variable(translator->program->pool->arena, translator->source, NULL,
                                  variable->number);
}

static bool is_assigned(const struct translator *translator, const struct scope_of_locals *scope,
                        const struct variable *variable) {
    const struct statement *statements = translator->program->statements.items;
    for (size_t i = scope->first; i < scope->end; i++)
        if (statements[i].kind == STATEMENT_ASSIGN &&
            expr_same(statements[i].assign.place, variable->value))
            return true;
    return false;
}

static bool is_passed_unasked(const struct scope_binding *binding,
                              const struct variable *variable) {
    long axis = variable->number - PASSED_POSITION;
    return variable->number == PASSED_DISTANCE ||
           (binding->translator->source->calls.own_locals && binding->scope->end && axis >= 0 &&
            axis < AXIS_COUNT && !is_assigned(binding->translator, binding->scope, variable));
}

static struct variable *local_for(const struct scope_binding *binding,
                                  const struct variable *variable) {
    struct translator *translator = binding->translator;
    if (!translator->of_leaves)
        translator->of_leaves =
            NEW_ARRAY(translator->arena, struct variable *, translator->variable_count);
    struct variable *fresh = NULL;
    struct variable **local =
        binding->scope->is_leaf ? &translator->of_leaves[variable->index] : &fresh;
    if (!*local) {
        *local = pool_add_variable(translator->program->pool, VARIABLE_TEMPORARY, variable->name);
        (*local)->number = variable->number;
    }
    return *local;
}

static expr own_variable(const struct scope_binding *binding, struct variable *variable) {
    struct translator *translator = binding->translator;
    struct variable **own = slot_of(binding, variable, false);
    if (variable->role == VARIABLE_SYSTEM)
        return variable->value;
    if (!*own && is_passed_unasked(binding, variable))
        translator->failed = !diagnose_error(
            translator->context, binding->span,
            "only this control tells a subprogram the position and the mode of its call; pass them "
            "as arguments");
    if (!*own && variable->role == VARIABLE_LOCAL && binding->scope != &translator->main) {
        *own = local_for(binding, variable);
    } else if (!*own) {
        *own = variable;
        variable->keeps_number = dialects_are_kin(translator->target, translator->source);
    }
    return (*own)->value;
}

/* 1 while the variable has a value, and else 0. */
static expr flag_of(const struct scope_binding *binding, const struct variable *variable) {
    struct translator *translator = binding->translator;
    struct pool *pool = translator->program->pool;
    struct variable **flag = slot_of(binding, variable, true);
    if (!*flag)
        *flag = pool_add_variable(
            pool, VARIABLE_TEMPORARY,
            arena_format(pool->arena, "%s is given", variable_spelling(translator, variable)));
    return (*flag)->value;
}

static expr bind_test(const struct scope_binding *binding, const struct node *node,
                      const struct variable *variable, expr left, expr right) {
    expr flag = flag_of(binding, variable);
    if (node->kind == OPERATOR_IS_SET && variable->role == VARIABLE_SYSTEM)
        return expr_number(system_variable_find(binding->translator->source,
                                                binding->translator->program->kind, variable->name,
                                                variable->number) != NULL);
    if (node->kind == OPERATOR_IS_SET)
        return variable->name ? flag : expr_number(1);
    expr is_vacant = expr_equal(flag, expr_number(0));
    expr test = is_vacant;
    if (!expr_has_kind(node->left, OPERATOR_VACANT) && !expr_has_kind(node->right, OPERATOR_VACANT))
        test = expr_and(expr_not(is_vacant), expr_equal(left, right));
    return node->kind == OPERATOR_EQUAL ? test : expr_not(test);
}

static expr bind_node(void *data, const struct node *node, expr left, expr right) {
    const struct scope_binding *binding = data;
    struct translator *translator = binding->translator;
    const struct variable *tested = tested_variable(translator, node);
    if (tested)
        return bind_test(binding, node, tested, left, right);
    if (node->variable)
        return own_variable(binding, node->variable);
    if (node->kind == OPERATOR_VACANT)
        return expr_number(0);
    if (node->kind == OPERATOR_IS_SET ||
        (is_equality(node) && expr_has_kind(node->left, OPERATOR_INDIRECT) &&
         expr_has_kind(node->right, OPERATOR_VACANT)))
        refuse_choice(translator, binding->span);
    /* What has been computed is never vacant. */
    if (is_equality(node) && expr_has_kind(node->right, OPERATOR_VACANT))
        return expr_number(node->kind == OPERATOR_NOT_EQUAL);
    if (node->kind == OPERATOR_INDIRECT || node->kind == OPERATOR_ELEMENT)
        return bind_choice(translator, binding->scope, binding->span, node,
                           node->kind == OPERATOR_ELEMENT ? right : left, NULL);
    return expr_literally(node->pool, node->kind, left, right);
}

expr bind_expr(struct translator *translator, struct scope_of_locals *scope, struct span span,
               expr value) {
    return expr_rewrite(value, bind_node, &(struct scope_binding){translator, scope, span});
}

/* A word whose value is vacant drops out of its block. */
static bool is_dropped(const struct scope_binding *binding, expr value) {
    struct translator *translator = binding->translator;
    struct scope_of_locals *scope = binding->scope;
    value = expr_has_kind(value, OPERATOR_NEGATE) ? value.node->left : value;
    const struct variable *variable = plain_variable(value);
    if (!variable || !translator->source->variables.vacant)
        return expr_has_kind(value, OPERATOR_VACANT);
    if (translator->vacancy[variable->index].is_cleared)
        translator->failed = !diagnose_error(
            translator->context, binding->span,
            "%s may be vacant here, which drops its word; test it, and write both blocks",
            variable_spelling(translator, variable));
    if (variable->role != VARIABLE_LOCAL || !scope->end || variable->number < 0 ||
        variable->number >= ARGUMENT_BITS ||
        !translator_may_go_on(translator, binding->span, scope->end - scope->first) ||
        is_assigned(translator, scope, variable))
        return false;
    scope->decisive |= UINT64_C(1) << variable->number;
    return !(scope->given >> variable->number & 1);
}

static expr bind_word(void *data, expr value) {
    return expr_rewrite(value, bind_node, data);
}

const struct block *bind_block(struct translator *translator, struct scope_of_locals *scope,
                               const struct statement *statement) {
    struct scope_binding binding = {translator, scope, statement->span};
    const struct block *written = statement->block;
    struct word *words = NEW_ARRAY(translator->arena, struct word, written->count);
    struct block kept = {.words = words};
    for (const struct word *word = written->words; word < written->words + written->count; word++)
        if (!is_dropped(&binding, word->value))
            words[kept.count++] = *word;
    return map_block(translator->arena, &kept, bind_word, &binding);
}

/* True if the place is a plain variable, or has become one. */
static bool bind_place(struct translator *translator, struct scope_of_locals *scope,
                       struct span span, struct assignment *assign) {
    const struct node *node = assign->place.node;
    expr number = node->kind == OPERATOR_ELEMENT ? node->right : node->left;
    if (node->variable && node->variable->role == VARIABLE_SYSTEM)
        translator->failed = !diagnose_error(
            translator->context, span,
            "%s is a system variable, which has no equal in %s; put a number in its place",
            variable_spelling(translator, node->variable), translator->target->name);
    if (node->kind == OPERATOR_INDIRECT || number.node) {
        bind_choice(translator, scope, span, node, bind_expr(translator, scope, span, number),
                    &assign->value);
        return false;
    }
    assign->place = bind_expr(translator, scope, span, assign->place);
    return true;
}

void bind_assignment(struct translator *translator, statement_list *list,
                     struct scope_of_locals *to, struct scope_of_locals *from,
                     struct statement statement) {
    const struct assignment written = statement.assign;
    const struct variable *place = plain_variable(written.place);
    const struct variable *copied = plain_variable(written.value);
    statement.assign.value = bind_expr(translator, from, statement.span, written.value);
    if (!bind_place(translator, to, statement.span, &statement.assign))
        return;
    LIST_APPEND(translator->arena, list, statement);
    if (!place || !translator->vacancy[place->index].is_tested)
        return;
    statement.assign.place =
        flag_of(&(struct scope_binding){translator, to, statement.span}, place);
    statement.assign.value =
        copied && copied->role != VARIABLE_SYSTEM && translator->source->variables.vacant
            ? flag_of(&(struct scope_binding){translator, from, statement.span}, copied)
            : expr_number(!expr_has_kind(written.value, OPERATOR_VACANT));
    statement.comment = statement.assign.place.node->variable->name;
    LIST_APPEND(translator->arena, list, statement);
}
