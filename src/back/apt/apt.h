/* Writes APT CL records, for another post-processor. */
#ifndef PARTC_BACK_APT_APT_H
#define PARTC_BACK_APT_APT_H

#include "back/write.h"

/* As write_open, for a dialect of the APT family. It takes what pass/locations.c leaves. */
struct sink *apt_write_open(struct context *context, const struct program *program,
                            const struct write_options *options, struct line_sink *lines);

#endif
