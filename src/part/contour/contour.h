/* Contours for operations: reading them from a block, offsetting them and cutting them. All of it
 * is symbolic, so the program follows its parameters. Each function may send assignments to
 * builder->out that its result depends on: call it outside the loops that use the result. */
#ifndef PARTC_PART_CONTOUR_CONTOUR_H
#define PARTC_PART_CONTOUR_CONTOUR_H

#include "ir/path/contour.h"
#include "part/builder.h"

/* For the `body` of an operation, beside any words of its own. */
extern const struct builtin lathe_start_builtin, lathe_line_builtin, lathe_arc_builtin,
    lathe_curve_builtin, lathe_spline_builtin, mill_start_builtin, mill_line_builtin,
    mill_arc_builtin, mill_curve_builtin, mill_spline_builtin, close_builtin;
#define LATHE_CONTOUR_BUILTINS                                                                     \
    &lathe_start_builtin, &lathe_line_builtin, &lathe_arc_builtin, &lathe_curve_builtin,           \
        &lathe_spline_builtin, &close_builtin
#define MILL_CONTOUR_BUILTINS                                                                      \
    &mill_start_builtin, &mill_line_builtin, &mill_arc_builtin, &mill_curve_builtin,               \
        &mill_spline_builtin, &close_builtin

/* Runs the block of `use`, unrolled. The contour has at least one segment, and its chamfers and
 * fillets are segments like any other. The plane is PLANE_ZX on a lathe, else PLANE_XY. */
bool contour_read(struct builder *builder, const struct use *use, enum plane plane, void *owner,
                  struct contour *contour);
/* For an operation's own body words: the `owner` of contour_read, from their `data`. */
void *contour_owner(void *data);

/* Why a circle cannot roll along a contour. */
struct misfit {
    struct span span;
    vector place;     /* on the contour, as in a trace */
    double largest;   /* radius that fits everywhere, rounded down; 0 if none does */
    const char *when; /* as from builder_valuation_text */
    bool is_tangled;  /* a curve cannot be followed at all, so `largest` says nothing */
};

/* Whether a circle of radius |distance| fits all hollows and necks, to the left of the contour if
 * the distance is positive. A sharp inner corner is no hollow. Reports and sends nothing. */
bool contour_admits(struct builder *builder, const struct contour *contour, expr distance,
                    struct misfit *misfit);
/* The error for a misfit that is tangled. */
bool contour_refuse_tangle(struct builder *builder, const struct misfit *misfit);
/* The path of that circle's centre, with arcs round outer corners and inner ones trimmed. An open
 * contour's path starts and ends square to it. Ask contour_admits first, to word the refusal. */
bool contour_offset(struct builder *builder, const struct contour *contour, expr distance,
                    struct contour *path);

/* The unit direction of travel at one end of a segment, safe to compute on the control. */
pair segment_direction(struct builder *builder, const struct segment *segment, enum plane plane,
                       bool at_end);
/* A line or arc in the form of a curve; a curve as it is. */
struct segment segment_as_curve(struct builder *builder, const struct segment *segment,
                                enum plane plane);

/* Cuts along the contour, at whose start the tool stands. `model` comes from tooling_curve and
 * gives feed, feed law, tolerance and fit. It sends its own feed statements. */
void contour_emit(struct builder *builder, const struct contour *contour,
                  const struct curve *model);

#endif
