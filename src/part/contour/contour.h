/* Contours for operations: reading them from a block, offsetting them and cutting them. All of it
 * is symbolic, so the program follows its parameters. Each function may send assignments to
 * builder->out that its result depends on: call it outside the loops that use the result. */
#ifndef PARTC_PART_CONTOUR_CONTOUR_H
#define PARTC_PART_CONTOUR_CONTOUR_H

#include "part/builder.h"
#include "ir/path/contour.h"

/* For the `body` of an operation, beside any words of its own. */
extern const struct word lathe_start_word, lathe_line_word, lathe_arc_word, lathe_curve_word,
    lathe_spline_word, mill_start_word, mill_line_word, mill_arc_word, mill_curve_word,
    mill_spline_word, close_word;
#define LATHE_CONTOUR_WORDS                                                                        \
    &lathe_start_word, &lathe_line_word, &lathe_arc_word, &lathe_curve_word, &lathe_spline_word,   \
        &close_word
#define MILL_CONTOUR_WORDS                                                                         \
    &mill_start_word, &mill_line_word, &mill_arc_word, &mill_curve_word, &mill_spline_word,        \
        &close_word

/* Runs the block of `use`, unrolled. The contour has at least one segment, and its chamfers and
 * fillets are segments like any other. The plane is PLANE_ZX on a lathe, else PLANE_XY. */
bool contour_read(struct builder *builder, const struct use *use, enum plane plane, void *owner,
                  struct contour *contour);
/* For an operation's own body words: the `owner` of contour_read, from their `data`. */
void *contour_owner(void *data);

/* Why a circle cannot roll along a contour. */
struct misfit {
    struct span span;
    vector place;          /* on the contour, as in a trace */
    double largest;        /* radius that fits everywhere, rounded down; 0 if none does */
    const char *situation; /* as from builder_situation_text */
    bool is_tangled;       /* a curve cannot be followed at all, so `largest` says nothing */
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
