/* The measurements as JSON. */
#ifndef PARTC_JOB_REPORT_H
#define PARTC_JOB_REPORT_H

#include "base/buffer.h"
#include "ir/part.h"

/* {"operations": [...]}, with each operation's kind and measurements. */
/* `more` is further members of the object, each after its comma. */
void report_write(struct buffer *json, struct operation *const *operations, size_t count,
                  const char *more);
/* What the report needs of an operation, to outlast its own arena. */
struct operation *report_copy(struct arena *arena, const struct operation *operation);

#endif
