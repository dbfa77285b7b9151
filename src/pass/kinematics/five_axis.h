/* The output side of the kinematics pass: the statements that put a machine into a stance. */
#ifndef PARTC_PASS_KINEMATICS_FIVE_AXIS_H
#define PARTC_PASS_KINEMATICS_FIVE_AXIS_H

#include "control/dialect.h"
#include "ir/emit.h"
#include "pass/kinematics/tilting.h"
#include "pass/pass.h"

enum five_axis_form { FORM_VECTORS, FORM_TIP_AND_ANGLES, FORM_MACHINE_AXES };

struct five_axis {
    struct pass_options options;
    const struct dialect_variant *variant;
    enum five_axis_form form;
    struct emitter out;
    struct tilting tilting; /* its steps come out here */
    struct feed feed;       /* as the program gave it */
    bool in_inverse_time;
    bool compensates; /* the control offsets the path in its XY plane, so the table must stand */
    double rpm;
    size_t added; /* moves made by splitting */
};

void five_axis_start(struct five_axis *axes, const struct pass_options *options, struct sink *next);
/* Switches the control's tip control, where the form uses it, and goes back to the program's feed.
 */
void five_axis_switch(struct five_axis *axes, bool on);
/* One rapid of the rotary axes to zero. */
void five_axis_level(struct five_axis *axes);
/* Goes to a pose from a place that is not known, and switches on. */
enum tilting_fault five_axis_arrive(struct five_axis *axes, const struct pose *pose);
/* Sends a straight move as one that ends at the pose, in as many pieces as it needs. */
enum tilting_fault five_axis_move(struct five_axis *axes, const struct statement *statement,
                                  const struct pose *pose);

#endif
