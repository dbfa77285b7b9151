/* partc check: diagnostics and a summary for parts, programs, machine files and dialect files. */
#include <string.h>

#include "base/number.h"
#include "base/path.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/deliver.h"
#include "cli/subject.h"
#include "control/dialect.h"
#include "job/against.h"
#include "job/describe.h"
#include "job/report.h"
#include "job/survey.h"

struct checker {
    struct context *context; /* of the file in hand, which is forgotten after it */
    struct arena *results;   /* holds what follows */
    const struct options *options;
    struct buffer summary, table;
    LIST(struct operation *) operations;
};

static void add_operation(struct checker *checker, const struct operation *operation) {
    LIST_APPEND(checker->results, &checker->operations, report_copy(checker->results, operation));
}

static void add_operations(struct checker *checker, const struct part *part) {
    for (size_t i = 0; i < part->operations.count; i++)
        add_operation(checker, part->operations.items[i]);
}

static void add_row(struct buffer *table, const struct operation *operation, bool is_heading) {
    buffer_format(table, "%-14s", is_heading ? "kind" : operation->kind);
    for (size_t i = 0; i < operation->measurements.count; i++) {
        const struct measurement *measurement = &operation->measurements.items[i];
        struct buffer cell = {.arena = table->arena};
        if (is_heading || measurement->text)
            buffer_add(&cell, is_heading ? measurement->key : measurement->text);
        else
            number_append(&cell, measurement->number, 4, NUMBER_SHORT);
        int width = (int)strlen(measurement->key);
        buffer_format(table, " %*s", width > 9 ? width : 9, buffer_text(&cell));
    }
    buffer_add_character(table, '\n');
}

/* Puts the swept value before an operation's measurements. */
static void mark_with(struct arena *arena, struct operation *operation, struct measurement swept) {
    struct operation marked = {0};
    operation_measure(arena, &marked, swept);
    for (size_t i = 0; i < operation->measurements.count; i++)
        if (strcmp(operation->measurements.items[i].key, "max_error_in_range") != 0)
            operation_measure(arena, &marked, operation->measurements.items[i]);
    operation->measurements = marked.measurements;
}

static void check_family(struct checker *checker, const struct source *source,
                         const struct build_options *build_options) {
    const struct sweep_range *sweep = &checker->options->sweep;
    const struct sweep_step *steps = sweep_part(checker->context, source, build_options, sweep);
    const char *last_kind = "";
    for (size_t i = 0; steps && i < sweep->count; i++) {
        const struct part *part = steps[i].build ? steps[i].build->part : NULL;
        for (size_t k = 0; part && k < part->operations.count; k++) {
            struct operation *operation = part->operations.items[k];
            mark_with(checker->context->arena, operation,
                      (struct measurement){sweep->name, steps[i].value, NULL});
            if (strcmp(last_kind, operation->kind) != 0)
                add_row(&checker->table, operation, true);
            add_row(&checker->table, operation, false);
            last_kind = operation->kind;
        }
        if (part)
            add_operations(checker, part);
    }
}

static void check_part(struct checker *checker, const struct source *source,
                       const struct build_options *build_options) {
    if (build_checks_definitions(checker->context, source, build_options)) {
        if (!checker->context->error_count)
            diagnose_note(
                checker->context, (struct span){.source = source},
                "this file has only definitions; each is checked in full where a part uses it");
        return;
    }
    const struct build *build = build_part(checker->context, source, build_options);
    if (!build)
        return;
    describe_build(&checker->summary, source->name, build);
    describe_extent(&checker->summary, &build->summary, build->part->program->kind);
    describe_time(&checker->summary, &build->summary);
    add_operations(checker, build->part);
}

static bool load_wanted_part(struct checker *checker, struct survey *survey) {
    const struct options *options = checker->options;
    struct context *context = checker->context;
    const struct source *source = source_load(context, options->against, NOWHERE);
    struct build_options building = {.dialect = dialect_load(context, DEFAULT_DIALECT),
                                     .machine = &options->machine,
                                     .flat = true,
                                     .overrides = options->overrides};
    return source && building.dialect && against_part(context, source, &building, survey);
}

static void describe_program(struct checker *checker, const struct input *input,
                             const struct survey *survey) {
    struct arena *arena = checker->context->arena;
    enum machine_kind kind = input->program->kind;
    buffer_format(&checker->summary,
                  kind == MACHINE_LATHE ? _("%s: %s, for a lathe, %s\n")
                                        : _("%s: %s, for a mill, %s\n"),
                  input->name, input->dialect->name, describe_moves(arena, survey->summary.moves));
    describe_extent(&checker->summary, &survey->summary, kind);
    describe_time(&checker->summary, &survey->summary);
    if (survey->stock && survey->stock->field && survey->stock->is_whole)
        buffer_format(&checker->summary, _("  removes %.0f mm3, at up to %.0f mm3/min\n"),
                      survey->stock->removed_volume, survey->stock->peak_removal);
    if (survey->wanted)
        buffer_format(&checker->summary, _("  makes the part of %s, within %g mm\n"),
                      checker->options->against, survey->tolerance);
    add_operation(checker, survey_operation(arena, survey));
}

static void check_program(struct checker *checker, struct input *input) {
    struct survey survey = {.machine = &checker->options->machine};
    if ((!checker->options->against || load_wanted_part(checker, &survey)) &&
        survey_input(input, &survey))
        describe_program(checker, input, &survey);
    input_close(input);
}

static void check_subject(struct checker *checker, const char *path) {
    struct subject subject;
    if (!subject_open(checker->context, checker->options, path, &subject))
        return;
    if (subject.program)
        check_program(checker, subject.program);
    else if (checker->options->against)
        diagnose_system_fault(checker->context, NOWHERE,
                              "--against holds a program against a part, and %s is a part itself",
                              subject.name);
    else if (checker->options->sweep.name)
        check_family(checker, subject.part, &subject.build_options);
    else
        check_part(checker, subject.part, &subject.build_options);
}

static void check_settings_file(struct checker *checker, const char *path) {
    struct context *context = checker->context;
    const struct source *source = source_load(context, path, NOWHERE);
    if (source &&
        (has_extension(path, ".machine") ? machine_read(context, source, &(struct machine){0})
                                         : dialect_read(context, source) != NULL))
        buffer_format(&checker->summary, _("%s: no faults\n"), path);
}

static void check_file(struct checker *checker, const char *path) {
    struct context *context = checker->context;
    if (!has_extension(path, ".machine") && !has_extension(path, ".dialect"))
        check_subject(checker, path);
    else if (options_suit_program(context, checker->options, path))
        check_settings_file(checker, path);
    console_print_diagnostics(context);
}

void command_check(struct context *context, const struct options *options) {
    struct checker checker = {.results = context->arena,
                              .options = options,
                              .summary.arena = context->arena,
                              .table.arena = context->arena};
    console_print_diagnostics(context);
    for (size_t i = 0; i < options->files.count; i++) {
        struct context branch = context_branch(context);
        checker.context = &branch;
        check_file(&checker, options->files.items[i]);
        context->error_count += branch.error_count;
        context->system_fault |= branch.system_fault;
        context_discard(&branch);
        if (options->output)
            buffer_add(&checker.table, buffer_text(&checker.summary));
        if (!options->quiet && (!options->output || strcmp(options->output, "-") != 0))
            fputs(buffer_text(&checker.summary), stderr);
        buffer_set_length(&checker.summary, 0);
    }
    if (context->error_count ||
        !deliver_report(context, options, checker.operations.items, checker.operations.count))
        return;
    if (checker.table.length && !report_displaces_output(options))
        deliver(context, options->output, (struct output_form){0}, &checker.table);
}
