/* Lets the first scan pass over plain moves, which nearly all of a large program is. */
#ifndef PARTC_READ_GCODE_QUIET_H
#define PARTC_READ_GCODE_QUIET_H

#include "read/gcode/evidence.h"

/* QUIET_OVERHANG bytes beyond the text are loaded too, so they must exist. */
enum { QUIET_OVERHANG = 20, QUIET_LONGEST = 2000 };

/* The number of lines in the text, if they surely add nothing to the evidence; else 0. The text is
 * at most QUIET_LONGEST bytes, and stops just before a line end. */
int quiet_lines(const struct evidence *evidence, const char *text, size_t length);

#endif
