/* One swath through the rows of a height field. In each cell the cutter stands lowest at one place
 * of its move, which has a closed form for a flat end, a ball and a cone. For a bull nose on a
 * slope it is close, and errs toward leaving material. */
#include "base/float_lanes.h"
#include "sim/stock/grid.h"

/* In cells: a move that is shorter from above is a plunge. */
static const double UPRIGHT = 1e-3;

/* The swath in the grid's coordinates, running downhill. */
struct sweeper {
    vector from, way;
    double radius;
    double lean; /* the rows by which its outline's leftmost point lies off the cutter's centre */
    double per_row; /* the share of the move in one row */
    bool is_level, cuts;
    floats length, along_x, along_y, fall, start, square;
    floats flat, corner, cone, cell;
    floats lead, lead_aside; /* how far past a cell the cutter is when it stands lowest there */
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
    return (struct sweeper){from,
                            way,
                            radius,
                            radius * (way.y < 0 ? -way.x : way.x) / length,
                            1 / (way.y == 0 ? UPRIGHT * UPRIGHT : way.y),
                            way.z == 0 && flat == cutter->radius,
                            swath->cuts,
                            floats_of(length),
                            floats_of(way.x / length),
                            floats_of(way.y / length),
                            floats_of(-way.z / length),
                            floats_of(from.z),
                            floats_of(radius * radius),
                            floats_of(flat),
                            floats_of(cutter->corner),
                            floats_of(cutter->cone),
                            floats_of(field->cell),
                            floats_of(is_steep ? 1 : lead),
                            floats_of(aside)};
}

/* Where the swath's outline crosses a row: on the left for a `side` of -1, on the right for 1. */
static inline double outline_at(const struct sweeper *sweeper, double row, double side) {
    double up = row - sweeper->from.y;
    double share = lesser(1, greater(0, (up + side * sweeper->lean) * sweeper->per_row));
    double off = up - share * sweeper->way.y;
    return sweeper->from.x + share * sweeper->way.x +
           side * floats_root(floats_of(sweeper->radius * sweeper->radius - off * off))[0];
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

struct layers {
    floats sum, thickest;
};

static inline __attribute__((always_inline)) struct layers
sweep_cells(const struct sweeper *sweeper, bool is_level, float *cells, long first, long end,
            long row) {
    const floats zero = floats_of(0);
    const floats level = floats_greater(sweeper->start, zero);
    const floats y = floats_of((double)row - sweeper->from.y);
    const floats start = floats_of((double)first - sweeper->from.x);
    const floats count = floats_of((double)(end - first));
    struct layers layers = {zero, zero};
    floats index = {0, 1, 2, 3};
    for (long column = first; column < end; column += FLOAT_LANES) {
        floats heights = floats_load(cells + column);
        floats tool = is_level ? level : lowest(sweeper, start + index, y);
        floats layer = floats_where(index < count, floats_greater(heights - tool, zero));
        layers.sum += layer;
        layers.thickest = floats_greater(layers.thickest, layer);
        if (sweeper->cuts)
            floats_store(cells + column, heights - layer);
        index += floats_of(FLOAT_LANES);
    }
    return layers;
}

static void find_deepest(const struct sweeper *sweeper, float *cells, long first, long end,
                         long row, struct contact *contact) {
    for (long column = first; column < end; column++) {
        double depth = sweep_cells(sweeper, false, cells, column, column + 1, row).thickest[0];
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

struct contact swath_sweep(const struct field *field, const struct swath *swath, size_t share,
                           size_t share_count) {
    struct contact contact = {0};
    if (lesser(swath->from.z, swath->to.z) >= field->origin.z + field->thickness)
        return contact;
    const struct sweeper sweeper = sweeper_of(field, swath);
    double low = sweeper.from.y + lesser(sweeper.way.y, 0) - sweeper.radius;
    long first_row = cell_from(low, field->rows);
    long end_row = cell_from(low + fabs(sweeper.way.y) + 2 * sweeper.radius, field->rows);
    long period = BAND_ROWS * (long)share_count;
    floats thickest = floats_of(0);
    for (long band = first_row / period * period + BAND_ROWS * (long)share; band < end_row;
         band += period) {
        for (long row = band < first_row ? first_row : band;
             row < band + BAND_ROWS && row < end_row; row++) {
            float *cells = field->heights + (size_t)row * field->row_length;
            long first = cell_from(outline_at(&sweeper, (double)row, -1), field->columns);
            long end = cell_from(outline_at(&sweeper, (double)row, 1), field->columns);
            struct layers layers = sweeper.is_level
                                       ? sweep_cells(&sweeper, true, cells, first, end, row)
                                       : sweep_cells(&sweeper, false, cells, first, end, row);
            contact.heights += floats_sum(layers.sum);
            thickest = floats_greater(thickest, layers.thickest);
            if (!sweeper.cuts && floats_greatest(layers.thickest) > contact.depth)
                find_deepest(&sweeper, cells, first, end, row, &contact);
        }
    }
    contact.depth = floats_greatest(thickest);
    return contact;
}
