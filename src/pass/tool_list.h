/* The list of tools that heads a program. */
#ifndef PARTC_PASS_TOOL_LIST_H
#define PARTC_PASS_TOOL_LIST_H

#include "pass/pass.h"

/* Whether the shop wants a list, and a library or the machine file tells of tools while the
 * comments of the program of that name do not. */
bool tool_list_is_lacking(const struct program *program, const char *name,
                          const struct machine *machine);
/* A comment for each tool, in the order of their numbers. */
bool tool_list_send(const struct program *program, const struct tool_table *tools,
                    struct sink *next);

#endif
