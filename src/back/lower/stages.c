/* Takes a draft through the stages, and prints it. */
#include "back/lower/stages.h"

/* Sharing takes variables, so a program that runs out of them is tried again with less of it. */
static bool fit_expressions(struct printer *printer) {
    struct draft *draft = printer->draft;
    const step_list pruned = draft->steps;
    const struct step *short_of_variables = NULL;
    for (int attempt = 0; attempt < (draft->program->generated ? 2 : 1); attempt++) {
        draft->steps = pruned;
        draft->places = NULL;
        if (draft->program->generated)
            share_terms(draft, attempt > 0);
        if (!lower_steps(draft))
            return false;
        if (draft->dialect->flow.lacks_else)
            lower_else(draft);
        split_steps(printer);
        short_of_variables = place_variables(printer);
        if (!short_of_variables)
            return true;
    }
    return diagnose_error(draft->context, short_of_variables->span,
                          "this needs more variables than %s leaves to its users; use --flat",
                          draft->dialect->name);
}

/* Block numbers rise through the program, in tens if there is room. */
static void number_labels(struct printer *printer) {
    struct draft *draft = printer->draft;
    struct number_range range = draft->dialect->text.block_numbers;
    long needed = draft->last_label + (long)draft->labels.count * printer->label_spacing;
    if (draft->dialect->flow.jumps == JUMP_LABEL || (range.given && needed > range.last))
        printer->label_spacing = 1;
    long last = range.given ? range.last - printer->label_spacing : needed;
    for (size_t i = 0; i < draft->steps.count; i++) {
        const struct step *step = &draft->steps.items[i];
        if (step->kind == STEP_ROUTINE && (long)step->label > printer->last_structure)
            printer->last_structure = (long)step->label;
        if (!step->label || (step->kind != STEP_LABEL && step->kind != STEP_BLOCK))
            continue;
        struct label_name *name = &draft->labels.items[step->label - 1];
        name->position = i;
        if (!name->number && draft->last_label <= last)
            name->number = draft->last_label += printer->label_spacing;
    }
}

static bool print_steps(struct printer *printer, size_t first, size_t end) {
    for (printer->position = first; printer->position < end; printer->position++)
        if (!print_step(printer, &printer->draft->steps.items[printer->position]))
            return false;
    return true;
}

bool print_draft(struct printer *printer) {
    struct draft *draft = printer->draft;
    prune_steps(draft);
    if (!fit_expressions(printer) || !lower_flow(printer))
        return false;
    number_labels(printer);
    /* An o-word routine is defined before it is called. */
    size_t first = 0;
    while (draft->dialect->calls.form == CALL_O_WORD && first < draft->steps.count &&
           draft->steps.items[first].kind != STEP_ROUTINE)
        first++;
    return print_steps(printer, first, draft->steps.count) && print_steps(printer, 0, first);
}
