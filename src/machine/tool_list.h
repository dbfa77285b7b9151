/* The list of tools that heads a program. */
#ifndef PARTC_MACHINE_TOOL_LIST_H
#define PARTC_MACHINE_TOOL_LIST_H

#include "machine/tool.h"

struct tool_wording {
    bool inch;
    const char *language; /* as for message_in */
};

/* Such as "T2 drill, diameter 6.8, angle 140 - For M8". */
const char *tool_line(struct arena *arena, const struct tool_data *tool,
                      struct tool_wording wording);
/* Only the number, the kind and the chief size: "T2 drill 6.8". */
const char *tool_brief(struct arena *arena, const struct tool_data *tool,
                       struct tool_wording wording);
/* Reads what follows the number in such a line. `inch` is the unit of a size that has none. False
 * if the text has another form. */
bool tool_read_line(struct arena *arena, const char *text, bool inch, struct tool_data *tool);

#endif
