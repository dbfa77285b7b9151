/* What CAM systems and people write about a tool. */
#ifndef PARTC_MACHINE_TOOL_TEXT_H
#define PARTC_MACHINE_TOOL_TEXT_H

#include "machine/tool.h"

/* Reads a comment that describes a tool by its number. `inch` is the unit of a size that has none.
 * False if it tells neither a kind nor a size. */
bool tool_read_comment(struct arena *arena, const char *text, bool inch, struct tool_data *tool);
/* The kind that a name such as "1/4 BALL ENDMILL" tells. */
enum tool_kind tool_kind_in(const char *text);
/* Reads 6.35, .25, 3/8 or 1-1/4. Returns what follows; `text` if there is no such number. */
const char *tool_read_size(const char *text, const char *end, double *size);

#endif
