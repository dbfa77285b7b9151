/* The material on a lathe, as an outside and a bore. An outer tool takes away all that lies
 * further out than its edge, and an inner one all that lies further in. Points are Z and a height,
 * as in ir/lathe.h. */
#ifndef PARTC_SIM_STOCK_LATHE_H
#define PARTC_SIM_STOCK_LATHE_H

#include "geom/region/profile.h"
#include "ir/path/stroke.h"

struct stock {
    struct arena *arena;
    struct profile *sides[2]; /* the outside, and the bore */
};

/* A circle, or a blade that reaches toward +Z, placed from the programmed point. */
struct lathe_tool {
    bool inner;
    vector centre;
    double radius, blade;
};

/* With no material yet. */
struct stock stock_create(struct arena *arena);
/* Raises or lowers one side to a height, between two values of Z. */
void stock_fill(struct stock *stock, bool inner, double from, double to, double height);
void stock_clear(struct stock *stock, bool inner, double from, double to, double height);
/* Takes away what the tool passes through. */
void stock_cut(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke);
/* Whether the tool gets further than `slack` into the material; if so, where its centre is. */
bool stock_is_hit(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke,
                  double slack, vector *place);
/* Where outside and bore meet, all that lies in front falls off. Returns whether they do, and the Z
 * of the place that is nearest to the chuck. */
bool stock_find_break(struct stock *stock, double *z);

#endif
