/* A quick first scan of a program, which tells its dialect, its kind of machine and what its whole
 * numbers mean, and whether it can stream. */
#ifndef PARTC_READ_GCODE_RECOGNISE_H
#define PARTC_READ_GCODE_RECOGNISE_H

#include "read/gcode/read.h"

struct evidence;
typedef LIST(struct excerpt) excerpt_list;

struct evidence *evidence_create(struct arena *arena);
/* `piece` holds whole lines. */
void evidence_gather(struct evidence *evidence, const struct source *piece);
/* Fills in what the options leave open, and warns where a guess changes the moves. False after a
 * diagnostic. */
bool evidence_settle(struct context *context, const struct evidence *evidence, const char *path,
                     struct read_options *options);
/* Whether there may be jumps, loops, calls or contours. The options are settled. */
bool evidence_shows_flow(const struct evidence *evidence, const struct read_options *options);
/* Whether a piece from within a program has no flow, variable, label, header or end. */
bool evidence_shows_only_blocks(const struct evidence *evidence,
                                const struct read_options *options);

/* Whether it selects inches, and never millimetres. */
bool evidence_shows_inches(const struct evidence *evidence, const struct read_options *options);
/* Whether any code may select a unit. */
bool evidence_shows_units(const struct evidence *evidence, const struct read_options *options);
bool evidence_shows_variables(const struct evidence *evidence);

/* nc_read, for a source whose evidence has been gathered. It settles the options too.
 * `excerpts` is NULL unless the source is an outline. */
struct program *nc_read_settling(struct context *context, const struct source *source,
                                 const excerpt_list *excerpts, struct evidence *evidence,
                                 struct read_options *options);

#endif
