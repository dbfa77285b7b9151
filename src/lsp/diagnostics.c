/* Diagnostics as the protocol has them. One that lies in another file, such as an included one, is
 * shown on the first line with its place, since the document is what cannot be built. */
#include "lsp/server.h"

#ifdef HAVE_CJSON
#include <string.h>

#include "lsp/answers.h"
#include "lsp/view.h"

/* One that points at no text marks its whole line, so that it can be seen. */
static struct range range_of(const struct view *view, const struct diagnostic *diagnostic) {
    uint32_t line = diagnostic->line ? diagnostic->line : 1;
    if (!diagnostic->offset && !diagnostic->length)
        return view_lines(view, line, line);
    return view_range(view, (struct span){view->source, line, (uint16_t)diagnostic->offset,
                                          (uint16_t)diagnostic->length});
}

static void add_origin(struct context *context, cJSON *item, const struct diagnostic *diagnostic) {
    cJSON *origin = cJSON_CreateObject();
    cJSON_AddItemToArray(cJSON_AddArrayToObject(item, "relatedInformation"), origin);
    cJSON_AddStringToObject(origin, "message", diagnostic->message);
    cJSON_AddItemToObject(
        origin, "location",
        json_location(documents_uri(context->arena, NULL, diagnostic->file),
                      range_of(view_open(context, diagnostic->file), diagnostic)));
}

cJSON *diagnostics_as_json(struct context *context, const char *path) {
    static const int severities[] = {
        [SEVERITY_ERROR] = 1, [SEVERITY_WARNING] = 2, [SEVERITY_NOTE] = 3};
    const struct view *view = context->diagnostics.count ? view_open(context, path) : NULL;
    cJSON *items = cJSON_CreateArray();
    for (size_t i = 0; i < context->diagnostics.count; i++) {
        const struct diagnostic *diagnostic = &context->diagnostics.items[i];
        const char *file = diagnostic->file, *message = diagnostic->message;
        bool is_elsewhere = file && strcmp(file, path) != 0;
        if (is_elsewhere)
            message = arena_format(context->arena, "%s:%lu: %s", file,
                                   (unsigned long)diagnostic->line, message);
        cJSON *item = cJSON_CreateObject();
        cJSON_AddItemToArray(items, item);
        json_add_range(item, "range",
                       is_elsewhere ? view_lines(view, 1, 1) : range_of(view, diagnostic));
        cJSON_AddNumberToObject(item, "severity", severities[diagnostic->severity]);
        cJSON_AddStringToObject(item, "source", "partc");
        cJSON_AddStringToObject(item, "message", message);
        if (is_elsewhere && (*file == '/' || (*file && file[1] == ':')))
            add_origin(context, item, diagnostic);
    }
    return items;
}
#endif
