/* The process and its terminal: locale, signals, diagnostics and progress. */
#ifndef PARTC_CLI_CONSOLE_H
#define PARTC_CLI_CONSOLE_H

#include "base/context.h"

void console_set_up(void);
/* Prints the diagnostics found so far, and empties their list. Call it before a summary. */
void console_print_diagnostics(struct context *context);
/* Shows a share from 0 to 1, if standard error is a terminal and the work is taking long. */
void console_show_progress(double share);

/* Names the temporary file that an interrupt must remove; NULL for none. */
void console_guard_unfinished(const char *path);
void console_remove_unfinished(void);

#endif
