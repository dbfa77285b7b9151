/* partc build */
#include "job/build.h"
#include "base/path.h"
#include "base/source.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/deliver.h"
#include "cli/table.h"
#include "control/dialect.h"
#include "job/describe.h"
#include "part/recognise.h"

static void print_summary(struct context *context, const struct source *source,
                          const struct build *build, size_t size, size_t count) {
    struct buffer summary = {.arena = context->arena};
    describe_build(&summary, source->name, build);
    describe_size(&summary, size, count, build->machine);
    describe_time(&summary, &build->summary);
    console_print_diagnostics(context);
    fputs(buffer_text(&summary), stderr);
}

/* The whole program, or one for each tool. NULL after an error. */
static const struct buffer *texts_of(struct context *context, const struct source *source,
                                     const struct build_options *options, const struct build *whole,
                                     size_t *count) {
    if (!options->machine->habits.splits || whole->piece_count < 2)
        return &whole->text;
    *count = whole->piece_count;
    struct buffer *texts = NEW_ARRAY(context->arena, struct buffer, *count);
    for (size_t i = 0; i < *count; i++) {
        const struct build *piece = build_piece(context, source, options, whole, i + 1);
        if (!piece)
            return NULL;
        texts[i] = piece->text;
    }
    return texts;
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
    struct build_options building = {dialect,
                                     &options->machine,
                                     options->flat,
                                     options->overrides,
                                     options->dump_ir ? &dump : NULL,
                                     options->name,
                                     (long)options->number};
    if (options->table) {
        build_table(context, options, source, &building);
        return;
    }
    const struct build *build = build_part(context, source, &building);
    fputs(buffer_text(&dump), stderr);
    if (!build && !has_extension(source->name, ".part") && source->length &&
        !part_recognise(context->arena, source))
        diagnose_note(context, NOWHERE,
                      "'%s' does not start like a part; for a program, use 'partc post'",
                      source->name);
    size_t count = 1;
    size_t size = 0;
    const struct buffer *texts = build ? texts_of(context, source, &building, build, &count) : NULL;
    if (!texts || !deliver_report(context, options, build->part->operations.items,
                                  build->part->operations.count))
        return;
    if (report_displaces_output(options))
        diagnose_note(context, NOWHERE,
                      "the report took standard output; give -o FILE to get the program too");
    else if (!deliver_programs(context, options, dialect, texts, count, &size))
        return;
    if (!options->quiet)
        print_summary(context, source, build, size, count);
}
