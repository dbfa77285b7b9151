/* partc build */
#include "job/build.h"
#include "base/path.h"
#include "base/source.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/deliver.h"
#include "control/dialect.h"
#include "part/recognise.h"
#include "job/describe.h"

static void print_summary(struct context *context, const struct source *source,
                          const struct build *build) {
    struct buffer summary = {.arena = context->arena};
    describe_build(&summary, source->name, build);
    describe_time(&summary, &build->summary);
    console_print_diagnostics(context);
    fputs(buffer_text(&summary), stderr);
}

void command_build(struct context *context, const struct options *options) {
    if (!options->dialect) {
        diagnose_system_fault(
            context, NOWHERE,
            "no control to write for; give -d NAME ('partc dialects' lists them), "
            "or a machine file with a dialect");
        return;
    }
    const struct dialect *dialect = dialect_load(context, options->dialect);
    const struct source *source =
        dialect ? source_load(context, options->files.items[0], NOWHERE) : NULL;
    if (!source)
        return;
    struct buffer dump = {.arena = context->arena};
    const struct build *build =
        build_part(context, source,
                   &(struct build_options){dialect, &options->machine, options->flat,
                                           options->overrides, options->dump_ir ? &dump : NULL});
    fputs(buffer_text(&dump), stderr);
    if (!build && !has_extension(source->name, ".part") && source->length &&
        !part_recognise(context->arena, source))
        diagnose_note(context, NOWHERE,
                      "'%s' does not start like a part; for a program, use 'partc post'",
                      source->name);
    if (!build || !deliver_report(context, options, build->part->operations.items,
                                  build->part->operations.count))
        return;
    if (report_displaces_output(options))
        diagnose_note(context, NOWHERE,
                      "the report took standard output; give -o FILE to get the program too");
    else if (!deliver(context, options->output, output_form_of(dialect), &build->text))
        return;
    if (!options->quiet)
        print_summary(context, source, build);
}
