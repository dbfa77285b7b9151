/* GOTO and its kin, and the tool's axis. */
#include "read/apt/reader.h"

/* A vector that is shorter than this has too few digits to give a direction. */
static const double shortest_direction = 0.01;
static const double upright_within = 1e-7;
/* What rounding may leave of a lathe's Y. */
static const double on_plane_within = 0.001;

vector vector_at(const struct record *record, size_t first, double unit) {
    const struct item *items = record->items.items + first;
    return vector_scale((vector){items[0].number, items[1].number, items[2].number}, unit);
}

static const double longest_direction = 2;

bool read_direction(struct apt_reader *reader, const struct record *record, size_t first,
                    vector *direction) {
    vector given = vector_at(record, first, 1);
    double length = vector_length(given);
    if (!(length > shortest_direction && isfinite(length)))
        return diagnose_error(reader->context, record->items.items[first].span,
                              "this vector has no direction; give one of length 1");
    /* Whole numbers far from a unit vector are the halves of numbers with decimal commas. */
    bool are_whole =
        given.x == round(given.x) && given.y == round(given.y) && given.z == round(given.z);
    if (first > 0 && are_whole && length > longest_direction)
        return diagnose_error(reader->context, record->items.items[first].span,
                              "this vector is %g long, so these may be decimal commas; write "
                              "decimals with a point, and a direction of length 1",
                              length);
    *direction = vector_unit(given);
    return true;
}

bool has_only_numbers(const struct record *record, size_t count) {
    return record->items.count == count && record_count_numbers(record, 0) == count;
}

bool is_upright(vector axis) {
    return axis.z > 0 && fabs(axis.x) + fabs(axis.y) < upright_within;
}

void send_move(struct apt_reader *reader, struct move move, struct pose to) {
    bool is_lathe = reader->options.kind == MACHINE_LATHE;
    if (is_lathe && fabs(to.tip.y) > on_plane_within)
        diagnose_error(reader->context, reader->out.span,
                       "this point has Y = %g, and a lathe turns in the ZX plane; export it with Z "
                       "along the spindle, or give --mill",
                       to.tip.y);
    if (!move.to.given)
        move.to.given = is_lathe ? AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z) : LINEAR_AXES;
    move.to.value[AXIS_X] = expr_number(to.tip.x);
    move.to.value[AXIS_Y] = expr_number(to.tip.y);
    move.to.value[AXIS_Z] = expr_number(to.tip.z);
    /* The first move says that the tool is upright, so that a table gets levelled. */
    if (!is_lathe && !motion_is_arc(move.motion) &&
        (!reader->known || !is_upright(to.axis) || !is_upright(reader->here.axis))) {
        move.has_tool_axis = true;
        move.tool_axis[AXIS_X] = to.axis.x;
        move.tool_axis[AXIS_Y] = to.axis.y;
        move.tool_axis[AXIS_Z] = to.axis.z;
    }
    if (!motion_is_arc(move.motion))
        move.plane = is_lathe ? PLANE_ZX : PLANE_XY;
    reader_send(reader, (struct statement){.kind = STATEMENT_MOVE, .move = move});
    reader->known |= is_lathe ? LINEAR_AXES : move.to.given;
    reader->here = to;
    reader->has_ended = false;
}

static bool go(struct apt_reader *reader, struct pose to, unsigned given) {
    if (reader->options.kind == MACHINE_LATHE)
        to.axis = reader->here.axis;
    if (reader->cycle.is_on && !reader->is_rapid)
        return send_hole(reader, to);
    if (reader->cycle.is_on)
        diagnose_warning(reader->context, reader->out.span,
                         "this GOTO inside a cycle follows RAPID, so it is taken as a move and no "
                         "hole; take out the RAPID if it is a hole");
    if (!reader->is_rapid)
        send_feed(reader, reader->feed);
    bool sound = true;
    if (reader->circle.is_open)
        sound = send_arc(reader, to);
    else
        send_move(reader,
                  (struct move){.motion = reader->is_rapid ? MOTION_RAPID : MOTION_LINE,
                                .to.given = given},
                  to);
    reader->is_rapid = false;
    return sound;
}

/* SolidWorks CAM leaves out an axis that is upright, and the others one that has not changed. */
static bool read_pose(struct apt_reader *reader, const struct record *record, struct pose *pose) {
    bool has_axis = has_only_numbers(record, 6);
    if (!has_axis && !has_only_numbers(record, 3))
        return diagnose_error(reader->context, record->major.span,
                              "%s takes x,y,z or x,y,z,i,j,k, as plain numbers",
                              record->major.word);
    if (reader->producer == PRODUCER_SOLIDWORKS)
        reader->next_axis = reader->fixed_axis;
    if (has_axis && !read_direction(reader, record, 3, &reader->next_axis))
        return false;
    *pose = (struct pose){vector_at(record, 0, reader->unit), reader->next_axis};
    return true;
}

bool read_goto(struct apt_reader *reader, const struct record *record) {
    struct pose to = reader->here;
    /* With two numbers the height stays, also while it is not known. */
    if (has_only_numbers(record, 2) && !reader->cycle.is_on &&
        !(reader->known & AXIS_BIT(AXIS_Z))) {
        to.tip.x = record->items.items[0].number * reader->unit;
        to.tip.y = record->items.items[1].number * reader->unit;
        return go(reader, to, AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Y));
    }
    if (read_pose(reader, record, &to))
        return go(reader, to, 0);
    reader->circle.is_open = false;
    return false;
}

bool read_delta(struct apt_reader *reader, const struct record *record) {
    bool is_along_tool = has_only_numbers(record, 1);
    if (!is_along_tool && !has_only_numbers(record, 3))
        return diagnose_error(reader->context, record->major.span,
                              "GODLTA takes dx,dy,dz, or one distance along the tool");
    if (reader->known != LINEAR_AXES)
        return diagnose_error(reader->context, record->major.span,
                              "this move starts where the tool's place is not known; put a GOTO "
                              "before it");
    struct pose to = reader->here;
    to.tip = is_along_tool ? pose_point(&to, record->items.items[0].number * reader->unit)
                           : vector_add(to.tip, vector_at(record, 0, reader->unit));
    return go(reader, to, 0);
}

bool read_home(struct apt_reader *reader, const struct record *record) {
    static const char *const names[] = {"XAXIS", "YAXIS", "ZAXIS"};
    reader->cycle.is_on = reader->is_rapid = false;
    if (record_count_numbers(record, 0) > 0) {
        reader->is_rapid = true;
        return read_goto(reader, record);
    }
    unsigned axes = 0;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        axes |= record_find(record, names[axis]) ? AXIS_BIT(axis) : 0;
    /* With no axes named, the tool first leaves the work: up on a mill, and out on a lathe. */
    bool is_lathe = reader->options.kind == MACHINE_LATHE;
    const unsigned stages[] = {axes ? axes : AXIS_BIT(is_lathe ? AXIS_X : AXIS_Z),
                               is_lathe ? AXIS_BIT(AXIS_Z) : AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Y)};
    for (size_t i = 0; i < (axes ? 1 : 2); i++) {
        reader_send(reader, (struct statement){.kind = STATEMENT_HOME,
                                               .target = {stages[i], stages[i], {{0}}}});
        reader->known &= ~stages[i];
    }
    return check_words(reader, record, "XAXIS YAXIS ZAXIS");
}

/* No control can be told that the tool stands there, so only the axis counts. */
bool read_from(struct apt_reader *reader, const struct record *record) {
    struct pose start;
    return read_pose(reader, record, &start);
}

bool read_tool_axis(struct apt_reader *reader, const struct record *record) {
    if (!has_only_numbers(record, 3))
        return diagnose_error(reader->context, record->major.span,
                              "TLAXIS takes i,j,k, as plain numbers");
    bool sound = read_direction(reader, record, 0, &reader->fixed_axis);
    reader->next_axis = reader->fixed_axis;
    return sound;
}

bool read_multax(struct apt_reader *reader, const struct record *record) {
    if (record_find(record, "OFF"))
        reader->next_axis = reader->fixed_axis;
    return check_words(reader, record, "ON OFF");
}
