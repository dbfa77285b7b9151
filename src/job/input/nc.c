/* G-code as an input: a first scan, and then either the whole program or a stream of blocks. */
#include "job/input.h"
#include "read/gcode/recognise.h"

/* A program is held whole so that it can keep its variables, unless it has more bytes than this. */
enum { LARGEST_WITH_VARIABLES = 1 << 20 };

static bool open_nc(struct input *input) {
    struct context *context = input->context;
    size_t earlier_errors = context->error_count;
    struct evidence *evidence = evidence_create(context->arena);
    size_t size = 0;
    for (const struct source *piece; (piece = source_next(input->stream)); size += piece->length)
        evidence_gather(evidence, piece);
    struct read_options options = {input->dialect, input->options.kind, input->options.integers};
    if (context->error_count > earlier_errors)
        return false;
    struct read_options likely = options;
    struct context attempt = context_aside(context);
    input->streams = evidence_settle(&attempt, evidence, input->name, &likely) &&
                     !evidence_shows_flow(evidence, &likely) &&
                     (size > LARGEST_WITH_VARIABLES || !evidence_shows_variables(evidence));
    if (input->streams) {
        context_merge(context, &attempt);
        options = likely;
        input->program = nc_create_program(context->arena, &options);
    } else {
        const struct source *source = source_whole(input->stream);
        input->program = source ? nc_read_settling(context, source, evidence, &options) : NULL;
    }
    input->dialect = options.dialect;
    if (input->program)
        input->program->inch = evidence_shows_inches(evidence, &options);
    return input->program != NULL;
}

static bool send_nc(struct input *input, struct sink *sink) {
    struct nc_reader *reader = nc_open(input->context, input->dialect, input->program, sink);
    if (input->is_running)
        nc_allow_batches(reader, execute_batch_terms);
    for (;;) {
        size_t earlier_errors = input->context->error_count;
        const struct source *piece = input_next(input);
        if (!piece)
            return input->context->error_count == earlier_errors && nc_close(reader);
        if (!nc_feed(reader, piece))
            return false;
    }
}

const struct input_format nc_format = {.open = open_nc, .send = send_nc};
