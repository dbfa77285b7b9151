/* Picks the command, runs it, and turns its diagnostics into the exit status. */
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/deliver.h"
#include "cli/journal.h"

enum { STATUS_DONE, STATUS_INPUT_FAULT, STATUS_USAGE_OR_SYSTEM };

static void out_of_memory(void) {
    fputs(_("partc: error: out of memory\n"), stderr);
    fflush(stderr);
    console_remove_unfinished();
    _Exit(STATUS_USAGE_OR_SYSTEM);
}

static void print_overview(FILE *file) {
    fputs(_("partc compiles parametric parts to CNC programs, and translates and improves "
            "existing ones.\n\nUsage: partc COMMAND [OPTIONS]\n\n"),
          file);
    for (const struct command *command = command_table; command->name; command++)
        fprintf(file, "  %-10s %-21s %s\n", command->name, command->usage, _(command->help));
    fputs(_("\n'partc COMMAND --help' lists a command's options. A FILE of - is standard input.\n"
            "Exit status: 0 done, 1 the input is at fault or a check failed, 2 wrong usage or an "
            "I/O fault.\n"),
          file);
}

static void print_command_help(const struct command *command) {
    printf(_("Usage: partc %s %s [OPTIONS]\n  %s\n\nOptions:\n"), command->name, command->usage,
           _(command->help));
    options_print_help(stdout, command->bit);
}

static const struct command *find_command(struct context *context, const char *name) {
    struct suggestion suggestion = {.wanted = name};
    for (const struct command *command = command_table; command->name; command++) {
        if (strcmp(command->name, name) == 0)
            return command;
        suggestion_offer(&suggestion, command->name);
    }
    if (name[0] == '-')
        diagnose_error(context, NOWHERE,
                       "%s stands before the command; write: partc COMMAND [OPTIONS]", name);
    else if (suggestion.nearest)
        diagnose_error(context, NOWHERE, "unknown command '%s'; did you mean '%s'?", name,
                       suggestion.nearest);
    else
        diagnose_error(context, NOWHERE, "unknown command '%s'; 'partc --help' lists them", name);
    return NULL;
}

static bool check_file_count(struct context *context, const struct command *command, size_t count) {
    if (command->files == NO_FILE    ? count == 0
        : command->files == ONE_FILE ? count == 1
                                     : count > 0)
        return true;
    if (count == 0)
        return diagnose_error(context, NOWHERE, "no input file; write: partc %s %s", command->name,
                              command->usage);
    return diagnose_error(context, NOWHERE, "too many files; write: partc %s %s", command->name,
                          command->usage);
}

/* False if the usage is wrong. */
static bool run_command(struct context *context, int count, char **arguments) {
    const struct command *command = find_command(context, arguments[0]);
    struct options *options = NEW(context->arena, struct options);
    bool is_read = command && options_read(context, command->bit, command->name, count - 1,
                                           arguments + 1, options);
    journal_open(context, options);
    if (!is_read)
        return false;
    if (options->help) {
        print_command_help(command);
        return true;
    }
    if (!check_file_count(context, command, options->files.count))
        return false;
    if (!name_outputs(context, options))
        return false;
    if (options_load_machine(context, options))
        command->run(context, options);
    journal_finish(context);
    return true;
}

static bool dispatch(struct context *context, int count, char **arguments) {
    if (count < 2) {
        print_overview(stderr);
        return false;
    }
    const char *first = arguments[1];
    bool is_help =
        strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0;
    if (is_help && count > 2)
        return run_command(context, 2, (char *[]){arguments[2], "--help"});
    if (is_help)
        print_overview(stdout);
    else if (strcmp(first, "--version") == 0)
        puts("partc " PACKAGE_VERSION);
    else
        return run_command(context, count - 1, arguments + 1);
    return true;
}

int main(int count, char **arguments) {
    console_set_up();
    struct context context = context_create(arena_create(out_of_memory));
    bool well_used = dispatch(&context, count, arguments);
    if ((fflush(stdout) != 0 || ferror(stdout)) && !context.system_fault)
        output_report_failure(&context, "<stdout>");
    console_print_diagnostics(&context);
    journal_close();
    int status = !well_used || context.system_fault ? STATUS_USAGE_OR_SYSTEM
                 : context.error_count              ? STATUS_INPUT_FAULT
                                                    : STATUS_DONE;
    arena_destroy(context.arena);
    return status;
}
