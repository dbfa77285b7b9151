#include "lsp/program.h"

#include <string.h>

#include "control/block.h"
#include "control/dialect.h"
#include "front/nc/recognise.h"

struct read_options program_recognise(struct context *context, const struct view *view,
                                      const struct input_options *options) {
    struct read_options settled = {options->from ? dialect_load(context, options->from) : NULL,
                                   options->kind, options->integers};
    struct evidence *evidence = evidence_create(context->arena);
    evidence_gather(evidence, view->source);
    if (!evidence_settle(context, evidence, view->source->name, &settled))
        settled.dialect = NULL;
    return settled;
}

bool span_is_in(struct span span, const struct view *view) {
    return span.source && strcmp(span.source->name, view->source->name) == 0;
}

statement_list program_statements(struct context *context, const struct view *view,
                                  const struct read_options *options) {
    /* A faulty head of a loop leaves its end as the next fault. */
    enum { MOST_ATTEMPTS = 3 };
    const struct source *shown = view->source;
    char *text =
        memcpy(NEW_ARRAY(context->arena, char, shown->length + 2), shown->text, shown->length);
    const struct source *source = source_wrap(context->arena, shown->name, text, shown->length);
    for (int attempt = 0; attempt < MOST_ATTEMPTS && options->dialect; attempt++) {
        context->diagnostics.count = context->error_count = 0;
        const struct program *program = nc_read(context, source, options);
        if (program)
            return program->statements;
        bool has_changed = false;
        for (size_t i = 0; i < context->diagnostics.count; i++) {
            const struct diagnostic *fault = &context->diagnostics.items[i];
            struct source line = view_line(view, fault->line);
            if (fault->severity == SEVERITY_ERROR && line.length && fault->file &&
                strcmp(fault->file, shown->name) == 0)
                has_changed = memset(text + (line.text - shown->text), ' ', line.length);
        }
        if (!has_changed || shown->length > LARGEST_STUDIED)
            break;
    }
    return (statement_list){0};
}

const char *program_assigned_name(struct arena *arena, const struct dialect *dialect,
                                  const struct statement *statement) {
    const struct node *place =
        statement->kind == STATEMENT_ASSIGN ? statement->assign.place.node : NULL;
    if (!place || place->kind != OPERATOR_VARIABLE || place->variable->role == VARIABLE_TEMPORARY)
        return NULL;
    const struct variable *variable = place->variable;
    bool has_hash = dialect->family == FAMILY_HASH || dialect->family == FAMILY_O_WORD;
    if (variable->number >= 0)
        return arena_format(arena, "%c%ld", has_hash ? '#' : 'R', variable->number);
    return has_hash && variable->name ? arena_format(arena, "#<%s>", variable->name)
                                      : variable->name;
}

static bool calls_tool(const struct statement *statement) {
    for (size_t i = 0; statement->kind == STATEMENT_BLOCK && i < statement->block->count; i++) {
        const struct word *word = &statement->block->words[i];
        if (word->letter == 'T' || (word->name && strcmp(word->name, "T") == 0))
            return true;
    }
    return false;
}

heading_list program_outline(struct context *context, const struct view *view,
                             const struct input_options *options) {
    struct read_options settled = program_recognise(context, view, options);
    statement_list statements = program_statements(context, view, &settled);
    heading_list headings = {0};
    heading_list *list = &headings;
    for (size_t i = 0; i < statements.count; i++) {
        const struct statement *statement = &statements.items[i];
        enum statement_kind kind = statement->kind;
        uint32_t line = statement->span.line;
        if (kind == STATEMENT_END_ROUTINE)
            list = &headings;
        if (!span_is_in(statement->span, view))
            continue;
        if (list != &headings && line > LIST_LAST(&headings).last_line)
            LIST_LAST(&headings).last_line = line;
        bool is_label = kind == STATEMENT_LABEL;
        if (kind != STATEMENT_ROUTINE && !is_label && !calls_tool(statement))
            continue;
        struct heading heading = {.name = view_excerpt(context->arena, view_line(view, line).text),
                                  .kind = kind == STATEMENT_ROUTINE ? ENTRY_FUNCTION
                                          : is_label                ? ENTRY_KEYWORD
                                                                    : ENTRY_WORD,
                                  .span = statement->span,
                                  .last_line = line};
        bool is_before_routine = list != &headings && line <= LIST_LAST(&headings).span.line;
        if (!*heading.name || is_before_routine ||
            (list->count && LIST_LAST(list).span.line == line && kind != STATEMENT_ROUTINE))
            continue;
        LIST_APPEND(context->arena, list, heading);
        if (kind == STATEMENT_ROUTINE)
            list = &LIST_LAST(&headings).inner;
    }
    return headings;
}
