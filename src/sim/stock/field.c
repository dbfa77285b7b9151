/* Lays a grid over the blank, and shares the swaths' rows out among threads. */
#include "base/float_lanes.h"
#include "base/thread.h"
#include "sim/stock/grid.h"

/* In radians: a wall of 30 cells crosses a whole one. */
static const double SKEW = 0.0331;
/* Starting a thread takes as long as sweeping about this many cells. */
static const double CELLS_WORTH_A_THREAD = 3e5;
enum { MOST_THREADS = 16 };

static void fill(struct field *field, const struct blank *blank) {
    for (size_t row = 0; row < field->rows; row++) {
        vector at = grid_to_work(field, (vector){0, (double)row, 0});
        float *cells = field->heights + row * field->row_length;
        for (size_t column = 0; column < field->columns; column++)
            if (blank_covers(blank, vector_along(at, field->along, (double)column * field->cell)))
                cells[column] = (float)field->thickness;
    }
}

struct field *field_create(struct arena *arena, const struct blank *blank, double cell,
                           size_t most_cells) {
    vector sides = vector_subtract(blank->box.high, blank->box.low);
    vector along = {cos(SKEW), sin(SKEW), 0};
    double width = sides.x * along.x + sides.y * along.y;
    double breadth = sides.y * along.x + sides.x * along.y;
    cell = greater(cell, sqrt(width * breadth / (double)most_cells));
    struct field *field = NEW(arena, struct field);
    *field = (struct field){
        .arena = arena,
        .origin = vector_along(blank->box.low, vector_left(along), -sides.x * along.y),
        .along = along,
        .cell = cell,
        .thickness = sides.z,
        .columns = (size_t)(width / cell) + 1,
        .rows = (size_t)(breadth / cell) + 1};
    field->row_length = field->columns + FLOAT_LANES;
    field->heights = NEW_ARRAY(arena, float, field->rows * field->row_length);
    fill(field, blank);
    return field;
}

double field_cell(const struct field *field) {
    return field->cell;
}

struct share {
    const struct field *field;
    const struct swath *swaths;
    struct contact *contacts;
    size_t swath_count, index, count;
    pthread_t thread;
    bool has_thread;
};

static void *sweep_share(void *data) {
    const struct share *share = data;
    for (size_t i = 0; i < share->swath_count; i++)
        share->contacts[i] =
            swath_sweep(share->field, &share->swaths[i], share->index, share->count);
    return NULL;
}

static size_t threads_for(const struct field *field, const struct swath *swaths, size_t count) {
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        double diameter = 2 * swaths[i].cutter.radius;
        area += diameter * (diameter + vector_distance(swaths[i].from, swaths[i].to));
    }
    double worth = area / (field->cell * field->cell * CELLS_WORTH_A_THREAD);
    return worth < 2 ? 1 : (size_t)lesser(worth, lesser(MOST_THREADS, thread_core_count()));
}

static void add_contact(const struct field *field, struct swath *swath,
                        const struct contact *contact) {
    swath->volume += contact->heights * field->cell * field->cell;
    if (contact->depth > swath->depth) {
        swath->depth = contact->depth;
        swath->place = grid_to_work(field, contact->place);
    }
}

void field_sweep(struct field *field, struct swath *swaths, size_t count) {
    struct share shares[MOST_THREADS];
    size_t share_count = threads_for(field, swaths, count);
    field->contacts = arena_reserve(field->arena, field->contacts, &field->contact_capacity,
                                    count * share_count + 1, sizeof *field->contacts);
    for (size_t i = 0; i < share_count; i++) {
        shares[i] = (struct share){field, swaths, field->contacts + i * count,
                                   count, i,      .count = share_count};
        shares[i].has_thread = i > 0 && thread_start(&shares[i].thread, sweep_share, &shares[i]);
    }
    for (size_t i = 0; i < count; i++)
        swaths[i].volume = swaths[i].depth = 0;
    for (size_t i = 0; i < share_count; i++) {
        if (shares[i].has_thread)
            pthread_join(shares[i].thread, NULL);
        else
            sweep_share(&shares[i]);
    }
    for (size_t i = 0; i < share_count; i++)
        for (size_t k = 0; k < count; k++)
            add_contact(field, &swaths[k], &shares[i].contacts[k]);
}

static double height_of_cell(const struct field *field, double column, double row) {
    bool is_inside =
        column >= 0 && row >= 0 && column < (double)field->columns && row < (double)field->rows;
    return is_inside ? field->heights[(size_t)row * field->row_length + (size_t)column] : 0;
}

double field_height(const struct field *field, double x, double y) {
    vector at = grid_from_work(field, (vector){x, y, 0});
    return field->origin.z + height_of_cell(field, round(at.x), round(at.y));
}

bool field_has_material(const struct field *field, vector point) {
    return field_height(field, point.x, point.y) > greater(point.z, field->origin.z);
}

static double highest_around(const struct field *field, size_t column, size_t row, int reach) {
    double highest = 0;
    for (int up = -reach; up <= reach; up++)
        for (int across = -reach; across <= reach; across++)
            highest =
                greater(highest, height_of_cell(field, (double)column + across, (double)row + up));
    return highest;
}

struct excess field_excess(const struct field *field, const struct field *other, double slack) {
    struct excess excess = {0};
    int reach = (int)ceil(slack / field->cell);
    for (size_t row = 0; row < field->rows; row++) {
        for (size_t column = 0; column < field->columns; column++) {
            double height = field->heights[row * field->row_length + column];
            double below = other->heights[row * field->row_length + column];
            if (height - below <= slack)
                continue;
            double depth = height - highest_around(other, column, row, reach);
            if (depth <= slack)
                continue;
            excess.volume += (height - below) * field->cell * field->cell;
            if (depth > excess.depth) {
                excess.depth = depth;
                excess.place = grid_to_work(field, (vector){(double)column, (double)row, below});
            }
        }
    }
    return excess;
}
