/* Loads the machine, then builds a part, runs a program or reads a machine or dialect file. */
#include "lsp/check.h"

#include "control/dialect.h"
#include "job/build.h"
#include "job/survey.h"

static bool load_machine(struct context *context, const struct lsp_options *options,
                         struct machine *machine) {
    const char *path = options->machine_file;
    const struct source *source = path ? source_load(context, path, NOWHERE) : NULL;
    if (path && (!source || !machine_read(context, source, machine)))
        return false;
    if (options->input.kind != MACHINE_UNKNOWN)
        machine->kind = options->input.kind;
    return true;
}

struct input_options input_options_of(struct context *context, const struct lsp_options *options) {
    struct machine machine = {0};
    struct input_options input = options->input;
    if (load_machine(context, options, &machine))
        input.kind = machine.kind;
    return input;
}

static void check_part(struct context *context, const struct lsp_options *options,
                       const struct source *source, const struct machine *machine) {
    const char *name = options->dialect ? options->dialect : machine->dialect;
    const struct dialect *dialect = dialect_load(context, name ? name : DEFAULT_DIALECT);
    const struct build_options building = {dialect, machine, .flat = options->flat};
    if (dialect && !build_checks_definitions(context, source, &building))
        build_part(context, source, &building);
}

static void check_program(struct context *context, const struct lsp_options *options,
                          const char *path, const struct machine *machine) {
    struct input_options input_options = options->input;
    input_options.kind = machine->kind;
    struct input *input = input_open(context, path, &input_options);
    if (!input)
        return;
    survey_input(input, &(struct survey){.machine = machine});
    input_close(input);
}

void check_document(struct context *context, const struct lsp_options *options, const char *path,
                    enum language language) {
    struct machine machine = {0};
    bool is_cut = language == LANGUAGE_PROGRAM || language == LANGUAGE_PART;
    if (is_cut && !load_machine(context, options, &machine))
        return;
    const struct source *source =
        language == LANGUAGE_PROGRAM ? NULL : source_load(context, path, NOWHERE);
    if (language == LANGUAGE_PROGRAM)
        check_program(context, options, path, &machine);
    else if (source && language == LANGUAGE_PART)
        check_part(context, options, source, &machine);
    else if (source && language == LANGUAGE_MACHINE)
        machine_read(context, source, &machine);
    else if (source)
        dialect_read(context, source);
}
