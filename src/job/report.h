/* The measurements as JSON. */
#ifndef PARTC_JOB_REPORT_H
#define PARTC_JOB_REPORT_H

#include "base/buffer.h"
#include "ir/part.h"

/* {"operations": [...]}, with each operation's kind and measurements. */
void report_write(struct buffer *json, struct operation *const *operations, size_t count);

#endif
