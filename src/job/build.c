/* Reads a part, and sends it through the passes and the writer. verify/part judges the text. */
#include "job/build.h"

#include <math.h>

#include "back/write.h"
#include "base/encoding.h"
#include "control/dialect.h"
#include "job/sequences.h"
#include "part/recognise.h"
#include "syntax/tree.h"
#include "verify/part/restart.h"

struct text_keeper {
    struct line_sink sink;
    struct build *build;
};

static bool keep_line(struct line_sink *sink, const char *text, size_t length, uint32_t origin) {
    struct build *build = ((struct text_keeper *)sink)->build;
    buffer_add_bytes(&build->text, text, length);
    buffer_add_character(&build->text, '\n');
    LIST_APPEND(build->text.arena, &build->origins, origin);
    return true;
}

/* Curves keep to their own tolerance, and leave a tenth of it to the passes after them. */
static double tolerance_for_passes(const struct part *part) {
    double least = INFINITY;
    for (size_t i = 0; i < part->operations.count; i++)
        least = fmin(least, part->operations.items[i]->tolerance);
    return least / 10;
}

static const char *choose_language(struct context *context, const struct build_options *options) {
    if (!options->machine->habits.is_chinese)
        return NULL;
    if (encoding_shows(options->dialect->text.encoding, "中文"))
        return "zh_CN";
    diagnose_note(context, NOWHERE,
                  "%s is not known to show Chinese, so the comments are in English; if your "
                  "control does, a dialect file can say: text encoding = \"GBK\"",
                  options->dialect->name);
    return NULL;
}

/* A bit for each kind of statement that it has. */
static uint64_t kinds_of(const struct program *program) {
    uint64_t kinds = 0;
    for (size_t i = 0; i < program->statements.count; i++)
        kinds |= UINT64_C(1) << program->statements.items[i].kind;
    return kinds;
}

static struct build *compile(struct context *context, const struct source *source,
                             const struct build_options *options, size_t piece, uint64_t *kinds) {
    const struct dialect *dialect = options->dialect;
    const struct machine *machine = options->machine;
    bool flat = options->flat || !dialect_has_macros(dialect);
    size_t errors_before = context->error_count;
    struct build *build = NEW(context->arena, struct build);
    *build = (struct build){.dialect = dialect,
                            .machine = machine,
                            .resolution = fmax(machine->resolution, dialect_resolution(dialect)),
                            .text = {.arena = context->arena}};
    build->part = part_read(context, source,
                            &(struct part_options){machine, dialect, build->resolution, flat,
                                                   options->overrides, false,
                                                   choose_language(context, options)});
    if (!build->part)
        return NULL;
    struct program *program = build->part->program;
    *kinds = kinds_of(program);
    program->name = options->name ? options->name : program->name;
    program->number = options->number ? options->number : program->number;
    build->resolution = part_resolution(program, build->resolution);
    struct sequence_plan *sequences = sequences_plan(context, program, machine, dialect, NULL);
    if (!sequences)
        return NULL;
    sequences->part = build->part;
    sequences->piece = piece;
    struct text_keeper keeper = {{.take = keep_line}, build};
    struct write_options write_options = {.dialect = dialect, .machine = machine, .flat = flat};
    struct pass_options pass_options = {.context = context,
                                        .program = program,
                                        .machine = machine,
                                        .dialect = dialect,
                                        .flat = flat,
                                        .sequences = sequences,
                                        .resolution = build->resolution,
                                        .tolerance = tolerance_for_passes(build->part)};
    struct sink *writer = write_open(context, program, &write_options, &keeper.sink);
    bool written = writer && program_send(program, passes_open(&pass_options, options->dump,
                                                               split_open(&pass_options, writer)));
    build->piece_count = sequences->pieces_met;
    if (options->dump)
        buffer_format(options->dump, "=== as written ===\n%s", buffer_text(&build->text));
    return written && context->error_count == errors_before ? build : NULL;
}

struct build *build_compile(struct context *context, const struct source *source,
                            const struct build_options *options) {
    return compile(context, source, options, 0, &(uint64_t){0});
}

struct build *build_piece(struct context *context, const struct source *source,
                          const struct build_options *options, const struct build *whole,
                          size_t piece) {
    struct build_options same = *options;
    same.dialect = whole->dialect;
    struct build *build = compile(context, source, &same, piece, &(uint64_t){0});
    return build && check_piece(context, whole, build, piece) ? build : NULL;
}

/* The same control without its roughing cycles, or else without its others. NULL if the program
 * has used neither. */
static const struct dialect *with_fewer_cycles(struct arena *arena, const struct dialect *dialect,
                                               uint64_t kinds) {
    if (!(kinds >> STATEMENT_ROUGH & 1) && !(kinds >> STATEMENT_CYCLE & 1))
        return NULL;
    struct dialect *plainer = NEW(arena, struct dialect);
    *plainer = *dialect;
    plainer->lathe.cycles.contours = CONTOURS_NONE;
    if (!(kinds >> STATEMENT_ROUGH & 1))
        plainer->lathe.templates.count = 0;
    return plainer;
}

/* A cycle is kept only if the control takes it, and its moves pass the check. */
struct build *build_part(struct context *context, const struct source *source,
                         const struct build_options *options) {
    struct build_options tried = *options;
    const struct context before = *context;
    for (;;) {
        uint64_t kinds = 0;
        struct build *build = compile(context, source, &tried, 0, &kinds);
        if (build && build_check(context, build))
            return build;
        tried.dialect = with_fewer_cycles(context->arena, tried.dialect, kinds);
        if (!tried.dialect)
            return NULL;
        context->diagnostics.count = before.diagnostics.count;
        context->error_count = before.error_count;
        context->unlisted_count = before.unlisted_count;
    }
}

bool build_checks_definitions(struct context *context, const struct source *source,
                              const struct build_options *options) {
    struct context quiet = context_aside(context);
    bool defines = false;
    for (const struct sentence *sentence = syntax_parse(&quiet, source); sentence;
         sentence = sentence->next) {
        if (!sentence_only_defines(sentence))
            return false;
        defines = true;
    }
    if (!defines)
        return false;
    const struct part *part =
        part_read(&quiet, source,
                  &(struct part_options){options->machine, options->dialect,
                                         dialect_resolution(options->dialect),
                                         .overrides = options->overrides, .may_cut_nothing = true});
    if (part && part->operations.count) /* from a file that it includes */
        return false;
    context_merge(context, &quiet);
    return true;
}
