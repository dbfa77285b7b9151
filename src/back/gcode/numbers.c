/* Block numbers, where the shop wants them. With a number on each block, a label is that of its
 * line, so a macro is printed once beforehand to count. */
#include <stdlib.h>

#include "back/gcode/syntax.h"

enum { BLOCK_SPACING = 10, USUAL_LAST_BLOCK = 9999 };

static long last_block(const struct printer *printer) {
    struct number_range range = printer->listing->dialect->text.block_numbers;
    return range.given ? range.last : USUAL_LAST_BLOCK;
}

/* Plain moves have no use for their numbers, so those may begin again. */
static long next_number(struct printer *printer) {
    long spacing = printer->block_spacing ? printer->block_spacing : BLOCK_SPACING;
    bool is_full = !printer->is_counting && printer->last_block + spacing > last_block(printer);
    return printer->last_block = is_full ? spacing : printer->last_block + spacing;
}

/* A line with an o-word takes no other word. */
static bool takes_number(const struct printer *printer) {
    enum instruction_kind kind = printer->instruction->kind;
    if (kind == INSTRUCTION_BLOCK || kind == INSTRUCTION_ASSIGN || kind == INSTRUCTION_ALARM)
        return true;
    return kind != INSTRUCTION_COMMENT && kind != INSTRUCTION_TEXT && kind != INSTRUCTION_ROUTINE &&
           kind != INSTRUCTION_LABEL && printer->listing->dialect->calls.form != CALL_O_WORD;
}

/* A part's comment begins with the number of its operation. */
void number_tool(struct printer *printer, const struct instruction *instruction) {
    const char *comment = instruction->comment ? instruction->comment : "";
    if (printer->numbers == NUMBER_TOOLS && instruction->begins_tool)
        printer->waiting_number = printer->listing->program->generated
                                      ? strtol(comment + strcspn(comment, "0123456789"), NULL, 10)
                                      : ++printer->tool_calls;
}

void spell_block_number(struct printer *printer, size_t label) {
    long number = label ? 0 : printer->waiting_number;
    if (printer->numbers == NUMBER_ALL && (label || takes_number(printer)))
        number = next_number(printer);
    if (label && printer->is_counting)
        printer->listing->labels.items[label - 1].line = number;
    if (label || !number)
        return;
    buffer_format(&printer->line, "N%ld ", number);
    printer->waiting_number = 0;
}

static bool drop_line(struct line_sink *sink, const char *text, size_t length, uint32_t origin) {
    (void)sink;
    (void)text;
    (void)length;
    (void)origin;
    return true;
}

bool number_blocks(struct printer *printer, bool (*print)(struct printer *printer)) {
    struct listing *listing = printer->listing;
    if (printer->numbers != NUMBER_ALL)
        return true;
    struct line_sink nowhere = {.take = drop_line};
    struct printer counter = *printer;
    counter.lines = &nowhere;
    counter.line = counter.safe_text = (struct buffer){.arena = printer->line.arena};
    counter.is_counting = true;
    counter.block_spacing = 1;
    if (!print(&counter))
        return false;
    printer->block_spacing =
        counter.last_block * BLOCK_SPACING <= last_block(printer) ? BLOCK_SPACING : 1;
    for (size_t i = 0; i < listing->labels.count; i++) {
        struct label_name *label = &listing->labels.items[i];
        if (label->line && counter.last_block > last_block(printer))
            return diagnose_error(listing->context, NOWHERE,
                                  "this program has more blocks than %s has numbers; give numbers "
                                  "= tools",
                                  listing->dialect->name);
        label->number = label->line ? label->line * printer->block_spacing : label->number;
    }
    return true;
}
