/* Writes an unrolled stretch into a program that is still a macro. Its moves hold for one value of
 * each variable that it read, so an alarm guards those. */
#include "job/translate/linker.h"

/* Well above what a control's arithmetic differs by, and below any edit that would show. */
static const double least_edit = 0.0001;

static void guard(struct copy *copy, const struct statement *model, struct assignment input) {
    expr change = expr_subtract(link_bound(copy, model, input.place), input.value);
    expr is_edited =
        expr_binary(OPERATOR_GREATER, expr_unary(OPERATOR_ABS, change), expr_number(least_edit));
    link_add(copy, model, (struct statement){.kind = STATEMENT_IF, .condition = is_edited});
    link_add(copy, model,
             (struct statement){.kind = STATEMENT_STOP,
                                .stop = {STOP_ALARM, "edited: translate again"}});
    link_add(copy, model, (struct statement){.kind = STATEMENT_END_IF});
}

static void explain(const struct translator *translator, const struct stretch *stretch) {
    const struct statement *input = translator->program->statements.items;
    const struct cause *causes = translator->plan->causes;
    diagnose_warning(translator->context, input[stretch->first].span,
                     "the macro could not be kept from here to line %u, so that part is written as "
                     "plain moves; translate again after changing what it depends on",
                     input[stretch->end - 1].span.line);
    for (size_t i = stretch->first; i < stretch->end; i++)
        if (causes[i].message)
            diagnose_note(translator->context, causes[i].span, "%s", causes[i].message);
    context_merge(translator->context, &translator->plan->recording);
}

void link_fixed(struct copy *copy, struct stretch *stretch) {
    struct translator *translator = copy->linker->translator;
    struct statement model = copy->linker->input->items[stretch->first];
    statement_list *body = &copy->instance->body;
    explain(translator, stretch);
    link_add(copy, &model, (struct statement){.comment = "plain moves, which follow no variable"});
    for (size_t i = 0; i < stretch->inputs.count; i++)
        guard(copy, &model, stretch->inputs.items[i]);
    for (size_t i = 0; i < stretch->actions.count; i++)
        LIST_APPEND(translator->arena, body, stretch->actions.items[i]);
    model = copy->linker->input->items[stretch->end - 1];
    for (size_t i = 0; i < stretch->outputs.count; i++)
        bind_assignment(translator, body, &translator->main, &translator->main,
                        (struct statement){.kind = STATEMENT_ASSIGN,
                                           .origin = model.origin,
                                           .span = model.span,
                                           .comment = last_value,
                                           .assign = stretch->outputs.items[i]});
    stretch->closing = arena_format(translator->arena, "end of the plain moves");
    LIST_APPEND(translator->arena, &translator->fixed, stretch);
    link_add(copy, &model, (struct statement){.comment = stretch->closing});
}

/* What the stretch left as it found it may be as the macro had it, or may have been set again. */
void leave_fixed(const struct translator *translator, const struct statement *comment,
                 struct modal *modal) {
    for (size_t i = 0; i < translator->fixed.count; i++) {
        const struct stretch *stretch = translator->fixed.items[i];
        if (comment->comment != stretch->closing)
            continue;
        struct modal changes = stretch->before;
        struct modal doubts = stretch->after;
        modal_merge(&changes, &stretch->after);
        modal_merge(&doubts, modal);
        *modal = stretch->after;
        modal->unsettled_modes = doubts.unsettled_modes & ~changes.unsettled_modes;
        modal->unsettled_memories = doubts.unsettled_memories & ~changes.unsettled_memories;
        modal->position.given &= doubts.position.given | ~changes.position.given;
    }
}
