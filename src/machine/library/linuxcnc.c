/* LinuxCNC's tool.tbl: a line for each tool, as in "T1 P1 Z0.511 D3 ;3mm end mill". It has no
 * shapes, so a kind can only come from the comment. */
#include <math.h>
#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "machine/library/reader.h"
#include "machine/tool_text.h"

enum { LETTER_COUNT = 26, OUTER_ORIENTATION = 2, INNER_ORIENTATION = 3 };

struct entry {
    struct span span;
    bool has[LETTER_COUNT];
    double value[LETTER_COUNT];
};

static double word(const struct entry *entry, char letter) {
    return entry->value[letter - 'A'];
}

static bool read_words(struct library *library, const char *line, const char *end,
                       struct entry *entry) {
    for (const char *text = after_blanks(line, end); text < end; text = after_blanks(text, end)) {
        char letter = in_upper_case(*text);
        double value = 0;
        const char *after = number_read_scientific(text + 1, end, &value);
        if (!strchr("TPXYZABCUVWDIJQ", letter) || after == text + 1 || entry->has[letter - 'A'] ||
            (after < end && !is_blank(*after) && !is_letter(*after))) {
            entry->span.offset = (uint16_t)(text - line);
            return diagnose_error(library->context, entry->span,
                                  "this is not a word of a tool table; write each tool like: T1 P1 "
                                  "D6.35 ;end mill");
        }
        entry->has[letter - 'A'] = true;
        entry->value[letter - 'A'] = value;
        text = after;
    }
    return true;
}

/* On a lathe D is the nose's diameter, I and J are the edges' angles from +Z, and Q says where the
 * nose's centre lies, but not by the numbers that other controls give the imaginary tip. */
static bool take_lathe_tool(struct library *library, const struct entry *entry,
                            struct tool_data *tool) {
    static const double tips[] = {0, 4, 3, 2, 1, 5, 8, 7, 6, 0};
    double orientation = word(entry, 'Q');
    size_t count = COUNT_OF(tips);
    if (orientation < 0 || orientation >= (double)count || orientation != floor(orientation))
        return diagnose_error(library->context, entry->span,
                              "Q%g is no orientation of a tool; give one from 0 to 9", orientation);
    tool_set(tool, TOOL_TIP, tips[(size_t)orientation]);
    bool is_inner = orientation == INNER_ORIENTATION;
    if (is_inner || orientation == OUTER_ORIENTATION) {
        double back =
            fmin(fabs(remainder(word(entry, 'I'), 360)), fabs(remainder(word(entry, 'J'), 360)));
        if (back > 0 && back <= 90)
            tool_set(tool, TOOL_BACK_ANGLE, back);
        if (!tool->kind)
            tool->kind = is_inner ? TOOL_BORING : TOOL_TURNING;
    }
    return library_set(library, entry->span, tool, TOOL_NOSE,
                       library_assume(library, TOOL_NOSE, fmax(word(entry, 'D'), 0) / 2));
}

static bool read_line(struct library *library, const char *line, const char *end, uint32_t number) {
    const char *semicolon = memchr(line, ';', (size_t)(end - line));
    const char *words_end = semicolon ? semicolon : end;
    struct entry entry = {.span = {library->source, number, 0, 1}};
    if (after_blanks(line, words_end) == words_end)
        return true;
    if (!read_words(library, line, words_end, &entry))
        return false;
    if (!entry.has['T' - 'A'])
        return diagnose_error(library->context, entry.span, "this tool has no number; add its T");
    const char *name = after_blanks(words_end + (semicolon != NULL), end);
    while (end > name && is_blank(end[-1]))
        end--;
    struct tool_data tool = {
        .name = arena_copy_text(library->context->arena, name, (size_t)(end - name)),
        .span = entry.span};
    tool.kind = tool_kind_in(tool.name);
    bool turns = word(&entry, 'Q') != 0 && (!tool.kind || tool.kind >= TOOL_TURNING);
    /* A negative D is the wear of a cutter whose path has been offset already. */
    return (turns ? take_lathe_tool(library, &entry, &tool)
                  : library_set(
                        library, entry.span, &tool, TOOL_DIAMETER,
                        library_assume(library, TOOL_DIAMETER, fmax(word(&entry, 'D'), 0)))) &&
           library_add(library, &tool, word(&entry, 'T'));
}

bool library_read_tbl(struct library *library) {
    const char *line = library->source->text, *end = line + library->source->length;
    for (uint32_t number = 1; line < end; number++) {
        const char *line_end = end_of_line(line, end);
        if (!read_line(library, line, line_end, number))
            return false;
        line = line_end + 1;
    }
    return true;
}
