/* The commands. Each is one file and one row of the table in commands.c. */
#ifndef PARTC_CLI_COMMANDS_H
#define PARTC_CLI_COMMANDS_H

#include "cli/options.h"

/* A command leaves its diagnostics in the context. They are printed when it returns, and settle the
 * exit status: 2 after diagnose_system_fault (wrong usage too), else 1 after any error. */
typedef void command_function(struct context *context, const struct options *options);

enum file_count { NO_FILE, ONE_FILE, MANY_FILES };

struct command {
    const char *name;
    enum command_bit bit;
    enum file_count files;
    const char *usage, *help;
    command_function *run;
};

/* Ends with a row of nulls. */
extern const struct command command_table[];

command_function command_build, command_post, command_run, command_check, command_plot,
    command_calibrate, command_dialects, command_probe, command_lsp;

#endif
