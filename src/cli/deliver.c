#include "cli/deliver.h"

#include <string.h>

#include "base/bytes.h"
#include "cli/console.h"
#include "control/dialect.h"
#include "job/report.h"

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
    struct output *output = console_open_output(context, path, form);
    if (!output)
        return false;
    bool delivered = output_write(output, buffer_text(text), text->length) && output_commit(output);
    output_abandon(output);
    console_forget_unfinished();
    return delivered;
}

bool deliver_report(struct context *context, const struct options *options,
                    struct operation *const *operations, size_t count) {
    if (!options->report)
        return true;
    struct buffer json = {.arena = context->arena};
    report_write(&json, operations, count);
    return deliver(context, options->report, (struct output_form){0}, &json);
}

bool report_displaces_output(const struct options *options) {
    return options->report && strcmp(options->report, "-") == 0 &&
           (!options->output || strcmp(options->output, "-") == 0);
}

struct output_form output_form_of(const struct dialect *dialect) {
    return (struct output_form){dialect->text.encoding,
                                dialect->text.line_end == LINE_END_CRLF ? "\r\n" : NULL};
}
