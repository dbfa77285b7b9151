/* The check that the written program does what the part's statements say. */
#ifndef PARTC_VERIFY_PART_FIDELITY_H
#define PARTC_VERIFY_PART_FIDELITY_H

#include "ir/path/track.h"
#include "verify/part/trial.h"

/* Strokes in a row that come from one statement of the part, perhaps over turns of a loop. */
struct stroke_run {
    uint32_t origin;
    LIST(const struct stroke *) strokes;
    double length;
};

/* A stroke as the part asks for it. A curve stands as one line to its end, and a hole as one line
 * to where it leaves the tool. */
struct wanted {
    const struct statement *statement;
    unsigned from_axes, to_axes; /* those whose position can be held against the program */
};

/* What one statement asks for, beside what was written for it. */
struct pairing {
    struct trial *trial;
    struct operation *operation;
    struct span span;
    const struct stroke_run *exact, *written;
    const struct stroke *first_exact; /* `wanted` is indexed from this */
    const struct wanted *wanted;
};

static inline const struct wanted *wanted_of(const struct pairing *pairing, size_t index) {
    return &pairing->wanted[pairing->exact->strokes.items[index] - pairing->first_exact];
}

/* Refuses the program. `what` is translated, and names the thing that is wrong. */
bool fidelity_refuse(const struct pairing *pairing, const char *what);
/* Tool, spindle and coolant. */
bool fidelity_compare_state(const struct pairing *pairing, const struct stroke *exact,
                            const struct stroke *written);
bool fidelity_same_rate(double wanted, double written);

struct trace_cache;
struct trace_cache *fidelity_create_cache(struct trial *trial);
bool fidelity_compare_path(const struct pairing *pairing, struct trace_cache *cache);
bool fidelity_compare_holes(const struct pairing *pairing);
bool fidelity_compare_cycles(const struct pairing *pairing);

#endif
