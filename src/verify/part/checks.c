/* What every written program must pass. A check is one file and one row here. */
#include "verify/part/checks.h"

#include <string.h>

#define CHECKS(ROW)                                                                                \
    ROW(check_fidelity)                                                                            \
    ROW(check_stock)                                                                               \
    ROW(check_turn)                                                                                \
    ROW(check_mill)                                                                                \
    ROW(check_helical)                                                                             \
    ROW(check_flutes)                                                                              \
    ROW(check_walls)

#define DECLARATION(check) trial_check check;
#define ENTRY(check) check,

CHECKS(DECLARATION)

trial_check *const check_table[] = {CHECKS(ENTRY) NULL};

bool check_each_visit(struct trial *trial, const char *kind, visit_check *check) {
    for (size_t i = 0; i < trial->visits.count; i++) {
        const struct visit *visit = &trial->visits.items[i];
        if (strcmp(visit->operation->kind, kind) == 0 && !check(trial, visit))
            return false;
    }
    return true;
}
