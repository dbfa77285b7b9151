/* Reads G-code round its faulty lines, and lists its routines, labels and tools. */
#include "lsp/program.h"

#include <string.h>

#include "control/block.h"
#include "control/dialect.h"
#include "read/gcode/recognise.h"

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
                strcmp(fault->file, shown->name) == 0) {
                memset(text + (line.text - shown->text), ' ', line.length);
                has_changed = true;
            }
        }
        if (!has_changed)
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
    if (variable->number < 0 && !variable->name)
        return NULL;
    return dialect_spell_variable(arena, dialect, variable->number < 0 ? variable->name : NULL,
                                  variable->number);
}

static bool calls_tool(const struct statement *statement) {
    for (size_t i = 0; statement->kind == STATEMENT_BLOCK && i < statement->block->count; i++) {
        const struct word *word = &statement->block->words[i];
        if (word->letter == 'T' || (word->name && strcmp(word->name, "T") == 0))
            return true;
    }
    return false;
}

struct outline {
    struct sink sink;
    struct arena *arena;
    const struct view *view;
    heading_list headings;
    bool in_routine; /* which is the last of the headings */
};

static bool add_heading(struct sink *sink, const struct statement *statement) {
    struct outline *outline = (struct outline *)sink;
    bool is_routine = statement->kind == STATEMENT_ROUTINE;
    bool is_label = statement->kind == STATEMENT_LABEL;
    uint32_t line = statement->span.line;
    outline->in_routine &= statement->kind != STATEMENT_END_ROUTINE;
    struct heading *routine = outline->in_routine ? &LIST_LAST(&outline->headings) : NULL;
    if (!span_is_in(statement->span, outline->view) || (routine && line <= routine->span.line))
        return true;
    if (routine && line > routine->last_line)
        routine->last_line = line;
    heading_list *list = routine ? &routine->inner : &outline->headings;
    bool is_listed = list->count && LIST_LAST(list).span.line == line;
    if (!is_routine && (is_listed || !(is_label || calls_tool(statement))))
        return true;
    const char *name = view_excerpt(outline->arena, view_line(outline->view, line).text);
    enum entry_kind kind = is_routine ? ENTRY_FUNCTION : is_label ? ENTRY_KEYWORD : ENTRY_WORD;
    if (*name) {
        LIST_APPEND(outline->arena, list,
                    (struct heading){name, NULL, kind, statement->span, .last_line = line});
        outline->in_routine |= is_routine;
    }
    return true;
}

heading_list program_outline(struct context *context, const struct view *view,
                             const struct input_options *options) {
    struct outline outline = {{.take = add_heading}, context->arena, .view = view};
    if (view->source->length > LARGEST_STUDIED) {
        struct input *input = input_open(context, view->source->name, options);
        if (input) {
            input_send(input, &outline.sink);
            input_close(input);
        }
        return outline.headings;
    }
    struct read_options settled = program_recognise(context, view, options);
    statement_list statements = program_statements(context, view, &settled);
    for (size_t i = 0; i < statements.count; i++)
        add_heading(&outline.sink, &statements.items[i]);
    return outline.headings;
}
