/* The statements `tool` and `tools`, which parts and machine files share. */
#ifndef PARTC_MACHINE_TOOL_SETTINGS_H
#define PARTC_MACHINE_TOOL_SETTINGS_H

#include "ir/settings.h"
#include "machine/tool.h"

#define TOOL_HELP N_("describes a tool: its kind, its sizes, and how it is run")
#define TOOLS_HELP N_("reads tools from a tool.tbl, a FreeCAD or Fusion library, or a CSV")

/* The first rows are those of enum tool_value. */
extern const struct setting_row tool_rows[];
extern const struct setting_row tools_rows[];

/* From settings that tool_rows describe. `values` are those of a part's variables as written, and
 * may be NULL if all settings are constants. False after a diagnostic. */
bool tool_from_settings(struct context *context, struct span span, const void *settings,
                        const double *values, struct tool_table *table);
/* From settings that tools_rows describe. `inch` is the unit of a file that states none. */
bool tools_from_settings(struct context *context, const void *settings, bool inch,
                         struct tool_table *table);

/* An error at `span` unless a tool can have this value. */
bool tool_check_value(struct context *context, struct span span, enum tool_value which,
                      double value);
/* Millimetres in the unit of that value, in a file that is in inches. */
double tool_inch_factor(enum tool_value which);

#endif
