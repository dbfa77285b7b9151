/* The strokes of a program made ready to draw, in bounded memory: its trail, and quantities along
 * its cuts. */
#ifndef PARTC_PLOT_TOOLPATH_H
#define PARTC_PLOT_TOOLPATH_H

#include "ir/part.h"
#include "plot/chart.h"
#include "plot/placing.h"
#include "plot/text_pane.h"
#include "plot/trail.h"

/* A cut's pen is one of these plus the colour of its feed. */
enum { PEN_ROUGH = PEN_CUT, PEN_FINISH = PEN_ROUGH + SCALE_COLOURS };

struct toolpath {
    struct stroke_sink sink;
    struct overview overview;
    struct placing placing;
    enum machine_kind kind;
    const struct part *part; /* NULL for a program */
    double most_chords;      /* of one stroke */
    struct trail trail;
    /* For a page: the moves of the listed lines, with nothing merged between lines. */
    const struct text_pane *text_pane;
    struct trail listed;

    /* Along the cuts. Those of a part's roughing are left out. */
    double distance;
    bool has_roughing, has_rapids;
    struct series feed, error, tolerance, axes[AXIS_COUNT];

    unsigned unsure, known; /* AXIS_BITs after the last stroke */
};

struct toolpath_options {
    const struct overview *overview; /* of the strokes that will come */
    const struct machine *machine;
    enum machine_kind kind;
    const struct part *part;           /* may be NULL */
    const struct text_pane *text_pane; /* may be NULL */
    double charted_distance;
    /* For the arcs of the whole program, so that countless turns take bounded time. */
    size_t most_chords;
};

/* Send the strokes to its sink, then finish it. */
struct toolpath *toolpath_open(const struct picture *picture,
                               const struct toolpath_options *options);
void toolpath_finish(struct toolpath *toolpath);
/* Whether a stroke has its place along the charts. `part` may be NULL. */
bool toolpath_charts(const struct part *part, const struct stroke *stroke);

/* A trail that is as fine as the picture needs, for something of that size. */
struct trail toolpath_create_trail(const struct picture *picture, double size);

#endif
