/* The cells of a height field, shared by field.c and the loops of swath.c. */
#ifndef PARTC_SIM_STOCK_GRID_H
#define PARTC_SIM_STOCK_GRID_H

#include "sim/stock/field.h"

/* Threads take turns at bands of this many rows, so that each gets a share of every swath. */
enum { BAND_ROWS = 8 };

/* In the grid's own coordinates, x and y count cells, and z is the height above the blank's bottom.
 * The grid lies a little askew, so that the errors along a wall that follows an axis cancel. */
struct field {
    struct arena *arena;
    vector origin, along; /* of the first cell, and the direction of a row */
    double cell, thickness;
    size_t columns, rows, row_length; /* a row has room for whole lanes past its end */
    float *heights;
    struct contact *contacts; /* room for what the threads find */
    size_t contact_capacity;
};

static inline vector grid_from_work(const struct field *field, vector point) {
    vector way = vector_subtract(point, field->origin);
    return (vector){vector_dot(way, field->along) / field->cell,
                    vector_turn(field->along, way) / field->cell, way.z};
}

static inline vector grid_to_work(const struct field *field, vector point) {
    vector flat =
        vector_along(vector_scale(field->along, point.x), vector_left(field->along), point.y);
    return vector_add(vector_along(field->origin, flat, field->cell), (vector){0, 0, point.z});
}

/* What a swath met on some of the rows. The place is in the grid's coordinates. */
struct contact {
    double heights, depth; /* the sum of the layers in all cells, and the thickest */
    vector place;
};

/* Works on one of every `share_count` bands. */
struct contact swath_sweep(const struct field *field, const struct swath *swath, size_t share,
                           size_t share_count);

#endif
