/* The table of the report's keys and their names. */
#include "plot/quantity.h"

#include <string.h>

#include "base/arena.h"
#include "base/message.h"

static const struct {
    const char *key, *name;
} quantities[] = {
    {"moves", N_("moves")},
    {"seconds", N_("time, s")},
    {"max_error", N_("greatest error, mm")},
    {"max_error_in_range", N_("greatest error across the ranges, mm")},
    {"cut_length", N_("length of the cuts, mm")},
    {"rapid_length", N_("length of the rapids, mm")},
    {"load_cv", N_("variation of the load")},
    {"rows", N_("rows")},
    {"max_lag", N_("greatest lag, degrees")},
    {"max_angle_error", N_("helix angle's error from lag, degrees")},
    {"max_feed", N_("fastest feed uncompensated, mm/min")},
    {"centre_distance", N_("centre distance, mm")},
    {"offset", N_("offset of the wheel, mm")},
    {"core_radius", N_("core radius, mm")},
    {"rake", N_("rake, degrees")},
    {"width_angle", N_("width angle, degrees")},
    {"section", N_("type of the section")},
    {"evaluations", N_("rakes computed")},
    {"max_twist", N_("greatest twist, degrees")},
    {"twist_reversals", N_("reversals of the twist")},
    {"max_overcut", N_("greatest overcut, mm")},
    {"mean_overcut", N_("mean overcut, mm")},
    {"max_undercut", N_("greatest undercut, mm")},
    {"uncut_height", N_("height left uncut at the foot, mm")},
};

const char *quantity_name(const char *key) {
    for (size_t i = 0; i < COUNT_OF(quantities); i++)
        if (strcmp(quantities[i].key, key) == 0)
            return _(quantities[i].name);
    return key;
}
