#include "cli/deliver.h"

#include <string.h>

#include "cli/console.h"
#include "control/dialect.h"
#include "job/report.h"

bool deliver(struct context *context, const char *path, struct output_form form,
             const struct buffer *text) {
    struct output *output = output_open(context, path, form);
    if (!output)
        return false;
    console_guard_unfinished(output_temporary_path(output));
    bool delivered = output_write(output, buffer_text(text), text->length) && output_commit(output);
    output_abandon(output);
    console_guard_unfinished(NULL);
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
