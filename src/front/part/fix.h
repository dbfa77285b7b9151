/* Settings that feed a solver. */
#ifndef PARTC_FRONT_PART_FIX_H
#define PARTC_FRONT_PART_FIX_H

#include "front/part/builder.h"

/* builder_fix for a setting, which is `fallback` if it is not given. */
static inline bool builder_fix_setting(struct builder *builder, const struct setting *setting,
                                       double fallback, double *number) {
    return builder_fix(builder, setting->span, setting_or(setting, fallback), number);
}

#endif
