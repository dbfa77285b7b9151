/* Writes the lines of a program's tool list, and reads them back. */
#include "machine/tool_list.h"

#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "machine/tool_settings.h"

static const char *const size_names[TOOL_SIZE_COUNT] = {[TOOL_DIAMETER] = N_("diameter"),
                                                        [TOOL_CORNER] = N_("corner"),
                                                        [TOOL_ANGLE] = N_("angle"),
                                                        [TOOL_FLUTE_LENGTH] = N_("flute length"),
                                                        [TOOL_STICKOUT] = N_("stickout"),
                                                        [TOOL_HOLDER] = N_("holder"),
                                                        [TOOL_NOSE] = N_("nose"),
                                                        [TOOL_TIP] = N_("tip"),
                                                        [TOOL_BACK_ANGLE] = N_("back angle"),
                                                        [TOOL_BLADE] = N_("blade"),
                                                        [TOOL_PITCH] = N_("pitch")};

static const char name_mark[] = " - ";

/* A size that the operator may edit is given by its parameter, since a number would go stale. */
static const char *size_text(struct arena *arena, const struct tool_data *tool,
                             enum tool_value which, bool inch) {
    double factor = tool_inch_factor(which);
    expr formula = tool->formula[which];
    if (!tool_has(tool, which))
        return NULL;
    if (formula.node) {
        const struct node *bare = expr_scale(formula, 1 / factor).node;
        const struct variable *variable = bare->variable ? bare->variable : formula.node->variable;
        return variable ? variable->name : NULL;
    }
    struct buffer text = {.arena = arena};
    number_append(&text, inch ? tool->value[which] / factor : tool->value[which], 5, NUMBER_SHORT);
    buffer_add(&text, inch && factor != 1 ? " in" : "");
    return text.text;
}

static struct buffer begin_line(struct arena *arena, const struct tool_data *tool,
                                struct tool_wording wording) {
    struct buffer text = {.arena = arena};
    buffer_format(&text, "T%ld", tool->number);
    if (tool->kind)
        buffer_format(&text, " %s", message_in(wording.language, tool_kind_name(tool->kind)));
    return text;
}

const char *tool_line(struct arena *arena, const struct tool_data *tool,
                      struct tool_wording wording) {
    struct buffer text = begin_line(arena, tool, wording);
    for (enum tool_value which = 0; which < (enum tool_value)TOOL_SIZE_COUNT; which++) {
        const char *size = size_text(arena, tool, which, wording.inch);
        if (size)
            buffer_format(&text, ", %s %s", message_in(wording.language, size_names[which]), size);
    }
    if (tool->name)
        buffer_format(&text, "%s%s", name_mark, tool->name);
    return text.text;
}

const char *tool_brief(struct arena *arena, const struct tool_data *tool,
                       struct tool_wording wording) {
    struct buffer text = begin_line(arena, tool, wording);
    enum tool_value chief = tool->kind == TOOL_GROOVING ? TOOL_BLADE : TOOL_DIAMETER;
    if (tool_has(tool, chief) && expr_is_constant(tool->formula[chief]))
        buffer_format(&text, " %s", size_text(arena, tool, chief, wording.inch));
    return text.text;
}

/* Passes the words if they are there, in any letter case and in any language that we write. */
static bool take_words(const char **text, const char *english) {
    const char *words = english;
    for (const struct catalogue *row = message_catalogues;; row++) {
        size_t length = 0;
        while (words[length] && in_upper_case((*text)[length]) == in_upper_case(words[length]))
            length++;
        if (!words[length] && !is_letter((*text)[length])) {
            *text += length;
            return true;
        }
        if (!row->language)
            return false;
        words = message_in(row->language, english);
    }
}

/* The text stands behind a comma. */
static bool take_size(const char **text, const char *end, bool inch, struct tool_data *tool) {
    enum tool_value which = 0;
    while (which < (enum tool_value)TOOL_SIZE_COUNT && !take_words(text, size_names[which]))
        which++;
    if (which == (enum tool_value)TOOL_SIZE_COUNT)
        return false;
    double value = 0;
    const char *start = after_blanks(*text, end);
    *text = number_read(start, end, &value);
    if (*text == start) { /* a parameter */
        *text += strcspn(start, ", ");
        return true;
    }
    inch |= take_words(text, " in");
    if (value > 0 || which == TOOL_TIP)
        tool_set(tool, which, inch ? value * tool_inch_factor(which) : value);
    return true;
}

bool tool_read_line(struct arena *arena, const char *text, bool inch, struct tool_data *tool) {
    const char *end = text + strlen(text);
    const char *next = after_blanks(text, end);
    for (enum tool_kind kind = TOOL_END_MILL; kind < TOOL_KIND_COUNT && !tool->kind; kind++)
        if (take_words(&next, tool_kind_name(kind)))
            tool->kind = kind;
    next = tool->kind ? next : text;
    while (take_words(&next, ",")) {
        next = after_blanks(next, end);
        if (!take_size(&next, end, inch, tool))
            return false;
    }
    if (strncmp(next, name_mark, strlen(name_mark)) != 0)
        return next == end;
    next += strlen(name_mark);
    tool->name = arena_copy_text(arena, next, (size_t)(end - next));
    return true;
}
