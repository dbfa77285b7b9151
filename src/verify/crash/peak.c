#include "verify/crash/peak.h"

/* The cells of a height field make a shorter stretch uneven. */
static const double WINDOW = 2;

double peak_take(struct peak *peak, const struct load *load) {
    if (!(load->feed > 0))
        return 0;
    if (peak->stretches[0].length >= WINDOW / (PEAK_STRETCHES - 2)) {
        memmove(peak->stretches + 1, peak->stretches,
                sizeof peak->stretches - sizeof peak->stretches[0]);
        memset(peak->stretches, 0, sizeof peak->stretches[0]);
    }
    peak->stretches[0].length += load->length;
    peak->stretches[0].minutes += load->length / load->feed;
    peak->stretches[0].volume += load->volume;
    double wanted = WINDOW;
    double minutes = 0;
    double volume = 0;
    for (size_t i = 0; i < PEAK_STRETCHES && peak->stretches[i].length > 0; i++) {
        double share = lesser(1, wanted / peak->stretches[i].length);
        minutes += share * peak->stretches[i].minutes;
        volume += share * peak->stretches[i].volume;
        wanted -= peak->stretches[i].length;
        if (wanted <= SAME_PLACE)
            return volume / minutes;
    }
    return 0;
}
