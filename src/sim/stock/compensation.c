/* Looks one chord ahead, as a control does. */
#include "sim/stock/compensation.h"

/* In radians: an outer corner is rounded in steps of this. */
static const double ROUNDING_STEP = 0.1;
/* 1 + the cosine of the sharpest turn that still has a mitre. */
static const double SHARPEST_MITRE = 0.02;
/* A control looks no further ahead for a move in the plane. */
enum { MOST_WAITING = 16 };

static vector normal_of(const struct chord *chord) {
    return vector_unit(vector_left(vector_subtract(chord->to, chord->from)));
}

static void send(struct compensator *compensator, struct chord chord, vector aside) {
    chord.from = compensator->is_aside ? compensator->at : chord.from;
    chord.to = compensator->at = vector_add(chord.to, aside);
    compensator->is_aside = vector_reach(aside) > 0;
    compensator->take(compensator, &chord);
}

static void send_waiting(struct compensator *compensator, vector normal) {
    for (size_t i = 0; i < compensator->waiting.count; i++)
        send(compensator, compensator->waiting.items[i], vector_scale(normal, compensator->offset));
    compensator->waiting.count = 0;
}

static void turn_corner(struct compensator *compensator, const struct chord *next) {
    vector before = normal_of(&compensator->waiting.items[0]);
    vector after = normal_of(next);
    double cosine = vector_dot(before, after);
    double turn = atan2(vector_turn(before, after), cosine);
    if (compensator->is_starting) {
        send_waiting(compensator, after);
    } else if (fabs(turn) < ROUNDING_STEP ||
               (turn * compensator->offset > 0 && 1 + cosine > SHARPEST_MITRE)) {
        send_waiting(compensator, vector_scale(vector_add(before, after), 1 / (1 + cosine)));
    } else {
        send_waiting(compensator, before);
        struct chord corner = *next;
        corner.to = next->from;
        double whole = -copysign(turn, compensator->offset);
        int steps = (int)ceil(fabs(turn) / ROUNDING_STEP);
        for (int step = 1; step <= steps; step++) {
            double angle = whole * step / steps;
            vector spoke =
                vector_along(vector_scale(before, cos(angle)), vector_left(before), sin(angle));
            send(compensator, corner, vector_scale(spoke, compensator->offset));
        }
    }
}

void compensator_finish(struct compensator *compensator) {
    if (compensator->waiting.count)
        send_waiting(compensator, normal_of(&compensator->waiting.items[0]));
}

void compensator_take(struct compensator *compensator, const struct chord *chord, double offset) {
    double length = vector_reach(vector_subtract(chord->to, chord->from));
    bool is_wear = compensator->is_starting && !compensator->waiting.count && offset != 0 &&
                   compensator->offset == 0;
    if (offset * compensator->offset < 0 || offset == 0 ||
        compensator->waiting.count >= MOST_WAITING)
        compensator_finish(compensator);
    bool waits = compensator->waiting.count > 0;
    if (length < SAME_PLACE && !waits) {
        vector aside = vector_subtract(compensator->at, chord->from);
        send(compensator, *chord, compensator->is_aside ? aside : (vector){0});
        return;
    }
    if (length >= SAME_PLACE) {
        if (waits)
            turn_corner(compensator, chord);
        is_wear |= offset != 0 && !waits && !compensator->is_aside && length < fabs(offset);
        compensator->is_starting = offset != 0 && !waits;
        compensator->offset = is_wear ? 0 : offset;
    }
    if (compensator->offset == 0)
        send(compensator, *chord, (vector){0});
    else
        LIST_APPEND(compensator->arena, &compensator->waiting, *chord);
}
