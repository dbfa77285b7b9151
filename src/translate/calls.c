/* Leaves only the plain call, which every control has. Arguments become assignments, repeats a
 * loop, and a modal call a call after each move. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ir/expr/algebra.h"
#include "translate/linker.h"

enum { FIRST_ROUTINE_NUMBER = 1001, LAST_ROUTINE_NUMBER = 9999 };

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

static struct label new_routine_label(struct linker *linker, struct label written) {
    const char *name = written.name;
    long number = !name          ? (long)fmin(fabs(written.number.number), INT32_MAX)
                  : *name == 'L' ? strtol(name + 1, NULL, 10)
                                 : 0;
    while (!is_number_free(linker, number) &&
           FIRST_ROUTINE_NUMBER + linker->numbers_tried <= LAST_ROUTINE_NUMBER)
        number = FIRST_ROUTINE_NUMBER + linker->numbers_tried++;
    return (struct label){name && is_name_free(linker, name) ? name : NULL,
                          expr_number((double)number)};
}

static uint64_t given_arguments(const struct call *call) {
    uint64_t given = 0;
    for (size_t i = 0; i < call->argument_count; i++) {
        const struct variable *place = call->arguments[i].place.node->variable;
        if (place && place->number >= 0 && place->number < ARGUMENT_BITS)
            given |= UINT64_C(1) << place->number;
    }
    return given;
}

static bool has_call(const statement_list *list, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        if (list->items[i].kind == STATEMENT_CALL)
            return true;
    return false;
}

static struct routine_instance *new_instance(struct copy *copy, const struct statement *call,
                                             size_t source) {
    struct linker *linker = copy->linker;
    struct translator *translator = linker->translator;
    const struct statement *header = &linker->input->items[source];
    struct routine_instance *instance = NEW(translator->arena, struct routine_instance);
    *instance = (struct routine_instance){.source = source,
                                          .scope = copy->instance->scope,
                                          .owns_scope = call->call.own_locals,
                                          .is_open = true,
                                          .height = 1,
                                          .label = new_routine_label(linker, header->label)};
    if (instance->owns_scope) {
        instance->scope = NEW(translator->arena, struct scope_of_locals);
        *instance->scope = (struct scope_of_locals){
            .first = source,
            .end = linker->partners[source],
            .is_leaf = !translator->has_modal_call &&
                       !has_call(linker->input, source, linker->partners[source]),
            .given = given_arguments(&call->call)};
    }
    LIST_APPEND(translator->arena, &linker->instances, instance);
    struct statement routine = *header;
    routine.label = instance->label;
    routine.comment = instance->label.name ? NULL : header->label.name;
    LIST_APPEND(translator->arena, &instance->body, routine);
    statement_list *prelude = translator->prelude;
    linker->depth++;
    if (within_limit(translator->context, call->span, LIMIT_CALLS, linker->depth))
        link_stretch(linker, instance, source + 1, linker->partners[source] + 1);
    else
        translator->failed = true;
    linker->depth--;
    translator->prelude = prelude;
    instance->is_open = false;
    return instance;
}

/* NULL after a diagnostic. */
static struct routine_instance *instance_for(struct copy *copy, const struct statement *statement) {
    struct linker *linker = copy->linker;
    struct translate_plan *plan = linker->translator->plan;
    const struct call *call = &statement->call;
    size_t source = call->routine.number.node
                        ? NO_TARGET
                        : targets_find_routine(linker->targets, call->routine);
    if (source == NO_TARGET) {
        link_refuse(
            copy, statement,
            N_("the subprogram of this call is computed, or is not at hand; name it, and put "
               "its file beside this one"));
        return NULL;
    }
    struct routine_instance *found = NULL;
    for (size_t i = 0; i < linker->instances.count; i++) {
        struct routine_instance *other = linker->instances.items[i];
        if (other->source == source && other->is_open) {
            link_refuse(
                copy, statement,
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
    plan->helpful |= found ? CONCESSION_COPIES : 0;
    return found && !(plan->concessions & CONCESSION_COPIES)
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
    expr repeats = link_bound(copy, statement, statement->call.repeats);
    if (expr_is(repeats, 1)) {
        link_add(copy, statement, call);
        return;
    }
    struct emitter out = link_emitter(copy, statement);
    const struct variable *left = emit_variable(
        &out, "calls left", repeats.node ? repeats : expr_number(round(repeats.number)));
    emit_while(&out, expr_at_least(left->value, expr_number(repeats.node ? 0.5 : 1)), NULL);
    emit(&out, call);
    emit_assign(&out, left, expr_offset(left->value, -1));
    emit_mark(&out, STATEMENT_END_WHILE);
    copy->linker->translator->failed |= out.failed;
}

void link_call(struct copy *copy, const struct statement *statement) {
    const struct dialect *target = copy->linker->translator->target;
    struct routine_instance *callee = instance_for(copy, statement);
    if (!callee)
        return;
    if (target->calls.form == CALL_NONE ||
        (target->flow.call_depth && callee->height > target->flow.call_depth))
        link_refuse(
            copy, statement,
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

bool positions_tool(const struct translator *translator, const struct block *block) {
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
void check_modal_call(struct copy *copy, const struct statement *statement) {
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
        link_refuse(copy, statement,
                    N_("a modal call is still on here, so what follows depends on the path taken; "
                       "cancel it first"));
}
