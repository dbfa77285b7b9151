/* partc probe */
#include "job/probe.h"
#include "cli/commands.h"
#include "cli/deliver.h"
#include "control/dialect.h"

void command_probe(struct context *context, const struct options *options) {
    if (!options->dialect) {
        diagnose_system_fault(context, NOWHERE,
                              "no control to probe; give -d NAME ('partc dialects' lists them)");
        return;
    }
    const struct dialect *dialect = dialect_load(context, options->dialect);
    struct buffer text = {.arena = context->arena};
    if (dialect && probe_write(context, dialect, &options->machine, &text))
        deliver(context, options->output, output_form_of(dialect), &text);
}
