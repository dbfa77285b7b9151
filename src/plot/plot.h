/* Pictures of parts, families of parts and programs: as an SVG file, or within an HTML page. */
#ifndef PARTC_PLOT_PLOT_H
#define PARTC_PLOT_PLOT_H

#include "job/input.h"
#include "job/sweep.h"

struct plot {
    struct context *context;
    const char *name; /* of the input */
    bool is_page;
    struct buffer text; /* gets the file */
};

void plot_build(struct plot *plot, const struct build *build);
/* `steps` are those that sweep_part gave. */
void plot_family(struct plot *plot, const struct sweep_range *sweep,
                 const struct sweep_step *steps);
/* False after an error in the program. */
bool plot_input(struct plot *plot, struct input *input, const struct machine *machine);

#endif
