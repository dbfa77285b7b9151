/* What the lines of an input say that is no action: their block numbers, and the modes that they
 * state for a restart. A translation keeps both. They are found by a statement's origin. */
#ifndef PARTC_IR_LINE_HEADS_H
#define PARTC_IR_LINE_HEADS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

enum stated_mode {
    STATED_PLANE = 1,
    STATED_ABSOLUTE = 2,
    STATED_UNITS = 4,
    STATED_FEED_MODE = 8,
    STATED_CUTTER_OFF = 16,
    STATED_CYCLE_OFF = 32
};

struct line_head {
    uint32_t origin;
    uint32_t number; /* 1 more than its N; 0 if it has none */
    uint8_t stated;  /* enum stated_mode */
    uint8_t plane;   /* enum plane, if that is stated */
    bool has_axes;
};

struct line_heads {
    struct arena *arena;
    LIST(struct line_head) lines;
    bool forgets; /* those that no pass can still hold back, for a program that streams */
};

struct line_heads *line_heads_create(struct arena *arena, bool forgets);
/* The head of that line, which is added if it is new. */
struct line_head *line_heads_note(struct line_heads *heads, uint32_t origin);
/* All zeros if nothing is known of the line. `heads` may be NULL. */
struct line_head line_heads_find(const struct line_heads *heads, uint32_t origin);

#endif
