/* Tells a library's format, and judges what was read from it. */
#include <math.h>
#include <string.h>

#include "base/characters.h"
#include "base/path.h"
#include "base/source.h"
#include "machine/library/reader.h"
#include "machine/tool_settings.h"

/* Few shops have no tool larger than the first, in mm, or most tools above the second. */
static const double small_diameter = 1, large_diameter = 75;

const struct source *library_source(struct context *context, const char *path,
                                    struct span wanted_at) {
    size_t longest_line = context->limits[LIMIT_LINE_LENGTH];
    if (!has_extension(path, ".tbl") && !has_extension(path, ".csv"))
        context->limits[LIMIT_LINE_LENGTH] = context->limits[LIMIT_FILE];
    const struct source *source = source_load(context, path, wanted_at);
    context->limits[LIMIT_LINE_LENGTH] = longest_line;
    return source;
}

bool library_set(struct library *library, struct span span, struct tool_data *tool,
                 enum tool_value which, double value) {
    if (value == 0 && which != TOOL_TIP)
        return true;
    tool_set(tool, which, value);
    return tool_check_value(library->context, span, which, value);
}

double library_assume(struct library *library, enum tool_value which, double value) {
    library->assumes_units |= which == TOOL_DIAMETER;
    return library->units.inch ? value * tool_inch_factor(which) : value;
}

static bool is_disputed(const struct library *library, long number) {
    for (size_t i = 0; i < library->disputed.count; i++)
        if (library->disputed.items[i] == number)
            return true;
    return false;
}

static bool are_alike(const struct tool_data *one, const struct tool_data *other) {
    bool alike = one->kind == other->kind;
    for (enum tool_value which = 0; which < (enum tool_value)TOOL_SIZE_COUNT; which++)
        alike &= one->value[which] == other->value[which];
    return alike;
}

bool library_add(struct library *library, struct tool_data *tool, double number) {
    struct context *context = library->context;
    if (!(number >= 0 && number <= INT32_MAX) || number != floor(number))
        return diagnose_error(context, tool->span, "%g is not a tool's number; give a whole one",
                              number);
    tool->number = (long)number;
    if (tool->name && !*tool->name)
        tool->name = NULL;
    const struct tool_data *earlier = tool_find(&library->table, tool->number);
    if (!earlier)
        return number == 0 || tool_table_add(context, &library->table, tool);
    if (!are_alike(earlier, tool) && !is_disputed(library, tool->number)) {
        LIST_APPEND(context->arena, &library->disputed, tool->number);
        diagnose_warning(context, tool->span,
                         "tool %ld is another tool on line %u, so neither is used; give each a "
                         "number of its own",
                         tool->number, (unsigned)earlier->span.line);
    }
    return true;
}

static bool read_json(struct library *library) {
    const struct json *root = json_read(library->context, library->source);
    const struct json *tools = json_find_kind(root, "tools", JSON_ARRAY);
    const struct json *data = json_find_kind(root, "data", JSON_ARRAY);
    if (!root)
        return false;
    if (tools || data)
        return tools ? library_read_freecad(library, tools) : library_read_fusion(library, data);
    if (json_find(root, "parameter"))
        return diagnose_error(library->context, root->span,
                              "this is one FreeCAD tool bit, which has no number; name the library "
                              "(.fctl) that lists it");
    return diagnose_error(library->context, root->span,
                          "this JSON is no library of FreeCAD (.fctl) or of Fusion");
}

static bool read_any(struct library *library) {
    const struct source *source = library->source;
    const char *text = source->text + strspn(source->text, " \t\n");
    if (*text == '{' || *text == '[')
        return read_json(library);
    bool is_tbl = has_extension(source->name, ".tbl") ||
                  (!has_extension(source->name, ".csv") &&
                   (*text == ';' || (in_upper_case(*text) == 'T' && is_digit(text[1]))));
    return is_tbl ? library_read_tbl(library) : library_read_csv(library);
}

static void doubt_units(const struct library *library, struct span wanted_at) {
    size_t count = 0, small = 0, large = 0;
    for (size_t i = 0; i < library->table.tools.count; i++) {
        double diameter = library->table.tools.items[i].value[TOOL_DIAMETER];
        count += diameter > 0;
        small += diameter > 0 && diameter <= small_diameter;
        large += diameter > large_diameter;
    }
    if (!library->assumes_units || library->units.is_stated)
        return;
    if (!library->units.inch && 4 * small > 3 * count)
        diagnose_warning(library->context, wanted_at,
                         "%s states no unit and is read in mm, but its tools look like inches; in "
                         "a 'tools' statement, add units = inch or units = mm",
                         library->source->name);
    if (library->units.inch && 2 * large > count)
        diagnose_warning(library->context, wanted_at,
                         "%s states no unit and is read in inches, but its tools look like mm; in "
                         "a 'tools' statement, add units = mm or units = inch",
                         library->source->name);
}

bool library_load(struct context *context, const char *path, struct span wanted_at,
                  struct library_units units, struct tool_table *table) {
    if (has_extension(path, ".tools") || has_extension(path, ".hsmlib"))
        return diagnose_error(context, wanted_at,
                              "%s is in a form that only Fusion reads; export the library as JSON",
                              path);
    struct library library = {context, library_source(context, path, wanted_at), .units = units};
    if (!library.source || !read_any(&library))
        return false;
    if (library.table.tools.count == 0)
        return diagnose_error(context, wanted_at, "%s holds no tool with a number", path);
    doubt_units(&library, wanted_at);
    for (size_t i = 0; i < library.table.tools.count; i++) {
        const struct tool_data *tool = &library.table.tools.items[i];
        if (!is_disputed(&library, tool->number) && !tool_table_add(context, table, tool))
            return false;
    }
    return true;
}
