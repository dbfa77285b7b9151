/* What the picture of the path shows: the toolpath and, for a part, what it is meant to make. */
#ifndef PARTC_PLOT_SCENE_H
#define PARTC_PLOT_SCENE_H

#include "job/build.h"
#include "job/input.h"
#include "plot/toolpath.h"

/* The two sides of a lathe's material, from front to back. Points are Z and a height, as in
 * sim/stock/lathe.h. */
struct material {
    vector_list outside, bore;
};

/* The bottom of a closed contour that is milled from outside or inside. */
struct island {
    vector_list outline;
    bool is_pocket;
};

struct scene {
    struct toolpath *toolpath;
    struct trail contour;
    struct material stock, left; /* as it is clamped, and as the cuts leave it */
    LIST(struct island) islands;
};

/* `listing` may be NULL. */
struct scene *scene_of_build(const struct picture *picture, const struct build *build,
                             const struct text_pane *text_pane);
/* Runs the program again; `overview` is that of the first run. NULL after an error. */
struct scene *scene_of_input(const struct picture *picture, struct input *input,
                             const struct machine *machine, const struct text_pane *text_pane,
                             const struct overview *overview);

#endif
