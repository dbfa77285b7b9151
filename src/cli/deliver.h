/* Hands finished text to the user: to a file, whole or not at all, or to standard output. */
#ifndef PARTC_CLI_DELIVER_H
#define PARTC_CLI_DELIVER_H

#include "base/buffer.h"
#include "base/output.h"
#include "cli/options.h"

struct dialect;

/* From here on, reading a file that -o or --report would replace is wrong usage. */
bool name_outputs(struct context *context, const struct options *options);
/* A `path` of NULL or "-" is standard output. */
bool deliver(struct context *context, const char *path, struct output_form form,
             const struct buffer *text);
/* The same, whatever --strict says. */
bool deliver_always(struct context *context, const char *path, struct output_form form,
                    const struct buffer *text);
/* Warns if a program of so many bytes is too large for the machine's control. */
void check_memory(struct context *context, const struct options *options, size_t size);
/* Delivers programs to -o; if the machine file splits them, each to that name with its count.
 * `size` gets the bytes of the largest. */
bool deliver_programs(struct context *context, const struct options *options,
                      const struct dialect *dialect, const struct buffer *texts, size_t count,
                      size_t *size);
/* Does nothing without --report. */
bool deliver_report(struct context *context, const struct options *options,
                    struct operation *const *operations, size_t count);
/* Whether --report takes standard output, and the command's own result has nowhere else to go. */
bool report_displaces_output(const struct options *options);
/* The encoding and line ends that a control wants. */
struct output_form output_form_of(const struct dialect *dialect);

#endif
