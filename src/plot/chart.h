/* Quantities drawn over a common abscissa. However many values come, a series keeps only a few for
 * each narrow column of the chart, the extremes among them. */
#ifndef PARTC_PLOT_CHART_H
#define PARTC_PLOT_CHART_H

#include "geom/region/profile.h"
#include "plot/panel.h"

/* Errors are charted in micrometres. */
enum { MICROMETRES_PER_MILLIMETRE = 1000 };

struct series {
    struct arena *arena;
    struct range across, values;
    double column_width;
    vector_list points; /* a y that is not a number makes a gap */
    double column;
    vector first, least, greatest, last; /* of the column in hand */
    bool has_column, has_gap;
    bool keeps_all; /* also within a level stretch, since its points will be marked */
};

/* For values whose abscissas rise within `across`. */
struct series series_create(const struct picture *picture, struct range across);
/* A value that is not finite ends a stretch. */
void series_add(struct series *series, double at, double value);
/* Once all values have come. */
const vector_list *series_points(struct series *series);
/* A copy with the opposite sign. */
struct series series_mirrored(struct series *series);

struct chart_line {
    struct series *series;
    const char *class_name;
    const char *name; /* in the legend; may be NULL */
};

struct chart {
    struct panel_plan plan; /* the height and the box are filled in */
    struct chart_line lines[4];
    bool shows_zero;
    bool marks_points;
};

/* Lines with no values are left out. */
void chart_draw(struct picture *picture, const struct chart *chart);

#endif
