/* How long moves take on a machine that accelerates evenly and looks ahead, in constant memory. */
#ifndef PARTC_SIM_CLOCK_H
#define PARTC_SIM_CLOCK_H

#include "ir/path/stroke.h"
#include "machine/machine.h"

/* The plan always holds at least LOOK_AHEAD moves beyond the one that is being timed. */
enum { CLOCK_LOOK_AHEAD = 64, CLOCK_CAPACITY = 512 };

struct planned_move {
    double length, speed, acceleration; /* in millimetres and seconds */
    double entry;                       /* the square of the highest speed at its start */
    bool is_rapid;
};

struct clock {
    double per_speed[AXIS_COUNT], per_acceleration[AXIS_COUNT]; /* inverses of each axis's limits */
    struct planned_move moves[CLOCK_CAPACITY];
    size_t count;
    vector heading; /* at the end of the last move */
    double rapid_seconds, cut_seconds;
};

/* `machine` may be NULL. */
void clock_start(struct clock *clock, const struct machine *machine);
/* `length` is the stroke's. */
void clock_add(struct clock *clock, const struct stroke *stroke, double length);

struct clock_totals {
    size_t idle, rapids; /* records */
    double cut_length, rapid_length;
};

/* As a stroke sink's take_records. */
struct clock_totals clock_add_records(struct clock *clock, const struct stroke *lead,
                                      const struct block_record *records, size_t count);
/* Brings the machine to rest, so that the seconds count all moves. */
void clock_halt(struct clock *clock);

#endif
