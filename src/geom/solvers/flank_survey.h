/* How far a swept cutter leaves a wall from its design, on a grid that is finer than the moves. */
#ifndef PARTC_GEOM_SOLVERS_FLANK_SURVEY_H
#define PARTC_GEOM_SOLVERS_FLANK_SURVEY_H

#include "geom/solvers/flank.h"
#include "geom/solvers/sweep.h"

enum { SURVEY_LEVELS = 9 };

/* One ruling of the grid. */
struct survey_station {
    vector bottom, top;
    double distance; /* along the middle of the wall */
    double twist;
    /* From bottom to top: what the cutter leaves, negative where it overcuts. */
    double errors[SURVEY_LEVELS];
    double overcut, undercut; /* the largest of those, or 0 */
};

struct flank_survey {
    LIST(struct survey_station) stations;
    double max_overcut, max_undercut;
    double mean_overcut; /* of the stations' overcuts, by distance */
};

/* A cutter that spans the wall from rail to rail wherever the path has it, with no moves yet. */
struct sweep flank_cutter(const struct flank_job *job, const struct flank_path *path);
/* What the method itself leaves, with no error from moves or from other stretches of the path. */
struct flank_survey flank_survey_ideal(struct arena *arena, const struct flank_job *job,
                                       const struct flank_path *path);
/* The same grid, against everything that a cutter sweeps. */
struct flank_survey flank_survey_swept(struct arena *arena, const struct flank_survey *grid,
                                       const struct sweep *sweep);

static inline vector survey_point(const struct survey_station *station, int level) {
    return vector_between(station->bottom, station->top, level / (SURVEY_LEVELS - 1.0));
}

#endif
