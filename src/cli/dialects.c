/* partc dialects: lists the built-in dialects. */
#include "cli/commands.h"
#include "control/dialect.h"
#include "control/dialect_files.h"

void command_dialects(struct context *context, const struct options *options) {
    (void)options;
    for (const struct embedded_file *file = dialect_files; file->name; file++) {
        const struct dialect *dialect = dialect_load(context, file->name);
        if (dialect)
            printf("%-12s %s\n", dialect->name, dialect->title ? _(dialect->title) : "");
    }
}
