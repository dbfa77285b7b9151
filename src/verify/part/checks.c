/* What every written program must pass. A check is one file and one row here. */
#include "verify/part/checks.h"

/* Of each visit to an operation that makes such a thing. */
static const struct {
    visit_check *check;
    enum design_kind design;
    bool goes_on; /* after a fault, since the next operation may have one of its own */
} visit_checks[] = {
    {check_turn, DESIGN_LATHE, true},       {check_mill, DESIGN_MILL, true},
    {check_helical, DESIGN_HELICAL, false}, {check_flute, DESIGN_FLUTE, false},
    {check_wall, DESIGN_WALL, false},
};

bool check_trial(struct trial *trial) {
    bool sound =
        check_fidelity(trial) && check_stock(trial) && check_leads(trial) && check_crashes(trial);
    for (size_t k = 0; k < COUNT_OF(visit_checks) && sound; k++) {
        for (size_t i = 0; i < trial->visits.count && (sound || visit_checks[k].goes_on); i++) {
            const struct visit *visit = &trial->visits.items[i];
            if (visit->operation->makes == visit_checks[k].design)
                sound &= visit_checks[k].check(trial, visit);
        }
    }
    return sound;
}
