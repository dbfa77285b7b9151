/* Makes explicit what the input's control does with values unasked: a variable that has not been
 * set counts as 0, and a comparison may overlook a small difference. */
#include "ir/expr/algebra.h"
#include "ir/flow.h"
#include "translate/translator.h"

/* The least constant that all controls take. It stands for a share of 1e-12 of any usual value. */
static const double least_difference = 0.0000001;

struct settler {
    struct translator *translator;
    struct flow flow;
    size_t *visited; /* by statement: the last search that came there */
    size_t searches;
    bool *fractional, *is_stepped, *is_named; /* by variable */
    const struct variable *wanted;
    bool is_read;
    statement_list settled;
};

static expr note_reading(void *data, expr value) {
    struct settler *settler = data;
    settler->is_read |= expr_uses(value, settler->wanted);
    return value;
}

/* The first statement on some path from `start` that reads the variable before it is assigned. */
static const struct statement *early_reader(struct settler *settler, size_t start,
                                            const struct variable *variable) {
    struct translator *translator = settler->translator;
    const struct flow *flow = &settler->flow;
    LIST(size_t) waiting = {0};
    LIST_APPEND(translator->arena, &waiting, start);
    settler->searches++;
    settler->wanted = variable;
    settler->is_read = false;
    while (waiting.count && start < translator->list.count &&
           translator_may_go_on(translator, NOWHERE, 1)) {
        size_t index = waiting.items[--waiting.count];
        const struct statement *statement = &translator->list.items[index];
        if (settler->visited[index] == settler->searches)
            continue;
        settler->visited[index] = settler->searches;
        struct statement copy;
        union statement_details details;
        statement_map(statement, &copy, &details, note_reading, settler);
        if (settler->is_read)
            return statement;
        if (statement->kind == STATEMENT_ASSIGN &&
            expr_same(statement->assign.place, variable->value))
            continue;
        for (size_t way = flow->first[index]; way < flow->first[index + 1]; way++)
            LIST_APPEND(translator->arena, &waiting, flow->targets.items[way]);
    }
    return NULL;
}

static void keep(struct settler *settler, struct statement statement) {
    const struct translator *translator = settler->translator;
    const struct variable *variable =
        statement.kind == STATEMENT_ASSIGN ? statement.assign.place.node->variable : NULL;
    /* A name that the target cannot write is kept as a comment. */
    if (variable && !statement.comment && !translator->target->variables.named &&
        !settler->is_named[variable->index])
        statement.comment = variable->name;
    if (variable)
        settler->is_named[variable->index] = true;
    LIST_APPEND(translator->arena, &settler->settled, statement);
}

/* A variable that keeps its number keeps whatever value the control has for it. */
static void set_first_value(struct settler *settler, size_t index, bool is_flag) {
    struct translator *translator = settler->translator;
    const struct variable *written = translator->program->pool->variables.items[index];
    const struct variable *variable =
        (is_flag ? translator->main.flags : translator->main.own)[index];
    bool persists = written->role == VARIABLE_GLOBAL && written->number >= 0;
    const struct statement *reader = variable && !(persists && variable->keeps_number)
                                         ? early_reader(settler, 0, variable)
                                         : NULL;
    if (!reader)
        return;
    const char *name = variable_spelling(translator, written);
    if (persists && is_flag)
        translator->failed = !diagnose_error(
            translator->context, reader->span,
            "whether %s is vacant depends on earlier programs; assign it first", name);
    else if (persists && !translator->vacancy[index].is_chosen)
        diagnose_warning(translator->context, reader->span,
                         "%s may be read before it is set, and its value cannot be carried over; "
                         "the first lines set it to 0, so edit it there",
                         name);
    keep(settler, (struct statement){
                      .kind = STATEMENT_ASSIGN,
                      .span = reader->span,
                      .comment = is_flag ? variable->name
                                         : arena_format(translator->arena, "was %s, not set", name),
                      .assign = {variable->value, expr_number(0)}});
}

/* A variable that is stepped meets its bound exactly, but for the rounding that has added up. */
static bool may_tie(const struct settler *settler, expr value) {
    const struct node *node = value.node;
    return node && (node->variable ? settler->is_stepped[node->variable->index]
                                   : may_tie(settler, node->left) || may_tie(settler, node->right));
}

static expr blur_node(void *data, const struct node *node, expr left, expr right) {
    const struct settler *settler = data;
    const struct dialect_arithmetic *from = &settler->translator->source->arithmetic;
    const struct dialect_arithmetic *to = &settler->translator->target->arithmetic;
    enum operator_kind kind = node->kind;
    if (node->variable)
        return node->variable->value;
    bool is_equality = kind == OPERATOR_EQUAL || kind == OPERATOR_NOT_EQUAL;
    bool is_forgiven = dialect_forgives_rounding(settler->translator->source) &&
                       to->equal_within > 0 &&
                       (kind == OPERATOR_LESS_EQUAL || kind == OPERATOR_GREATER_EQUAL);
    bool is_relative = (is_forgiven || from->relative_tolerance > to->relative_tolerance) &&
                       !expr_is(left, 0) && !expr_is(right, 0) &&
                       (is_equality || may_tie(settler, left) || may_tie(settler, right));
    double within = is_equality && from->equal_within > 0 ? from->equal_within
                    : is_relative                         ? least_difference
                                                          : 0;
    if (!operator_is_comparison(kind) || within == 0 ||
        (expr_is_whole(node->left, settler->fractional) &&
         expr_is_whole(node->right, settler->fractional)))
        return expr_literally(node->pool, kind, left, right);
    expr gap =
        expr_is(right, 0) ? left : expr_literally(node->pool, OPERATOR_SUBTRACT, left, right);
    if (is_equality)
        return expr_binary(kind == OPERATOR_EQUAL ? OPERATOR_LESS : OPERATOR_GREATER_EQUAL,
                           expr_abs(gap), expr_number(within));
    return expr_binary(
        kind, gap,
        expr_number(kind == OPERATOR_LESS || kind == OPERATOR_GREATER_EQUAL ? -within : within));
}

static expr blur(void *data, expr value) {
    return expr_rewrite(value, blur_node, data);
}

static void find_fractions(struct settler *settler) {
    const statement_list *list = &settler->translator->list;
    for (size_t i = 0; i < list->count; i++) {
        const struct assignment *assign = &list->items[i].assign;
        if (list->items[i].kind == STATEMENT_ASSIGN &&
            expr_uses(assign->value, assign->place.node->variable))
            settler->is_stepped[assign->place.node->variable->index] = true;
    }
    for (bool found = true;
         found && translator_may_go_on(settler->translator, NOWHERE, list->count);) {
        found = false;
        for (size_t i = 0; i < list->count; i++)
            if (list->items[i].kind == STATEMENT_ASSIGN)
                found |= expr_passes_fraction(list->items[i].assign.place.node->variable,
                                              list->items[i].assign.value, settler->fractional);
    }
}

bool settle_values(struct translator *translator) {
    enum { UNKNOWN, NEEDED, NEEDLESS };
    struct arena *arena = translator->arena;
    const statement_list *list = &translator->list;
    size_t variable_count = translator->program->pool->variables.count;
    struct settler settler = {.translator = translator,
                              .visited = NEW_ARRAY(arena, size_t, list->count),
                              .fractional = NEW_ARRAY(arena, bool, variable_count),
                              .is_stepped = NEW_ARRAY(arena, bool, variable_count),
                              .is_named = NEW_ARRAY(arena, bool, variable_count)};
    if (!flow_trace(translator->context, list, &settler.flow))
        return false;
    find_fractions(&settler);
    size_t first = 0;
    while (first < list->count && list->items[first].kind == STATEMENT_COMMENT)
        keep(&settler, list->items[first++]);
    for (size_t i = 0; translator->main.own && i < 2 * translator->variable_count; i++)
        set_first_value(&settler, i / 2, i % 2);
    char *first_values = NEW_ARRAY(arena, char, variable_count);
    for (size_t i = first; i < list->count; i++) {
        struct statement statement = list->items[i];
        if (statement.kind <= STATEMENT_JUMP)
            statement_map(&list->items[i], &statement, NULL, blur, &settler);
        if (statement.kind == STATEMENT_ASSIGN && statement.comment == first_value) {
            const struct variable *variable = statement.assign.place.node->variable;
            if (first_values[variable->index] == UNKNOWN)
                first_values[variable->index] =
                    early_reader(&settler, i + 1, variable) ? NEEDED : NEEDLESS;
            if (first_values[variable->index] == NEEDLESS)
                continue;
            statement.comment = variable->name ? variable->name : first_value;
        }
        if (statement.comment == last_value &&
            !early_reader(&settler, i + 1, statement.assign.place.node->variable))
            continue;
        keep(&settler, statement);
    }
    translator->list = settler.settled;
    return !translator->failed;
}
