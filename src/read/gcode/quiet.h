/* Lets the first scan pass over common blocks, which nearly all of a large program is. */
#ifndef PARTC_READ_GCODE_QUIET_H
#define PARTC_READ_GCODE_QUIET_H

#include "read/gcode/evidence.h"

/* From the start of a line, up to the first byte that may add to the evidence, or to one near the
 * end. Adds the line ends that it passes to `lines`. */
const char *quiet_until(const struct evidence *evidence, const char *text, const char *end,
                        uint32_t *lines);

#endif
