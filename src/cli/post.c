/* partc post */
#include "job/post.h"

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/deliver.h"
#include "control/dialect.h"
#include "job/describe.h"

static bool send_report(struct context *context, const struct options *options,
                        const struct post *post) {
    const struct measurement measurements[] = {
        {.key = "moves", .number = (double)post->read_back.summary.moves},
        {.key = "max_error", .number = post->read_back.max_error},
        {.key = "seconds", .number = post->read_back.summary.seconds},
        {.key = "input_moves", .number = (double)post->read_back.input_moves},
        {.key = "blocks", .number = (double)post->blocks}};
    struct operation *operation = NEW(context->arena, struct operation);
    operation->kind = "post";
    for (size_t i = 0; i < COUNT_OF(measurements); i++)
        operation_measure(context->arena, operation, measurements[i]);
    return deliver_report(context, options, &operation, 1);
}

static void print_summary(const struct input *input, const struct dialect *dialect,
                          const struct post *post) {
    struct buffer summary = {.arena = input->context->arena};
    buffer_format(&summary, _("%s: %lu blocks for %s, from %s\n"), input->name,
                  (unsigned long)post->blocks, dialect->name, input->dialect->name);
    buffer_format(&summary, _("  %s became %lu, error %.4f mm, tolerance %g\n"),
                  describe_moves(summary.arena, post->read_back.input_moves),
                  (unsigned long)post->read_back.summary.moves, post->read_back.max_error,
                  post->tolerance);
    describe_time(&summary, &post->read_back.summary);
    console_print_diagnostics(input->context);
    fputs(buffer_text(&summary), stderr);
}

static void post_to_output(struct input *input, const struct options *options,
                           const struct post_options *posting) {
    struct context *context = input->context;
    struct output *output =
        console_open_output(context, options->output, output_form_of(posting->dialect));
    if (!output)
        return;
    struct post post;
    bool succeeded = post_input(input, posting, output, &post);
    /* The output may take the input's place, which not every system allows while that is open. */
    input_close(input);
    if (posting->dump)
        fputs(buffer_text(posting->dump), stderr);
    succeeded = succeeded && send_report(context, options, &post);
    if (succeeded && report_displaces_output(options))
        diagnose_note(context, NOWHERE,
                      "the report took standard output; give -o FILE to get the program too");
    else
        succeeded = succeeded && output_commit(output);
    output_abandon(output);
    console_forget_unfinished();
    if (succeeded && !options->quiet)
        print_summary(input, posting->dialect, &post);
}

void command_post(struct context *context, const struct options *options) {
    struct buffer dump = {.arena = context->arena};
    struct post_options posting = {.machine = &options->machine,
                                   .dump = options->dump_ir ? &dump : NULL,
                                   .flat = options->flat,
                                   .rewrite = options->rewrite,
                                   .fit_arcs = options->fit_arcs,
                                   .tolerance = options->tolerance,
                                   .law = {.kind = (enum feed_law_kind)options->feed_law,
                                           .exponent = expr_number(1),
                                           .cutter_radius = expr_number(options->cutter / 2),
                                           .side = (enum side)options->side}};
    if (options->dialect && !(posting.dialect = dialect_load(context, options->dialect)))
        return;
    struct input_options reading = options_for_input(options);
    /* The output may replace the program itself, but none of the files beside it. */
    context->outputs[0].path = NULL;
    struct source_stream *stream = source_open(context, options->files.items[0]);
    context->outputs[0].path = options->output;
    struct input *input = input_adopt(context, stream, &reading);
    if (!input)
        return;
    posting.dialect = posting.dialect ? posting.dialect : input->dialect;
    post_to_output(input, options, &posting);
    input_close(input);
}
