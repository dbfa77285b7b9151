/* The state that the files of the crash check share. */
#ifndef PARTC_VERIFY_CRASH_CHECK_H
#define PARTC_VERIFY_CRASH_CHECK_H

#include "verify/crash/crash.h"

/* A tool may run along a surface that has just been cut, though both are known only in chords. */
#define GRAZE 0.03
/* Of a tap's radius: what is surely inside its drilled hole. */
#define TAP_CORE 0.65

struct milling;
struct turning_check;

struct crash_check {
    struct context *context;
    struct arena *arena;
    const struct crash_options *options;
    struct cut_stock stock;
    struct tool_shape tool;
    struct position at;
    bool has_work_offset, is_stopped, told_of_offset;
    long work_offset;    /* in which the stock lies */
    uint32_t pause_line; /* of the last stop after a cut; 0 if there was none */
    LIST(long) unsized_tools;
    struct milling *milling;
    struct turning_check *turning;
};

/* Says once for each tool that its size is wanted. */
void crash_want_size(struct crash_check *check, struct span span);

/* mill.c and lathe.c. A stroke starts and ends at known places. */
void mill_open(struct crash_check *check);
void mill_take(struct crash_check *check, const struct stroke *stroke);
/* A rapid that the control may make in place of the straight one. */
void mill_take_detour(struct crash_check *check, const struct stroke *stroke);
void mill_settle(struct crash_check *check);
void mill_put_tool_away(struct crash_check *check);

void turning_open(struct crash_check *check);
void turning_use_tool(struct crash_check *check);
void turning_take(struct crash_check *check, const struct stroke *programmed);

#endif
