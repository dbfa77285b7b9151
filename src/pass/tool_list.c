/* Puts a part's blank and the list of its tools behind its parameters, for the operator who sets
 * the machine up.
 */
#include "pass/tool_list.h"

#include "base/number.h"
#include "control/dialect.h"
#include "ir/setup.h"
#include "machine/tool_list.h"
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

/* As a part states it, in the program's units. NULL where a size is not a plain number. */
static const char *blank_line(const struct program *program, const struct setup_item *item) {
    struct buffer text = {.arena = program->pool->arena};
    double unit = program->inch ? MILLIMETRES_PER_INCH : 1;
    for (const struct setting_row *row = stock_rows; row->name; row++) {
        const struct setting *setting = setting_in((void *)&item->settings, row);
        if (setting->value.node || setting->end.node)
            return NULL;
        if (!setting->given)
            continue;
        buffer_format(&text, "%s%s=", text.length ? ", " : "stock ", row->name);
        number_append(&text, setting->value.number / unit, 4, NUMBER_SHORT);
        if (setting->is_range) {
            buffer_add(&text, "..");
            number_append(&text, setting->end.number / unit, 4, NUMBER_SHORT);
        }
    }
    return item->outline.segments.count ? NULL : text.text;
}

static bool send_line(struct sink *next, struct span span, const char *text) {
    return !text || sink_take(next, &(struct statement){.kind = STATEMENT_COMMENT,
                                                        .span = span,
                                                        .comment = text,
                                                        .is_head = true});
}

bool tool_list_send(const struct program *program, const struct tool_table *tools,
                    struct sink *next) {
    const struct tool_wording wording = {program->inch, program->language};
    for (const struct tool_data *tool = tool_after(tools, 0); tool;
         tool = tool_after(tools, tool->number))
        if (!send_line(next, program->generated ? tool->span : NOWHERE,
                       tool_line(program->pool->arena, tool, wording)))
            return false;
    return true;
}

bool tool_list_is_lacking(const struct program *program, const char *name,
                          const struct machine *machine) {
    const struct tool_table *known = program->tools;
    for (size_t i = 0; known && i < known->tools.count; i++) {
        const struct source *source = known->tools.items[i].span.source;
        if (source && strcmp(source->name, name) == 0)
            return false;
    }
    return known && known->tools.count && !machine->habits.omits_tool_list &&
           !machine->habits.omits_comments;
}

static bool send_list(const struct pass_options *options, struct sink *next) {
    const struct program *program = options->program;
    bool sent = true;
    for (size_t i = 0; i < program->setup.count; i++)
        if (program->setup.items[i].kind == SETUP_STOCK)
            sent &= send_line(next, program->setup.items[i].span,
                              blank_line(program, &program->setup.items[i]));
    return sent && tool_list_send(program, program->tools, next);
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
    bool lists = program->generated && program->tools &&
                 (program->tools->tools.count || program->setup.count) &&
                 !options->machine->habits.omits_tool_list && !options->dialect->format->is_cam;
    return lists ? whole_pass_open(options, list_tools, next) : next;
}
