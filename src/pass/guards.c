/* Moves a part's tests of its parameters to before the first move. An operation emits a test where
 * it needs one, and by then the operations before it would have cut the work. */
#include "ir/expr/algebra.h"
#include "pass/whole.h"

/* A test that takes more terms than this to state from the parameters is not worth repeating. */
enum { LARGEST_TEST = 400 };

/* What each variable holds in terms of the parameters, as far as that is the same on every way. */
struct meanings {
    expr *value;
    bool *is_known;
    bool is_open; /* set by a rewrite that met a variable that is not known */
};

static expr expand_node(void *data, const struct node *node, expr left, expr right) {
    struct meanings *meanings = data;
    const struct variable *variable = node->variable;
    if (!variable || variable->role == VARIABLE_PARAMETER)
        return expr_rebuild(node, left, right);
    meanings->is_open |= !meanings->is_known[variable->index];
    return meanings->is_known[variable->index] ? meanings->value[variable->index] : variable->value;
}

static bool expand(struct meanings *meanings, expr *value) {
    meanings->is_open = false;
    *value = expr_rewrite(*value, expand_node, meanings);
    return !meanings->is_open && expr_size(*value) <= LARGEST_TEST;
}

struct hoisting {
    struct arena *arena;
    struct meanings meanings;
    statement_list tests;
    bool *is_moved; /* by statement */
};

static void hoist(struct hoisting *hoisting, const statement_list *list, size_t index) {
    struct statement test = list->items[index];
    if (!expand(&hoisting->meanings, &test.condition) || expr_is_constant(test.condition))
        return;
    bool is_new = true;
    for (size_t i = 0; i < hoisting->tests.count; i += GUARD_LENGTH)
        is_new &= !expr_same(hoisting->tests.items[i].condition, test.condition);
    for (size_t i = 0; i < GUARD_LENGTH; i++) {
        hoisting->is_moved[index + i] = true;
        if (is_new)
            LIST_APPEND(hoisting->arena, &hoisting->tests, i ? list->items[index + i] : test);
    }
}

static void follow(struct meanings *meanings, const struct statement *statement, bool is_certain) {
    if (statement->kind != STATEMENT_ASSIGN)
        return;
    size_t index = statement->assign.place.node->variable->index;
    expr value = statement->assign.value;
    meanings->is_known[index] = is_certain && expand(meanings, &value);
    meanings->value[index] = value;
}

static bool move_guards(const struct pass_options *options, const statement_list *list,
                        struct sink *next) {
    struct arena *arena = options->context->arena;
    size_t variables = options->program->pool->variables.count;
    struct hoisting hoisting = {
        arena,
        {NEW_ARRAY(arena, expr, variables), NEW_ARRAY(arena, bool, variables), false},
        .is_moved = NEW_ARRAY(arena, bool, list->count)};
    size_t head = statements_head_length(list);
    for (size_t i = head, depth = 0; i < list->count; i++) {
        enum statement_kind kind = list->items[i].kind;
        if (depth == 0 && statements_hold_guard(list, i))
            hoist(&hoisting, list, i);
        follow(&hoisting.meanings, &list->items[i], depth == 0);
        depth += kind == STATEMENT_IF || kind == STATEMENT_WHILE;
        depth -= kind == STATEMENT_END_IF || kind == STATEMENT_END_WHILE;
    }
    for (size_t i = 0; i < list->count; i++)
        if ((i == head && !statements_send(&hoisting.tests, next)) ||
            (!hoisting.is_moved[i] && !sink_take(next, &list->items[i])))
            return false;
    return true;
}

struct sink *guards_open(const struct pass_options *options, struct sink *next) {
    return options->program->parameters.count ? whole_pass_open(options, move_guards, next) : next;
}
