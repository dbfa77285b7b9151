/* An input's block numbers are where its operator restarts, so a translation keeps them: each on
 * the first line that is written for its block, or else on a line of its own. */
#include "back/gcode/syntax.h"

/* Further back than this, lines that have written nothing have been left out for good. */
enum { MOST_SILENT_LINES = 8 };

long block_number_of(struct printer *printer, uint32_t origin) {
    const struct listing *listing = printer->listing;
    struct number_range range = listing->dialect->text.block_numbers;
    long number = (long)line_heads_find(printer->heads, origin).number - 1;
    if (number <= 0 || (printer->is_numbered && printer->is_numbered[origin]))
        return 0;
    if (!range.given || range_holds(range, number))
        return number;
    if (!printer->has_lost_number)
        diagnose_warning(listing->context, NOWHERE,
                         "%s has no block number %ld, so numbers beyond %ld are left out",
                         listing->dialect->name, number, range.last);
    printer->has_lost_number = true;
    return 0;
}

static bool spell_number_of(struct printer *printer, uint32_t origin) {
    long number = block_number_of(printer, origin);
    if (number && printer->is_numbered)
        printer->is_numbered[origin] = true;
    if (number) {
        spell(printer, "N");
        spell_whole(printer, number);
    }
    return number;
}

void print_silent_numbers(struct printer *printer, uint32_t origin) {
    uint32_t last = printer->numbered_origin;
    bool has_silent = !printer->merges_lines && last < origin && origin - last <= MOST_SILENT_LINES;
    for (uint32_t silent = last + 1; has_silent && silent < origin; silent++)
        if (!(printer->is_written && printer->is_written[silent]) &&
            spell_number_of(printer, silent))
            print_line(printer);
}

bool spell_kept_number(struct printer *printer, uint32_t origin) {
    bool is_new = origin > printer->numbered_origin || printer->is_numbered;
    if (is_new && origin && !origin_is_added(origin))
        printer->numbered_origin = origin;
    return is_new && spell_number_of(printer, origin);
}

static bool is_unique(const struct line_heads *heads, uint32_t number) {
    size_t count = 0;
    for (size_t i = 0; i < heads->lines.count && count < 2; i++)
        count += heads->lines.items[i].number == number;
    return count == 1;
}

void plan_block_numbers(struct printer *printer) {
    struct listing *listing = printer->listing;
    const struct line_heads *heads = printer->heads;
    if (!heads)
        return;
    size_t count = heads->lines.count;
    printer->is_numbered = NEW_ARRAY(listing->context->arena, bool, count);
    for (size_t i = 0; i < listing->instructions.count; i++)
        if (listing->instructions.items[i].origin >= count &&
            !origin_is_added(listing->instructions.items[i].origin))
            count = listing->instructions.items[i].origin + 1;
    printer->is_written = NEW_ARRAY(listing->context->arena, bool, count);
    bool has_names = listing->dialect->flow.jumps == JUMP_LABEL;
    for (uint32_t origin = 0; origin < heads->lines.count && !has_names; origin++)
        if (block_number_of(printer, origin) > listing->last_label)
            listing->last_label = block_number_of(printer, origin);
    for (size_t i = 0; i < listing->instructions.count; i++) {
        const struct instruction *instruction = &listing->instructions.items[i];
        uint32_t origin = origin_is_added(instruction->origin) ? 0 : instruction->origin;
        bool is_labelled = instruction->label && (instruction->kind == INSTRUCTION_LABEL ||
                                                  instruction->kind == INSTRUCTION_BLOCK);
        long number = is_labelled && !has_names ? block_number_of(printer, origin) : 0;
        if (number && !printer->is_written[origin] &&
            !listing->labels.items[instruction->label - 1].number &&
            is_unique(heads, (uint32_t)number + 1)) {
            listing->labels.items[instruction->label - 1].number = number;
            printer->is_numbered[origin] = true;
        }
        printer->is_written[origin] = true;
    }
}
