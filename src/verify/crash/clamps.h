/* Whether a mill's tool gets into a box. The tool reaches up without end, so only the top counts.
 */
#ifndef PARTC_VERIFY_CRASH_CLAMPS_H
#define PARTC_VERIFY_CRASH_CLAMPS_H

#include "sim/stock/compensation.h"
#include "verify/crash/crash.h"

/* For a cylinder whose end is `lift` above the chord. `place` gets the lowest point of the chord at
 * which it is in the box. */
bool clamp_is_hit(const struct cuboid *box, const struct chord *chord, double radius, double lift,
                  vector *place);
/* For the tool and its holder, and all the fixtures. */
bool clamps_are_hit(const struct setup *setup, const struct tool_shape *tool,
                    const struct chord *chord, struct finding *finding);

#endif
