/* Follows the program as it is emitted, so that builtins can ask what a value may come to. */
#include <math.h>
#include <string.h>

#include "ir/expr/algebra.h"
#include "ir/walk.h"
#include "part/evaluator/evaluation.h"

/* A builtin may create this many variables between two statements, and still evaluate with them. */
enum { SPARE_VALUES = 256, MOST_REPLAYED_STATEMENTS = 200000 };

static double *resized(struct builder *builder, const double *values, size_t kept) {
    double *copy = NEW_ARRAY(builder->arena, double, builder->evaluation->value_capacity);
    return values ? memcpy(copy, values, kept * sizeof *values) : copy;
}

struct valuation valuation_copy(struct builder *builder, struct valuation valuation) {
    valuation.values = resized(builder, valuation.values, builder->evaluation->value_capacity);
    return valuation;
}

struct moved_values {
    const double *from;
    double *to;
};
typedef LIST(struct moved_values) moved_list;

/* Lists share their valuations' values, and must go on doing so. */
static void move_values(struct builder *builder, valuation_list *list, size_t kept,
                        moved_list *moved) {
    for (size_t i = 0; i < list->count; i++) {
        double **values = &list->items[i].values;
        size_t k = 0;
        while (k < moved->count && (!*values || moved->items[k].from != *values))
            k++;
        if (k == moved->count)
            LIST_APPEND(builder->arena, moved,
                        (struct moved_values){*values, resized(builder, *values, kept)});
        *values = moved->items[k].to;
    }
}

void valuations_make_room(struct builder *builder) {
    struct evaluation *evaluation = builder->evaluation;
    size_t needed = builder->program->pool->variables.count + SPARE_VALUES;
    size_t kept = evaluation->value_capacity;
    if (needed <= kept)
        return;
    evaluation->value_capacity = needed + needed / 2;
    moved_list moved = {0};
    move_values(builder, &builder->valuations, kept, &moved);
    for (size_t i = 0; i < evaluation->structures.count; i++) {
        move_values(builder, &evaluation->structures.items[i].outside, kept, &moved);
        move_values(builder, &evaluation->structures.items[i].otherwise, kept, &moved);
    }
}

influences *influence_of_variable(struct builder *builder, const struct variable *variable) {
    struct evaluation *evaluation = builder->evaluation;
    while (evaluation->influence.count <= variable->index)
        LIST_APPEND(builder->arena, &evaluation->influence, 0);
    return &evaluation->influence.items[variable->index];
}

influences influence_on(const struct builder *builder, expr value) {
    const struct evaluation *evaluation = builder->evaluation;
    const struct node *node = value.node;
    if (!node)
        return 0;
    if (node->variable)
        return node->variable->index < evaluation->influence.count
                   ? evaluation->influence.items[node->variable->index]
                   : 0;
    return influence_on(builder, node->left) |
           (node->right.node == node->left.node ? 0 : influence_on(builder, node->right));
}

static void follow_assignment(struct builder *builder, const struct assignment *assignment) {
    const struct evaluation *evaluation = builder->evaluation;
    const struct variable *variable = assignment->place.node->variable;
    if (variable->role == VARIABLE_PARAMETER)
        return;
    for (size_t i = 0; i < builder->valuations.count; i++) {
        double *values = builder->valuations.items[i].values;
        values[variable->index] = expr_evaluate(assignment->value, values);
    }
    influences influence = influence_on(builder, assignment->value);
    if (evaluation->structures.count)
        influence |= LIST_LAST(&evaluation->structures).influence;
    *influence_of_variable(builder, variable) |= influence;
}

/* A loop works on copies, since its first turn is not its result. A branch that no valuation takes
 * gets a copy too, so that there is always one to ask. */
static valuation_list select_valuations(struct builder *builder, expr condition, bool truth,
                                        bool copies) {
    valuation_list selected = {0};
    for (size_t i = 0; i < builder->valuations.count; i++) {
        struct valuation valuation = builder->valuations.items[i];
        if ((expr_evaluate(condition, valuation.values) != 0) == truth)
            LIST_APPEND(builder->arena, &selected,
                        copies ? valuation_copy(builder, valuation) : valuation);
    }
    if (selected.count == 0)
        LIST_APPEND(builder->arena, &selected,
                    valuation_copy(builder, builder->valuations.items[0]));
    return selected;
}

static void open_structure(struct builder *builder, const struct statement *statement) {
    struct evaluation *evaluation = builder->evaluation;
    bool is_loop = statement->kind == STATEMENT_WHILE;
    struct open_structure structure = {.first_statement = builder->program->statements.count - 1,
                                       .outside = builder->valuations,
                                       .influence = influence_on(builder, statement->condition)};
    if (evaluation->structures.count)
        structure.influence |= LIST_LAST(&evaluation->structures).influence;
    if (!is_loop)
        structure.otherwise = select_valuations(builder, statement->condition, false, false);
    builder->valuations = select_valuations(builder, statement->condition, true, is_loop);
    LIST_APPEND(builder->arena, &evaluation->structures, structure);
}

static bool pass_by(void *data, const struct statement *statement, const double *values) {
    (void)data;
    (void)statement;
    (void)values;
    return true;
}

/* A fault in the loop is left for the self-check to report. */
static void replay_loop(struct builder *builder, size_t first) {
    const statement_list *all = &builder->program->statements;
    statement_list loop = {all->items + first, all->count - first, 0};
    struct context trial = context_branch(builder->context);
    trial.limits[LIMIT_STATEMENTS] = MOST_REPLAYED_STATEMENTS;
    for (size_t i = 0; i < builder->valuations.count && trial.error_count == 0; i++)
        walk_statements(&trial, &loop, builder->valuations.items[i].values, pass_by, NULL);
    context_discard(&trial);
}

bool valuations_follow(struct sink *sink, const struct statement *statement) {
    struct evaluation *evaluation = (struct evaluation *)sink;
    struct builder *builder = evaluation->builder;
    if (!sink_take(evaluation->collector, statement))
        return false;
    bool is_rapid = statement->kind == STATEMENT_MOVE && statement->move.motion == MOTION_RAPID;
    LIST_LAST(&builder->program->statements).role = is_rapid ? ROLE_LINK : builder->role;
    valuations_make_room(builder);
    slips_follow(builder, statement);
    certify_follow(builder, statement);
    switch (statement->kind) {
    case STATEMENT_ASSIGN: follow_assignment(builder, &statement->assign); break;
    case STATEMENT_IF:
    case STATEMENT_WHILE: open_structure(builder, statement); break;
    case STATEMENT_ELSE: builder->valuations = LIST_LAST(&evaluation->structures).otherwise; break;
    case STATEMENT_END_IF:
    case STATEMENT_END_WHILE:
        builder->valuations = LIST_LAST(&evaluation->structures).outside;
        if (statement->kind == STATEMENT_END_WHILE)
            replay_loop(builder, LIST_LAST(&evaluation->structures).first_statement);
        evaluation->structures.count--;
        break;
    case STATEMENT_RAW: state_follow_text(&evaluation->modal, statement->raw.text); break;
    default: state_follow(&evaluation->modal, statement); break;
    }
    return true;
}
