/* What a run has read, written and said, for the tools that call it: make, and a CI. */
#ifndef PARTC_CLI_JOURNAL_H
#define PARTC_CLI_JOURNAL_H

#include "cli/options.h"

enum diagnostics_form { DIAGNOSTICS_TEXT, DIAGNOSTICS_JSON, DIAGNOSTICS_SARIF };

/* The options must last until journal_close. */
void journal_open(struct context *context, const struct options *options);
/* Takes a copy of the context's diagnostics. False if they are not to be printed as text. */
bool journal_keep(const struct context *context);
/* False, after an error, if there has been a warning and --strict forbids that. */
bool journal_allows_output(struct context *context);
/* For the depfile, of a run that writes several. */
void journal_add_output(const char *path);
/* False, after an error, if the path is that of a file that the run has read or written. */
bool journal_spares(struct context *context, const char *flag, const char *path);
/* Writes the report, with the run's files and warnings. */
bool journal_report(struct context *context, struct operation *const *operations, size_t count);
/* After the command: the depfile, or the report of a failure. */
void journal_finish(struct context *context);
/* Prints the document of --diagnostics. */
void journal_close(void);

#endif
