/* The settings of `part` as defaults: those of every operation, and those that only some take. */
#include "base/spelling.h"
#include "part/evaluator/evaluation.h"
#include "part/operations.h"

static const struct setting_row *find_row(const struct setting_row *row, const char *name) {
    while (row && row->name && !same_word(row->name, name))
        row++;
    return row && row->name ? row : NULL;
}

static bool is_of_some_operation(const char *name) {
    for (const struct builtin *const *builtin = operation_table; *builtin; builtin++)
        if (!(*builtin)->is_declaration && find_row((*builtin)->rows, name))
            return true;
    return false;
}

const struct clause *defaults_set_aside(struct builder *builder, const struct use *use) {
    struct evaluation *evaluation = builder->evaluation;
    struct clause *lists[2] = {NULL, NULL};
    struct clause **ends[2] = {&lists[0], &lists[1]};
    for (const struct clause *clause = use->sentence->clauses; clause; clause = clause->next) {
        bool is_own =
            is_of_some_operation(clause->name) && !find_row(use->builtin->rows, clause->name);
        struct clause *copy = *ends[is_own] = NEW(builder->arena, struct clause);
        *copy = *clause;
        copy->next = NULL;
        ends[is_own] = &copy->next;
    }
    evaluation->own_defaults = lists[true];
    evaluation->part_clauses = use->sentence->clauses;
    evaluation->part_scope = use->scope;
    return lists[false];
}

bool defaults_fill(struct builder *builder, const struct use *use, void *settings) {
    const struct evaluation *evaluation = builder->evaluation;
    bool sound = true;
    for (const struct clause *clause = evaluation->own_defaults; clause; clause = clause->next) {
        const struct setting_row *row = find_row(use->builtin->rows, clause->name);
        if (!row || settings_find_clause(use->sentence->clauses, clause->name))
            continue;
        const struct setting_row only[] = {*row, {0}};
        struct clause alone = *clause;
        alone.next = NULL;
        sound &= settings_read(builder->context, evaluation->part_scope, use->sentence, &alone,
                               &(struct setting_group){only, settings}, 1);
    }
    return sound;
}

void defaults_inherit(const struct builder *builder, struct common_settings *own) {
    struct common_settings defaults = builder->evaluation->defaults;
    if (own->feed.given || own->feed_rev.given)
        defaults.feed = defaults.feed_rev = (struct setting){0};
    if (own->tool.given)
        defaults.offset_register = (struct setting){0};
    for (const struct setting_row *row = common_rows; row->name; row++)
        if (!setting_in(own, row)->given)
            *setting_in(own, row) = *setting_in(&defaults, row);
}
