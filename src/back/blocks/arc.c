/* Arcs. Rounding moves an arc's ends, so a constant arc gets its centre from the ends as they are
 * written. Ends that round to one point would mean a whole turn, and a radius that rounds to
 * nothing is an alarm: both become lines. */
#include <math.h>

#include "back/blocks/writer.h"
#include "base/angle.h"
#include "base/digits.h"
#include "base/number.h"
#include "base/tolerance.h"
#include "ir/path/stroke.h"

/* Up to this sweep, a radius fixes the path about as well as a centre does. */
#define WIDEST_BY_RADIUS (PI * 2 / 3)

static vector point_of(enum plane plane, const double *axes) {
    return (vector){axes[plane_first(plane)], axes[plane_second(plane)], 0};
}

/* Where the control will be once it is sent to `exact`. */
static double as_written(const struct writer *writer, enum axis axis, double exact, bool is_known) {
    const struct state *state = &writer->state;
    double scale = writer->scale[axis];
    double stood = (is_known ? state->value[axis].number * scale : 0) -
                   state->value[HELD_SHORTFALL + axis].number;
    return (stood + number_round(exact * scale - stood, writer->decimals)) / scale;
}

/* By how much more than half a step the radii differ. */
static inline double mismatch(vector chord, vector centre) {
    return fabs(vector_reach(centre) - vector_reach(vector_subtract(centre, chord))) - 0.5;
}

/* Of centres that put the ends on one circle within half a step, the one nearest the true one wins.
 * `excess` gets its mismatch. */
static vector nearest_fit(vector chord, vector exact, double *excess) {
    static const vector neighbours[] = {{-1, 0, 0},  {1, 0, 0},  {0, -1, 0}, {0, 1, 0},
                                        {-1, -1, 0}, {-1, 1, 0}, {1, -1, 0}, {1, 1, 0}};
    const vector nearest = {(double)digits_nearest(exact.x), (double)digits_nearest(exact.y), 0};
    vector best = nearest;
    *excess = mismatch(chord, nearest);
    if (*excess <= 0)
        return best;
    double least = 4 * *excess + vector_reach(vector_subtract(nearest, exact));
    for (size_t i = 0; i < COUNT_OF(neighbours); i++) {
        vector centre = vector_add(nearest, neighbours[i]);
        vector aside = vector_subtract(centre, exact);
        if (aside.x * aside.x + aside.y * aside.y >= least * least)
            continue;
        double own = mismatch(chord, centre);
        double cost = 4 * greater(own, 0) + vector_reach(aside);
        if (cost < least - ACCUMULATED_NOISE) {
            least = cost;
            best = centre;
            *excess = own;
        }
    }
    return best;
}

vector arc_centre_on_grid(vector chord, vector centre, bool may_slide) {
    double excess;
    vector chosen = nearest_fit(chord, centre, &excess);
    if (excess <= 0.5 || !may_slide)
        return chosen;
    /* It slides along the chord until both ends are equally far from it. */
    double share = vector_dot(centre, chord) / vector_dot(chord, chord);
    return nearest_fit(chord, vector_along(centre, chord, 0.5 - share), &excess);
}

static void add_offset(struct writer *writer, struct words *words, enum plane plane,
                       const expr *offset, enum field_form form) {
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axis != plane_normal(plane))
            words_add(words, centre_address(axis),
                      scaled(offset[axis],
                             form == FIELD_CENTRE ? writer->scale[axis] : writer->length_scale),
                      form, writer->decimals);
}

static void add_turns(struct writer *writer, struct words *words, int extra_turns) {
    const struct dialect_words *spelled = &writer->listing.variant->words;
    if (extra_turns && spelled->turns)
        words_add(words, spelled->turns, expr_number(extra_turns + !spelled->turns_are_extra),
                  FIELD_NUMBER, 0);
    else if (extra_turns)
        refuse_lacking(writer, N_("several turns of a helix whose start is not known"));
}

/* The move to a point of the leg, with the axes and the kind of position that `model` has. */
static struct move move_to(const struct move *model, const struct position *from,
                           const struct position *to) {
    struct move move = *model;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        bool in_plane = plane_axes(model->plane) & AXIS_BIT(axis);
        bool is_known = from->known & AXIS_BIT(axis);
        if (!is_known && !target_has(&move.to, axis) &&
            fabs(to->axis[axis] - from->axis[axis]) < SAME_PLACE)
            continue;
        if (in_plane && !target_has(&move.to, axis) && (!is_known || model->to.incremental))
            move.to.incremental |= AXIS_BIT(axis);
        if (in_plane || target_has(&move.to, axis))
            target_set(&move.to, axis,
                       expr_number(to->axis[axis] -
                                   (move.to.incremental & AXIS_BIT(axis) ? from->axis[axis] : 0)));
    }
    return move;
}

static void write_leg(struct writer *writer, const struct move *model, const struct stroke *leg);

static void write_parts(struct writer *writer, const struct move *model, const struct stroke *leg,
                        double sweep, int count) {
    struct stroke part = *leg;
    struct move inner = *model;
    inner.corner = CORNER_SHARP;
    part.turns = 1;
    /* Whole turns come first, so that they end where they start. */
    bool by_turns = leg->turns > 1;
    for (int i = 1; i <= count && !writer->failed; i++) {
        part.to = i == count ? leg->to
                             : stroke_at(leg, by_turns ? i * 2 * PI / sweep : (double)i / count);
        /* On a slight spiral they would end beside it, which reads as no turn as easily as one. */
        for (enum axis axis = AXIS_X; axis <= AXIS_Z && by_turns && i < count; axis++)
            if (axis != plane_normal(leg->plane))
                part.to.axis[axis] = leg->from.axis[axis];
        write_leg(writer, i == count ? model : &inner, &part);
        part.from = part.to;
    }
}

static bool suits_radius(const struct writer *writer, const struct move *model, double sweep) {
    double radius = model->arc.radius.number * writer->length_scale;
    return writer->prefers_radius && model->arc.has_radius && sweep <= WIDEST_BY_RADIUS &&
           radius > 0 && fabs(number_round(radius, writer->decimals) - radius) < ROUNDING_NOISE;
}

static void write_leg(struct writer *writer, const struct move *model, const struct stroke *leg) {
    enum plane plane = leg->plane;
    double ends[2][LINEAR_AXIS_COUNT] = {{0}};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        bool is_known = leg->from.known & AXIS_BIT(axis);
        double base = is_known ? 0 : leg->from.axis[axis];
        ends[0][axis] = leg->from.axis[axis] -
                        writer->state.value[HELD_SHORTFALL + axis].number / writer->scale[axis];
        ends[1][axis] = base + as_written(writer, axis, leg->to.axis[axis] - base, is_known);
    }
    vector start = point_of(plane, ends[0]);
    vector end = point_of(plane, ends[1]);
    vector centre = point_of(plane, leg->centre);
    double step = pow(10, -writer->decimals) / writer->length_scale;
    double sweep = fabs(stroke_sweep(leg));
    double radius = vector_distance(start, centre);
    double chord = vector_distance(start, end);
    double last_turn = sweep - 2 * PI * (leg->turns - 1);
    bool is_closed = chord < step / 4;
    /* Rounding could turn nearly a whole turn into nearly none, or the other way round. */
    bool is_doubtful = is_closed ? last_turn < PI : chord < 4 * step;
    struct move move = move_to(model, &leg->from, &leg->to);
    struct words words = {0};
    /* Its centre is beyond what a word holds, and it runs within rounding of its chord. */
    double largest = writer->listing.dialect->numbers.largest;
    bool is_vast = largest > 0 && radius * writer->length_scale > largest && sweep < PI;
    bool is_flat = radius * (1 - cos(sweep / 2)) < step / 2;
    if (is_vast ? is_flat : radius < 2 * step || (is_doubtful && sweep < PI)) {
        move.motion = MOTION_LINE;
        put_move(writer, &move, NULL);
    } else if (leg->turns > 1 && (is_doubtful || !writer->listing.variant->words.turns)) {
        write_parts(writer, model, leg, sweep, leg->turns);
    } else if (is_vast || (is_doubtful && sweep > 1.1 * PI)) {
        write_parts(writer, model, leg, sweep, 2);
    } else if (suits_radius(writer, model, sweep)) {
        add_length(writer, &words, writer->listing.variant->words.radius, model->arc.radius);
        put_move(writer, &move, &words);
    } else {
        vector chosen = arc_centre_on_grid(vector_scale(vector_subtract(end, start), 1 / step),
                                           vector_scale(vector_subtract(centre, start), 1 / step),
                                           !is_closed && sweep < 1.5 * PI);
        expr offset[LINEAR_AXIS_COUNT] = {{0}};
        offset[plane_first(plane)].number = chosen.x * step;
        offset[plane_second(plane)].number = chosen.y * step;
        add_offset(writer, &words, plane, offset, FIELD_MEASURE);
        add_turns(writer, &words, leg->turns - 1);
        put_move(writer, &move, &words);
    }
}

/* Fills in where the arc starts, if all that it takes to work it out is at hand as numbers. */
static bool find_constant_start(const struct writer *writer, const struct move *move,
                                struct position *from) {
    const struct state *state = &writer->state;
    const struct arc *arc = &move->arc;
    bool is_relative = arc->centre_form == CENTRE_RELATIVE || arc->centre_form == CENTRE_NONE;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        bool in_plane = plane_axes(move->plane) & AXIS_BIT(axis);
        bool is_absolute = move->to.given & ~move->to.incremental & AXIS_BIT(axis);
        if (state_knows(state, axis) && expr_is_constant(state->value[axis])) {
            from->axis[axis] = state->value[axis].number;
            from->known |= AXIS_BIT(axis);
        } else if ((in_plane && !is_relative) || (is_absolute && (in_plane || arc->extra_turns))) {
            return false;
        }
        if ((target_has(&move->to, axis) && !expr_is_constant(move->to.value[axis])) ||
            (in_plane && arc->centre_form != CENTRE_NONE && !expr_is_constant(arc->centre[axis])))
            return false;
    }
    return !(arc->has_radius && !expr_is_constant(arc->radius));
}

static bool is_closed(const struct state *state, const struct move *move) {
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (axis == plane_normal(move->plane) || !target_has(&move->to, axis))
            continue;
        expr value = move->to.value[axis];
        if (move->to.incremental & AXIS_BIT(axis) ? !expr_is(value, 0)
                                                  : !state_holds(state, axis, value))
            return false;
    }
    return true;
}

static void add_centre(struct writer *writer, struct words *words, const struct move *move) {
    const struct state *state = &writer->state;
    const struct arc *arc = &move->arc;
    bool knows_start = state_knows(state, plane_first(move->plane)) &&
                       state_knows(state, plane_second(move->plane));
    if (arc->centre_form == CENTRE_RELATIVE) {
        add_offset(writer, words, move->plane, arc->centre, FIELD_MEASURE);
    } else if (arc->centre_form == CENTRE_ABSOLUTE && knows_start) {
        expr offset[LINEAR_AXIS_COUNT] = {{0}};
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            if (axis != plane_normal(move->plane))
                offset[axis] = expr_subtract(arc->centre[axis], state->value[axis]);
        add_offset(writer, words, move->plane, offset, FIELD_MEASURE);
    } else if (arc->centre_form == CENTRE_ABSOLUTE && writer_syntax(writer)->has_long_words) {
        add_offset(writer, words, move->plane, arc->centre, FIELD_CENTRE);
    } else {
        refuse_lacking(writer, N_("an arc in this form, from a start that is not known"));
    }
}

static void add_third_point(struct writer *writer, struct words *words, const struct move *move) {
    static const char *const addresses[] = {"I1", "J1", "K1"};
    if (!writer_syntax(writer)->has_long_words || move->to.incremental)
        refuse_lacking(writer, N_("arc through a third point"));
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (axis != plane_normal(move->plane))
            words_add(words, addresses[axis], scaled(move->arc.centre[axis], writer->scale[axis]),
                      FIELD_MEASURE, writer->decimals);
}

/* The control works this one out, from the words as they are. */
static void write_as_given(struct writer *writer, const struct move *move) {
    const struct arc *arc = &move->arc;
    const char *radius = writer->listing.variant->words.radius;
    bool has_centre = arc->centre_form != CENTRE_NONE;
    struct words words = {0};
    if (arc->centre_form == CENTRE_THROUGH)
        add_third_point(writer, &words, move);
    else if (arc->has_radius && radius && !(has_centre && is_closed(&writer->state, move)))
        add_length(writer, &words, radius, arc->radius);
    else
        add_centre(writer, &words, move);
    add_turns(writer, &words, arc->extra_turns);
    put_move(writer, move, &words);
}

void write_arc(struct writer *writer, const struct move *move) {
    struct position from = {0};
    struct statement statement = *writer->statement;
    statement.move = *move;
    struct stroke leg;
    if (move->machine_coordinates || !find_constant_start(writer, move, &from)) {
        write_as_given(writer, move);
    } else if (!stroke_resolve(writer->listing.context, &statement, &from, &leg) ||
               !within_limit(writer->listing.context, statement.span, LIMIT_MOVES,
                             (size_t)leg.turns)) {
        writer->failed = true;
    } else {
        statement.move.motion = leg.motion;
        statement.move.arc.centre_form = CENTRE_RELATIVE;
        if (motion_is_arc(leg.motion))
            write_leg(writer, &statement.move, &leg);
        else
            put_move(writer, &statement.move, NULL);
    }
}
