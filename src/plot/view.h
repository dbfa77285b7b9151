/* How points in space fall on a panel's plane. */
#ifndef PARTC_PLOT_VIEW_H
#define PARTC_PLOT_VIEW_H

#include "ir/action.h"
#include "plot/range.h"

struct view {
    vector right, up, toward; /* the last points at the viewer */
    vector centre;
    double nearness; /* 1 over the viewer's distance from the centre; 0 for no perspective */
    bool is_oblique;
    enum axis across, upright;
};

vector axis_direction(enum axis axis);

/* Straight at the plane of two axes. The plane's coordinates are then theirs. */
struct view view_flat(enum axis across, enum axis upright);
/* From the front, right and above. The axis after `across` points away, and the next one up. */
struct view view_oblique(enum axis across, const struct box *subject, bool has_perspective);

/* x and y lie in the plane, and z grows toward the viewer. */
vector view_project(const struct view *view, vector point);
/* The box round the projected corners. */
struct box view_project_box(const struct view *view, const struct box *box);

#endif
