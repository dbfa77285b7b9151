#include "front/nc/reader.h"
#include "front/nc/recognise.h"

struct nc_reader *nc_open(struct context *context, const struct dialect *dialect,
                          struct program *program, struct sink *sink) {
    struct arena *arena = context->arena;
    struct nc_reader *reader = NEW(arena, struct nc_reader);
    *reader = (struct nc_reader){.context = context,
                                 .arena = arena,
                                 .dialect = dialect,
                                 .variant = dialect_variant(dialect, program->kind),
                                 .family = dialect->family,
                                 .program = program,
                                 .pool = program->pool,
                                 .sink = sink,
                                 .earlier_errors = context->error_count,
                                 .line.comment.arena = arena,
                                 .plain.kind = STATEMENT_BLOCK,
                                 .scratch.arena = arena,
                                 .expansion.arena = arena,
                                 .symbols.arena = arena};
    reader->routine = reader->outermost = nc_add_routine(reader, (struct label){0}, NOWHERE);
    return reader;
}

static bool has_failed(const struct nc_reader *reader) {
    return reader->stopped || reader->context->error_count > reader->earlier_errors;
}

bool nc_feed(struct nc_reader *reader, const struct source *piece) {
    nc_read_source(reader, piece);
    nc_free_scanner(reader);
    return !reader->stopped;
}

bool nc_close(struct nc_reader *reader) {
    return !reader->stopped && !reader->has_faults && sink_finish(reader->sink);
}

bool nc_read_into(struct nc_reader *reader, const struct source *source) {
    nc_read_source(reader, source);
    if (!reader->stopped)
        nc_report_unclosed(reader);
    if (!has_failed(reader))
        nc_read_beside(reader, source);
    nc_free_scanner(reader);
    if (!has_failed(reader))
        nc_link(reader);
    return !has_failed(reader);
}

struct program *nc_read(struct context *context, const struct source *source,
                        const struct read_options *options) {
    struct read_options settled = *options;
    struct evidence *evidence = evidence_create(context->arena);
    if (!settled.dialect || !settled.kind ||
        (!settled.integers && settled.dialect->numbers.increments))
        evidence_gather(evidence, source);
    if (!evidence_settle(context, evidence, source->name, &settled))
        return NULL;
    struct program *program = nc_create_program(context->arena, &settled);
    return nc_read_into(nc_open(context, settled.dialect, program, NULL), source) ? program : NULL;
}

struct program *nc_create_program(struct arena *arena, const struct read_options *options) {
    struct program *program = program_create(arena);
    program->kind = options->kind;
    program->counts_increments =
        options->dialect->numbers.increments && options->integers == INTEGERS_INCREMENTS;
    return program;
}
