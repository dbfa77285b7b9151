/* Keeps diagnostics: each once, with a copy of its line, and not too many. */
#include "base/context.h"

#include <string.h>

#include "base/characters.h"

/* Per severity, so that a flood of warnings cannot hide an error. */
enum { MOST_LISTED = 50 };

struct context context_create(struct arena *arena) {
    struct context context = {.arena = arena};
    for (size_t limit = 0; limit < LIMIT_COUNT; limit++)
        context.limits[limit] = limit_table[limit].standard;
    return context;
}

struct context context_aside(const struct context *parent) {
    struct context aside = {
        .arena = parent->arena, .encoding = parent->encoding, .open_files = parent->open_files};
    memcpy(aside.outputs, parent->outputs, sizeof aside.outputs);
    aside.files_read = parent->files_read;
    memcpy(aside.limits, parent->limits, sizeof aside.limits);
    return aside;
}

struct context context_branch(const struct context *parent) {
    struct context branch = context_aside(parent);
    branch.arena = arena_create_like(parent->arena);
    return branch;
}

void context_discard(struct context *branch) {
    arena_destroy(branch->arena);
    *branch = (struct context){0};
}

static bool is_full(const struct context *context, enum severity severity) {
    size_t count = 0;
    for (size_t i = 0; i < context->diagnostics.count; i++)
        count += context->diagnostics.items[i].severity == severity;
    return count >= MOST_LISTED;
}

static bool same_text(const char *first, const char *second) {
    return first && second ? strcmp(first, second) == 0 : first == second;
}

static bool is_listed(const struct context *context, const struct diagnostic *candidate) {
    for (size_t i = 0; i < context->diagnostics.count; i++) {
        const struct diagnostic *listed = &context->diagnostics.items[i];
        if (listed->line == candidate->line && listed->offset == candidate->offset &&
            same_text(listed->file, candidate->file) &&
            same_text(listed->message, candidate->message))
            return true;
    }
    return false;
}

static const char *copy_of(struct context *context, const char *text) {
    return text ? arena_copy_text(context->arena, text, strlen(text)) : NULL;
}

static void keep(struct context *context, struct diagnostic diagnostic) {
    if (is_listed(context, &diagnostic))
        return;
    if (is_full(context, diagnostic.severity)) {
        context->unlisted_count++;
        return;
    }
    diagnostic.file = copy_of(context, diagnostic.file);
    diagnostic.line_text = copy_of(context, diagnostic.line_text);
    diagnostic.message = copy_of(context, diagnostic.message);
    LIST_APPEND(context->arena, &context->diagnostics, diagnostic);
}

void context_merge(struct context *parent, const struct context *branch) {
    for (size_t i = 0; i < branch->diagnostics.count; i++)
        keep(parent, branch->diagnostics.items[i]);
    parent->error_count += branch->error_count;
    parent->unlisted_count += branch->unlisted_count;
    parent->system_fault |= branch->system_fault;
}

static const char *line_at(struct arena *arena, struct span span) {
    const struct source *source = span.source;
    if (!source || !source->text || span.line <= source->lines_before)
        return NULL;
    const char *start = source->text;
    const char *end = start + source->length;
    for (uint32_t line = source->lines_before + 1; line < span.line; line++) {
        start = memchr(start, '\n', (size_t)(end - start));
        if (!start++)
            return NULL;
    }
    return arena_copy_text(arena, start, (size_t)(end_of_line(start, end) - start));
}

static void PRINTF_LIKE(4, 0) diagnose(struct context *context, enum severity severity,
                                       struct span span, const char *format, va_list arguments) {
    context->error_count += severity == SEVERITY_ERROR;
    if (is_full(context, severity)) {
        context->unlisted_count++;
        return;
    }
    struct arena *scratch = arena_create_like(context->arena);
    struct diagnostic diagnostic = {.severity = severity,
                                    .file = span.source ? span.source->name : NULL,
                                    .line = span.line,
                                    .offset = span.offset,
                                    .length = span.length,
                                    .format = format,
                                    .message = arena_format_list(scratch, _(format), arguments)};
    /* Finding the line reads the file from its start, which a repeat must not cost. */
    if (!is_listed(context, &diagnostic)) {
        diagnostic.line_text = line_at(scratch, span);
        keep(context, diagnostic);
    }
    arena_destroy(scratch);
}

bool diagnose_error(struct context *context, struct span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnose(context, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
    return false;
}

void diagnose_warning(struct context *context, struct span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnose(context, SEVERITY_WARNING, span, format, arguments);
    va_end(arguments);
}

void diagnose_note(struct context *context, struct span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnose(context, SEVERITY_NOTE, span, format, arguments);
    va_end(arguments);
}

bool diagnose_system_fault(struct context *context, struct span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnose(context, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
    context->system_fault = true;
    return false;
}

bool diagnose_limit(struct context *context, struct span span, enum limit limit) {
    return diagnose_error(
        context, span, "more than %zu %s; if that is meant, raise the limit with --limit %s=N",
        context->limits[limit], _(limit_table[limit].counted), limit_table[limit].name);
}
