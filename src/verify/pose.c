/* Takes a stroke back through the machine's table to the part. */
#include "verify/pose.h"

struct pose stroke_pose(const struct machine *machine, const struct stroke *stroke,
                        vector axis_before, double share) {
    struct position position = stroke_at(stroke, share);
    vector point = position_point(&position);
    if (stroke->has_tool_axis)
        return pose_between(&(struct pose){point, axis_before},
                            &(struct pose){point, vector_unit(stroke->tool_axis)}, share);
    struct table table = machine_table(machine);
    enum axis tilt = machine_tilt_axis(machine);
    struct table_angles angles = {machine_angle(machine, tilt, position.axis[tilt]),
                                  machine_angle(machine, AXIS_C, position.axis[AXIS_C])};
    return (struct pose){stroke->state.tip_control ? point : table_to_part(&table, angles, point),
                         table_axis(&table, angles)};
}
