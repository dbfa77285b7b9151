/* Moves. A plain move with constant operands is the hot path of post-processing: it allocates
 * nothing. */
#include <math.h>
#include <string.h>

#include "back/blocks/writer.h"
#include "base/number.h"
#include "base/tolerance.h"
#include "ir/speed.h"

enum { TOOL_AXIS_DECIMALS = 6, LEAD_DECIMALS = 2 /* more than a length */ };

static bool has_increment_letter(const struct writer *writer, unsigned axes) {
    return writer->listing.variant->words.incremental_uvw && !(axes & ~(unsigned)LINEAR_AXES);
}

/* One block can hold both kinds of position with U and W, or with IC( ). */
static bool mixes_distances(const struct writer *writer, const struct target *to) {
    return has_increment_letter(writer, to->incremental) ||
           (writer_syntax(writer)->has_long_words && to->incremental != to->given);
}

static void make_absolute(struct writer *writer, struct target *to) {
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        if (!(to->incremental & AXIS_BIT(axis)))
            continue;
        if (!state_knows(&writer->state, axis))
            refuse_lacking(writer, N_("absolute and incremental axes in one move"));
        to->value[axis] = expr_add(writer->state.value[axis], to->value[axis]);
    }
    to->incremental = 0;
}

void add_distance_mode(struct writer *writer, struct words *words, struct target *to) {
    to->incremental &= to->given;
    bool is_modal = writer_spelling(writer, MEANING_INCREMENTAL);
    if (to->incremental && !mixes_distances(writer, to)) {
        if (to->incremental == to->given && is_modal) {
            add_mode(writer, words, HELD_DISTANCE, MEANING_INCREMENTAL);
            return;
        }
        make_absolute(writer, to);
    }
    if (is_modal && to->given)
        add_mode(writer, words, HELD_DISTANCE, MEANING_ABSOLUTE);
}

static void add_increment(struct writer *writer, struct words *words, enum axis axis, expr by,
                          int decimals) {
    static const char *const letters[] = {"U", "V", "W"};
    struct state *state = &writer->state;
    /* The shortfall is kept in the units of an absolute word. */
    double share =
        axis == AXIS_X && writer->in_diameter && writer->listing.variant->words.increments_are_radii
            ? 0.5
            : 1;
    expr value = scaled(by, share * writer->scale[axis]);
    if (expr_is_constant(value)) {
        double wanted = value.number + share * state->value[HELD_SHORTFALL + axis].number;
        value.number = expr_is(by, 0) ? 0 : number_round(wanted, decimals);
        state->value[HELD_SHORTFALL + axis].number = (wanted - value.number) / share;
    }
    if (state_is(state, HELD_DISTANCE, MEANING_INCREMENTAL))
        words_add(words, axis_address(axis), value, FIELD_MEASURE, decimals);
    else if (has_increment_letter(writer, AXIS_BIT(axis)))
        words_add(words, letters[axis], value, FIELD_MEASURE, decimals);
    else
        words_add(words, axis_address(axis), value, FIELD_INCREMENT, decimals);
    /* A sum of symbolic moves would grow without bound, and the control rounds each of them. */
    if (!expr_is_constant(value) || !expr_is_constant(state->value[axis]))
        state_forget(state, axis);
    else
        state->value[axis].number += by.number;
}

static void add_position(struct writer *writer, struct words *words, enum axis axis, expr to,
                         int decimals, bool is_kept) {
    struct state *state = &writer->state;
    expr value = scaled(to, writer->scale[axis]);
    bool stays = state_holds(state, axis, to);
    double shortfall = 0;
    if (expr_is_constant(value)) {
        double rounded = number_round(value.number, decimals);
        double stood = writer_position(writer, axis);
        stays = state_knows(state, axis) && expr_is_constant(state->value[axis]) &&
                fabs(stood - rounded) < ROUNDING_NOISE;
        shortfall = value.number - rounded;
    }
    state_set(state, axis, to);
    state->value[HELD_SHORTFALL + axis].number = shortfall;
    if (!stays || is_kept)
        words_add(words, axis_address(axis), value, FIELD_MEASURE, decimals);
}

void add_target(struct writer *writer, struct words *words, const struct target *to,
                unsigned kept) {
    for (unsigned axis = 0, rest = to->given; rest; axis++, rest >>= 1) {
        if (!(rest & 1))
            continue;
        int decimals = writer_decimals(writer, axis);
        if (to->incremental & AXIS_BIT(axis))
            add_increment(writer, words, axis, to->value[axis], decimals);
        else
            add_position(writer, words, axis, to->value[axis], decimals, kept & AXIS_BIT(axis));
    }
}

static void add_corner(struct writer *writer, struct words *words, const struct move *move) {
    const struct dialect_words *spelled = &writer->listing.variant->words;
    const char *address = move->corner == CORNER_ROUND            ? spelled->round
                          : move->corner == CORNER_CHAMFER_LEG    ? spelled->chamfer
                          : writer_syntax(writer)->has_long_words ? "CHF"
                                                                  : NULL;
    /* A plain R or C would be taken for a word of the arc. */
    if (address && motion_is_arc(move->motion) && !address[1])
        address = move->corner == CORNER_ROUND ? "RC=" : "RL=";
    if (address)
        add_length(writer, words, address, move->corner_size);
    else
        refuse_lacking(writer, N_("a corner that the control breaks"));
}

/* The addresses must outlive the statement, so they are cut from the dialect's text once. */
static void add_tool_axis(struct writer *writer, struct words *words, const struct move *move) {
    const char *list = writer->listing.variant->words.tool_axis;
    for (size_t i = 0; i < LINEAR_AXIS_COUNT; i++) {
        size_t length = list ? strcspn(list, " ") : 0;
        if (!length) {
            refuse_lacking(writer, N_("the tool's direction as a vector"));
            return;
        }
        if (!writer->tool_axis[i])
            writer->tool_axis[i] = arena_copy_text(writer->listing.context->arena, list, length);
        words_add(words, writer->tool_axis[i], expr_number(move->tool_axis[i]), FIELD_NUMBER,
                  TOOL_AXIS_DECIMALS);
        list += length + strspn(list + length, " ");
    }
}

static double constant_travel(const struct state *state, const struct target *to, enum axis axis) {
    if (!target_has(to, axis) || state_holds(state, axis, to->value[axis]))
        return 0;
    expr travel = to->value[axis];
    if (!(to->incremental & AXIS_BIT(axis)))
        travel =
            state_knows(state, axis) ? expr_subtract(travel, state->value[axis]) : expr_number(NAN);
    return !expr_is_constant(travel) ? NAN : fabs(travel.number);
}

/* The axis that travels furthest carries the lead. Where that is not known, it is Z if Z moves. */
static enum axis lead_axis(const struct state *state, const struct target *to) {
    double along = constant_travel(state, to, AXIS_Z);
    double across = constant_travel(state, to, AXIS_X);
    return across > along || (along == 0 && across != 0) ? AXIS_X : AXIS_Z;
}

static expr lead_along_path(struct writer *writer, const struct move *move) {
    const struct state *state = &writer->state;
    expr travel[LINEAR_AXIS_COUNT] = {{0}};
    if (!target_has(&move->to, AXIS_X) || !target_has(&move->to, AXIS_Z))
        return move->thread.lead;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis += AXIS_Z) {
        travel[axis] = move->to.value[axis];
        if (move->to.incremental & AXIS_BIT(axis))
            continue;
        if (!state_knows(state, axis))
            refuse_lacking(writer, N_("a taper thread whose start is not known"));
        travel[axis] = state_holds(state, axis, travel[axis])
                           ? expr_number(0)
                           : expr_subtract(travel[axis], state->value[axis]);
    }
    return expr_multiply(move->thread.lead, taper_stretch(travel[AXIS_Z], travel[AXIS_X]));
}

static void add_thread(struct writer *writer, struct words *words, const struct move *move) {
    const struct dialect_words *spelled = &writer->listing.variant->words;
    const struct thread_lead *thread = &move->thread;
    bool by_axis = spelled->lead && spelled->lead[0] == 'K';
    bool is_one_word = writer_syntax(writer)->has_one_lead_word;
    const char *address = by_axis && !is_one_word
                              ? centre_address(lead_axis(&writer->state, &move->to))
                              : spelled->lead;
    int decimals = writer->decimals + (by_axis ? 1 : 1 + writer->inch);
    expr lead = spelled->lead_along_path ? lead_along_path(writer, move) : thread->lead;
    if (address)
        words_add(words, address, scaled(lead, writer->length_scale), FIELD_MEASURE, decimals);
    if (!expr_is(thread->lead_change, 0))
        words_add(words, by_axis ? "F" : "K",
                  scaled(expr_unary(OPERATOR_ABS, thread->lead_change), writer->length_scale),
                  FIELD_MEASURE, writer->decimals + LEAD_DECIMALS);
    if (!by_axis || !expr_is(thread->lead_change, 0)) {
        state_forget(&writer->state, HELD_FEED);
        state_forget(&writer->state, HELD_FEED_INTACT);
    }
    bool has_start = spelled->thread_start && spelled->thread_start_unit > 0;
    if (!has_start && !expr_is(thread->start_angle, 0))
        refuse_lacking(writer, N_("a thread's starting angle"));
    /* Some controls keep the angle, so a 0 is written too once there has been another. */
    if (has_start &&
        !(expr_is(thread->start_angle, 0) && state_is(&writer->state, HELD_THREAD_START, 0)))
        words_add(words, spelled->thread_start,
                  scaled(thread->start_angle, 1 / spelled->thread_start_unit), FIELD_NUMBER,
                  spelled->thread_start_unit < 1 ? 0 : 3);
    state_set(&writer->state, HELD_THREAD_START, thread->start_angle);
}

static enum meaning motion_meaning(struct writer *writer, const struct move *move) {
    if (move->motion != MOTION_THREAD) {
        bool through = motion_is_arc(move->motion) && move->arc.centre_form == CENTRE_THROUGH;
        return through ? MEANING_ARC_THROUGH : (enum meaning)(MEANING_RAPID + move->motion);
    }
    expr change = move->thread.lead_change;
    if (!expr_is_constant(change))
        refuse_lacking(writer, N_("a computed change of lead"));
    return change.number == 0  ? MEANING_THREAD
           : change.number > 0 ? MEANING_THREAD_RISING
                               : MEANING_THREAD_FALLING;
}

static void check_feed(struct writer *writer) {
    if (!state_knows(&writer->state, HELD_MODE_INTACT))
        refuse_disputed(writer, N_("the feed"));
    if (state_knows(&writer->state, HELD_FEED_INTACT))
        return;
    diagnose_error(writer->listing.context, writer->statement->span,
                   "a thread's lead may have replaced the feed of this cut; give the feed again");
    writer->failed = true;
}

/* Adds the axis words. False if the move goes nowhere and may be left out. */
static bool add_axes(struct writer *writer, struct words *words, const struct move *move,
                     const struct target *to, bool is_needed) {
    bool is_arc = motion_is_arc(move->motion);
    unsigned kept = is_arc ? plane_axes(move->plane) : 0;
    if (move->machine_coordinates)
        state_forget_axes(&writer->state, to->given);
    if (writer->roughing.is_open && !writer->roughing.has_move)
        kept = ALL_AXES;
    size_t before = words->count;
    add_target(writer, words, to, kept);
    if (move->machine_coordinates)
        state_forget_axes(&writer->state, to->given);
    if (words->count > before || is_arc)
        return true;
    if ((writer->listing.program->generated || !to->given) && !is_needed && !move->has_tool_axis)
        return false;
    add_target(writer, words, to, ALL_AXES);
    return true;
}

void put_move(struct writer *writer, const struct move *move, const struct words *more) {
    struct state *state = &writer->state;
    struct words words;
    struct words lead;
    words.count = lead.count = 0;
    struct target to = move->to;
    if (writer->roughing.is_open)
        complete_first_move(writer, &to);
    bool cuts = move->motion != MOTION_RAPID && move->motion != MOTION_THREAD;
    enum meaning motion = motion_meaning(writer, move);
    if (more || move->corner != CORNER_SHARP)
        add_plane(writer, &words, move->plane);
    else if (move->motion == MOTION_RAPID)
        restore_length_plane(writer, &words, move->plane);
    add_move_codes(writer, &words);
    add_distance_mode(writer, &words, &to);
    if (cuts)
        add_feed_mode(writer, &words);
    if (move->machine_coordinates)
        add_meaning(writer, &words, MEANING_MACHINE_COORDINATES);
    struct words offsets;
    offsets.count = 0;
    add_offsets(writer, &offsets, move, &lead);
    bool is_needed = offsets.count || move->corner != CORNER_SHARP;
    size_t before_motion = words.count;
    if (!state_is(state, HELD_MOTION, (int)motion) || motion > MEANING_LINE ||
        move->machine_coordinates)
        add_meaning(writer, &words, motion);
    words_append(&words, &offsets);
    if (move->motion == MOTION_THREAD)
        add_thread(writer, &lead, move);
    if (!add_axes(writer, &words, move, &to, is_needed)) {
        words.count = before_motion;
        if (more)
            words_append(&words, more);
        put_block(writer, &words);
        return;
    }
    writer->has_moved = true;
    writer->may_pass = false;
    if (move->motion != MOTION_RAPID)
        check_spindle(writer);
    state_set_to(state, HELD_MOTION, (int)motion);
    if (more)
        words_append(&words, more);
    words_append(&words, &lead);
    if (move->has_tool_axis)
        add_tool_axis(writer, &words, move);
    if (move->corner != CORNER_SHARP)
        add_corner(writer, &words, move);
    if (cuts) {
        add_feed_rate(writer, &words);
        check_feed(writer);
    }
    add_riders(writer, &words);
    if (writer->roughing.is_open)
        put_contour_move(writer, &words);
    else
        put_block(writer, &words);
}

void write_move(struct writer *writer, const struct move *move) {
    /* A control refuses machine coordinates while it still compensates. */
    if (move->machine_coordinates &&
        state_is(&writer->state, HELD_WAITING_SIDE, MEANING_CUTTER_OFF))
        put_offsets(writer);
    if (motion_is_arc(move->motion))
        write_arc(writer, move);
    else if (move->to.given || move->has_tool_axis)
        put_move(writer, move, NULL);
}

void write_axis_move(struct writer *writer, enum motion motion, enum axis axis, expr to) {
    struct move move = {.motion = motion};
    target_set(&move.to, axis, to);
    put_move(writer, &move, NULL);
}
