/* What every step of the work shares: memory, limits, and the diagnostics found so far. */
#ifndef PARTC_BASE_CONTEXT_H
#define PARTC_BASE_CONTEXT_H

#include <stdbool.h>

#include "base/arena.h"
#include "base/limit.h"
#include "base/message.h"
#include "base/span.h"

enum severity { SEVERITY_NOTE, SEVERITY_WARNING, SEVERITY_ERROR };

/* Owns its text, so it outlives the source that it speaks of. */
struct diagnostic {
    enum severity severity;
    const char *file;      /* NULL when it has no place */
    const char *line_text; /* NULL when the line is not at hand */
    uint32_t line;
    size_t offset, length; /* bytes within line_text */
    const char *message;
    const char *format; /* of the message, in English: it tells what kind of fault this is */
};

/* What an editor holds of a file, in UTF-8. It is read in place of what was saved. */
struct open_file {
    const char *path, *text;
    const struct open_file *next;
};

struct output_name {
    const char *flag, *path; /* the path is NULL if there is none */
};

/* The paths of the files that a job has read, each once. */
struct files_read {
    struct arena *arena;
    LIST(const char *) paths;
};

struct context {
    struct arena *arena;
    size_t limits[LIMIT_COUNT];
    const char *encoding;               /* --encoding; NULL to tell it from the bytes */
    const struct open_file *open_files; /* set only for an editor, which cannot wait on a pipe */
    struct output_name outputs[2];      /* the files that the job writes, and so must not read */
    struct files_read *files_read;      /* may be NULL */
    LIST(struct diagnostic) diagnostics;
    size_t error_count;
    size_t unlisted_count; /* diagnostics left out because there were too many */
    bool system_fault;     /* an error came from reading or writing, not from the input */
};

struct context context_create(struct arena *arena);
/* The same settings with an arena and diagnostics of its own: for a trial, or another thread. */
struct context context_branch(const struct context *parent);
/* The same arena, but diagnostics of its own, which may be merged or forgotten. */
struct context context_aside(const struct context *parent);
/* Copies the branch's diagnostics into `parent`. */
void context_merge(struct context *parent, const struct context *branch);
/* Frees a branch's memory. */
void context_discard(struct context *branch);

/* A message says what is wrong and, after a semicolon, what to do. It starts in lower case and
 * has no full stop. The same message at the same place is kept once. The error forms return
 * false, for `return diagnose_error(...)`. */
bool diagnose_error(struct context *context, struct span span, const char *format, ...)
    PRINTF_LIKE(3, 4);
void diagnose_warning(struct context *context, struct span span, const char *format, ...)
    PRINTF_LIKE(3, 4);
void diagnose_note(struct context *context, struct span span, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* An error of the system (exit status 2), such as a file that cannot be opened. */
bool diagnose_system_fault(struct context *context, struct span span, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* The error for a limit that was passed. It names the flag that raises the limit. */
bool diagnose_limit(struct context *context, struct span span, enum limit limit);

static inline bool within_limit(struct context *context, struct span span, enum limit limit,
                                size_t amount) {
    if (amount <= context->limits[limit])
        return true;
    diagnose_limit(context, span, limit);
    return false;
}

#endif
