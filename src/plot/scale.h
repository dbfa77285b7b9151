/* Gives values colours, and explains them in the legend. */
#ifndef PARTC_PLOT_SCALE_H
#define PARTC_PLOT_SCALE_H

#include "plot/picture.h"
#include "plot/range.h"

/* The style sheet has so many colours in each of its two ramps. */
enum { SCALE_COLOURS = 11 };

/* Start with all zeros but for the first two. */
struct scale {
    bool is_signed; /* its ramp is pale at 0 */
    bool is_exact;  /* no values count as one, and as many are named as there are colours */
    struct range range;
    /* While the values are few, each has a colour and a key of its own. They are sorted. */
    double named[SCALE_COLOURS];
    size_t count;
};

void scale_include(struct scale *scale, double value);
/* From 0 to SCALE_COLOURS - 1. */
unsigned scale_colour(const struct scale *scale, double value);
/* The class that paints `style` in a colour. */
const char *scale_class(struct arena *arena, const struct scale *scale, const char *style,
                        unsigned colour);
void scale_add_keys(struct picture *picture, const struct scale *scale, const char *title);

#endif
