/* Puts the list of a part's tools behind its parameters, for the operator who sets the machine up.
 */
#include "machine/tool_list.h"

#include "control/dialect.h"
#include "pass/whole.h"

/* NULL after the last. */
static const struct tool_data *tool_after(const struct tool_table *table, long number) {
    const struct tool_data *next = NULL;
    for (size_t i = 0; i < table->tools.count; i++) {
        const struct tool_data *tool = &table->tools.items[i];
        if (tool->number > number && (!next || tool->number < next->number))
            next = tool;
    }
    return next;
}

static bool send_list(const struct pass_options *options, struct sink *next) {
    const struct program *program = options->program;
    const struct tool_wording wording = {program->inch, program->language};
    for (const struct tool_data *tool = tool_after(program->tools, 0); tool;
         tool = tool_after(program->tools, tool->number)) {
        struct statement line = {.kind = STATEMENT_COMMENT,
                                 .span = tool->span,
                                 .comment = tool_line(options->context->arena, tool, wording),
                                 .is_head = true};
        if (!sink_take(next, &line))
            return false;
    }
    return true;
}

static bool list_tools(const struct pass_options *options, const statement_list *list,
                       struct sink *next) {
    size_t head = statements_head_length(list);
    for (size_t i = 0; i < list->count; i++)
        if ((i == head && !send_list(options, next)) || !sink_take(next, &list->items[i]))
            return false;
    return true;
}

struct sink *tool_list_open(const struct pass_options *options, struct sink *next) {
    const struct program *program = options->program;
    bool lists = program->generated && program->tools && program->tools->tools.count &&
                 !options->machine->habits.omits_tool_list && !options->dialect->format->is_cam;
    return lists ? whole_pass_open(options, list_tools, next) : next;
}
