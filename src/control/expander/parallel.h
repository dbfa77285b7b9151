/* The path that keeps a distance from a lathe's contour of lines and arcs. */
#ifndef PARTC_CONTROL_EXPANDER_PARALLEL_H
#define PARTC_CONTROL_EXPANDER_PARALLEL_H

#include "ir/path/stroke.h"

/* Appends the path that lies `distance` to the left of the legs in the ZX plane; to their right,
 * if it is negative. It goes round outer corners, and leaves out what a narrow place hides. */
void parallel_path(struct arena *arena, const struct stroke *legs, size_t count, double distance,
                   stroke_list *path);

#endif
