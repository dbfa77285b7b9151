/* One swath through the rows of a height field. In each cell the cutter stands lowest at one place
 * of its move, which has a closed form for a flat end, a ball and a cone. For a bull nose on a
 * slope it is close, and errs toward leaving material. */
#include "base/float_lanes.h"
#include "sim/stock/grid.h"

/* In cells: a move that is shorter from above is a plunge. */
static const double UPRIGHT = 1e-3;
/* What single precision leaves in a depth. */
static const double SAME_DEPTH = 1e-3;

/* The swath in the grid's coordinates, running downhill. */
struct sweeper {
    floats lean;    /* the rows by which an outline's point lies off the cutter's centre */
    floats per_row; /* the share of the move in one row */
    floats squares; /* of the outlines' radii */
    floats share_x, share_y, share_z; /* from a place to its share of a ball's move */
    floats way_x, way_y, way_z;
    floats length, along_x, along_y, fall, start, end, square;
    floats flat, corner, cone, cell, per_cell;
    floats lead, lead_aside; /* how far past a cell the cutter is when it stands lowest there */
    vector from, way;
    double radius;
    bool is_level, is_ball, cuts;
};

static struct sweeper sweeper_of(const struct field *field, const struct swath *swath) {
    const struct cutter *cutter = &swath->cutter;
    bool falls = swath->to.z <= swath->from.z;
    vector from = grid_from_work(field, falls ? swath->from : swath->to);
    vector to = grid_from_work(field, falls ? swath->to : swath->from);
    if (vector_reach(vector_subtract(to, from)) < UPRIGHT)
        from = vector_add(to, (vector){0, -UPRIGHT, 0});
    vector way = vector_subtract(to, from);
    double length = vector_reach(way);
    double radius = cutter->radius / field->cell;
    double slope = -way.z / (length * field->cell);
    double flat = cutter->cone > 0 ? 0 : cutter->radius - cutter->corner;
    bool is_steep = cutter->cone > 0 && slope >= cutter->cone;
    double lead = (flat + cutter->corner * slope / sqrt(1 + slope * slope)) / cutter->radius;
    double aside = cutter->cone > 0 && !is_steep
                       ? slope / sqrt(cutter->cone * cutter->cone - slope * slope)
                       : 0;
    float shrunk = swath->follows && swath->from.z == swath->to.z ? 0.999F : 0;
    double rows =
        fabs(way.y) < UPRIGHT * UPRIGHT ? copysign(UPRIGHT * UPRIGHT, way.y + 0.0) : way.y;
    vector cells = {way.x, way.y, way.z / field->cell};
    vector share = vector_scale(cells, 1 / vector_dot(cells, cells));
    return (struct sweeper){.lean = floats_of(radius * (way.y < 0 ? -way.x : way.x) / length) *
                                    (floats){-1, 1, 0, 0},
                            .per_row = floats_of(1 / rows),
                            .squares = floats_of(radius * radius) * (floats){1, 1, shrunk, shrunk},
                            .share_x = floats_of(share.x),
                            .share_y = floats_of(share.y),
                            .share_z = floats_of(share.z),
                            .way_x = floats_of(cells.x),
                            .way_y = floats_of(cells.y),
                            .way_z = floats_of(cells.z),
                            .length = floats_of(length),
                            .along_x = floats_of(way.x / length),
                            .along_y = floats_of(way.y / length),
                            .fall = floats_of(-way.z / length),
                            .start = floats_of(from.z),
                            .end = floats_of(to.z),
                            .square = floats_of(radius * radius),
                            .flat = floats_of(flat),
                            .corner = floats_of(cutter->corner),
                            .cone = floats_of(cutter->cone),
                            .cell = floats_of(field->cell),
                            .per_cell = floats_of(1 / field->cell),
                            .lead = floats_of(is_steep ? 1 : lead),
                            .lead_aside = floats_of(aside),
                            .from = from,
                            .way = way,
                            .radius = radius,
                            .is_level = way.z == 0 && flat == cutter->radius,
                            .is_ball = cutter->corner == cutter->radius,
                            .cuts = swath->cuts};
}

/* The columns at which outlines cross a row: the swath's on the left and the right, and then the
 * same for the cutter at its start, a little shrunk. */
static inline floats outlines_at(const struct sweeper *sweeper, long row) {
    const floats sides = {-1, 1, -1, 1};
    floats up = floats_of((double)row - sweeper->from.y);
    floats share =
        floats_lesser(floats_greater((up + sweeper->lean) * sweeper->per_row, floats_of(0)),
                      (floats){1, 1, 0, 0});
    floats off = up - share * floats_of(sweeper->way.y);
    return floats_of(sweeper->from.x) + share * floats_of(sweeper->way.x) +
           sides * floats_root(sweeper->squares - off * off);
}

/* The lowest that the cutter gets in cells that lie at `x` and `y` from the swath's start. */
static inline floats lowest(const struct sweeper *sweeper, floats x, floats y) {
    const floats zero = floats_of(0);
    floats along = x * sweeper->along_x + y * sweeper->along_y;
    floats aside = y * sweeper->along_x - x * sweeper->along_y;
    floats reach = floats_root(sweeper->square - aside * aside);
    floats lead = reach * sweeper->lead + floats_greater(aside, -aside) * sweeper->lead_aside;
    floats centre =
        floats_lesser(floats_greater(along + floats_lesser(lead, reach), zero), sweeper->length);
    floats out = floats_root((along - centre) * (along - centre) + aside * aside) * sweeper->cell;
    out = floats_greater(out - sweeper->flat, zero);
    floats rise = sweeper->corner - floats_root(sweeper->corner * sweeper->corner - out * out);
    return floats_greater(sweeper->start - centre * sweeper->fall + rise + out * sweeper->cone,
                          zero);
}

/* Most of a ball is in the air, and this is much quicker to see than how low it gets. */
static inline bool is_clear_of_ball(const struct sweeper *sweeper, floats x, floats y,
                                    floats heights) {
    const floats zero = floats_of(0);
    floats z = floats_lesser(heights - sweeper->start - sweeper->corner, zero) * sweeper->per_cell;
    floats share = x * sweeper->share_x + y * sweeper->share_y + z * sweeper->share_z;
    share = floats_lesser(floats_greater(share, zero), floats_of(1));
    x -= share * sweeper->way_x;
    y -= share * sweeper->way_y;
    z = floats_lesser(z - share * sweeper->way_z, zero);
    return !mask_holds_anywhere(x * x + y * y + z * z < sweeper->square);
}

struct layers {
    floats sum, thickest;
};

static inline __attribute__((always_inline)) struct layers
sweep_cells(const struct sweeper *sweeper, bool is_level, float *cells, long first, long end,
            long row, struct layers layers) {
    const floats zero = floats_of(0);
    const floats level = floats_greater(sweeper->start, zero);
    const floats y = floats_of((double)row - sweeper->from.y);
    const floats start = floats_of((double)first - sweeper->from.x);
    const floats count = floats_of((double)(end - first));
    floats index = {0, 1, 2, 3};
    for (long column = first; column < end;
         column += FLOAT_LANES, index += floats_of(FLOAT_LANES)) {
        floats heights = floats_load(cells + column);
        if (!is_level &&
            (!mask_holds_anywhere(heights > sweeper->end) ||
             (sweeper->is_ball && is_clear_of_ball(sweeper, start + index, y, heights))))
            continue;
        floats tool = is_level ? level : lowest(sweeper, start + index, y);
        floats layer = floats_where(index < count, floats_greater(heights - tool, zero));
        layers.sum += layer;
        layers.thickest = floats_greater(layers.thickest, layer);
        if (sweeper->cuts)
            floats_store(cells + column, heights - layer);
    }
    return layers;
}

static void find_deepest(const struct sweeper *sweeper, float *cells, long first, long end,
                         long row, struct contact *contact) {
    for (long column = first; column < end; column++) {
        double depth =
            sweep_cells(sweeper, false, cells, column, column + 1, row, (struct layers){0})
                .thickest[0];
        if (depth > contact->depth) {
            contact->depth = depth;
            contact->place = (vector){(double)column, (double)row, cells[column] - depth};
        }
    }
}

/* The first cell at or after a coordinate, within the grid. */
static inline long cell_from(double coordinate, size_t count) {
    double inside = lesser(greater(coordinate, 0), (double)count);
    return (long)count - (long)((double)count - inside);
}

/* Under a flat end that stays level, only what lies outside the cutter at its start is new. */
static inline __attribute__((always_inline)) struct layers
sweep_row(const struct field *field, const struct sweeper *sweeper, bool is_level, long row,
          struct layers layers, struct contact *contact) {
    float *cells = field->heights + (size_t)row * field->row_length;
    floats count = floats_of((double)field->columns);
    floats inside = floats_lesser(floats_greater(outlines_at(sweeper, row), floats_of(0)), count);
    float_mask ends = __builtin_convertvector(inside, float_mask);
    ends -= __builtin_convertvector(ends, floats) < inside;
    if (is_level && ends[2] < ends[3])
        return sweep_cells(sweeper, true, cells, ends[3], ends[1], row,
                           sweep_cells(sweeper, true, cells, ends[0], ends[2], row, layers));
    layers = sweep_cells(sweeper, is_level, cells, ends[0], ends[1], row, layers);
    if (!sweeper->cuts && floats_greatest(layers.thickest) > contact->depth + SAME_DEPTH)
        find_deepest(sweeper, cells, ends[0], ends[1], row, contact);
    return layers;
}

struct contact swath_sweep(const struct field *field, const struct swath *swath, size_t share,
                           size_t share_count) {
    struct contact contact = {0};
    if (lesser(swath->from.z, swath->to.z) >= field->origin.z + field->thickness)
        return contact;
    const struct sweeper sweeper = sweeper_of(field, swath);
    double left = sweeper.from.x + lesser(sweeper.way.x, 0) - sweeper.radius;
    if (left >= (double)field->columns || left + fabs(sweeper.way.x) + 2 * sweeper.radius < 0)
        return contact;
    double low = sweeper.from.y + lesser(sweeper.way.y, 0) - sweeper.radius;
    long first_row = cell_from(low, field->rows);
    long end_row = cell_from(low + fabs(sweeper.way.y) + 2 * sweeper.radius, field->rows);
    long period = BAND_ROWS * (long)share_count;
    struct layers layers = {0};
    for (long band = first_row / period * period + BAND_ROWS * (long)share; band < end_row;
         band += period) {
        long end = band + BAND_ROWS < end_row ? band + BAND_ROWS : end_row;
        for (long row = band < first_row ? first_row : band; row < end; row++)
            layers = sweeper.is_level ? sweep_row(field, &sweeper, true, row, layers, &contact)
                                      : sweep_row(field, &sweeper, false, row, layers, &contact);
        contact.heights += floats_sum(layers.sum);
        layers.sum = floats_of(0);
    }
    contact.depth = floats_greatest(layers.thickest);
    return contact;
}
