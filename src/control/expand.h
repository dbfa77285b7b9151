/* Replaces what a control works out by itself with plain moves. The simulator sees every program
 * through this, and so does a writer whose control lacks a cycle. */
#ifndef PARTC_CONTROL_EXPAND_H
#define PARTC_CONTROL_EXPAND_H

#include "base/context.h"
#include "ir/statement.h"

struct dialect;

enum expansion {
    EXPAND_HOLES = 1,
    EXPAND_ROUGHING = 2,
    EXPAND_CORNERS = 4,
    EXPAND_THROUGH_ARCS = 8,    /* they get a centre */
    EXPAND_FRAMES = 16,         /* and the roughing that a frame moves, and holes that it tilts */
    EXPAND_ORIGINS = 32,        /* WORK_ORIGIN; implies EXPAND_FRAMES */
    EXPAND_DECLARATIONS = 64,   /* SET_POSITION; needs EXPAND_FRAMES */
    EXPAND_ORIGIN_ANGLES = 128, /* only the rotation of a WORK_ORIGIN; needs EXPAND_FRAMES */
    EXPAND_ALL = 255,
    EXPAND_TOOL_ORIGINS = 512, /* only a WORK_ORIGIN at the tool; needs EXPAND_FRAMES */
    EXPAND_FROM_ZERO = 256 /* the tool starts there for certain, so any declaration is a shift */
};

/* A comment that ends EXPAND_FROM_ZERO, so that a translation lists the moves of its input. */
#define DECLARED_START "the tool must stand where the next line says"

struct expand_options {
    unsigned what; /* of enum expansion */
    enum machine_kind kind;
    const struct dialect *dialect; /* whose way of running cycles is followed; may be NULL */
    /* An unknown position counts from zero. Otherwise, whatever depends on one is refused. */
    bool guesses;
};

/* Plain moves cannot be looked through first, so whatever might not fit `dialect` is expanded. Of
 * enum expansion; `source` may be NULL. */
unsigned expansions_for(const struct dialect *dialect, const struct dialect *source,
                        enum machine_kind kind);

/* Operands must be constants. All other statements pass as they are. */
struct sink *expand_open(struct context *context, const struct expand_options *options,
                         struct sink *next);
/* Whether nothing is held back, and no frame is being applied. */
bool expand_is_idle(const struct sink *sink);
/* Whether the statement now being sent on belongs to a roughing cycle's passes. */
bool expand_is_roughing(const struct sink *sink);
/* Whether the last roughing cycle that it expanded had hollows in its contour. */
bool expand_had_hollows(const struct sink *sink);

#endif
