/* The reader's entrances: piece by piece into a sink, or a whole program at once. */
#include "read/gcode/excerpt.h"
#include "read/gcode/reader.h"

struct nc_reader *nc_open(struct context *context, const struct dialect *dialect,
                          struct program *program, struct sink *sink) {
    struct arena *arena = context->arena;
    struct nc_reader *reader = NEW(arena, struct nc_reader);
    *reader = (struct nc_reader){.context = context,
                                 .arena = arena,
                                 .dialect = dialect,
                                 .variant = dialect_variant(dialect, program->kind),
                                 .family = dialect_family(dialect),
                                 .program = program,
                                 .pool = program->pool,
                                 .sink = sink,
                                 .earlier_errors = context->error_count,
                                 .line.comment.arena = arena,
                                 .plain.kind = STATEMENT_BLOCK,
                                 .scratch.arena = arena,
                                 .expansion.arena = arena,
                                 .symbols.arena = arena};
    if (!sink)
        program->heads = line_heads_create(arena, false);
    reader->heads =
        program->heads && program->heads->forgets == (sink != NULL) ? program->heads : NULL;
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
    reader->excerpt = reader->excerpts_end;
    if (!reader->stopped)
        nc_report_unclosed(reader);
    if (!has_failed(reader))
        nc_read_beside(reader, source);
    nc_free_scanner(reader);
    if (!has_failed(reader))
        nc_link(reader);
    return !has_failed(reader);
}

static bool is_settled(const struct read_options *options) {
    return options->dialect && options->kind &&
           (options->integers || !options->dialect->numbers.increments);
}

/* The subprograms beside a file are evidence too, but only reading it tells which they are. So a
 * program that has any is read again. */
struct program *nc_read_settling(struct context *context, const struct source *source,
                                 const excerpt_list *excerpts, struct evidence *evidence,
                                 struct read_options *options) {
    for (bool is_last = is_settled(options);; is_last = true) {
        struct context attempt = context_aside(context);
        struct read_options settled = *options;
        if (!evidence_settle(&attempt, evidence, source->name, &settled)) {
            context_merge(context, &attempt);
            return NULL;
        }
        struct program *program = nc_create_program(context->arena, &settled);
        struct nc_reader *reader = nc_open(&attempt, settled.dialect, program, NULL);
        reader->excerpt = excerpts ? excerpts->items : NULL;
        reader->excerpts_end = excerpts ? excerpts->items + excerpts->count : NULL;
        bool is_sound = nc_read_into(reader, source);
        if (is_last || !reader->files.count) {
            context_merge(context, &attempt);
            *options = settled;
            return is_sound ? program : NULL;
        }
        for (size_t i = 0; i < reader->files.count; i++)
            evidence_gather(evidence, reader->files.items[i]);
    }
}

struct program *nc_read(struct context *context, const struct source *source,
                        const struct read_options *options) {
    struct read_options settled = *options;
    struct evidence *evidence = evidence_create(context->arena);
    if (!is_settled(options))
        evidence_gather(evidence, source);
    return nc_read_settling(context, source, NULL, evidence, &settled);
}

struct program *nc_create_program(struct arena *arena, const struct read_options *options) {
    struct program *program = program_create(arena);
    program->kind = options->kind;
    program->counts_increments =
        options->dialect->numbers.increments && options->integers == INTEGERS_INCREMENTS;
    return program;
}
