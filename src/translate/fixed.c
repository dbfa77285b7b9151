/* Writes an unrolled stretch into a program that is still a macro. Its moves hold for one value of
 * each variable that it read, and for one start, so an alarm guards those. */
#include "translate/linker.h"

/* Well above what a control's arithmetic differs by, and below any edit that would show. */
static const double least_edit = 0.0001;

static void guard(struct emitter *out, expr value, expr recorded) {
    if (value.node)
        emit_alarm_if(
            out, expr_greater(expr_abs(expr_subtract(value, recorded)), expr_number(least_edit)),
            "edited: translate again");
}

static void explain(const struct translator *translator, const struct fixed_stretch *stretch) {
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

void link_fixed(struct copy *copy, struct fixed_stretch *stretch) {
    struct translator *translator = copy->linker->translator;
    struct statement model = copy->linker->input->items[stretch->first];
    statement_list *body = &copy->instance->body;
    explain(translator, stretch);
    stretch->opening = arena_format(translator->arena, "plain moves, which follow no variable");
    link_add(copy, &model, (struct statement){.comment = stretch->opening});
    struct emitter out = link_emitter(copy, &model);
    for (size_t i = 0; i < stretch->inputs.count; i++)
        guard(&out, link_bound(copy, &model, stretch->inputs.items[i].place),
              stretch->inputs.items[i].value);
    translator->failed |= out.failed;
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

/* The feed, speed and tool are not guarded, since the plain moves go on with them as they are. */
static void guard_start(struct emitter *out, const struct modal *modal,
                        const struct modal *recorded) {
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (target_has(&modal->position, axis))
            guard(out, modal->position.value[axis], recorded->position.value[axis]);
    uint64_t held = modal->remembered & recorded->remembered & ~modal->unsettled_memories;
    for (enum memory memory = MEMORY_LEAD; memory < MEMORY_COUNT; memory++)
        if (held & MEMORY_BIT(memory))
            guard(out, modal->memory[memory], recorded->memory[memory]);
}

/* What the stretch left as it found it may be as the macro had it, or may have been set again. */
static void leave(const struct fixed_stretch *stretch, struct modal *modal) {
    struct modal changes = stretch->before;
    struct modal doubts = stretch->after;
    modal_merge(&changes, &stretch->after);
    modal_merge(&doubts, modal);
    *modal = stretch->after;
    modal->unsettled_modes = doubts.unsettled_modes & ~changes.unsettled_modes;
    modal->unsettled_memories = doubts.unsettled_memories & ~changes.unsettled_memories;
    modal->position.given &= doubts.position.given | ~changes.position.given;
}

bool follow_fixed(const struct translator *translator, const struct statement *comment,
                  struct modal *modal, struct sink *actions) {
    struct emitter out = {actions, .span = comment->span, .origin = comment->origin};
    for (size_t i = 0; i < translator->fixed.count; i++) {
        const struct fixed_stretch *stretch = translator->fixed.items[i];
        if (comment->comment == stretch->opening)
            guard_start(&out, modal, &stretch->before);
        if (comment->comment == stretch->closing)
            leave(stretch, modal);
    }
    return !out.failed;
}
