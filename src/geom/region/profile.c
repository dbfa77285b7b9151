/* A profile is a chain of straight pieces that covers all positions. A tool moves continuously, so
 * each search starts at the piece that was used last. */
#include "geom/region/profile.h"

enum { DISC_CHORDS = 12 };

/* Positions that lie closer together are one. */
static const double NARROW = 1e-9;

struct piece {
    vector left, right;
    struct piece *previous, *next;
};

struct profile {
    struct arena *arena;
    struct piece *recent;
    struct piece *spare; /* chained by `next` */
};

struct profile *profile_create(struct arena *arena, double height) {
    struct profile *profile = NEW(arena, struct profile);
    profile->arena = arena;
    profile->recent = NEW(arena, struct piece);
    profile->recent->left = (vector){-2 * PROFILE_FAR, height, 0};
    profile->recent->right = (vector){2 * PROFILE_FAR, height, 0};
    return profile;
}

static vector point_at(vector left, vector right, double position) {
    double share = (position - left.x) / (right.x - left.x);
    return (vector){position, left.y + share * (right.y - left.y), 0};
}

/* Of two pieces that meet at the position, the right one. */
static struct piece *find(struct profile *profile, double position) {
    struct piece *piece = profile->recent;
    while (piece->previous && position < piece->left.x)
        piece = piece->previous;
    while (piece->next && position >= piece->right.x)
        piece = piece->next;
    return profile->recent = piece;
}

double profile_height(struct profile *profile, double position) {
    const struct piece *piece = find(profile, position);
    return point_at(piece->left, piece->right, position).y;
}

/* The piece keeps what is left of the position. Returns the rest. */
static struct piece *split(struct profile *profile, struct piece *piece, double position) {
    struct piece *rest = profile->spare ? profile->spare : NEW(profile->arena, struct piece);
    profile->spare = rest->next;
    *rest = (struct piece){point_at(piece->left, piece->right, position), piece->right, piece,
                           piece->next};
    if (rest->next)
        rest->next->previous = rest;
    piece->right = rest->left;
    return piece->next = rest;
}

/* Returns the piece before, which takes this one's place too. */
static struct piece *join(struct profile *profile, struct piece *piece) {
    struct piece *before = piece->previous;
    before->right = piece->right;
    before->next = piece->next;
    if (piece->next)
        piece->next->previous = before;
    piece->next = profile->spare;
    profile->spare = piece;
    return before;
}

/* Where the piece lies beyond the segment, on the side that `sense` gives. */
static bool find_excess(const struct piece *piece, vector left, vector right, double sense,
                        double *from, double *to) {
    *from = fmax(left.x, piece->left.x);
    *to = fmin(right.x, piece->right.x);
    if (*to - *from <= NARROW)
        return false;
    double first =
        sense * (point_at(piece->left, piece->right, *from).y - point_at(left, right, *from).y);
    double last =
        sense * (point_at(piece->left, piece->right, *to).y - point_at(left, right, *to).y);
    if (fmax(first, last) <= NARROW)
        return false;
    if (fmin(first, last) < 0)
        *(first < 0 ? from : to) = *from + (*to - *from) * first / (first - last);
    return *to - *from > NARROW;
}

/* Splits that part off and returns it; NULL if there is none. */
static struct piece *split_excess(struct profile *profile, struct piece *piece, vector left,
                                  vector right, double sense) {
    double from = 0;
    double to = 0;
    if (!find_excess(piece, left, right, sense, &from, &to))
        return NULL;
    if (from > piece->left.x + NARROW)
        piece = split(profile, piece, from);
    if (to < piece->right.x - NARROW)
        split(profile, piece, to);
    return piece;
}

static void replace(struct profile *profile, vector from, vector to, double sense) {
    vector left = from.x < to.x ? from : to;
    vector right = from.x < to.x ? to : from;
    if (!(right.x - left.x > NARROW))
        return;
    const struct piece *replaced = NULL;
    for (struct piece *piece = find(profile, left.x); piece && piece->left.x < right.x;
         piece = piece->next) {
        struct piece *excess = split_excess(profile, piece, left, right, sense);
        if (!excess)
            continue;
        excess->left = point_at(left, right, excess->left.x);
        excess->right = point_at(left, right, excess->right.x);
        piece = replaced && excess->previous == replaced ? join(profile, excess) : excess;
        replaced = profile->recent = piece;
    }
}

void profile_lower(struct profile *profile, vector from, vector to) {
    replace(profile, from, to, 1);
}

void profile_raise(struct profile *profile, vector from, vector to) {
    replace(profile, from, to, -1);
}

void profile_sweep(struct profile *profile, vector from, vector to, double radius) {
    vector left = from.x < to.x ? from : to;
    vector right = from.x < to.x ? to : from;
    vector along = vector_unit(vector_subtract(right, left));
    vector down = {along.y, -along.x, 0};
    profile_lower(profile, vector_along(left, down, radius), vector_along(right, down, radius));
    if (radius == 0)
        return;
    /* Round the lower half of the disc: about the left end as far as `down`, then the right. */
    const double cosine = cos(PI / DISC_CHORDS);
    const double sine = sin(PI / DISC_CHORDS);
    vector spoke = {-1, 0, 0};
    for (int i = 0; i < DISC_CHORDS; i++) {
        vector next = {spoke.x * cosine - spoke.y * sine, spoke.x * sine + spoke.y * cosine, 0};
        if (spoke.x < down.x)
            profile_lower(profile, vector_along(left, spoke, radius),
                          vector_along(left, next.x < down.x ? next : down, radius));
        if (next.x > down.x)
            profile_lower(profile, vector_along(right, spoke.x > down.x ? spoke : down, radius),
                          vector_along(right, next, radius));
        spoke = next;
    }
}

/* From the point to the broken line, jumps included; `reach` if that is less. */
static double distance_within(struct profile *profile, vector point, double reach) {
    const struct piece *here = find(profile, point.x);
    for (const struct piece *piece = here; piece->next && piece->left.x < point.x + reach;
         piece = piece->next) {
        reach = fmin(reach, segment_distance(point, piece->right, piece->next->left));
        reach = fmin(reach, segment_distance(point, piece->next->left, piece->next->right));
    }
    for (const struct piece *piece = here; piece->previous && piece->right.x > point.x - reach;
         piece = piece->previous) {
        reach = fmin(reach, segment_distance(point, piece->left, piece->previous->right));
        reach = fmin(reach, segment_distance(point, piece->previous->left, piece->previous->right));
    }
    return fmin(reach, segment_distance(point, here->left, here->right));
}

static bool disc_is_in(struct profile *profile, vector centre, double radius, double slack) {
    double below = profile_height(profile, centre.x) - centre.y;
    double overlap = radius - slack;
    if (overlap > 0)
        return below > 0 || distance_within(profile, centre, overlap) < overlap;
    return below > -overlap && distance_within(profile, centre, -overlap) >= -overlap;
}

/* Apart from the segment's ends, the disc is deepest beside a corner, or somewhere on the stretch
 * that runs under the piece: at its ends, just clear of a jump there, or about its middle. */
static bool piece_is_hit(struct profile *profile, const struct piece *piece, vector from, vector to,
                         double radius, double slack, vector *place) {
    const vector corners[] = {piece->left, piece->right};
    for (size_t i = 0; i < COUNT_OF(corners) && radius > slack; i++) {
        *place = vector_between(from, to, segment_nearest(corners[i], from, to));
        if (vector_distance(*place, corners[i]) < radius - slack)
            return true;
    }
    double left = 0;
    double right = 0;
    if (!find_excess(piece, from.x < to.x ? from : to, from.x < to.x ? to : from, 1, &left, &right))
        return false;
    double inset = fmin(1.01 * slack, (right - left) / 2);
    const double marks[] = {left, left + inset, (left + right) / 2, right - inset, right};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (disc_is_in(profile, *place = point_at(from, to, marks[i]), radius, slack))
            return true;
    return false;
}

bool profile_is_hit(struct profile *profile, vector from, vector to, double radius, double slack,
                    vector *place) {
    double lowest = fmin(from.y, to.y) - radius + slack;
    double end = fmax(from.x, to.x) + radius;
    bool is_near = false;
    for (const struct piece *piece = find(profile, fmin(from.x, to.x) - radius);
         piece && piece->left.x <= end; piece = piece->next) {
        if (fmax(piece->left.y, piece->right.y) <= lowest)
            continue;
        is_near = true;
        if (piece_is_hit(profile, piece, from, to, radius, slack, place))
            return true;
    }
    return is_near && (disc_is_in(profile, *place = from, radius, slack) ||
                       disc_is_in(profile, *place = to, radius, slack));
}

vector_list profile_outline(struct profile *profile, double greatest, double least) {
    vector_list points = {0};
    for (const struct piece *piece = find(profile, greatest - NARROW);
         piece && piece->right.x > least + NARROW; piece = piece->previous) {
        vector right = point_at(piece->left, piece->right, fmin(greatest, piece->right.x));
        if (points.count == 0 || fabs(LIST_LAST(&points).y - right.y) > NARROW)
            LIST_APPEND(profile->arena, &points, right);
        LIST_APPEND(profile->arena, &points,
                    point_at(piece->left, piece->right, fmax(least, piece->left.x)));
    }
    return points;
}
