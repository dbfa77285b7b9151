#include "read/format.h"

#include "control/dialect.h"
#include "read/table/read.h"

static bool stream_blocks(struct context *context, const struct streaming *streaming,
                          struct sink *sink) {
    struct nc_reader *reader = nc_open(context, streaming->dialect, streaming->program, sink);
    nc_allow_batches(reader, streaming->batch_terms);
    for (;;) {
        size_t earlier_errors = context->error_count;
        const struct source *piece = streaming->next_piece(streaming->data);
        if (!piece || !nc_feed(reader, piece))
            return !piece && context->error_count == earlier_errors && nc_close(reader);
    }
}

static bool stream_records(struct context *context, const struct streaming *streaming,
                           struct sink *sink) {
    struct sink *gatherer = streaming->batch_terms ? batch_gatherer(context->arena, sink) : NULL;
    struct apt_reader *reader = apt_open(context, &streaming->apt, gatherer ? gatherer : sink);
    for (;;) {
        size_t earlier_errors = context->error_count;
        const struct source *piece = streaming->next_piece(streaming->data);
        if (!piece || !apt_feed(reader, piece) || (gatherer && !batch_flush(gatherer)))
            return apt_close(reader, !piece && context->error_count == earlier_errors);
    }
}

static struct program *read_records(struct context *context, const struct source *source,
                                    const struct read_options *options) {
    struct program *program = program_create(context->arena);
    program->kind = options->kind;
    struct apt_reader *reader = apt_open(context, &(struct apt_options){.kind = options->kind},
                                         program_collector(context, &program->statements));
    return apt_close(reader, apt_feed(reader, source)) ? program : NULL;
}

static const struct format_reader readers[FORMAT_COUNT] = {
    [FORMAT_GCODE] = {NULL, nc_read, stream_blocks},
    [FORMAT_TABLE] = {table_is_likely, table_read, NULL},
    [FORMAT_APT] = {apt_is_likely, read_records, stream_records}};

enum format_kind format_of_text(const struct source *first_piece) {
    for (enum format_kind kind = 0; kind < FORMAT_COUNT; kind++)
        if (readers[kind].is_likely && readers[kind].is_likely(first_piece))
            return kind;
    return FORMAT_GCODE;
}

const struct format_reader *format_reader_of(const struct dialect *dialect) {
    return &readers[dialect->format->kind];
}
