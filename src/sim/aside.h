/* Lets a sink of strokes work on a second thread, while the first reads on. */
#ifndef PARTC_SIM_ASIDE_H
#define PARTC_SIM_ASIDE_H

#include "ir/path/stroke.h"

/* `next` must take records, never fail, and use neither a context nor a source's text. */
struct stroke_sink *aside_open(struct arena *arena, struct stroke_sink *next);
/* Returns once `next` has taken all. */
void aside_close(struct stroke_sink *sink);

#endif
