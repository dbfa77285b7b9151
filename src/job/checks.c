/* What every written program must pass. A check is one file and one row here. */
#include "job/checks.h"

trial_check check_helical, check_turn, check_mill;
trial_check check_flutes, check_walls;

trial_check *const check_table[] = {
    check_fidelity, check_stock,  check_turn,  check_mill,
    check_helical,  check_flutes, check_walls, NULL,
};
