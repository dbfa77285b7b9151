/* The summary of a job, in words for people. */
#ifndef PARTC_JOB_DESCRIBE_H
#define PARTC_JOB_DESCRIBE_H

#include "job/build.h"

/* Blocks, each operation's error against its tolerance, and remarks. */
void describe_build(struct buffer *text, const char *name, const struct build *build);
/* Extent, path lengths and tools. */
void describe_extent(struct buffer *text, const struct summary *summary, enum machine_kind kind);
void describe_time(struct buffer *text, const struct summary *summary);
/* Its kind, and its name if it has one. */
const char *describe_title(struct arena *arena, const struct operation *operation);
const char *describe_moves(struct arena *arena, size_t count);
const char *describe_duration(struct arena *arena, double seconds);

/* Of the largest of so many programs. Says nothing of a size of 0. */
void describe_size(struct buffer *text, size_t size, size_t count, const struct machine *machine);

#endif
