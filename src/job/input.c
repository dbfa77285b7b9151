/* Tells the format of an input, and leaves the reading to that format. */
#include "job/input.h"

#include "base/characters.h"
#include "control/dialect.h"
#include "machine/library/library.h"
#include "part/recognise.h"
#include "read/comments.h"
#include "read/gcode/excerpt.h"

/* A program is held whole so that it can keep its variables, unless it has more bytes than this. */
enum { LARGEST_WITH_VARIABLES = 1 << 20 };
/* One with flow is held whole up to this size, and beyond it as an outline. */
enum { LARGEST_WHOLE = 2 << 20 };

static void settle_units(const struct input *input, const struct evidence *evidence,
                         const struct read_options *options) {
    struct program *program = input->program;
    bool states_units = evidence_shows_units(evidence, options);
    program->has_open_units = !states_units && !input->options.apt.units;
    program->starts_in_inches = !states_units && input->options.apt.units == APT_UNITS_INCH;
    program->inch = program->starts_in_inches || evidence_shows_inches(evidence, options);
}

/* A first scan, and then either the whole program or a stream of blocks. */
static bool open_blocks(struct input *input) {
    struct context *context = input->context;
    size_t earlier_errors = context->error_count;
    struct evidence *evidence = evidence_create(context->arena);
    struct comments comments = {.context = context};
    size_t size = 0;
    for (const struct source *piece; (piece = source_next(input->stream)); size += piece->length) {
        evidence_gather(evidence, piece);
        comments_gather(&comments, piece);
    }
    struct read_options options = {input->dialect, input->options.kind, input->options.integers};
    if (context->error_count > earlier_errors)
        return false;
    struct read_options likely = options;
    struct context attempt = context_aside(context);
    bool is_settled = evidence_settle(&attempt, evidence, input->name, &likely);
    input->streams = is_settled && !evidence_shows_flow(evidence, &likely) &&
                     (size > LARGEST_WITH_VARIABLES || !evidence_shows_variables(evidence));
    if (input->streams) {
        context_merge(context, &attempt);
        options = likely;
        input->program = nc_create_program(context->arena, &options);
    } else if (is_settled && size > LARGEST_WHOLE) {
        input->program = nc_read_outline(context, input->stream, evidence, &likely, &options);
    } else {
        const struct source *source = input->source = source_whole(input->stream);
        input->program =
            source ? nc_read_settling(context, source, NULL, evidence, &options) : NULL;
    }
    input->dialect = options.dialect;
    if (!input->program)
        return false;
    settle_units(input, evidence, &options);
    comments_apply(&comments, input->program);
    return true;
}

/* A CL file has no flow, so it always streams. */
static bool open_records(struct input *input) {
    const struct source empty = {.name = input->name, .text = ""};
    const struct source *piece = source_next(input->stream);
    input->options.apt.kind = input->options.kind;
    input->program = apt_survey(input->context, piece ? piece : &empty, &input->options.apt);
    input->streams = true;
    return true;
}

static bool open_whole(struct input *input) {
    const struct source *source = source_whole(input->stream);
    const struct read_options options = {.dialect = input->dialect};
    input->program =
        source ? format_reader_of(input->dialect)->read(input->context, source, &options) : NULL;
    return input->program != NULL;
}

/* Each settles the input's dialect, program and `streams`. The stream stands at its start. */
static bool (*const openers[FORMAT_COUNT])(struct input *) = {
    [FORMAT_GCODE] = open_blocks, [FORMAT_TABLE] = open_whole, [FORMAT_APT] = open_records};

/* Mastercam's toolpath has pairs of lines: a code by itself, from 999 up at first, and its values.
 */
static bool is_nci(const struct source *piece) {
    enum { PAIRS = 3, FIRST_DIGITS = 3 };
    const char *line = piece->text, *end = line + piece->length;
    for (int i = 0; i < 2 * PAIRS && line < end; i++) {
        const char *line_end = end_of_line(line, end), *code = after_blanks(line, line_end);
        const char *after = after_digits(code, line_end);
        if (i % 2 == 0 &&
            (after - code < (i ? 1 : FIRST_DIGITS) || after_blanks(after, line_end) < line_end))
            return false;
        line = line_end + 1;
    }
    return line < end;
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
    if (!input->dialect && is_nci(piece))
        return diagnose_error(input->context, NOWHERE,
                              "'%s' is a Mastercam NCI file; post it to G-code or APT first",
                              input->name);
    enum format_kind kind = input->dialect ? input->dialect->format->kind : format_of_text(piece);
    if (!input->dialect && kind != FORMAT_GCODE &&
        !(input->dialect = dialect_of_format(input->context, kind)))
        return false;
    source_rewind(input->stream);
    return openers[kind](input);
}

/* From the weakest: the machine's tools, the program's comments, and the file of --tools. */
static bool gather_tools(struct input *input) {
    struct context *context = input->context;
    const struct input_options *options = &input->options;
    struct tool_table *table = NEW(context->arena, struct tool_table);
    struct library_units units = {input->program->inch, false};
    bool sound =
        tool_table_add_all(context, table, options->tools) &&
        tool_table_add_all(context, table, input->program->tools) &&
        (!options->tools_file || library_load(context, options->tools_file, NOWHERE, units, table));
    input->program->tools = table;
    return sound;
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
    if ((input->dialect || !options->from) && open_format(input) && input->program &&
        gather_tools(input))
        return input;
    input_close(input);
    return NULL;
}

struct input *input_open(struct context *context, const char *path,
                         const struct input_options *options) {
    return input_adopt(context, source_open(context, path), options);
}

static const struct source *next_piece(void *data) {
    struct input *input = data;
    const struct source *piece = source_next(input->stream);
    if (input->options.progress)
        input->options.progress(source_progress(input->stream));
    return piece;
}

static bool stream(struct input *input, batch_query *batch_terms, struct sink *sink) {
    const struct streaming streaming = {input->dialect, input->program, input->options.apt,
                                        batch_terms,    next_piece,     input};
    source_rewind(input->stream);
    return format_reader_of(input->dialect)->stream(input->context, &streaming, sink);
}

bool input_send(struct input *input, struct sink *statements) {
    return input->streams ? stream(input, NULL, statements)
                          : program_send(input->program, statements);
}

bool input_run(struct input *input, bool warns, struct sink *actions) {
    const struct execute_options options = {
        .dialect = input->dialect,
        .warns = warns,
        .doubts = warns,
        .left_to_machine = input->spares_machine_blocks ? &input->is_left_to_machine : NULL,
        .judges = input->judges,
        .needs_tools = input->needs_tools,
        .modal = &input->modal,
        .keeps_skips = input->keeps_skips,
        .macro_blocks = input->macro_blocks};
    if (!input->streams)
        return execute_program(input->context, input->program, &options, actions);
    return stream(input, execute_batch_terms,
                  execute_open(input->context, input->program, &options, actions));
}

void input_close(struct input *input) {
    if (input->stream)
        source_close(input->stream);
    input->stream = NULL;
}
