/* Corrects the records of a batch as target.c and arc.c would their moves. */
#include "geom/curve/skew_arc.h"
#include "pass/square/square.h"

static inline void correct_end(const struct skew *inverse, const struct block_record *record,
                               struct block_record *corrected) {
    vector to = skew_apply(inverse, vector_of(record->to));
    *corrected = *record;
    corrected->to[AXIS_X] = to.x;
    corrected->to[AXIS_Y] = to.y;
    corrected->to[AXIS_Z] = to.z;
}

static inline bool correct_centre(const struct corrector *corrector, const struct arc_skew *skew,
                                  enum plane plane, const struct block_record *arc,
                                  struct block_record *corrected) {
    vector chord = vector_from_axis(vector_subtract(vector_of(arc->to), vector_of(arc[-1].to)),
                                    plane_first(plane));
    /* The ends of a whole turn of a helix may part, which arc.c sees to. */
    if (corrector->options.keeps_blocks && chord.x == 0 && chord.y == 0 && chord.z != 0 &&
        (corrector->inverse.xz != 0 || corrector->inverse.yz != 0 || plane != PLANE_XY))
        return false;
    vector centre = {arc->centre[0], arc->centre[1], 0};
    if (!skewed_arc_stays_whole(skew, chord, arc->motion == MOTION_CW, corrector->tolerance,
                                &centre))
        return false;
    corrected->centre[0] = centre.x;
    corrected->centre[1] = centre.y;
    corrected->flags &= (uint8_t)~RECORD_BY_RADIUS;
    return true;
}

/* Returns how many it could correct. */
HOT_LOOP static size_t correct_records(struct corrector *corrector, const struct batch *batch,
                                       size_t count) {
    const struct skew inverse = corrector->inverse;
    const struct arc_skew skew = arc_skew_of(&inverse, plane_first(batch->plane));
    uint8_t followers[LINEAR_AXES + 1];
    for (unsigned axes = 0; axes <= LINEAR_AXES; axes++)
        followers[axes] = (uint8_t)square_followers(corrector, axes);
    struct block_record *corrected = corrector->records;
    correct_end(&inverse, &batch->records[-1], corrected++);
    for (size_t i = 0; i < count; i++, corrected++) {
        const struct block_record *record = &batch->records[i];
        const double *from = record[-1].to;
        const double *to = record->to;
        correct_end(&inverse, record, corrected);
        if (record_is_arc(record) &&
            !correct_centre(corrector, &skew, batch->plane, record, corrected))
            return i;
        if ((record->given & LINEAR_AXES) != LINEAR_AXES)
            corrected->given |=
                followers[(to[AXIS_X] != from[AXIS_X]) | (to[AXIS_Y] != from[AXIS_Y]) << 1 |
                          (to[AXIS_Z] != from[AXIS_Z]) << 2];
        if (record->incremental)
            corrected->incremental = (record->incremental & ROTARY_AXES) |
                                     (record->given & ~record->incremental & LINEAR_AXES
                                          ? 0
                                          : corrected->given & LINEAR_AXES);
    }
    return count;
}

size_t square_batch(struct sink *sink, const struct batch *batch) {
    struct corrector *corrector = (struct corrector *)sink;
    struct tracker *here = &corrector->here;
    struct batch corrected = *batch;
    corrected.axes |= square_followers(corrector, batch->axes);
    corrected.absolute |= batch->absolute & LINEAR_AXES ? corrected.axes & LINEAR_AXES : 0;
    unsigned used = 0;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        used |= corrected.absolute & AXIS_BIT(axis) ? corrector->follows[axis] : 0;
    if (!tracker_starts(here, batch, used) || here->doubtful)
        return 0;
    corrected.records = corrector->records + 1;
    corrected.count = correct_records(corrector, batch, tracker_count_level(here, batch));
    if (corrected.count == 0)
        return 0;
    const struct batch taken = batch_head(batch, corrected.count);
    const struct target end = batch_end(&taken);
    tracker_reach(here, &end);
    corrector->feed = batch_feed(&taken);
    return batch_pass_on(corrector->next, &corrected);
}
