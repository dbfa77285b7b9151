/* What the first scan finds: evidence.c gathers it, and recognise.c weighs it. */
#ifndef PARTC_READ_GCODE_EVIDENCE_H
#define PARTC_READ_GCODE_EVIDENCE_H

#include "control/dialect.h"
#include "read/gcode/recognise.h"

enum { MOST_NAMES = 64, MOST_WORDS = 256, MOST_SHAPES = 512, LONGEST_NAME = LONGEST_CLUE };

/* A G or M code, and a bit for each letter of a block that has it. */
struct shape {
    char letter;
    int tenths;
    uint32_t letters;
};

struct evidence {
    struct arena *arena;
    struct span first[MARK_COUNT]; /* where each mark was first seen; line 0 if never */
    bool g_codes[CODE_NUMBER_COUNT], m_codes[CODE_NUMBER_COUNT];
    bool has_begun, has_percent;
    bool has_radius_name;                     /* CR= has been seen, so another says no more */
    char names[MOST_NAMES][LONGEST_NAME + 1]; /* any of which may be a call */
    char words[MOST_WORDS][LONGEST_NAME + 1]; /* of two letters or more */
    struct shape shapes[MOST_SHAPES];
    size_t name_count, word_count, shape_count, header_count;
    const char *stated_dialect; /* by a comment that partc wrote */
};

static inline bool evidence_has(const struct evidence *evidence, enum mark mark) {
    return evidence->first[mark].line != 0;
}

#endif
