/* The material on a three-axis mill, as a height field: one height for each cell of a grid. A
 * cutter comes from above, and takes away all that lies over its lower surface. */
#ifndef PARTC_SIM_STOCK_FIELD_H
#define PARTC_SIM_STOCK_FIELD_H

#include <stdbool.h>

#include "base/arena.h"
#include "ir/setup.h"

/* Round about an upright axis, with its tip at the programmed point. Its end is flat, but for a
 * round corner, or else it is a cone that rises by `cone` for each millimetre outward. */
struct cutter {
    double radius, corner, cone;
};

/* The space through which a cutter goes in one straight move. */
struct swath {
    vector from, to;
    struct cutter cutter;
    bool cuts;    /* else it only feels for material */
    bool follows; /* the same cutter has already cut at `from` */

    /* What it met: how much, and the thickest layer. One that only feels also says where. */
    double volume, depth;
    vector place;
};

struct field;

/* Cells have this side, or are larger if there would be more than `most_cells`. */
struct field *field_create(struct arena *arena, const struct blank *blank, double cell,
                           size_t most_cells);
double field_cell(const struct field *field);
/* Takes them in order, on all cores if that pays. */
void field_sweep(struct field *field, struct swath *swaths, size_t count);
/* The Z of the material's top; that of the blank's bottom where there is none. */
double field_height(const struct field *field, double x, double y);
bool field_has_material(const struct field *field, vector point);

/* Where one field stands higher than another of the same blank does anywhere within `slack`. */
struct excess {
    double volume, depth;
    vector place; /* of the deepest, on the lower of the two */
};

struct excess field_excess(const struct field *field, const struct field *other, double slack);

#endif
