/* Copies the main program and the routines that it reaches. Arguments become assignments, repeats a
 * loop, a modal call a call after each move, and a computed jump one test for each label. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ir/algebra.h"
#include "job/translate/translator.h"
#include "sim/targets.h"

enum { FIRST_ROUTINE_NUMBER = 1001, LAST_ROUTINE_NUMBER = 9999 };

/* One copy of a routine. */
struct instance {
    size_t source; /* its ROUTINE in the input */
    struct scope_of_locals *scope;
    bool owns_scope, is_open;
    int height; /* of the calls that it starts, itself included */
    struct label label;
    statement_list body;
};

struct linker {
    struct translator *translator;
    const statement_list *input;
    const size_t *partners;
    const struct targets *targets;
    LIST(struct instance *) instances;
    size_t depth, size;
};

/* A stretch of the input on its way into an instance. */
struct copy {
    struct linker *linker;
    struct instance *instance;
    size_t first, end;
    size_t labels; /* the label at `first` would get this number */
    const struct statement *modal_call;
    int modal_depth; /* of the structures that have opened since that call */
};

static void copy_stretch(struct linker *linker, struct instance *instance, size_t first,
                         size_t end);

static void refuse(struct copy *copy, const struct statement *statement, const char *why) {
    struct translator *translator = copy->linker->translator;
    translator->failed = !diagnose_error(translator->context, statement->span, "%s", _(why));
}

/* Adds a statement that stands for `model`. */
static void add(struct copy *copy, const struct statement *model, struct statement statement) {
    statement.span = model->span;
    statement.origin = model->origin;
    LIST_APPEND(copy->linker->translator->arena, &copy->instance->body, statement);
}

static expr bound(const struct copy *copy, const struct statement *statement, expr value) {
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
        refuse(copy, statement, N_("this jump leaves its contour, or has no target; correct it"));
    else
        add(copy, statement,
            (struct statement){.kind = STATEMENT_JUMP,
                               .comment = statement->comment,
                               .skippable = statement->skippable,
                               .jump = {condition, label_at(copy, target), SEARCH_BOTH_WAYS}});
}

static void copy_jump(struct copy *copy, size_t index) {
    const struct linker *linker = copy->linker;
    const struct statement *statement = &linker->input->items[index];
    const struct jump *jump = &statement->jump;
    expr condition = bound(copy, statement, jump->condition);
    if (jump->target.name || !jump->target.number.node) {
        add_jump(copy, statement, condition,
                 targets_find_label(linker->targets, jump->target, index, jump->search));
        return;
    }
    struct variable *wanted =
        pool_add_variable(linker->translator->program->pool, VARIABLE_TEMPORARY, "block");
    expr number = expr_unary(OPERATOR_ROUND, bound(copy, statement, jump->target.number));
    if (condition.node)
        add(copy, statement, (struct statement){.kind = STATEMENT_IF, .condition = condition});
    add(copy, statement,
        (struct statement){.kind = STATEMENT_ASSIGN, .assign = {wanted->value, number}});
    for (size_t i = copy->first; i < copy->end; i++) {
        const struct statement *label = &linker->input->items[i];
        if (label->kind == STATEMENT_LABEL && !label->label.name &&
            targets_find_label(linker->targets, label->label, index, jump->search) == i)
            add_jump(copy, statement,
                     expr_binary(OPERATOR_EQUAL, wanted->value, label->label.number), i);
    }
    add(copy, statement,
        (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_ALARM, "no such block"}});
    if (condition.node)
        add(copy, statement, (struct statement){.kind = STATEMENT_END_IF});
}

static bool is_number_free(const struct linker *linker, long number) {
    const struct translator *translator = linker->translator;
    struct number_range range = translator->target->text.program_numbers;
    bool is_free = number > 1 && number <= LAST_ROUTINE_NUMBER &&
                   number != translator->program->number &&
                   (!range.given || range_holds(range, number));
    /* Some numbers are those of the control's own cycles. */
    is_free = is_free && !decode_knows_name(translator->target,
                                            arena_format(translator->arena, "L%ld", number));
    for (size_t i = 0; i < linker->instances.count && is_free; i++)
        is_free = !expr_is(linker->instances.items[i]->label.number, (double)number);
    return is_free;
}

/* A name is kept if the target takes it as it is. */
static bool is_name_free(const struct linker *linker, const char *name) {
    const struct dialect *target = linker->translator->target;
    bool is_free = strlen(name) <= (size_t)target->text.name_length &&
                   strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") >= 2 &&
                   !name[strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")] &&
                   !decode_knows_name(target, name) && !dialect_operator(target, name);
    for (size_t i = 0; i < linker->instances.count && is_free; i++) {
        const char *other = linker->instances.items[i]->label.name;
        is_free = !other || strcmp(other, name) != 0;
    }
    return is_free;
}

static struct label new_routine_label(const struct linker *linker, struct label written) {
    const char *name = written.name;
    long number = !name          ? (long)fmin(fabs(written.number.number), INT32_MAX)
                  : *name == 'L' ? strtol(name + 1, NULL, 10)
                                 : 0;
    for (long next = FIRST_ROUTINE_NUMBER;
         !is_number_free(linker, number) && next <= LAST_ROUTINE_NUMBER; next++)
        number = next;
    return (struct label){name && is_name_free(linker, name) ? name : NULL,
                          expr_number((double)number)};
}

static uint64_t given_arguments(const struct call *call) {
    uint64_t given = 0;
    for (size_t i = 0; i < call->argument_count; i++) {
        const struct variable *place = call->arguments[i].place.node->variable;
        if (place && place->number >= 0 && place->number < 64)
            given |= UINT64_C(1) << place->number;
    }
    return given;
}

static struct instance *new_instance(struct copy *copy, const struct statement *call,
                                     size_t source) {
    struct linker *linker = copy->linker;
    struct translator *translator = linker->translator;
    const struct statement *header = &linker->input->items[source];
    struct instance *instance = NEW(translator->arena, struct instance);
    *instance = (struct instance){.source = source,
                                  .scope = copy->instance->scope,
                                  .owns_scope = call->call.own_locals,
                                  .is_open = true,
                                  .height = 1,
                                  .label = new_routine_label(linker, header->label)};
    if (instance->owns_scope) {
        instance->scope = NEW(translator->arena, struct scope_of_locals);
        *instance->scope = (struct scope_of_locals){.first = source,
                                                    .end = linker->partners[source],
                                                    .given = given_arguments(&call->call)};
    }
    LIST_APPEND(translator->arena, &linker->instances, instance);
    struct statement routine = *header;
    routine.label = instance->label;
    routine.comment = instance->label.name ? NULL : header->label.name;
    LIST_APPEND(translator->arena, &instance->body, routine);
    linker->depth++;
    if (within_limit(translator->context, call->span, LIMIT_CALLS, linker->depth))
        copy_stretch(linker, instance, source + 1, linker->partners[source] + 1);
    else
        translator->failed = true;
    linker->depth--;
    instance->is_open = false;
    return instance;
}

/* NULL after a diagnostic. */
static struct instance *instance_for(struct copy *copy, const struct statement *statement) {
    struct linker *linker = copy->linker;
    const struct translate_options *options = linker->translator->options;
    const struct call *call = &statement->call;
    size_t source = call->routine.number.node
                        ? NO_TARGET
                        : targets_find_routine(linker->targets, call->routine);
    if (source == NO_TARGET) {
        refuse(copy, statement,
               N_("the subprogram of this call is computed, or is not at hand; name it, and put "
                  "its file beside this one"));
        return NULL;
    }
    struct instance *found = NULL;
    for (size_t i = 0; i < linker->instances.count; i++) {
        struct instance *other = linker->instances.items[i];
        if (other->source == source && other->is_open) {
            refuse(copy, statement,
                   N_("this subprogram calls itself, and so needs new variables at each level; "
                      "write it as a loop"));
            return NULL;
        }
        if (other->source == source && other->owns_scope == call->own_locals &&
            (call->own_locals
                 ? !((other->scope->given ^ given_arguments(call)) & other->scope->decisive)
                 : other->scope == copy->instance->scope))
            found = other;
    }
    *options->helpful |= found ? CONCESSION_COPIES : 0;
    return found && !(options->concessions & CONCESSION_COPIES)
               ? found
               : new_instance(copy, statement, source);
}

static bool is_passed(const struct call *call, size_t index) {
    for (size_t i = 0; i < call->argument_count; i++)
        if (call->arguments[i].place.node->variable->index == index)
            return true;
    return false;
}

static void pass_arguments(struct copy *copy, const struct statement *statement,
                           struct scope_of_locals *scope) {
    struct translator *translator = copy->linker->translator;
    const struct call *call = &statement->call;
    struct statement assignment = *statement;
    assignment.kind = STATEMENT_ASSIGN;
    assignment.comment = NULL;
    for (size_t i = 0; i < call->argument_count; i++) {
        assignment.assign = call->arguments[i];
        bind_assignment(translator, &copy->instance->body, scope, copy->instance->scope,
                        assignment);
    }
    assignment.comment = first_value;
    for (size_t i = 0; call->own_locals && scope->own && i < 2 * translator->variable_count; i++) {
        const struct variable *variable = (i % 2 ? scope->flags : scope->own)[i / 2];
        if (variable && !is_passed(call, i / 2)) {
            assignment.assign = (struct assignment){variable->value, expr_number(0)};
            LIST_APPEND(translator->arena, &copy->instance->body, assignment);
        }
    }
}

static void add_repeated(struct copy *copy, const struct statement *statement,
                         struct statement call) {
    struct pool *pool = copy->linker->translator->program->pool;
    expr repeats = bound(copy, statement, statement->call.repeats);
    if (expr_is(repeats, 1)) {
        add(copy, statement, call);
        return;
    }
    expr left = pool_add_variable(pool, VARIABLE_TEMPORARY, "calls left")->value;
    expr goes_on = expr_binary(OPERATOR_GREATER_EQUAL, left, expr_number(repeats.node ? 0.5 : 1));
    add(copy, statement,
        (struct statement){
            .kind = STATEMENT_ASSIGN,
            .comment = "calls left",
            .assign = {left, repeats.node ? repeats : expr_number(round(repeats.number))}});
    add(copy, statement, (struct statement){.kind = STATEMENT_WHILE, .condition = goes_on});
    add(copy, statement, call);
    add(copy, statement,
        (struct statement){.kind = STATEMENT_ASSIGN, .assign = {left, expr_offset(left, -1)}});
    add(copy, statement, (struct statement){.kind = STATEMENT_END_WHILE});
}

static void copy_call(struct copy *copy, const struct statement *statement) {
    const struct dialect *target = copy->linker->translator->target;
    struct instance *callee = instance_for(copy, statement);
    if (!callee)
        return;
    if (target->calls.form == CALL_NONE ||
        (target->flow.call_depth && callee->height > target->flow.call_depth))
        refuse(copy, statement,
               N_("subprograms nest deeper here than the control allows; write the innermost in "
                  "its caller"));
    if (copy->instance->height <= callee->height)
        copy->instance->height = callee->height + 1;
    pass_arguments(copy, statement, callee->scope);
    add_repeated(copy, statement,
                 (struct statement){.kind = STATEMENT_CALL,
                                    .comment = statement->comment,
                                    .skippable = statement->skippable,
                                    .call = {.routine = callee->label,
                                             .repeats = expr_number(1),
                                             .restores_modes = statement->call.restores_modes}});
}

static bool positions_tool(const struct translator *translator, const struct block *block) {
    const struct dialect_variant *variant =
        dialect_variant(translator->source, translator->program->kind);
    bool has_axis = false;
    for (const struct word *word = block->words; word < block->words + block->count; word++) {
        const struct code *code =
            word->letter == 'G' ? dialect_code(variant, 'G', word->value.number) : NULL;
        if (code && code->meaning == MEANING_DWELL)
            return false;
        has_axis |= word->letter ? strchr("XYZABCUVW", word->letter) != NULL
                                 : strcmp(word->name, "AP") == 0 || strcmp(word->name, "RP") == 0;
    }
    return has_axis;
}

/* A modal call is followed by reading on, so no path may enter or leave its stretch. Its arguments
 * are computed anew for each call, so they must not change. */
static void check_modal_call(struct copy *copy, const struct statement *statement) {
    enum statement_kind kind = statement->kind;
    const struct call *modal = &copy->modal_call->call;
    bool is_call = kind == STATEMENT_CALL;
    copy->modal_depth += (kind == STATEMENT_IF || kind == STATEMENT_WHILE) -
                         (kind == STATEMENT_END_IF || kind == STATEMENT_END_WHILE);
    bool breaks = copy->modal_depth < 0 || (kind == STATEMENT_ELSE && !copy->modal_depth) ||
                  (is_call ? statement->call.timing == TIMING_AT_ONCE || copy->modal_depth
                           : kind >= STATEMENT_LABEL && kind <= STATEMENT_RETURN);
    for (size_t i = 0; kind == STATEMENT_ASSIGN && i < modal->argument_count; i++)
        breaks |= !statement->assign.place.node->variable ||
                  expr_uses(modal->arguments[i].value, statement->assign.place.node->variable);
    if (breaks)
        refuse(copy, statement,
               N_("a modal call is still on here, so what follows depends on the path taken; "
                  "cancel it first"));
}

static bool follows_at_once(const struct linker *linker, size_t block, size_t start) {
    while (++block < start && linker->input->items[block].kind == STATEMENT_COMMENT)
        continue;
    return block == start;
}

static void add_passes(struct copy *copy, const struct statement *statement,
                       const struct cycle *cycle) {
    struct translator *translator = copy->linker->translator;
    if (cycle->runs > 1)
        refuse(copy, statement,
               N_("this roughing cycle runs more than once, so it has no one set of passes; write "
                  "it once for each use"));
    if (translator->variable_count)
        diagnose_warning(translator->context, statement->span,
                         "this cycle is written as fixed passes, which do not follow the "
                         "variables; translate again after changing the contour");
    add(copy, statement, (struct statement){.kind = STATEMENT_ROUGH});
    for (size_t i = 0; i < cycle->passes.count; i++)
        add(copy, statement, cycle->passes.items[i]);
}

/* Returns the index of the statement at which the program goes on. */
static size_t copy_cycle(struct copy *copy, size_t index) {
    struct linker *linker = copy->linker;
    struct translator *translator = linker->translator;
    const struct statement *statement = &linker->input->items[index];
    const struct cycle *cycle = translator->cycles[index];
    bool is_passed_over =
        cycle->contour.is_skipped && !cycle->contour.in_routine && cycle->start > index;
    if (cycle->contour.use == CONTOUR_ROUGH &&
        translator->options->concessions & CONCESSION_FIXED_PASSES) {
        add_passes(copy, statement, cycle);
    } else {
        struct rough *rough = NEW(translator->arena, struct rough);
        rough->finishes = cycle->contour.use == CONTOUR_ROUGH && !cycle->contour.is_skipped &&
                          follows_at_once(linker, index, cycle->start);
        is_passed_over |= rough->finishes;
        size_t stop = cycle->contour.in_routine ? linker->partners[cycle->start - 1] : cycle->stop;
        add(copy, statement, (struct statement){.kind = STATEMENT_ROUGH, .rough = rough});
        copy_stretch(linker, copy->instance, cycle->start,
                     stop - (linker->input->items[stop - 1].kind == STATEMENT_RETURN));
    }
    add(copy, statement, (struct statement){.kind = STATEMENT_END_ROUGH});
    return is_passed_over ? cycle->stop : index + 1;
}

/* Returns the index of the next one. */
static size_t copy_statement(struct copy *copy, size_t index) {
    struct translator *translator = copy->linker->translator;
    const struct statement *statement = &copy->linker->input->items[index];
    struct scope_of_locals *scope = copy->instance->scope;
    struct statement copied = *statement;
    switch (statement->kind) {
    case STATEMENT_ASSIGN:
        bind_assignment(translator, &copy->instance->body, scope, scope, copied);
        return index + 1;
    case STATEMENT_JUMP: copy_jump(copy, index); return index + 1;
    case STATEMENT_CALL:
        if (statement->call.timing == TIMING_AT_ONCE)
            copy_call(copy, statement);
        else
            copy->modal_call = statement->call.timing == TIMING_CANCEL ? NULL : statement;
        return index + 1;
    case STATEMENT_RETURN:
        if (expr_is(statement->jump.condition, 1))
            refuse(copy, statement,
                   N_("only this control returns to another block than the next; jump in the "
                      "caller instead"));
        break;
    case STATEMENT_IF:
    case STATEMENT_WHILE: copied.condition = bound(copy, statement, statement->condition); break;
    case STATEMENT_LABEL: copied.label = label_at(copy, index); break;
    case STATEMENT_BLOCK: copied.block = bind_block(translator, scope, statement); break;
    default: break;
    }
    add(copy, statement, copied);
    if (translator->cycles[index])
        return copy_cycle(copy, index);
    if (copy->modal_call && statement->kind == STATEMENT_BLOCK &&
        positions_tool(translator, copied.block))
        copy_call(copy, copy->modal_call);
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

static void copy_stretch(struct linker *linker, struct instance *instance, size_t first,
                         size_t end) {
    struct translator *translator = linker->translator;
    struct copy copy = {linker, instance, first, end, .labels = translator->last_label + 1};
    translator->last_label += end - first;
    linker->size += end - first;
    for (size_t i = first; i < end && !translator->failed;) {
        const struct statement *statement = &linker->input->items[i];
        translator->failed =
            !within_limit(translator->context, statement->span, LIMIT_PROGRAM, linker->size);
        if (copy.modal_call)
            check_modal_call(&copy, statement);
        size_t next = copy_statement(&copy, i);
        if ((i == first && !is_well_nested(linker, first, end)) ||
            !is_well_nested(linker, i + 1, next))
            refuse(&copy, statement,
                   N_("this contour holds only part of a loop or a branch; take in all of it"));
        i = next;
    }
}

bool link_routines(struct translator *translator) {
    const statement_list *input = &translator->program->statements;
    struct linker linker = {.translator = translator,
                            .input = input,
                            .partners = statement_partners(translator->arena, input),
                            .targets = targets_index(translator->arena, input)};
    struct instance main = {.scope = &translator->main};
    size_t end = 0;
    while (end < input->count && input->items[end].kind != STATEMENT_ROUTINE)
        end++;
    find_vacancies(translator);
    copy_stretch(&linker, &main, 0, end);
    translator->list = main.body;
    for (size_t i = 0; i < linker.instances.count; i++)
        for (size_t k = 0; k < linker.instances.items[i]->body.count; k++)
            LIST_APPEND(translator->arena, &translator->list,
                        linker.instances.items[i]->body.items[k]);
    return !translator->failed;
}
