/* The axes of an oblique view: a ruled floor under the subject, and a post for the heights. */
#ifndef PARTC_PLOT_CAGE_H
#define PARTC_PLOT_CAGE_H

#include "plot/panel.h"

/* Opens a panel with the plan's view, and draws the cage round `subject`. If the plan's box is set,
 * nothing is drawn above it, and the room there is saved. */
struct panel cage_open(struct picture *picture, struct panel_plan plan, const struct box *subject);

#endif
