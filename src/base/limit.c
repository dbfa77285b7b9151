/* The name, the words and the default of each limit. */
#include "base/limit.h"

#include "base/message.h"

const struct limit_row limit_table[LIMIT_COUNT] = {
    [LIMIT_NESTING] = {"nesting", N_("levels of nesting"), 200},
    [LIMIT_LINE_LENGTH] = {"line", N_("bytes in one line"), 60000},
    [LIMIT_INCLUDES] = {"includes", N_("levels of included files"), 32},
    [LIMIT_CALLS] = {"calls", N_("levels of calls"), 100},
    [LIMIT_EXPRESSION] = {"expression", N_("terms in one expression"), 20000},
    [LIMIT_PROGRAM] = {"program", N_("statements held in memory"), 1000000},
    [LIMIT_STATEMENTS] = {"statements", N_("statements executed in loops and calls"), 30000000},
    [LIMIT_MOVES] = {"moves", N_("moves made by loops, cycles and curves"), 3000000},
    [LIMIT_POINTS] = {"points", N_("points in one table"), 100000},
    [LIMIT_TOOLS] = {"tools", N_("tools in one table"), 5000},
    [LIMIT_FILE] = {"file", N_("bytes in a pipe, or in a file that is read whole"), 300000000},
    [LIMIT_PROOF] = {"proof", N_("thousands of operations spent on proofs"), 2000000},
    [LIMIT_CHORDS] = {"chords", N_("chords compared to check one offset"), 30000000},
    [LIMIT_CELLS] = {"cells", N_("cells in a mill's stock"), 16000000},
};
