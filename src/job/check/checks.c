/* What every written program must pass. A check is one file and one row here. */
#include "job/check/checks.h"

#include <string.h>

trial_check check_helical, check_turn, check_mill;
trial_check check_flutes, check_walls;

trial_check *const check_table[] = {
    check_fidelity, check_stock,  check_turn,  check_mill,
    check_helical,  check_flutes, check_walls, NULL,
};

bool check_each_visit(struct trial *trial, const char *kind, visit_check *check) {
    for (size_t i = 0; i < trial->visits.count; i++) {
        const struct visit *visit = &trial->visits.items[i];
        if (strcmp(visit->operation->kind, kind) == 0 && !check(trial, visit))
            return false;
    }
    return true;
}
