/* How a shop wants its programs, whatever they are made from. All zeros is the usual way. */
#ifndef PARTC_MACHINE_HABITS_H
#define PARTC_MACHINE_HABITS_H

#include "base/context.h"
#include "ir/action.h"

enum block_numbering { NUMBER_NONE, NUMBER_TOOLS, NUMBER_ALL };
enum retract { RETRACT_HOME, RETRACT_MACHINE, RETRACT_SAFE };
enum occasion { AT_START, AT_BEFORE_TOOL, AT_AFTER_TOOL, AT_WORK_CHANGE, AT_END };

/* The shop's own blocks. */
struct shop_sequence {
    enum occasion at;
    const char *text; /* with | between its lines */
    struct span span;
};

struct habits {
    enum block_numbering numbers;
    enum retract retract;
    struct span retract_span; /* has no source unless `retract` was given */
    bool optional_stop, preload, splits;
    bool omits_tool_list, omits_comments, is_chinese;
    double memory;      /* bytes; 0 if unknown */
    double macro_rate;  /* macro blocks a second; 0 if unknown */
    struct target park; /* in machine coordinates */
    LIST(struct shop_sequence) sequences;
};

/* Whether they ask for other blocks than an input has, so that it must be written afresh. */
static inline bool habits_reshape(const struct habits *habits) {
    return habits->numbers != NUMBER_NONE || habits->optional_stop || habits->preload ||
           habits->splits || habits->omits_comments || habits->sequences.count ||
           (habits->retract_span.source && habits->retract != RETRACT_SAFE);
}

#endif
