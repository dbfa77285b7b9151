/* Tells the format of an input, and leaves the reading to that format. */
#include "job/input.h"

#include "control/dialect.h"
#include "part/recognise.h"

extern const struct input_format table_format, apt_format, nc_format;

/* The first that accepts a file reads it. Any other file is G-code. */
static const struct input_format *const formats[] = {&table_format, &apt_format};

const struct source *input_next(struct input *input) {
    const struct source *piece = source_next(input->stream);
    if (input->options.progress)
        input->options.progress(source_progress(input->stream));
    return piece;
}

static bool open_format(struct input *input) {
    size_t earlier_errors = input->context->error_count;
    const struct source *piece = source_next(input->stream);
    if (input->context->error_count > earlier_errors)
        return false;
    if (!piece)
        return diagnose_error(input->context, NOWHERE,
                              "'%s' is empty; check the step that wrote it", input->name);
    if (part_recognise(input->context->arena, piece))
        return diagnose_error(input->context, NOWHERE,
                              "'%s' is a part, not a program; compile it with 'partc build' first",
                              input->name);
    input->format = &nc_format;
    for (size_t i = 0; i < COUNT_OF(formats) && input->format == &nc_format; i++)
        if (formats[i]->accepts(input->name, piece, input->dialect))
            input->format = formats[i];
    source_rewind(input->stream);
    return input->format->open(input);
}

struct input *input_adopt(struct context *context, struct source_stream *stream,
                          const struct input_options *options) {
    if (!stream)
        return NULL;
    struct input *input = NEW(context->arena, struct input);
    *input = (struct input){
        .context = context, .options = *options, .name = source_name(stream), .stream = stream};
    if (options->from)
        input->dialect = dialect_load(context, options->from);
    if ((input->dialect || !options->from) && open_format(input))
        return input;
    input_close(input);
    return NULL;
}

struct input *input_open(struct context *context, const char *path,
                         const struct input_options *options) {
    return input_adopt(context, source_open(context, path), options);
}

bool input_send(struct input *input, struct sink *statements) {
    if (!input->streams)
        return program_send(input->program, statements);
    source_rewind(input->stream);
    return input->format->send(input, statements);
}

bool input_run(struct input *input, bool warns, struct sink *actions) {
    const struct execute_options options = {
        .dialect = input->dialect, .warns = warns, .keeps_skips = input->keeps_skips};
    if (!input->streams)
        return execute_program(input->context, input->program, &options, actions);
    input->is_running = true;
    bool ran = input_send(input, execute_open(input->context, input->program, &options, actions));
    input->is_running = false;
    return ran;
}

void input_close(struct input *input) {
    if (input->stream)
        source_close(input->stream);
    input->stream = NULL;
}
