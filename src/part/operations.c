/* The builtins that stand at the top of a part. An operation is one file, which defines
 * NAME_builtin, and one row here. */
#include "part/operations.h"

#define OPERATIONS(ROW)                                                                            \
    ROW(tool)                                                                                      \
    ROW(tools)                                                                                     \
    ROW(stock)                                                                                     \
    ROW(chuck)                                                                                     \
    ROW(tailstock)                                                                                 \
    ROW(clamp)                                                                                     \
    ROW(require)                                                                                   \
    ROW(stop)                                                                                      \
    ROW(drill)                                                                                     \
    ROW(bore)                                                                                      \
    ROW(tap)                                                                                       \
    ROW(turn)                                                                                      \
    ROW(groove)                                                                                    \
    ROW(thread)                                                                                    \
    ROW(mill)                                                                                      \
    ROW(path)                                                                                      \
    ROW(helical_groove)                                                                            \
    ROW(flute)                                                                                     \
    ROW(wall)

#define DECLARATION(name) extern const struct builtin name##_builtin;
#define ENTRY(name) &name##_builtin,

OPERATIONS(DECLARATION)

const struct builtin *const operation_table[] = {OPERATIONS(ENTRY) NULL};
