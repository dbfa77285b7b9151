/* Where the tool stands on the part during a stroke of a five-axis program. */
#ifndef PARTC_VERIFY_POSE_H
#define PARTC_VERIFY_POSE_H

#include "geom/pose.h"
#include "ir/path/stroke.h"
#include "machine/machine.h"

/* `share` runs from 0 to 1. `axis_before` is the axis at the end of the last stroke; only a stroke
 * with a tool vector needs it, since it holds no more than the one at its own end. */
struct pose stroke_pose(const struct machine *machine, const struct stroke *stroke,
                        vector axis_before, double share);

#endif
