/* Diagnostics for programs to read: as plain JSON, and as SARIF 2.1.0. */
#ifndef PARTC_JOB_DIAGNOSTICS_H
#define PARTC_JOB_DIAGNOSTICS_H

#include "base/buffer.h"
#include "base/context.h"

/* Editors match these three words, so they are never translated. */
const char *severity_name(enum severity severity);
/* Counted in characters, from 1. */
size_t diagnostic_column(const struct diagnostic *diagnostic, size_t offset);

/* The context's, as an array of {file, line, column, severity, code, message}. */
void diagnostics_write_json(struct buffer *json, const struct context *context,
                            enum severity least);
void diagnostics_write_sarif(struct buffer *json, const struct context *context,
                             const char *version);

#endif
