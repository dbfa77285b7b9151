/* The rate of removal over the last 2 mm of a cut. */
#ifndef PARTC_VERIFY_CRASH_PEAK_H
#define PARTC_VERIFY_CRASH_PEAK_H

#include "verify/crash/crash.h"

enum { PEAK_STRETCHES = 10 };

/* All zeros is the start of a cut. Short loads are gathered into stretches, the newest first. */
struct peak {
    struct {
        double length, minutes, volume;
    } stretches[PEAK_STRETCHES];
};

/* In mm3/min; 0 until the cut is 2 mm long. */
double peak_take(struct peak *peak, const struct load *load);

#endif
