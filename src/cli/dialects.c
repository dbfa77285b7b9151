/* partc dialects: lists the built-in dialects. */
#include "cli/commands.h"
#include "cli/deliver.h"
#include "control/dialect.h"
#include "control/dialect/files.h"

void command_dialects(struct context *context, const struct options *options) {
    struct buffer list = {.arena = context->arena};
    for (const struct embedded_file *file = dialect_files; file->name; file++) {
        const struct dialect *dialect = dialect_load(context, file->name);
        if (dialect)
            buffer_format(&list, "%-12s %s\n", dialect->name,
                          dialect->title ? _(dialect->title) : "");
    }
    deliver(context, options->output, (struct output_form){0}, &list);
}
