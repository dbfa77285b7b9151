/* An existing program as input: what it is, its statements, and the actions that it makes. */
#ifndef PARTC_JOB_INPUT_H
#define PARTC_JOB_INPUT_H

#include "base/source.h"
#include "read/format.h"
#include "sim/execute.h"

struct input_options {
    const char *from;               /* a dialect's name or path; NULL to tell it from the text */
    enum machine_kind kind;         /* may be unknown */
    enum integers integers;         /* may be unknown */
    struct apt_options apt;         /* but for its kind */
    void (*progress)(double);       /* gets the share that has been read; may be NULL */
    const struct tool_table *tools; /* the machine's; may be NULL */
    const char *tools_file;         /* a library; may be NULL */
};

struct input {
    struct context *context;
    struct input_options options;
    const char *name; /* its path, or "<stdin>" */
    const struct dialect *dialect;
    /* Its kind is settled. If it streams it has no statements, and its name and number are set
     * before the first statement that is no comment is sent. */
    struct program *program;
    bool streams; /* it has no jumps, loops or calls, and is read anew each time it is sent */
    struct source_stream *stream;
    bool judges, needs_tools;    /* as in execute_options */
    const struct source *source; /* of a program that does not stream */
    const struct modal *modal;   /* of the control, while it runs */
    /* For whoever keeps the text to set; the second is then `left_to_machine` of execute_options.
     */
    bool spares_machine_blocks, is_left_to_machine;
    bool keeps_skips;     /* as in decode_options; for whoever writes it out again to set */
    size_t *macro_blocks; /* as in execute_options */
};

/* "-" is standard input. NULL after a diagnostic. */
struct input *input_open(struct context *context, const char *path,
                         const struct input_options *options);
/* The same for a stream that stands at its start, or is NULL. The input owns it from here on. */
struct input *input_adopt(struct context *context, struct source_stream *stream,
                          const struct input_options *options);
/* Sends the statements as written, then finishes the sink. May be called again. */
bool input_send(struct input *input, struct sink *statements);
/* Executes it: `actions` gets comments and actions with constant operands, and is finished.
 * `warns` is as in execute_options. May be called again. */
bool input_run(struct input *input, bool warns, struct sink *actions);
/* Spans of the input are invalid afterwards. */
void input_close(struct input *input);

#endif
