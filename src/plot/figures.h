/* The figures that a picture is made of. An operation's own is one file, and one row in plot.c. */
#ifndef PARTC_PLOT_FIGURES_H
#define PARTC_PLOT_FIGURES_H

#include "ir/flute.h"
#include "job/sweep.h"
#include "plot/scene.h"
#include "verify/crash/crash.h"

/* The views of the path, its legend, and the charts along it. */
void figure_path(struct picture *picture, const struct scene *scene);
/* Draws nothing for NULL. */
void figure_stock(struct picture *picture, const struct cut_stock *stock);
void figure_charts(struct picture *picture, struct toolpath *toolpath);
/* `steps` are those of `sweep`, and one at least was built. */
void figure_family(struct picture *picture, const struct sweep_range *sweep,
                   const struct sweep_step *steps);

typedef void operation_figure(struct picture *picture, const struct trial *trial,
                              const struct visit *visit);
operation_figure figure_helical, figure_flute, figure_wall;

/* The view that shows most of a toolpath whose cuts fill the box. */
struct view figure_main_view(const struct toolpath *toolpath, const struct box *box);
/* Opens a panel with that view on the box, and with its axes. */
struct panel figure_open_view(struct picture *picture, const struct toolpath *toolpath,
                              struct panel_plan plan, const struct box *box);
/* Draws the segments whose pen lies between the two. */
void figure_draw_trail(struct panel *panel, const struct trail *trail, unsigned first_pen,
                       unsigned last_pen);
/* Widens the box by the segments from that pen on. */
void figure_include_trail(struct box *box, const struct trail *trail, unsigned first_pen);

/* A point of the outline of the flute with that number, seen from the tip. The first flute's
 * cutting edge is at the top. */
vector figure_flute_point(const struct flute_design *design, int number, int index);
struct panel figure_open_section(struct picture *picture, const struct box *box);

#endif
