/* Takes a listing through the stages, and prints it. */
#include "back/lower/stages.h"

/* In operations that a variable must save to be worth its line. Little sharing gives few lines,
 * until they are too long and have to be split. */
static const size_t worths[] = {3, 7, 13, 25};

enum {
    TERMS_WORTH_A_LINE = 50,
    MOST_COMPARED = 2000 /* instructions: nobody reads a longer program */
};

struct sharing {
    size_t worth;
    bool thrifty, has_subprograms;
};

/* Takes the `needed` instructions up to the allocation of variables. Returns what the text will
 * cost its reader; 0 after a diagnostic. */
static size_t fit_expressions(struct printer *printer, const instruction_list *needed,
                              struct sharing sharing) {
    struct listing *listing = printer->listing;
    listing->instructions = *needed;
    listing->places = NULL;
    if (listing->program->generated) {
        eliminate_common_subexpressions(listing, sharing.worth, sharing.thrifty);
        propagate_values(listing);
    }
    if (!lower_expressions(listing))
        return 0;
    if (listing->dialect->flow.lacks_else)
        lower_else(listing);
    split_expressions(printer);
    size_t lines =
        listing->instructions.count - (sharing.has_subprograms ? find_subprograms(listing) : 0);
    size_t terms = 1;
    for (size_t i = 0; i < listing->instructions.count; i++)
        terms += instruction_size(&listing->instructions.items[i]);
    return lines * TERMS_WORTH_A_LINE + terms;
}

/* Sharing takes variables, so a program that runs out of them is tried again with less of it. */
static bool fit_to_variables(struct printer *printer) {
    struct listing *listing = printer->listing;
    const instruction_list needed = listing->instructions;
    bool is_compared = listing->program->generated && needed.count <= MOST_COMPARED;
    instruction_list best = {0};
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < (is_compared ? COUNT_OF(worths) : 1); i++) {
        size_t cost =
            fit_expressions(printer, &needed, (struct sharing){worths[i], false, is_compared});
        if (!cost)
            return false;
        /* Work is not done twice for the sake of a single line. */
        cost += i ? TERMS_WORTH_A_LINE : 0;
        best = cost < least ? listing->instructions : best;
        least = cost < least ? cost : least;
    }
    listing->instructions = best;
    const struct instruction *short_of_variables = allocate_variables(listing);
    if (short_of_variables && listing->program->generated) {
        if (!fit_expressions(printer, &needed, (struct sharing){worths[0], true, false}))
            return false;
        short_of_variables = allocate_variables(listing);
    }
    return !short_of_variables ||
           diagnose_error(listing->context, short_of_variables->span,
                          "this needs more variables than %s leaves to its users; use --flat",
                          listing->dialect->name);
}

static void keep_tool_numbers_free(struct printer trial) {
    struct listing *listing = trial.listing;
    for (size_t i = 0; i < listing->instructions.count; i++) {
        number_tool(&trial, &listing->instructions.items[i]);
        if (trial.waiting_number > listing->last_label)
            listing->last_label = (trial.waiting_number + trial.label_spacing - 1) /
                                  trial.label_spacing * trial.label_spacing;
    }
}

/* Block numbers rise through the program, in tens if there is room. */
static void number_labels(struct printer *printer) {
    struct listing *listing = printer->listing;
    struct number_range range = listing->dialect->text.block_numbers;
    keep_tool_numbers_free(*printer);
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

/* An o-word routine is defined before it is called. */
static bool print_all(struct printer *printer) {
    const struct listing *listing = printer->listing;
    size_t first = 0;
    while (listing->dialect->calls.form == CALL_O_WORD && first < listing->instructions.count &&
           listing->instructions.items[first].kind != INSTRUCTION_ROUTINE)
        first++;
    return print_instructions(printer, first, listing->instructions.count) &&
           print_instructions(printer, 0, first);
}

bool print_listing(struct printer *printer) {
    struct listing *listing = printer->listing;
    eliminate_dead_code(listing);
    if (listing->program->generated)
        propagate_values(listing);
    if (!fit_to_variables(printer))
        return false;
    extract_subprograms(listing);
    share_alarms(listing);
    if (!lower_flow(printer))
        return false;
    if (listing->program->is_explained)
        explain_lines(listing);
    plan_block_numbers(printer);
    number_labels(printer);
    return number_blocks(printer, print_all) && print_all(printer);
}
