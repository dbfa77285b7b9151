/* Takes a listing through the stages, and prints it. */
#include "back/lower/stages.h"

/* Sharing takes variables, so a program that runs out of them is tried again with less of it. */
static bool fit_expressions(struct printer *printer) {
    struct listing *listing = printer->listing;
    const instruction_list needed = listing->instructions;
    const struct instruction *short_of_variables = NULL;
    for (int attempt = 0; attempt < (listing->program->generated ? 2 : 1); attempt++) {
        listing->instructions = needed;
        listing->places = NULL;
        if (listing->program->generated)
            eliminate_common_subexpressions(listing, attempt > 0);
        if (!lower_expressions(listing))
            return false;
        if (listing->dialect->flow.lacks_else)
            lower_else(listing);
        split_expressions(printer);
        short_of_variables = allocate_variables(listing);
        if (!short_of_variables)
            return true;
    }
    return diagnose_error(listing->context, short_of_variables->span,
                          "this needs more variables than %s leaves to its users; use --flat",
                          listing->dialect->name);
}

/* Block numbers rise through the program, in tens if there is room. */
static void number_labels(struct printer *printer) {
    struct listing *listing = printer->listing;
    struct number_range range = listing->dialect->text.block_numbers;
    long needed = listing->last_label + (long)listing->labels.count * printer->label_spacing;
    if (listing->dialect->flow.jumps == JUMP_LABEL || (range.given && needed > range.last))
        printer->label_spacing = 1;
    long last = range.given ? range.last - printer->label_spacing : needed;
    for (size_t i = 0; i < listing->instructions.count; i++) {
        const struct instruction *instruction = &listing->instructions.items[i];
        if (instruction->kind == INSTRUCTION_ROUTINE &&
            (long)instruction->label > printer->last_structure)
            printer->last_structure = (long)instruction->label;
        if (!instruction->label ||
            (instruction->kind != INSTRUCTION_LABEL && instruction->kind != INSTRUCTION_BLOCK))
            continue;
        struct label_name *name = &listing->labels.items[instruction->label - 1];
        name->position = i;
        if (!name->number && listing->last_label <= last)
            name->number = listing->last_label += printer->label_spacing;
    }
}

static bool print_instructions(struct printer *printer, size_t first, size_t end) {
    for (printer->position = first; printer->position < end; printer->position++)
        if (!print_instruction(printer, &printer->listing->instructions.items[printer->position]))
            return false;
    return true;
}

bool print_listing(struct printer *printer) {
    struct listing *listing = printer->listing;
    eliminate_dead_code(listing);
    if (!fit_expressions(printer) || !lower_flow(printer))
        return false;
    number_labels(printer);
    /* An o-word routine is defined before it is called. */
    size_t first = 0;
    while (listing->dialect->calls.form == CALL_O_WORD && first < listing->instructions.count &&
           listing->instructions.items[first].kind != INSTRUCTION_ROUTINE)
        first++;
    return print_instructions(printer, first, listing->instructions.count) &&
           print_instructions(printer, 0, first);
}
