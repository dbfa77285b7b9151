/* The design of a helical groove, shared by its operation and its check. */
#ifndef PARTC_PART_SPECIAL_HELICAL_HELICAL_H
#define PARTC_PART_SPECIAL_HELICAL_HELICAL_H

#include "geom/solvers/cam.h"
#include "ir/expr/algebra.h"
#include "part/builder.h"

/* A stretch of the groove: Z and C in terms of a parameter. */
struct helical_piece {
    struct span span;
    struct variable *parameter;
    expr from, to;
    expr z, c, slope; /* the slope is dC/dZ */
    /* Of a `helix`, whose parameter is Z: a bound on how far C strays from one chord over the whole
     * piece, in degrees. It is 0 if the lead is constant. */
    bool has_sag;
    expr sag;
};

/* One of the piece's expressions, at a value of its parameter. */
static inline expr helical_value(const struct helical_piece *piece, expr value, expr parameter) {
    return expr_substitute(value, piece->parameter, parameter);
}

struct helical_design {
    LIST(struct helical_piece) pieces;
    struct span span;
    expr diameter, speed, starts, passes, infeed, retract;
    double tolerance;
    double outward; /* 1 if X rises away from the work; -1 in a bore */
    double run_in, run_out;
    struct machine_axis spindle, slide;
    bool is_table; /* C follows the measured slide, so only its own servo lags */
    bool compensates;
};

/* Where the groove stands while its body runs. */
struct helical_trail {
    struct helical_design *design;
    bool left_hand;
    bool has_start;
    expr z, c;
};

/* `start`, `helix` and `curve`; they take a struct helical_trail. */
extern const struct builtin *const helical_body[];

/* The groove in numbers, for one set of values. False after an error, such as a Z that does not
 * rise. `when` is words for a message. */
bool helical_cam(struct context *context, struct arena *arena, const struct helical_design *design,
                 const double *values, const char *when, struct cam *cam);
/* Whether C lags behind Z, as far as the machine file tells. */
bool helical_lags(const struct helical_design *design);

/* What rounding leaves of the tolerance, where the control computes the law. */
struct helical_budget {
    double share;  /* for the chords of a `helix` */
    double across; /* for those of a `curve`: across the path, with a degree as a millimetre */
};

/* Sends the comments of a cam table. */
void helical_state_settings(struct builder *builder, const struct helical_design *design,
                            const struct cam *cam);
/* Sends all strokes: as the rows of `cam`, or for the control to compute if that is NULL. */
void helical_emit(struct builder *builder, const struct helical_design *design,
                  const struct cam *cam, struct helical_budget budget);

#endif
