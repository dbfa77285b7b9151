/* partc post */
#include "job/post.h"

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/deliver.h"
#include "cli/journal.h"
#include "control/dialect.h"
#include "job/describe.h"
#include "verify/crash/crash.h"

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
    if (post->has_removal)
        cut_stock_record(context->arena, operation, post->removed_volume, post->peak_removal);
    return deliver_report(context, options, &operation, 1);
}

static void print_summary(const struct input *input, const struct post_options *posting,
                          const struct post *post, size_t size) {
    struct buffer summary = {.arena = input->context->arena};
    buffer_format(&summary, _("%s: %lu blocks for %s, from %s\n"), input->name,
                  (unsigned long)post->blocks, posting->dialect->name, input->dialect->name);
    buffer_format(&summary, _("  %s became %lu, error %.4f mm, tolerance %g\n"),
                  describe_moves(summary.arena, post->read_back.input_moves),
                  (unsigned long)post->read_back.summary.moves, post->read_back.max_error,
                  post->tolerance);
    describe_size(&summary, size, posting->piece, posting->machine);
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
    size_t size = succeeded ? output_size(output) : 0;
    check_memory(context, options, size);
    succeeded = succeeded && journal_allows_output(context) && send_report(context, options, &post);
    if (succeeded && report_displaces_output(options))
        diagnose_note(context, NOWHERE,
                      "the report took standard output; give -o FILE to get the program too");
    else
        succeeded = succeeded && output_commit(output);
    output_abandon(output);
    console_forget_unfinished();
    if (succeeded && !options->quiet)
        print_summary(input, posting, &post, size);
}

static void add_piece(struct post *all, const struct post *piece) {
    all->blocks += piece->blocks;
    all->tolerance = piece->tolerance;
    all->read_back.input_moves += piece->read_back.input_moves;
    all->read_back.summary.moves += piece->read_back.summary.moves;
    all->read_back.summary.seconds += piece->read_back.summary.seconds;
    all->read_back.max_error = fmax(all->read_back.max_error, piece->read_back.max_error);
}

/* The input is read once for each tool. Nothing is delivered until all have passed. */
static void post_each_tool(struct input *input, const struct options *options,
                           struct post_options posting) {
    struct context *context = input->context;
    LIST(struct buffer) texts = {0};
    struct post all = {0};
    struct post post = {.has_more_pieces = true};
    while (post.has_more_pieces) {
        /* The self-check's thread writes it, so it must not share the context's arena. */
        struct buffer text = {.arena = arena_create_like(context->arena)};
        struct buffer copy = {.arena = context->arena};
        struct output *output = output_open_memory(context, &text);
        posting.piece++;
        bool succeeded = post_input(input, &posting, output, &post) && output_commit(output);
        output_abandon(output);
        buffer_add_bytes(&copy, buffer_text(&text), text.length);
        arena_destroy(text.arena);
        if (!succeeded)
            return;
        LIST_APPEND(context->arena, &texts, copy);
        add_piece(&all, &post);
    }
    size_t size = 0;
    if (send_report(context, options, &all) &&
        (report_displaces_output(options) ||
         deliver_programs(context, options, posting.dialect, texts.items, texts.count, &size)) &&
        !options->quiet)
        print_summary(input, &posting, &all, size);
}

/* Not with --stock, whose sizes count in the program's own unit. */
static bool convert_to_inches(struct input *input, const struct machine *machine) {
    if (!machine->inch || input->program->inch)
        return false;
    input->program->inch = !machine->setup.count;
    if (!input->program->inch)
        diagnose_warning(input->context, NOWHERE,
                         "the machine file asks for inches, but this program keeps its own unit; "
                         "post it in inches from where it came");
    return input->program->inch;
}

void command_post(struct context *context, const struct options *options) {
    struct buffer dump = {.arena = context->arena};
    bool by_removal = options->feed_law == FEED_BY_REMOVAL;
    struct post_options posting = {
        .feeds_by_removal = by_removal,
        .machine = &options->machine,
        .dump = options->dump_ir ? &dump : NULL,
        .flat = options->flat,
        .rewrite = options->rewrite,
        .fit_arcs = options->fit_arcs,
        .tolerance = options->tolerance,
        .law = {.kind = by_removal ? FEED_LAW_CONSTANT : (enum feed_law_kind)options->feed_law,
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
    /* A machine that wants inches gets a program in millimetres converted. */
    posting.rewrite |= convert_to_inches(input, &options->machine);
    if (options->machine.habits.splits && posting.dialect->format->has_blocks)
        post_each_tool(input, options, posting);
    else
        post_to_output(input, options, &posting);
    input_close(input);
}
