/* One line of the first scan: evidence.c gathers its words, and scan.c concludes from them. */
#ifndef PARTC_READ_GCODE_SCAN_H
#define PARTC_READ_GCODE_SCAN_H

#include "read/gcode/evidence.h"

enum { MOST_CODES = 8 };

struct scan {
    struct evidence *evidence;
    const struct source *source;
    uint32_t line;
    const char *start, *end;
    uint32_t letters, whole; /* bit of each letter on the line; of those that lack a point */
    double value['Z' - 'A' + 1];
    int g_codes[MOST_CODES], g_count, m_codes[MOST_CODES], m_count; /* in tenths */
    bool has_hash, has_o, has_words, declares;
};

static inline uint32_t letter_bits(const char *letters) {
    uint32_t bits = 0;
    for (; *letters; letters++)
        bits |= 1U << (*letters - 'A');
    return bits;
}

void scan_mark(const struct scan *scan, enum mark found);

static inline void scan_mark_if(const struct scan *scan, bool condition, enum mark found) {
    if (condition)
        scan_mark(scan, found);
}

void scan_note_header(const struct scan *scan, enum mark kind);
/* Once all of the line's words are gathered. */
void scan_note_line(const struct scan *scan);

#endif
