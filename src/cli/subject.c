#include "cli/subject.h"

#include "base/path.h"
#include "base/spelling.h"
#include "control/dialect.h"
#include "job/post.h"
#include "machine/library/library.h"
#include "part/recognise.h"

static bool open_part(struct context *context, const struct options *options,
                      struct source_stream *stream, struct subject *subject) {
    subject->part = source_whole(stream);
    source_close(stream);
    if (!subject->part)
        return false;
    struct machine *machine = NEW(context->arena, struct machine);
    *machine = options->machine;
    machine->tools = (struct tool_table){0};
    if (!tool_table_add_all(context, &machine->tools, &options->machine.tools) ||
        (options->tools &&
         !library_load(context, options->tools, NOWHERE,
                       (struct library_units){machine->inch, false}, &machine->tools)))
        return false;
    subject->build_options = (struct build_options){
        .dialect = dialect_load(context, options->dialect ? options->dialect : DEFAULT_DIALECT),
        .machine = machine,
        .flat = options->flat,
        .overrides = options->overrides};
    return subject->build_options.dialect != NULL;
}

/* Closes `input`. */
static struct input *open_posted(struct input *input, const struct post_options *posting,
                                 const char *dialect_name) {
    struct context *context = input->context;
    /* Another thread may write the text, so it has an arena of its own. */
    struct buffer text = {.arena = arena_create_like(context->arena)};
    struct output *output = output_open_memory(context, &text);
    bool posted = post_input(input, posting, output, &(struct post){0}) && output_commit(output);
    output_abandon(output);
    input_close(input);
    const char *name = arena_format(context->arena, _("%s as written for %s"), input->name,
                                    posting->dialect->name);
    struct source_stream *stream = posted ? source_open_text(context, name, &text) : NULL;
    arena_destroy(text.arena);
    return input_adopt(context, stream,
                       &(struct input_options){.from = dialect_name,
                                               .kind = input->program->kind,
                                               .tools = input->program->tools});
}

static struct input *open_program(struct context *context, const struct options *options,
                                  struct source_stream *stream, bool *is_posted) {
    struct input_options reading = options_for_input(options);
    struct input *input = input_adopt(context, stream, &reading);
    if (!input)
        return NULL;
    /* A machine file alone only lends its travel and speeds to a program that is finished. */
    const char *name = options->dialect_is_machines ? NULL : options->dialect;
    struct post_options posting = {.dialect = name ? dialect_load(context, name) : input->dialect,
                                   .machine = &options->machine,
                                   .flat = options->flat,
                                   .rewrite = true};
    if (!posting.dialect) {
        input_close(input);
        return NULL;
    }
    *is_posted =
        !same_word(posting.dialect->name, input->dialect->name) || options->square || options->flat;
    if (!*is_posted)
        return input;
    if (!name)
        name = reading.from ? reading.from : input->dialect->name;
    return open_posted(input, &posting, name);
}

bool subject_open(struct context *context, const struct options *options, const char *path,
                  struct subject *subject) {
    struct source_stream *stream = source_open(context, path);
    if (!stream)
        return false;
    *subject = (struct subject){.name = source_name(stream)};
    const struct source *start = source_next(stream);
    if (has_extension(path, ".part") || (start && part_recognise(context->arena, start)))
        return open_part(context, options, stream, subject);
    if (context->error_count || !options_suit_program(context, options, subject->name)) {
        source_close(stream);
        return false;
    }
    source_rewind(stream);
    subject->program = open_program(context, options, stream, &subject->is_posted);
    if (subject->program)
        subject->name = subject->program->name;
    return subject->program != NULL;
}
