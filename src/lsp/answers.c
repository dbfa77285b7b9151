/* Puts a site or an outline into the JSON of completion, hover, definition and symbols. */
#include "lsp/server.h"

#ifdef HAVE_CJSON
#include "lsp/answers.h"
#include "lsp/check.h"
#include "lsp/site.h"

/* The protocol's CompletionItemKind and SymbolKind. */
static const struct {
    int completion, symbol;
} kinds[] = {[ENTRY_KEYWORD] = {14, 3},  [ENTRY_WORD] = {2, 6},      [ENTRY_SETTING] = {10, 7},
             [ENTRY_CHOICE] = {20, 22},  [ENTRY_UNIT] = {11, 14},    [ENTRY_FUNCTION] = {3, 12},
             [ENTRY_VARIABLE] = {6, 13}, [ENTRY_CONSTANT] = {21, 14}};

static struct site find_site(const struct question *question) {
    struct context *context = question->context;
    const struct view *view = view_open(context, question->document->path);
    struct site site = {context, view, view_place(view, question->position), .spelling = ""};
    if (question->document->language == LANGUAGE_PROGRAM) {
        struct input_options options = input_options_of(context, question->options);
        program_site(&site, &options);
    } else {
        part_site(&site, question->document->language);
    }
    return site;
}

static void add_text(cJSON *object, const char *key, const char *text) {
    if (text && *text)
        cJSON_AddStringToObject(object, key, text);
}

cJSON *answer_completion(const struct question *question) {
    struct site site = find_site(question);
    struct range typed = view_range(site.view, site.word);
    typed.end = view_range(site.view, view_place(site.view, question->position)).end;
    cJSON *items = cJSON_CreateArray();
    for (size_t i = 0; i < site.entries.count; i++) {
        const struct entry *entry = &site.entries.items[i];
        cJSON *item = cJSON_CreateObject();
        cJSON_AddItemToArray(items, item);
        add_text(item, "label", entry->name);
        cJSON_AddNumberToObject(item, "kind", kinds[entry->kind].completion);
        add_text(item, "detail", entry->detail);
        add_text(item, "documentation", entry->help);
        add_text(item, "sortText", arena_format(question->context->arena, "%04zu", i));
        /* An editor's own idea of a word would not hold the # of a variable. */
        cJSON *edit = cJSON_AddObjectToObject(item, "textEdit");
        json_add_range(edit, "range", typed);
        add_text(edit, "newText", entry->name);
    }
    return items;
}

cJSON *answer_hover(const struct question *question) {
    struct site site = find_site(question);
    const struct entry *entry = site_meaning(&site);
    if (!entry)
        return cJSON_CreateNull();
    cJSON *hover = cJSON_CreateObject();
    cJSON *contents = cJSON_AddObjectToObject(hover, "contents");
    add_text(contents, "kind", "plaintext");
    cJSON_AddStringToObject(
        contents, "value",
        arena_format(question->context->arena, "%s%s%s", entry->detail ? entry->detail : "",
                     entry->detail && entry->help ? "\n\n" : "", entry->help ? entry->help : ""));
    json_add_range(hover, "range", view_range(site.view, site.word));
    return hover;
}

cJSON *answer_definition(const struct question *question) {
    struct site site = find_site(question);
    const struct entry *entry = site_meaning(&site);
    struct span span = entry && entry->definition.source ? entry->definition : site.target;
    if (!span.source)
        return cJSON_CreateNull();
    const char *path = span.source->name;
    return json_location(documents_uri(question->context->arena, question->documents, path),
                         view_range(view_open(question->context, path), span));
}

static cJSON *symbols_of(const struct view *view, const heading_list *headings) {
    cJSON *symbols = cJSON_CreateArray();
    for (size_t i = 0; i < headings->count; i++) {
        const struct heading *heading = &headings->items[i];
        cJSON *symbol = cJSON_CreateObject();
        cJSON_AddItemToArray(symbols, symbol);
        cJSON_AddStringToObject(symbol, "name", heading->name);
        add_text(symbol, "detail", heading->detail);
        cJSON_AddNumberToObject(symbol, "kind", kinds[heading->kind].symbol);
        json_add_range(symbol, "range", view_lines(view, heading->span.line, heading->last_line));
        json_add_range(symbol, "selectionRange", view_range(view, heading->span));
        if (heading->inner.count)
            cJSON_AddItemToObject(symbol, "children", symbols_of(view, &heading->inner));
    }
    return symbols;
}

cJSON *answer_outline(const struct question *question) {
    struct context *context = question->context;
    const struct view *view = view_open(context, question->document->path);
    struct input_options options = input_options_of(context, question->options);
    heading_list headings = question->document->language == LANGUAGE_PROGRAM
                                ? program_outline(context, view, &options)
                                : part_outline(context, view);
    return symbols_of(view, &headings);
}
#endif
