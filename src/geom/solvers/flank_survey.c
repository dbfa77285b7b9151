/* Lays a grid over the wall, and asks a sweep for the clearance of each of its points. */
#include "geom/solvers/flank_survey.h"

enum { STATIONS_PER_MOVE = 4 };

struct sweep flank_cutter(const struct flank_job *job, const struct flank_path *path) {
    struct sweep sweep = {.radius = job->radius};
    for (size_t i = 0; i < path->positions.count; i++) {
        sweep.below = fmax(sweep.below, -path->positions.items[i].bottom);
        sweep.reach = fmax(sweep.reach, path->positions.items[i].top);
    }
    /* With a margin, so that an overcut at the bottom rail is seen at its full depth. */
    sweep.below += job->radius / 4;
    sweep.reach += sweep.below;
    return sweep;
}

static void sum_up(struct flank_survey *survey) {
    double area = 0;
    for (size_t i = 0; i < survey->stations.count; i++) {
        struct survey_station *station = &survey->stations.items[i];
        station->overcut = station->undercut = 0;
        for (int level = 0; level < SURVEY_LEVELS; level++) {
            station->overcut = fmax(station->overcut, -station->errors[level]);
            station->undercut = fmax(station->undercut, station->errors[level]);
        }
        survey->max_overcut = fmax(survey->max_overcut, station->overcut);
        survey->max_undercut = fmax(survey->max_undercut, station->undercut);
        if (i) {
            area += (station->distance - station[-1].distance) *
                    (station->overcut + station[-1].overcut) / 2;
            survey->mean_overcut = area / station->distance;
        }
    }
}

/* Stations in the overrun fall on the wall's ends, where one is enough. */
static void add_station(struct arena *arena, struct flank_survey *survey,
                        const struct ruled_surface *wall, double u) {
    struct ruling ruling = ruled_at(wall, fmin(fmax(u, 0), 1));
    struct survey_station station = {
        .bottom = ruling.bottom.at, .top = ruling.top.at, .twist = ruling_twist(&ruling)};
    if (survey->stations.count) {
        const struct survey_station *last = &LIST_LAST(&survey->stations);
        double step = vector_distance(survey_point(last, SURVEY_LEVELS / 2),
                                      survey_point(&station, SURVEY_LEVELS / 2));
        if (step == 0)
            return;
        station.distance = last->distance + step;
    }
    LIST_APPEND(arena, &survey->stations, station);
}

struct flank_survey flank_survey_ideal(struct arena *arena, const struct flank_job *job,
                                       const struct flank_path *path) {
    struct flank_survey survey = {0};
    struct sweep sweep = flank_cutter(job, path);
    struct pose last = path->positions.items[0].pose;
    add_station(arena, &survey, &job->wall, 0);
    for (size_t i = 1; i < path->positions.count; i++) {
        const struct flank_position *to = &path->positions.items[i];
        for (int part = 1; part <= STATIONS_PER_MOVE; part++) {
            double u = to[-1].u + (to->u - to[-1].u) * part / STATIONS_PER_MOVE;
            struct pose pose = part < STATIONS_PER_MOVE ? flank_position(job, u).pose : to->pose;
            sweep_add(arena, &sweep, &last, &pose);
            add_station(arena, &survey, &job->wall, u);
            last = pose;
        }
    }
    add_station(arena, &survey, &job->wall, 1);
    for (int level = 0; level < SURVEY_LEVELS; level++)
        for (size_t i = 0, stop = 0; i < survey.stations.count; i++) {
            struct survey_station *station = &survey.stations.items[i];
            station->errors[level] =
                sweep_near_clearance(&sweep, survey_point(station, level), &stop);
        }
    sum_up(&survey);
    return survey;
}

struct flank_survey flank_survey_swept(struct arena *arena, const struct flank_survey *grid,
                                       const struct sweep *sweep) {
    struct flank_survey survey = {0};
    size_t stops[SURVEY_LEVELS] = {0};
    for (size_t i = 0; i < grid->stations.count; i++) {
        struct survey_station station = grid->stations.items[i];
        for (int level = 0; level < SURVEY_LEVELS; level++) {
            vector point = survey_point(&station, level);
            station.errors[level] =
                sweep_clearance(sweep, point, sweep_near_clearance(sweep, point, &stops[level]));
        }
        LIST_APPEND(arena, &survey.stations, station);
    }
    sum_up(&survey);
    return survey;
}
