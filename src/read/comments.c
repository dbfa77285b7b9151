/* Looks for comments in the bare text, so that a program that streams need not be parsed for them.
 */
#include "read/comments.h"

#include <string.h>

#include "base/characters.h"
#include "base/source.h"
#include "machine/tool_text.h"

/* All of the first comments are kept, and of the later ones those that may name a tool. */
enum { HEAD_COMMENTS = 100, MOST_COMMENTS = 2000, LONGEST_COMMENT = 250 };

static bool may_name_tool(const char *text, const char *end) {
    static const char mastercams[] = " TOOL - ";
    if (character_at(text, end) == 'T' || character_at(text, end) == 't')
        return is_digit(character_at(text + 1, end)) || after_word(text + 1, end, "O");
    for (const char *dash = text; (dash = memchr(dash, '-', (size_t)(end - dash))); dash++)
        if ((size_t)(dash - text) + 2 >= strlen(mastercams) &&
            after_word(dash + 2 - strlen(mastercams), end, mastercams))
            return true;
    return false;
}

/* Only a comment that has its line to itself, or follows a label, a block number or a tool call. */
static bool is_own_line(const char *line, const char *opener) {
    const char *name_end = after_name(line, opener);
    for (line = character_at(name_end, opener) == ':' ? name_end + 1 : line; line < opener; line++)
        if (!is_digit(*line) && !strchr(" \tNTM", *line))
            return false;
    return true;
}

static void take_line(struct comments *comments, const char *line, const char *opener,
                      const char *end, uint32_t number) {
    const char *text = after_blanks(opener + 1, end);
    while (end > text && is_blank(end[-1]))
        end--;
    end -= *opener == '(' && end > text && end[-1] == ')';
    while (end > text && is_blank(end[-1]))
        end--;
    if (end - text <= LONGEST_COMMENT &&
        (comments->kept.count < HEAD_COMMENTS || may_name_tool(text, end)) &&
        is_own_line(line, opener)) {
        struct arena *arena = comments->context->arena;
        LIST_APPEND(
            arena, &comments->kept,
            (struct kept_comment){arena_copy_text(arena, text, (size_t)(end - text)), number});
    }
}

static const char *find(const char *text, const char *end, char sign) {
    const char *found = memchr(text, sign, (size_t)(end - text));
    return found ? found : end;
}

void comments_gather(struct comments *comments, const struct source *piece) {
    const char *start = piece->text, *end = start + piece->length;
    const char *bracket = find(start, end, '('), *semicolon = find(start, end, ';');
    const char *counted = start;
    uint32_t number = piece->lines_before + 1;
    if (!comments->source)
        comments->source = source_wrap(comments->context->arena, piece->name, NULL, 0);
    while ((bracket < end || semicolon < end) && comments->kept.count < MOST_COMMENTS) {
        const char *opener = bracket < semicolon ? bracket : semicolon;
        const char *line = opener, *line_end = end_of_line(opener, end);
        while (line > start && line[-1] != '\n')
            line--;
        /* Counting lines costs more than all else here, and only the head's are ever shown. */
        for (; comments->kept.count < HEAD_COMMENTS && piece->lines_before == 0 && counted < line;
             counted++)
            number += *counted == '\n';
        take_line(comments, line, opener, line_end, counted == line ? number : 0);
        bracket = bracket < line_end ? find(line_end, end, '(') : bracket;
        semicolon = semicolon < line_end ? find(line_end, end, ';') : semicolon;
    }
}

/* The list at the head says most, so a later comment only fills its gaps. */
static void add_tool(struct context *context, struct tool_table *table, struct tool_data *tool) {
    const struct tool_data *earlier = tool_find(table, tool->number);
    if (earlier && tools_differ(earlier, tool))
        return;
    if (earlier)
        tool_refine(tool, earlier);
    if (table->tools.count < context->limits[LIMIT_TOOLS])
        tool_table_add(context, table, tool);
}

void comments_apply(const struct comments *comments, struct program *program) {
    struct context *context = comments->context;
    struct tool_table *table = NEW(context->arena, struct tool_table);
    for (size_t i = 0; i < comments->kept.count; i++) {
        const struct kept_comment *comment = &comments->kept.items[i];
        struct tool_data tool;
        if (!tool_read_comment(context->arena, comment->text, program->inch, &tool))
            continue;
        tool.span = (struct span){.source = comments->source, .line = comment->line};
        add_tool(context, table, &tool);
    }
    program->tools = table;
    comments_find_stock(comments, program);
}
