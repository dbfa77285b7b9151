/* An output file that is written in pieces, and takes the place of the old one only when it is
 * committed. Until then the text goes to a temporary file, so a failure leaves the old file as it
 * was, and standard output or a device receives nothing. */
#ifndef PARTC_BASE_OUTPUT_H
#define PARTC_BASE_OUTPUT_H

#include "base/buffer.h"
#include "base/context.h"

/* All zeros writes the text as it is. */
struct output_form {
    const char *encoding; /* an iconv name; a character that it lacks becomes '?' */
    const char *line_end; /* written for each "\n" */
};

struct output;

/* A `path` of NULL or "-" is standard output. Returns NULL after a diagnostic. */
struct output *output_open(struct context *context, const char *path, struct output_form form);
/* An output that appends to `text`. */
struct output *output_open_memory(struct context *context, struct buffer *text);
/* The file that a signal handler should unlink; NULL if there is none. The text lasts as long as
 * the context's arena. */
const char *output_temporary_path(const struct output *output);
/* Takes UTF-8, in whole characters. False after a diagnostic, and from then on. */
bool output_write(struct output *output, const char *text, size_t length);
/* The same for another thread, which must not touch the context: a failure is reported by the next
 * output_write or output_commit. */
bool output_write_silently(struct output *output, const char *text, size_t length);
/* Forgets what has been written. From here on `is_raw` sets the form aside. */
void output_restart(struct output *output, bool is_raw);
/* The bytes so far, as they will stand in the file. */
size_t output_size(const struct output *output);
/* Reports a write to `name` that failed with errno. */
void output_report_failure(struct context *context, const char *name);
/* Each of these ends the output. Abandoning NULL, or an output that has ended, does nothing. */
bool output_commit(struct output *output);
void output_abandon(struct output *output);

#endif
