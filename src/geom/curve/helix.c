/* Helices from their ends, and the points on them. */
#include "geom/curve/helix.h"
#include "base/tolerance.h"

struct helix helix_between(vector from, vector to, vector centre, bool clockwise, int extra_turns) {
    centre.z = from.z;
    vector first = vector_subtract(from, centre);
    vector last = vector_subtract(to, centre);
    double sense = clockwise ? -1 : 1;
    double radius = vector_reach(first);
    double angle = atan2(sense * vector_turn(first, last), vector_dot(first, last));
    if (angle * radius < ROUNDING_NOISE)
        angle += 2 * PI;
    return (struct helix){.centre = centre,
                          .start = atan2(first.y, first.x),
                          .sweep = sense * (angle + 2 * PI * extra_turns),
                          .radius = radius,
                          .growth = vector_reach(last) - radius,
                          .rise = last.z};
}

vector helix_at(const struct helix *helix, double share, vector *velocity) {
    double angle = helix->start + share * helix->sweep;
    double radius = helix->radius + share * helix->growth;
    double across = cos(angle);
    double up = sin(angle);
    if (velocity)
        *velocity = (vector){helix->growth * across - radius * helix->sweep * up,
                             helix->growth * up + radius * helix->sweep * across, helix->rise};
    return vector_add(helix->centre, (vector){radius * across, radius * up, share * helix->rise});
}

double helix_length(const struct helix *helix) {
    double around = (helix->radius + helix->growth / 2) * helix->sweep;
    return vector_length((vector){around, helix->growth, helix->rise});
}
