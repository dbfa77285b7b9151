/* Copies the main program and the routines that it reaches. Each label gets a number of its own, a
 * computed jump becomes one test for each label, and a cycle gets its contour or its passes. */
#include "translate/linker.h"

void link_refuse(struct copy *copy, const struct statement *statement, const char *why) {
    struct translator *translator = copy->linker->translator;
    translator->failed = !diagnose_error(translator->context, statement->span, "%s", _(why));
}

void link_add(struct copy *copy, const struct statement *model, struct statement statement) {
    statement.span = model->span;
    statement.origin = model->origin;
    LIST_APPEND(copy->linker->translator->arena, &copy->instance->body, statement);
}

struct emitter link_emitter(struct copy *copy, const struct statement *model) {
    const struct translator *translator = copy->linker->translator;
    return (struct emitter){program_collector(translator->context, &copy->instance->body),
                            translator->program->pool, .span = model->span,
                            .origin = model->origin};
}

expr link_bound(const struct copy *copy, const struct statement *statement, expr value) {
    return bind_expr(copy->linker->translator, copy->instance->scope, statement->span, value);
}

static struct label label_at(const struct copy *copy, size_t index) {
    const char *name = copy->linker->input->items[index].label.name;
    size_t number = copy->labels + index - copy->first;
    return (struct label){
        name ? arena_format(copy->linker->translator->arena, "%s %zu", name, number) : NULL,
        expr_number((double)number)};
}

static void add_jump(struct copy *copy, const struct statement *statement, expr condition,
                     size_t target) {
    if (target < copy->first || target >= copy->end)
        link_refuse(copy, statement,
                    N_("this jump leaves its contour, or has no target; correct it"));
    else
        link_add(copy, statement,
                 (struct statement){.kind = STATEMENT_JUMP,
                                    .comment = statement->comment,
                                    .skippable = statement->skippable,
                                    .jump = {condition, label_at(copy, target), SEARCH_BOTH_WAYS}});
}

/* The operator may take such a jump out, so what it passes over must stay, and be right then. A
 * condition that always holds keeps it from looking dead. */
static expr keep_passed_blocks(struct copy *copy, size_t index, size_t target, expr condition) {
    struct translator *translator = copy->linker->translator;
    const struct statement *items = copy->linker->input->items;
    size_t next = index + 1;
    while (next < target && target < copy->end && items[next].kind == STATEMENT_COMMENT)
        next++;
    if (!expr_is(condition, 1) || items[index].skippable || next >= target || target >= copy->end ||
        (items[next].kind != STATEMENT_BLOCK && items[next].kind != STATEMENT_CALL &&
         items[next].kind != STATEMENT_ASSIGN))
        return condition;
    translator->plan->helpful |= CONCESSION_DEAD_CODE;
    if (!(translator->plan->concessions & CONCESSION_DEAD_CODE))
        return expr_literally(translator->program->pool, OPERATOR_EQUAL, condition, condition);
    diagnose_warning(translator->context, items[index].span,
                     "the blocks that this always jumps over, up to line %u, cannot be translated "
                     "and are left out",
                     items[target].span.line - 1);
    return condition;
}

static void copy_jump(struct copy *copy, size_t index) {
    const struct linker *linker = copy->linker;
    const struct statement *statement = &linker->input->items[index];
    const struct jump *jump = &statement->jump;
    expr condition = link_bound(copy, statement, jump->condition);
    if (jump->target.name || !jump->target.number.node) {
        size_t target = targets_find_label(linker->targets, jump->target, index, jump->search);
        add_jump(copy, statement, keep_passed_blocks(copy, index, target, condition), target);
        return;
    }
    struct variable *wanted =
        pool_add_variable(linker->translator->program->pool, VARIABLE_TEMPORARY, "block");
    expr number = expr_unary(OPERATOR_ROUND, link_bound(copy, statement, jump->target.number));
    struct emitter out = link_emitter(copy, statement);
    if (condition.node)
        emit_if(&out, condition);
    emit_assign(&out, wanted, number);
    for (size_t i = copy->first; i < copy->end; i++) {
        const struct statement *label = &linker->input->items[i];
        if (label->kind == STATEMENT_LABEL && !label->label.name &&
            targets_find_label(linker->targets, label->label, index, jump->search) == i)
            add_jump(copy, statement, expr_equal(wanted->value, label->label.number), i);
    }
    emit_alarm_if(&out, expr_number(1), "no such block");
    if (condition.node)
        emit_mark(&out, STATEMENT_END_IF);
    linker->translator->failed |= out.failed;
}

static bool follows_at_once(const struct linker *linker, size_t block, size_t start) {
    while (++block < start && linker->input->items[block].kind == STATEMENT_COMMENT)
        continue;
    return block == start;
}

static void add_passes(struct copy *copy, const struct statement *statement,
                       const struct cycle_run *cycle) {
    struct translator *translator = copy->linker->translator;
    if (cycle->runs > 1)
        link_refuse(
            copy, statement,
            N_("this roughing cycle runs more than once, so it has no one set of passes; write "
               "it once for each use"));
    if (translator->plan->has_variables)
        diagnose_warning(translator->context, statement->span,
                         "this cycle is written as fixed passes, which do not follow the "
                         "variables; translate again after changing the contour");
    link_add(copy, statement, (struct statement){.kind = STATEMENT_ROUGH});
    for (size_t i = 0; i < cycle->passes.count; i++)
        link_add(copy, statement, cycle->passes.items[i]);
}

/* What only the whole program shows of a cycle. */
static struct rough *link_rough(struct copy *copy, size_t index) {
    const struct translator *translator = copy->linker->translator;
    const struct cycle_run *cycle = translator->cycles[index];
    const struct cycle_contour *contour = &cycle->contour;
    struct rough *rough = NEW(translator->arena, struct rough);
    rough->contour = (uint32_t)cycle->start + 1;
    if (contour->use == CONTOUR_FINISH) {
        if (!(translator->plan->concessions & CONCESSION_FIXED_PASSES) &&
            shares_contour(translator, cycle, CONTOUR_ROUGH))
            *rough = (struct rough){ROUGH_FINISH, .finishes = true, .contour = rough->contour,
                                    .returns = true};
        return rough;
    }
    bool runs_on = !contour->is_skipped && !contour->in_routine &&
                   !contour->rough.stock_from_contour && cycle->start > index;
    rough->finishes = runs_on && follows_at_once(copy->linker, index, cycle->start);
    rough->has_hollows = cycle->has_hollows;
    if (runs_on && !rough->finishes && translator->target->lathe.cycles.rough_finishes)
        copy->awaited = cycle;
    rough->finishes_later =
        copy->awaited == cycle || shares_contour(translator, cycle, CONTOUR_FINISH);
    return rough;
}

static size_t copy_awaited(struct copy *copy, const struct statement *statement) {
    const struct cycle_run *cycle = copy->awaited;
    struct rough *rough = NEW(copy->linker->translator->arena, struct rough);
    *rough = (struct rough){ROUGH_FINISH, .finishes = true, .contour = (uint32_t)cycle->start + 1};
    copy->awaited = NULL;
    link_add(copy, statement, (struct statement){.kind = STATEMENT_ROUGH, .rough = rough});
    link_stretch(copy->linker, copy->instance, cycle->start, cycle->stop);
    link_add(copy, statement, (struct statement){.kind = STATEMENT_END_ROUGH});
    return cycle->stop;
}

/* Returns the index of the statement at which the program goes on. */
static size_t copy_cycle(struct copy *copy, size_t index) {
    struct linker *linker = copy->linker;
    struct translator *translator = linker->translator;
    const struct statement *statement = &linker->input->items[index];
    const struct cycle_run *cycle = translator->cycles[index];
    bool is_passed_over =
        cycle->contour.is_skipped && !cycle->contour.in_routine && cycle->start > index;
    if (cycle->contour.use == CONTOUR_ROUGH &&
        translator->plan->concessions & CONCESSION_FIXED_PASSES) {
        add_passes(copy, statement, cycle);
    } else {
        struct rough *rough = link_rough(copy, index);
        is_passed_over |= rough->finishes && rough->kind != ROUGH_FINISH;
        size_t stop = cycle->contour.in_routine ? linker->partners[cycle->start - 1] : cycle->stop;
        link_add(copy, statement, (struct statement){.kind = STATEMENT_ROUGH, .rough = rough});
        link_stretch(linker, copy->instance, cycle->start,
                     stop - (linker->input->items[stop - 1].kind == STATEMENT_RETURN));
    }
    link_add(copy, statement, (struct statement){.kind = STATEMENT_END_ROUGH});
    return is_passed_over ? cycle->stop : index + 1;
}

/* Returns the index of the next one. */
static size_t copy_statement(struct copy *copy, size_t index) {
    struct translator *translator = copy->linker->translator;
    const struct statement *statement = &copy->linker->input->items[index];
    struct scope_of_locals *scope = copy->instance->scope;
    struct statement copied = *statement;
    /* A loop's test is made again at its end, where no prelude stands. */
    translator->prelude = statement->kind == STATEMENT_WHILE ? NULL : &copy->instance->body;
    switch (statement->kind) {
    case STATEMENT_ASSIGN:
        bind_assignment(translator, &copy->instance->body, scope, scope, copied);
        return index + 1;
    case STATEMENT_JUMP: copy_jump(copy, index); return index + 1;
    case STATEMENT_CALL:
        if (statement->call.timing == TIMING_AT_ONCE)
            link_call(copy, statement);
        else
            copy->modal_call = statement->call.timing == TIMING_CANCEL ? NULL : statement;
        return index + 1;
    case STATEMENT_RETURN:
        if (expr_is(statement->jump.condition, 1))
            link_refuse(copy, statement,
                        N_("only this control returns to another block than the next; jump in the "
                           "caller instead"));
        break;
    case STATEMENT_IF:
    case STATEMENT_WHILE:
        copied.condition = link_bound(copy, statement, statement->condition);
        break;
    case STATEMENT_LABEL: copied.label = label_at(copy, index); break;
    case STATEMENT_BLOCK: copied.block = bind_block(translator, scope, statement); break;
    default: break;
    }
    link_add(copy, statement, copied);
    translator->prelude = NULL;
    if (translator->cycles[index])
        return copy_cycle(copy, index);
    if (copy->modal_call && statement->kind == STATEMENT_BLOCK &&
        positions_tool(translator, copied.block))
        link_call(copy, copy->modal_call);
    return index + 1;
}

static bool is_well_nested(const struct linker *linker, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        enum statement_kind kind = linker->input->items[i].kind;
        if (kind >= STATEMENT_IF && kind <= STATEMENT_END_WHILE &&
            (linker->partners[i] < first || linker->partners[i] >= end))
            return false;
    }
    return true;
}

void link_stretch(struct linker *linker, struct routine_instance *instance, size_t first,
                  size_t end) {
    struct translator *translator = linker->translator;
    struct copy copy = {linker, instance, first, end, .labels = translator->last_label + 1};
    struct fixed_stretch **fixed = translator->plan->stretches;
    bool is_main = !linker->size;
    translator->last_label += end - first;
    linker->size += end - first;
    for (size_t i = first; i < end && !translator->failed;) {
        const struct statement *statement = &linker->input->items[i];
        translator->failed =
            !within_limit(translator->context, statement->span, LIMIT_PROGRAM, linker->size);
        if (is_main && fixed && fixed[i]) {
            link_fixed(&copy, fixed[i]);
            i = fixed[i]->end;
            continue;
        }
        if (copy.modal_call)
            check_modal_call(&copy, statement);
        size_t next = copy.awaited && copy.awaited->start == i ? copy_awaited(&copy, statement)
                                                               : copy_statement(&copy, i);
        if ((i == first && !is_well_nested(linker, first, end)) ||
            !is_well_nested(linker, i + 1, next))
            link_refuse(
                &copy, statement,
                N_("this contour holds only part of a loop or a branch; take in all of it"));
        i = next;
    }
}

static void warn_of_uncalled(const struct linker *linker) {
    const statement_list *input = linker->input;
    bool *is_called = NEW_ARRAY(linker->translator->arena, bool, input->count);
    for (size_t i = 0; i < input->count; i++) {
        const struct statement *statement = &input->items[i];
        const struct cycle_run *cycle = linker->translator->cycles[i];
        if (statement->kind == STATEMENT_CALL && statement->call.routine.number.node)
            return;
        size_t routine = statement->kind == STATEMENT_CALL
                             ? targets_find_routine(linker->targets, statement->call.routine)
                         : cycle && cycle->contour.in_routine ? cycle->start - 1
                                                              : NO_TARGET;
        if (routine != NO_TARGET)
            is_called[routine] = true;
    }
    for (size_t i = 0; i < input->count; i++)
        if (input->items[i].kind == STATEMENT_ROUTINE && !is_called[i])
            diagnose_warning(linker->translator->context, input->items[i].span,
                             "nothing calls this subprogram, so it is left out; post it with a "
                             "program that calls it");
}

bool link_routines(struct translator *translator) {
    const statement_list *input = &translator->program->statements;
    struct linker linker = {.translator = translator,
                            .input = input,
                            .partners = statement_partners(translator->arena, input),
                            .targets = targets_index(translator->arena, input)};
    struct routine_instance main = {.scope = &translator->main};
    find_vacancies(translator);
    link_stretch(&linker, &main, 0, end_of_main(input));
    warn_of_uncalled(&linker);
    translator->list = main.body;
    for (size_t i = 0; i < linker.instances.count; i++)
        for (size_t k = 0; k < linker.instances.items[i]->body.count; k++)
            LIST_APPEND(translator->arena, &translator->list,
                        linker.instances.items[i]->body.items[k]);
    return !translator->failed;
}
