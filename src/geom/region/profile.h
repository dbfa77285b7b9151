/* Material under a broken line: one height (y) for each position (x), with jumps allowed. A tool
 * that comes from above takes away all that lies over its path. The work of each call grows with
 * the stretch that it covers, and with the distance from the last call's. */
#ifndef PARTC_GEOM_REGION_PROFILE_H
#define PARTC_GEOM_REGION_PROFILE_H

#include <stdbool.h>

#include "base/arena.h"
#include "geom/vector.h"

/* Stands for infinity, in positions and heights. */
#define PROFILE_FAR 1e7

struct profile;

typedef LIST(vector) vector_list;

struct profile *profile_create(struct arena *arena, double height);
/* Takes away what lies above the segment. */
void profile_lower(struct profile *profile, vector from, vector to);
/* Fills up what lies below the segment. */
void profile_raise(struct profile *profile, vector from, vector to);
/* Takes away what lies in or above a disc whose centre runs along the segment. The disc's own
 * outline counts as chords, which leave up to 1 % of the radius. */
void profile_sweep(struct profile *profile, vector from, vector to, double radius);

double profile_height(struct profile *profile, double position);
/* Whether such a disc gets further than `slack` into the material; if so, where its centre is. */
bool profile_is_hit(struct profile *profile, vector from, vector to, double radius, double slack,
                    vector *place);
/* The broken line between two positions, from the greater to the lesser. */
vector_list profile_outline(struct profile *profile, double greatest, double least);

#endif
