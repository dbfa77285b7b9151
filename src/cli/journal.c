/* There is one run in a process, and so one journal. */
#include "cli/journal.h"

#include <string.h>

#include "base/bytes.h"
#include "cli/console.h"
#include "cli/deliver.h"
#include "job/diagnostics.h"
#include "job/report.h"
#include "syntax/json.h"

static struct {
    const struct options *options;
    struct context said;
    struct files_read inputs;
    LIST(const char *) outputs;
    bool has_reported, has_reported_failure;
} journal;

void journal_open(struct context *context, const struct options *options) {
    journal.options = options;
    journal.said = context_aside(context);
    journal.inputs.arena = context->arena;
    if (options->depfile || options->report || options->table)
        context->files_read = &journal.inputs;
}

static const char *copy_of(const char *text) {
    return text ? arena_copy_text(journal.said.arena, text, strlen(text)) : NULL;
}

bool journal_keep(const struct context *context) {
    for (size_t i = 0; journal.options && i < context->diagnostics.count; i++) {
        struct diagnostic copy = context->diagnostics.items[i];
        copy.file = copy_of(copy.file);
        copy.line_text = copy_of(copy.line_text);
        copy.message = copy_of(copy.message);
        LIST_APPEND(journal.said.arena, &journal.said.diagnostics, copy);
    }
    journal.said.unlisted_count += context->unlisted_count;
    return !journal.options || journal.options->diagnostics == DIAGNOSTICS_TEXT;
}

static bool has_warning(const struct context *context) {
    for (size_t i = 0; i < context->diagnostics.count; i++)
        if (context->diagnostics.items[i].severity == SEVERITY_WARNING)
            return true;
    return false;
}

/* Each row of a table answers for its own warnings. */
bool journal_allows_output(struct context *context) {
    return !journal.options || !journal.options->strict ||
           !(has_warning(context) || (!journal.options->table && has_warning(&journal.said))) ||
           diagnose_error(context, NOWHERE, "a warning fails the job, since --strict is given");
}

void journal_add_output(const char *path) {
    if (path && strcmp(path, "-") != 0 &&
        !(journal.outputs.count && strcmp(LIST_LAST(&journal.outputs), path) == 0))
        LIST_APPEND(journal.said.arena, &journal.outputs, copy_of(path));
}

static void add_paths(struct buffer *json, const char *key, const char *const *paths,
                      size_t count) {
    buffer_format(json, ",\n\"%s\": [", key);
    for (size_t i = 0; i < count; i++) {
        buffer_add(json, i ? ", " : "");
        json_write_text(json, paths[i]);
    }
    buffer_add(json, "]");
}

/* A run that names no outputs of its own has that of -o. */
static void settle_outputs(void) {
    if (journal.outputs.count == 0 && !journal.options->table)
        journal_add_output(journal.options->output);
}

bool journal_report(struct context *context, struct operation *const *operations, size_t count) {
    struct buffer json = {.arena = context->arena}, more = json;
    bool has_failed = context->error_count > 0;
    console_print_diagnostics(context);
    if (!has_failed)
        settle_outputs();
    buffer_format(&more, ",\n\"status\": \"%s\"", has_failed ? "failed" : "ok");
    add_paths(&more, "inputs", journal.inputs.paths.items, journal.inputs.paths.count);
    add_paths(&more, "outputs", journal.outputs.items,
              has_failed && !journal.options->table ? 0 : journal.outputs.count);
    buffer_add(&more, ",\n\"diagnostics\": ");
    diagnostics_write_json(&more, &journal.said, SEVERITY_WARNING);
    report_write(&json, operations, count, more.text);
    journal.has_reported = true;
    journal.has_reported_failure = has_failed;
    return deliver_always(context, journal.options->report, (struct output_form){0}, &json);
}

/* A run that has failed may not have come to see that the name is that of one of its inputs. */
static bool may_hold_report(const char *path) {
    static const char start[] = "{\"operations\"";
    char text[sizeof start] = {0};
    if (!bytes_same_ordinary_file(path, path))
        return !journal.has_reported;
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    size_t count = fread(text, 1, strlen(start), file);
    fclose(file);
    return count == 0 || strcmp(text, start) == 0;
}

/* As a C compiler escapes them. */
static void add_make_path(struct buffer *rule, const char *path) {
    for (const char *next = path; *next; next++) {
        if (strchr(" \t#", *next) || (*next == ':' && next != path + 1))
            buffer_add_character(rule, '\\');
        if (*next == '$')
            buffer_add_character(rule, '$');
        buffer_add_character(rule, *next);
    }
}

/* Each further input has an empty rule too, so that make goes on once it is gone. */
static void write_depfile(struct context *context) {
    const char *path = journal.options->depfile;
    struct buffer rule = {.arena = context->arena}, empty_rules = rule;
    settle_outputs();
    for (size_t i = 0; i < journal.outputs.count; i++) {
        buffer_add(&rule, i ? " " : "");
        add_make_path(&rule, journal.outputs.items[i]);
    }
    buffer_add(&rule, ":");
    for (size_t i = 0; i < journal.inputs.paths.count; i++) {
        const char *input = journal.inputs.paths.items[i];
        buffer_add(&rule, " \\\n ");
        add_make_path(&rule, input);
        if (strcmp(input, journal.options->files.items[0]) != 0) {
            add_make_path(&empty_rules, input);
            buffer_add(&empty_rules, ":\n");
        }
    }
    buffer_format(&rule, "\n%s", buffer_text(&empty_rules));
    if (journal_spares(context, "--depfile", path))
        deliver(context, path, (struct output_form){0}, &rule);
}

bool journal_spares(struct context *context, const char *flag, const char *path) {
    for (size_t i = 0; i < journal.inputs.paths.count; i++)
        if (bytes_same_ordinary_file(path, journal.inputs.paths.items[i]))
            return diagnose_system_fault(
                context, NOWHERE,
                "%s would replace '%s', which this run reads; give it another name", flag,
                journal.inputs.paths.items[i]);
    for (size_t i = 0; i < journal.outputs.count; i++)
        if (bytes_same_ordinary_file(path, journal.outputs.items[i]))
            return diagnose_error(
                context, NOWHERE,
                "this run has written '%s' already; give each file a name of its own", path);
    return true;
}

void journal_finish(struct context *context) {
    const struct options *options = journal.options;
    if (!context->error_count && journal_allows_output(context) && options->depfile)
        write_depfile(context);
    if (context->error_count && options->report && !journal.has_reported_failure &&
        may_hold_report(options->report))
        journal_report(context, NULL, 0);
}

void journal_close(void) {
    if (!journal.options || journal.options->diagnostics == DIAGNOSTICS_TEXT)
        return;
    struct buffer json = {.arena = journal.said.arena};
    if (journal.said.unlisted_count) {
        struct context last = context_aside(&journal.said);
        diagnose_note(&last, NOWHERE, "%lu more are not shown",
                      (unsigned long)journal.said.unlisted_count);
        journal_keep(&last);
    }
    if (journal.options->diagnostics == DIAGNOSTICS_SARIF) {
        diagnostics_write_sarif(&json, &journal.said, PACKAGE_VERSION);
    } else {
        buffer_add(&json, "{\"diagnostics\": ");
        diagnostics_write_json(&json, &journal.said, SEVERITY_NOTE);
        buffer_add(&json, "}\n");
    }
    fputs(json.text, stderr);
}
