#include "cli/deliver.h"

#include <string.h>

#include "base/bytes.h"
#include "base/path.h"
#include "cli/console.h"
#include "cli/journal.h"
#include "control/dialect.h"

bool name_outputs(struct context *context, const struct options *options) {
    const char *output = options->output;
    const char *report = options->report;
    if (output && report && strcmp(output, "-") != 0 &&
        strncmp(output, "/dev/", strlen("/dev/")) != 0 &&
        (strcmp(output, report) == 0 || bytes_same_ordinary_file(output, report)))
        return diagnose_system_fault(context, NOWHERE,
                                     "-o and --report both name '%s'; give each a file of its own",
                                     output);
    context->outputs[0] = (struct output_name){"-o", output};
    context->outputs[1] = (struct output_name){"--report", report};
    return true;
}

bool deliver(struct context *context, const char *path, struct output_form form,
             const struct buffer *text) {
    return journal_allows_output(context) && deliver_always(context, path, form, text);
}

bool deliver_always(struct context *context, const char *path, struct output_form form,
                    const struct buffer *text) {
    struct output *output = console_open_output(context, path, form);
    if (!output)
        return false;
    bool delivered = output_write(output, buffer_text(text), text->length) && output_commit(output);
    output_abandon(output);
    console_forget_unfinished();
    return delivered;
}

void check_memory(struct context *context, const struct options *options, size_t size) {
    double memory = options->machine.habits.memory;
    if (memory > 0 && (double)size > memory)
        diagnose_warning(context, NOWHERE,
                         "this program has %lu bytes, and the control's memory holds %.0f; feed it "
                         "by DNC, or give: program split = tool, comments = no",
                         (unsigned long)size, memory);
}

static const char *path_of_piece(struct context *context, const struct options *options,
                                 size_t piece) {
    const char *path = options->output;
    if (!options->machine.habits.splits || !path || strcmp(path, "-") == 0 ||
        strncmp(path, "/dev/", strlen("/dev/")) == 0)
        return path;
    const char *extension = path_extension(path);
    return arena_format(context->arena, "%.*s-%lu%s", (int)(extension - path), path,
                        (unsigned long)piece, extension);
}

bool deliver_programs(struct context *context, const struct options *options,
                      const struct dialect *dialect, const struct buffer *texts, size_t count,
                      size_t *size) {
    bool delivered = true;
    *size = 0;
    for (size_t i = 0; i < count; i++) {
        const char *path = path_of_piece(context, options, i + 1);
        if (path != options->output && bytes_same_ordinary_file(path, options->files.items[0]))
            return diagnose_system_fault(
                context, NOWHERE,
                "%s would replace '%s', which this run reads; give it another name", "-o", path);
    }
    for (size_t i = 0; i < count && delivered; i++) {
        struct output *output = console_open_output(context, path_of_piece(context, options, i + 1),
                                                    output_form_of(dialect));
        delivered = output && output_write(output, buffer_text(&texts[i]), texts[i].length);
        size_t own = delivered ? output_size(output) : 0;
        *size = own > *size ? own : *size;
        check_memory(context, options, own);
        delivered = delivered && journal_allows_output(context) && output_commit(output);
        if (delivered)
            journal_add_output(path_of_piece(context, options, i + 1));
        output_abandon(output);
        console_forget_unfinished();
    }
    return delivered;
}

bool deliver_report(struct context *context, const struct options *options,
                    struct operation *const *operations, size_t count) {
    return !options->report ||
           (journal_allows_output(context) && journal_report(context, operations, count));
}

bool report_displaces_output(const struct options *options) {
    return options->report && strcmp(options->report, "-") == 0 &&
           (!options->output || strcmp(options->output, "-") == 0);
}

struct output_form output_form_of(const struct dialect *dialect) {
    return (struct output_form){dialect->text.encoding,
                                dialect->text.line_end == LINE_END_CRLF ? "\r\n" : NULL};
}
