/* Shared by the files of the squareness pass. The same code corrects constant and symbolic
 * programs; macro.c adds what only the latter need. */
#ifndef PARTC_PASS_SQUARE_SQUARE_H
#define PARTC_PASS_SQUARE_SQUARE_H

#include "geom/squareness.h"
#include "ir/emit.h"
#include "ir/path/batch.h"
#include "ir/path/tracker.h"
#include "pass/pass.h"

/* To reach (X, Y, Z), command
 *     x = X - Y x_per_y - Z x_per_z      y = Y / y_scale - Z y_per_z      z = Z / z_scale */
struct correction {
    expr x_per_y, x_per_z, y_per_z, y_scale, z_scale;
};

struct corrector {
    struct sink sink;
    struct pass_options options;
    struct sink *next;
    struct squareness square;
    struct correction correction;
    struct skew inverse; /* the correction as numbers, for the angles as given */
    /* For each commanded axis, the programmed axes that it depends on. */
    unsigned follows[LINEAR_AXIS_COUNT];
    double tolerance; /* of arcs */
    /* In a macro: the sum of the angles' sizes in radians, and how large it may be edited to be. */
    expr strength;
    double most_strength;
    bool relies_on_most_strength;

    const struct statement *source; /* the one that is being corrected */
    struct sink stamper;            /* sends on what is made of it */
    struct emitter out;
    const char *comment; /* of the source, until something has carried it */
    struct tracker here;
    unsigned reads;                 /* the axes of `here` that have been used */
    double owed[LINEAR_AXIS_COUNT]; /* steps sideways that a compensated plunge has left out */
    struct feed feed;
    bool has_warned, has_noted_arc;
    struct block_record records[1 + BATCH_CAPACITY]; /* corrected */
};

/* Sends the statement on, corrected, and follows it in `here`. */
bool square_statement(struct corrector *corrector, const struct statement *statement);
/* The commanded value of one axis. */
expr square_command(const struct corrector *corrector, const expr *point, enum axis axis);
/* The axes that depend on one of `axes`. */
unsigned square_followers(const struct corrector *corrector, unsigned axes);
/* The axes that a hole or a plunge has left without their correction. */
unsigned square_astray(const struct corrector *corrector);
/* Corrects the end of a move from `here`, and adds the axes that must move with it. */
void square_target(struct corrector *corrector, struct target *to, bool cuts);
/* The take_batch of a flat program. */
size_t square_batch(struct sink *sink, const struct batch *batch);
void square_arc(struct corrector *corrector, const struct move *move);
/* Takes a whole program, and keeps the angles and what positions it must in variables. */
struct sink *square_macro_open(const struct pass_options *options, struct sink *next);
/* The correction is left for the caller to set. */
struct corrector *square_corrector(const struct pass_options *options, struct sink *next);

#endif
