/* Looks on while someone's program runs: for slips, and for crashes if its stock is known. */
#ifndef PARTC_VERIFY_CRASH_WATCH_H
#define PARTC_VERIFY_CRASH_WATCH_H

#include "ir/program.h"
#include "verify/crash/crash.h"

struct dialect;

struct watch_options {
    const struct program *program;
    const struct dialect *dialect;
    const struct machine *machine;
    /* What a part leaves, whose stock and tools the program is then taken to have. May be NULL. */
    struct cut_stock *wanted;
    double tolerance;        /* of the comparison with that */
    struct load_sink *loads; /* may be NULL */
    bool ignores_slips;
};

struct watch;

/* Strokes go on to `next`, which may be NULL. */
struct watch *watch_open(struct context *context, const struct watch_options *options,
                         struct stroke_sink *next);
/* Takes actions with constant operands, and must be finished. */
struct sink *watch_actions(struct watch *watch);
/* Works off the strokes that wait. */
void watch_settle(struct watch *watch);
/* NULL until a stroke has run, and if nothing is known of the stock. */
const struct cut_stock *watch_stock(const struct watch *watch);

#endif
