/* The passes of a roughing cycle. Turning and facing are one method: x runs along the passes from
 * the stock's open end, and y is the height, which each pass lowers. */
#include "control/expander/expander.h"

struct rough_passes {
    struct expander *expander;
    struct rough rough;
    const struct stroke *legs; /* the first leads from the start to the contour */
    size_t leg_count;
    enum axis along, across;
    double along_sign, across_sign;
    double shift[LINEAR_AXIS_COUNT];
    vector start; /* the corner of the stock */
    double front; /* where passes begin */
    vector at;
    bool failed;
};

/* Along the passes, and the height. */
static vector in_pass_axes(const struct rough_passes *roughing, const struct position *place) {
    return (vector){roughing->along_sign * place->axis[roughing->along],
                    roughing->across_sign * place->axis[roughing->across], 0};
}

static struct position shifted(const struct rough_passes *roughing, struct position place) {
    place.axis[AXIS_X] += roughing->shift[AXIS_X];
    place.axis[AXIS_Z] += roughing->shift[AXIS_Z];
    return place;
}

static void send(struct rough_passes *roughing, struct stroke leg) {
    struct expander *expander = roughing->expander;
    unsigned axes = AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z);
    leg.plane = PLANE_ZX;
    leg.to.known |= axes;
    struct statement move = move_like(&expander->contour.cycle, stroke_move(&leg, axes));
    if (roughing->rough.only_finishes && leg.origin)
        move.origin = leg.origin;
    roughing->at = in_pass_axes(roughing, &leg.to);
    roughing->failed = roughing->failed || !expander_count(expander, move.span, 1) ||
                       !expand_holes(expander, &move);
}

static void go(struct rough_passes *roughing, enum motion motion, double along, double height) {
    struct stroke leg = {.motion = motion};
    leg.to.axis[roughing->along] = roughing->along_sign * along;
    leg.to.axis[roughing->across] = roughing->across_sign * height;
    if (fabs(along - roughing->at.x) + fabs(height - roughing->at.y) > SAME_PLACE)
        send(roughing, leg);
}

static void follow_contour(struct rough_passes *roughing) {
    for (size_t i = 0; i < roughing->leg_count; i++) {
        struct stroke leg = roughing->legs[i];
        leg.from = shifted(roughing, leg.from);
        leg.to = shifted(roughing, leg.to);
        leg.centre[AXIS_X] += roughing->shift[AXIS_X];
        leg.centre[AXIS_Z] += roughing->shift[AXIS_Z];
        if (leg.motion == MOTION_RAPID && i > 0)
            leg.motion = MOTION_LINE;
        if (i == 0 && roughing->rough.stock_from_contour)
            leg.motion = MOTION_LINE;
        if (motion_is_arc(leg.motion) ||
            vector_distance(roughing->at, in_pass_axes(roughing, &leg.to)) > SAME_PLACE)
            send(roughing, leg);
    }
}

/* 1 if the stock lies to the left of the contour, and -1 if to its right. */
static double stock_side(const struct rough_passes *roughing) {
    return roughing->along_sign * roughing->across_sign * (roughing->along == AXIS_Z ? 1 : -1);
}

/* Puts the path at that distance from the contour in its place, on the side of the stock. */
static void keep_distance(struct rough_passes *roughing, double distance) {
    enum { PAIRS_PER_MOVE = 20 }; /* makes the search count toward the limit too */
    struct expander *expander = roughing->expander;
    struct held_contour *contour = &expander->contour;
    double count = (double)contour->legs.count;
    roughing->legs = contour->legs.items;
    roughing->leg_count = contour->legs.count;
    if (fabs(distance) < SAME_PLACE)
        return;
    roughing->failed |=
        !expander_count(expander, contour->cycle.span, count * count / PAIRS_PER_MOVE);
    if (roughing->failed)
        return;
    contour->parallel.count = 0;
    LIST_APPEND(expander->context->arena, &contour->parallel, roughing->legs[0]);
    parallel_path(expander->context->arena, roughing->legs + 1, roughing->leg_count - 1,
                  stock_side(roughing) * distance, &contour->parallel);
    if (contour->parallel.count < 2) {
        roughing->failed = !diagnose_error(
            expander->context, contour->cycle.span,
            "this cycle's allowance leaves nothing of its contour; make it smaller");
        return;
    }
    contour->parallel.items[0].to = contour->parallel.items[1].from;
    if (motion_is_arc(contour->parallel.items[0].motion))
        contour->parallel.items[0].motion = MOTION_LINE;
    roughing->legs = contour->parallel.items;
    roughing->leg_count = contour->parallel.count;
}

/* The shifted contour as chords, from the front. Returns its least and greatest height. */
static vector trace_outline(struct rough_passes *roughing) {
    struct expander *expander = roughing->expander;
    struct held_contour *contour = &expander->contour;
    vector heights = {INFINITY, -INFINITY, 0};
    contour->outline.count = 0;
    for (size_t i = 0; i < roughing->leg_count && !roughing->failed; i++) {
        size_t count = i ? stroke_chord_count(&roughing->legs[i], CHORD_TOLERANCE) : 1;
        roughing->failed = !expander_count(expander, contour->cycle.span, (double)count);
        for (size_t chord = 1; chord <= count && !roughing->failed; chord++) {
            struct position place = stroke_at(&roughing->legs[i], (double)chord / (double)count);
            place = shifted(roughing, place);
            vector point = in_pass_axes(roughing, &place);
            LIST_APPEND(expander->context->arena, &contour->outline, point);
            heights = (vector){fmin(heights.x, point.y), fmax(heights.y, point.y), 0};
        }
    }
    return heights;
}

/* `above` is the level of the last pass, and `safe` clears all that stands. */
struct level {
    double height, above, safe;
};

static void cut_stretch(struct rough_passes *roughing, struct level level, double from, double to) {
    bool is_hollow = from > roughing->front;
    if (to - from < SAME_PLACE ||
        (is_hollow ? roughing->rough.skips_hollows : roughing->rough.only_hollows))
        return;
    double retract = fabs(roughing->rough.retract.number);
    if (from > roughing->front || roughing->at.x > roughing->front) {
        go(roughing, MOTION_RAPID, roughing->at.x, fmax(level.safe, roughing->at.y));
        go(roughing, MOTION_RAPID, from, roughing->at.y);
        go(roughing, MOTION_RAPID, from, fmin(level.above + retract, roughing->at.y));
    }
    bool is_clear = from == roughing->front && roughing->legs[0].motion == MOTION_RAPID;
    go(roughing, is_clear ? MOTION_RAPID : MOTION_LINE, from, level.height);
    go(roughing, MOTION_LINE, to, level.height);
    go(roughing, MOTION_LINE, fmax(from, to - retract), level.height + retract);
    if (from == roughing->front)
        go(roughing, MOTION_RAPID, from, roughing->at.y);
}

/* Cuts each stretch over which the contour lies below the level. */
static void cut_level(struct rough_passes *roughing, struct level level) {
    const vector *points = roughing->expander->contour.outline.items;
    size_t count = roughing->expander->contour.outline.count;
    double sunken = level.height - SAME_PLACE;
    double from = roughing->front;
    for (size_t i = 1; i < count; i++) {
        vector last = points[i - 1];
        if ((last.y < sunken) == (points[i].y < sunken))
            continue;
        double share = fmin(1, fmax(0, (level.height - last.y) / (points[i].y - last.y)));
        double crossing = vector_between(last, points[i], share).x;
        if (last.y < sunken)
            cut_stretch(roughing, level, from, crossing);
        from = fmax(crossing, roughing->front + SAME_PLACE);
    }
    if (points[count - 1].y < sunken)
        cut_stretch(roughing, level, from, points[count - 1].x);
}

static void cut_levels(struct rough_passes *roughing, double lowest, double safe) {
    enum { CHORDS_PER_MOVE = 500 }; /* makes the search count toward the limit too */
    struct expander *expander = roughing->expander;
    double depth = roughing->rough.depth.number;
    double levels = ceil((roughing->start.y - lowest) / depth - SAME_PLACE) - 1;
    double work = fmax(0, levels) * (1 + (double)expander->contour.outline.count / CHORDS_PER_MOVE);
    roughing->failed |= !expander_count(expander, expander->contour.cycle.span, work);
    for (size_t pass = 1; (double)pass <= levels && !roughing->failed; pass++) {
        double height = roughing->start.y - (double)pass * depth;
        cut_level(roughing, (struct level){height, height + depth, safe});
    }
}

/* Follows the contour, but goes straight on over each hollow. */
static void bridge_hollows(struct rough_passes *roughing) {
    const vector *points = roughing->expander->contour.outline.items;
    go(roughing, roughing->legs[0].motion == MOTION_RAPID ? MOTION_RAPID : MOTION_LINE, points[0].x,
       points[0].y);
    for (size_t i = 1; i < roughing->expander->contour.outline.count; i++) {
        double top = roughing->at.y;
        bool is_last = i + 1 == roughing->expander->contour.outline.count;
        if (points[i].y < top && is_last)
            go(roughing, MOTION_LINE, points[i].x, top);
        if (points[i].y < top)
            continue;
        if (points[i - 1].y < top)
            go(roughing, MOTION_LINE,
               vector_between(points[i - 1], points[i],
                              (top - points[i - 1].y) / (points[i].y - points[i - 1].y))
                   .x,
               top);
        go(roughing, MOTION_LINE, points[i].x, points[i].y);
    }
}

static void go_back(struct rough_passes *roughing, vector home, double safe) {
    go(roughing, MOTION_RAPID, roughing->at.x, fmax(safe, roughing->at.y));
    go(roughing, MOTION_RAPID, home.x, home.y);
}

/* A called cycle finishes under compensation. Where the nose is known, the path has it already. */
static void compensate(struct rough_passes *roughing, enum side side) {
    const struct statement *cycle = &roughing->expander->contour.cycle;
    struct statement change = {.kind = STATEMENT_COMPENSATION,
                               .origin = cycle->origin,
                               .span = cycle->span,
                               .skippable = cycle->skippable,
                               .compensation = {side, PLANE_ZX}};
    if (roughing->rough.only_finishes && expr_is(roughing->rough.nose, 0))
        roughing->failed = roughing->failed || !expand_holes(roughing->expander, &change);
}

static double highest_corner(const struct rough_passes *roughing) {
    const struct held_contour *contour = &roughing->expander->contour;
    double top = -INFINITY;
    for (size_t i = 0; i < contour->legs.count; i++)
        top = fmax(top, in_pass_axes(roughing, &contour->legs.items[i].to).y);
    return top;
}

/* The programmed point is the corner of the nose that faces the chuck and the work. */
static void shift_to_tip(struct rough_passes *roughing) {
    roughing->shift[AXIS_X] -= (roughing->rough.inside ? -1 : 1) * roughing->rough.nose.number;
    roughing->shift[AXIS_Z] -= roughing->rough.nose.number;
}

static void cut_stock(struct rough_passes *roughing, const struct position *home) {
    const struct rough *rough = &roughing->rough;
    double top = highest_corner(roughing);
    keep_distance(roughing, rough->distance.number + rough->nose.number);
    vector heights = trace_outline(roughing);
    if (roughing->failed)
        return;
    vector first = roughing->expander->contour.outline.items[0];
    struct position corner = shifted(roughing, *home);
    roughing->start = in_pass_axes(roughing, &corner);
    roughing->front = fmin(roughing->start.x, first.x);
    double safe = fmax(roughing->start.y, heights.y);
    if (rough->stock_from_contour) {
        const double clearance = 1;
        roughing->start.y = fmax(heights.y, top);
        roughing->front = first.x - clearance;
        safe = roughing->start.y + clearance;
    }
    go(roughing, MOTION_RAPID, roughing->front,
       rough->stock_from_contour ? safe : roughing->start.y);
    if (!rough->only_finishes)
        cut_levels(roughing, heights.x, safe);
    if (roughing->at.x > roughing->front)
        go_back(roughing, (vector){roughing->front, fmax(safe, roughing->at.y), 0}, safe);
    if (first.x > roughing->front)
        go(roughing, roughing->legs[0].motion == MOTION_RAPID ? MOTION_RAPID : MOTION_LINE,
           roughing->front, first.y);
    compensate(roughing, stock_side(roughing) > 0 ? SIDE_LEFT : SIDE_RIGHT);
    (rough->skips_hollows ? bridge_hollows : follow_contour)(roughing);
    compensate(roughing, SIDE_ON);
    vector end = in_pass_axes(roughing, home);
    if (rough->stays) {
        go(roughing, MOTION_LINE, roughing->at.x, end.y);
        return;
    }
    if (end.y < safe - SAME_PLACE && (rough->stock_from_contour || end.y < heights.y))
        go_back(roughing, (vector){fmin(end.x, roughing->front), safe, 0}, safe);
    go_back(roughing, end, fmin(safe, end.y));
}

static void repeat_pattern(struct rough_passes *roughing, const struct position *home) {
    const struct rough *rough = &roughing->rough;
    double passes = fmax(1, round(rough->passes.number));
    for (size_t pass = 1; (double)pass <= passes && !roughing->failed; pass++) {
        double share = passes > 1 ? (passes - (double)pass) / (passes - 1) : 0;
        roughing->shift[AXIS_X] = rough->allowance_x.number + share * rough->relief_x.number;
        roughing->shift[AXIS_Z] = rough->allowance_z.number + share * rough->relief_z.number;
        send(roughing, (struct stroke){.motion = MOTION_RAPID, .to = shifted(roughing, *home)});
        follow_contour(roughing);
    }
    send(roughing, (struct stroke){.motion = MOTION_RAPID, .to = *home});
}

static void approach_in_steps(struct rough_passes *roughing, const struct position *home) {
    const struct rough *rough = &roughing->rough;
    double passes = fmax(1, round(rough->passes.number));
    vector start = in_pass_axes(roughing, home);
    double front = fmin(start.x, in_pass_axes(roughing, &roughing->legs[0].to).x);
    double whole = rough->first_distance.number - rough->distance.number;
    for (size_t pass = 1; (double)pass <= passes && !roughing->failed; pass++) {
        go(roughing, MOTION_RAPID, front, start.y);
        keep_distance(roughing, rough->distance.number + whole * (passes - (double)pass) / passes);
        follow_contour(roughing);
    }
}

static void finish_too(struct rough_passes *roughing, const struct position *home) {
    struct expander *expander = roughing->expander;
    struct statement feed = expander->contour.cycle;
    feed.kind = STATEMENT_FEED;
    feed.comment = NULL;
    feed.feed = (struct feed){state_feed(&expander->modal).mode, true, roughing->rough.finish_feed};
    expander->contour.is_cutting = false;
    roughing->failed |= !expand_holes(expander, &feed);
    roughing->rough.only_finishes = true;
    roughing->rough.distance = expr_number(0);
    roughing->shift[AXIS_X] = roughing->shift[AXIS_Z] = 0;
    shift_to_tip(roughing);
    cut_stock(roughing, home);
}

static double sign_of(double value) {
    return value < 0 ? -1 : 1;
}

/* The passes run toward the contour's end, and step from the start toward its beginning. */
static void orient(struct rough_passes *roughing, const struct position *home) {
    const struct rough *rough = &roughing->rough;
    const double *first = roughing->legs[0].to.axis;
    const double *last = roughing->legs[roughing->leg_count - 1].to.axis;
    roughing->along_sign = held_contour_sense(&roughing->expander->contour, roughing->along);
    roughing->across_sign = sign_of(home->axis[roughing->across] - first[roughing->across]);
    if (!rough->stock_from_contour)
        return;
    double outward_x = rough->inside ? -1 : 1;
    double outward_z = sign_of(first[AXIS_Z] - last[AXIS_Z]) * (roughing->along == AXIS_Z ? 1 : -1);
    roughing->across_sign = roughing->across == AXIS_X ? outward_x : outward_z;
    roughing->shift[AXIS_X] = outward_x * fabs(rough->allowance_x.number);
    roughing->shift[AXIS_Z] = outward_z * fabs(rough->allowance_z.number);
    shift_to_tip(roughing);
}

/* Such a contour may be written in either direction. Passes along Z start at the end that is
 * further from the chuck, and facing passes at the end that is nearer to it. */
static void face_open_end(struct held_contour *contour) {
    struct stroke *legs = contour->legs.items;
    size_t last = contour->legs.count - 1;
    bool starts_outside = legs[0].to.axis[AXIS_Z] >= legs[last].to.axis[AXIS_Z];
    legs[0].motion = MOTION_RAPID;
    legs[0].origin = 0;
    if (starts_outside == (contour->rough.kind == ROUGH_TURNING))
        return;
    legs[0].to = legs[last].to;
    for (size_t i = 1; i <= last; i++) {
        struct stroke leg = legs[i];
        legs[i].from = leg.to;
        legs[i].to = leg.from;
        if (motion_is_arc(leg.motion))
            legs[i].motion = leg.motion == MOTION_CW ? MOTION_CCW : MOTION_CW;
    }
    for (size_t low = 1, high = last; low < high; low++, high--) {
        struct stroke leg = legs[low];
        legs[low] = legs[high];
        legs[high] = leg;
    }
}

bool expand_passes(struct expander *expander) {
    struct held_contour *contour = &expander->contour;
    const struct rough *rough = &contour->rough;
    if (rough->kind != ROUGH_PATTERN && !rough->only_finishes && !(rough->depth.number > 0))
        return diagnose_error(expander->context, contour->cycle.span,
                              "this cycle's depth of cut is not above 0; give one");
    if (rough->stock_from_contour)
        face_open_end(contour);
    bool faces = rough->kind == ROUGH_FACING;
    struct rough_passes roughing = {
        .expander = expander,
        .rough = *rough,
        .legs = contour->legs.items,
        .leg_count = contour->legs.count,
        .along = faces ? AXIS_X : AXIS_Z,
        .across = faces ? AXIS_Z : AXIS_X,
        .shift = {rough->allowance_x.number, 0, rough->allowance_z.number}};
    orient(&roughing, &contour->start);
    roughing.at = in_pass_axes(&roughing, &contour->start);
    if (rough->kind == ROUGH_PATTERN && rough->stays)
        approach_in_steps(&roughing, &contour->start);
    else if (rough->kind == ROUGH_PATTERN)
        repeat_pattern(&roughing, &contour->start);
    else
        cut_stock(&roughing, &contour->start);
    if (!roughing.failed && !expr_is(rough->finish_feed, 0))
        finish_too(&roughing, &contour->start);
    return !roughing.failed;
}
