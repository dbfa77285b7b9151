/* The material on a lathe, as an outside and a bore. An outer tool takes away all that lies
 * further out than its edge, and an inner one all that lies further in. Points are Z and a height,
 * as in ir/lathe.h. */
#ifndef PARTC_SIM_STOCK_LATHE_H
#define PARTC_SIM_STOCK_LATHE_H

#include "ir/path/stroke.h"
#include "ir/setup.h"

struct stock {
    struct arena *arena;
    struct profile *sides[2]; /* the outside, and the bore */
    double face;              /* no material lies in front of this Z */
};

/* A circle, or a blade that reaches toward +Z, placed from the programmed point. */
struct lathe_tool {
    bool inner;
    vector centre;
    double radius, blade;
};

/* With no material yet. */
struct stock stock_create(struct arena *arena);
struct stock stock_of_blank(struct arena *arena, const struct blank *blank);
/* Raises or lowers one side to a height, between two values of Z. */
void stock_fill(struct stock *stock, bool inner, double from, double to, double height);
void stock_clear(struct stock *stock, bool inner, double from, double to, double height);
/* Takes away what the tool passes through. */
void stock_cut(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke);
/* A hole along the axis, down to its point at `z`. */
void stock_drill(struct stock *stock, double z, double point_length, double radius);
/* Takes away all that lies in front of `z`. */
void stock_drop_front(struct stock *stock, double z);
/* Whether the tool gets further than `slack` into the material; if so, where its centre is. */
bool stock_is_hit(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke,
                  double slack, vector *place);
/* How far it gets in at most, and where; 0 if that is no further than `slack`. */
double stock_depth(struct stock *stock, const struct lathe_tool *tool, const struct stroke *stroke,
                   double slack, vector *place);
/* Whether the point lies between the bore and the outside. */
bool stock_holds(struct stock *stock, double z, double radius);

/* Where outside and bore have met, between two values of Z. */
struct breach {
    bool exists;
    double z;                             /* of the place that is nearest to the chuck */
    bool has_wall_ahead, has_wall_behind; /* of that place */
};

struct breach stock_find_breach(struct stock *stock, double front, double back);

#endif
