/* A FreeCAD library (.fctl), which gives numbers to tool bits that each have a file (.fctb). */
#include <string.h>

#include "base/path.h"
#include "base/source.h"
#include "machine/library/reader.h"
#include "machine/tool_text.h"
#include "syntax/cells.h"

/* A quantity is a text with its unit, as in "5.0000 mm". A plain number is in mm or degrees. */
static bool read_quantity(struct library *library, const struct json *quantity, double *value) {
    *value = quantity ? quantity->number : 0;
    if (!quantity || quantity->kind != JSON_TEXT)
        return true;
    struct cell_number number;
    if (!cell_read_number((struct cell){.text = quantity->text, .length = strlen(quantity->text)},
                          &number))
        return diagnose_error(library->context, quantity->span,
                              "'%s' is not a size; write it like \"6.35 mm\"", quantity->text);
    *value = number.unit != 0 ? number.value * number.unit : number.value;
    return true;
}

static bool read_bit(struct library *library, const struct json *bit, struct tool_data *tool) {
    static const struct {
        const char *key;
        enum tool_value which;
    } sizes[] = {{"Diameter", TOOL_DIAMETER},      {"CuttingEdgeHeight", TOOL_FLUTE_LENGTH},
                 {"CornerRadius", TOOL_CORNER},    {"TipAngle", TOOL_ANGLE},
                 {"CuttingEdgeAngle", TOOL_ANGLE}, {"Pitch", TOOL_PITCH}};
    const struct json *parameters = json_find_kind(bit, "parameter", JSON_OBJECT);
    if (!parameters)
        return diagnose_error(library->context, bit->span, "this is not a FreeCAD tool bit");
    tool->name = json_find_text(bit, "name");
    tool->kind = tool_kind_in(path_file_name(json_find_text(bit, "shape")));
    if (!tool->kind)
        tool->kind = tool_kind_in(json_find_text(bit, "shape-type"));
    double value = 0;
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const struct json *size = json_find(parameters, sizes[i].key);
        if (size && !(read_quantity(library, size, &value) &&
                      library_set(library, size->span, tool, sizes[i].which, value)))
            return false;
    }
    /* Before version 1.1 a bull mill is described by the flat between its corners. */
    const struct json *flat = json_find(parameters, "FlatRadius");
    return !flat || tool_has(tool, TOOL_CORNER) ||
           (read_quantity(library, flat, &value) &&
            library_set(library, flat->span, tool, TOOL_CORNER,
                        tool->value[TOOL_DIAMETER] / 2 - value));
}

/* FreeCAD keeps the bits in the folder Bit beside that of the libraries. A path from another
 * computer still names its file. */
static const struct source *find_bit(struct library *library, const struct json *path) {
    struct context *context = library->context;
    const char *file = path_file_name(path->text);
    const char *places[] = {path->text, arena_format(context->arena, "../Bit/%s", path->text),
                            arena_format(context->arena, "../Bit/%s", file),
                            arena_format(context->arena, "Bit/%s", file), file};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        struct context attempt = context_aside(context);
        const struct source *source = library_source(
            &attempt, source_path_beside(context->arena, library->source->name, places[i]),
            path->span);
        if (source)
            return source;
    }
    diagnose_error(context, path->span,
                   "cannot read the tool bit '%s'; put it beside the library, or into ../Bit",
                   path->text);
    return NULL;
}

bool library_read_freecad(struct library *library, const struct json *tools) {
    size_t count = 0;
    for (const struct json *entry = tools->first; entry; entry = entry->next) {
        const struct json *number = json_find_kind(entry, "nr", JSON_NUMBER);
        const struct json *path = json_find_kind(entry, "path", JSON_TEXT);
        if (!number || !path)
            return diagnose_error(library->context, entry->span,
                                  "each tool of a FreeCAD library needs its \"nr\" and \"path\"");
        if (!within_limit(library->context, entry->span, LIMIT_TOOLS, ++count))
            return false;
        const struct source *source = find_bit(library, path);
        const struct json *bit = source ? json_read(library->context, source) : NULL;
        struct tool_data tool = {.span = number->span};
        if (!bit || !read_bit(library, bit, &tool) || !library_add(library, &tool, number->number))
            return false;
    }
    return true;
}
