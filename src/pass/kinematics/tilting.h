/* The table's side of the kinematics pass: which angles to take, and where to split a move so that
 * the tool keeps to its way while the axes run evenly. */
#ifndef PARTC_PASS_KINEMATICS_TILTING_H
#define PARTC_PASS_KINEMATICS_TILTING_H

#include "machine/machine.h"

/* A pose, and angles of the table that give it. */
struct stance {
    struct pose pose;
    struct table_angles angles;
};

enum tilting_fault { TILTING_SOUND, TILTING_OUT_OF_REACH, TILTING_ENDLESS, TILTING_REFUSED };

struct tilting {
    const struct machine *machine;
    bool holds_tip; /* the control keeps the tip on its line while the table moves */
    struct stance now;
    /* Of the move in hand. */
    double tolerance, reach;
    bool is_rapid;
    /* Gets each piece of a move, while `now` is still its start. False stops the move. */
    bool (*step)(void *data, const struct stance *to);
    void *data;
};

/* Angles for an axis, where nothing is known of the way there. False if none are within travel. */
bool tilting_first_angles(const struct tilting *tilting, vector axis, struct table_angles *angles);
enum tilting_fault tilting_move(struct tilting *tilting, const struct pose *to);
/* With the tool upright and its tip at rest on the part. */
enum tilting_fault tilting_turn(struct tilting *tilting, double turn);

static inline bool axis_is_upright(vector axis) {
    const double upright_square = 1e-14; /* of the sine of a tilt that is rounding */
    return axis.z > 0 && axis.x * axis.x + axis.y * axis.y < upright_square;
}

#endif
