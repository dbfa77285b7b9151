/* The design of a `wall` operation. What it has made is a struct flank_survey. */
#ifndef PARTC_IR_WALL_H
#define PARTC_IR_WALL_H

#include "geom/solvers/flank_survey.h"

struct wall_design {
    struct flank_job job;
    struct flank_path path;
    /* Rails, twist and errors along the wall, before the moves add theirs. */
    struct flank_survey survey;
};

#endif
