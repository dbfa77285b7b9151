/* The process and its terminal: locale, signals, diagnostics and progress. */
#ifndef PARTC_CLI_CONSOLE_H
#define PARTC_CLI_CONSOLE_H

#include "base/context.h"
#include "base/output.h"

void console_set_up(void);
/* Prints the diagnostics found so far, and empties their list. Call it before a summary. */
void console_print_diagnostics(struct context *context);
/* Shows a share from 0 to 1, if standard error is a terminal and the work is taking long. */
void console_show_progress(double share);

/* As output_open, but an interrupt removes the temporary file, until that is forgotten. */
struct output *console_open_output(struct context *context, const char *path,
                                   struct output_form form);
void console_forget_unfinished(void);
void console_remove_unfinished(void);

#endif
