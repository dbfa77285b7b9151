/* Splits a move where that makes it quickest, with each further block counted as a little time. */
#include "job/removal/plan.h"

/* In minutes: a split must save a tenth of a second. */
static const double COST_OF_BLOCK = 0.1 / 60;

/* The best way to an end of a stretch. */
struct way {
    double minutes, feed, length;
    size_t start;
};

static void join_equals(stretch_list *stretches) {
    size_t count = 0;
    for (size_t i = 0; i < stretches->count; i++) {
        if (count && stretches->items[count - 1].feed == stretches->items[i].feed)
            stretches->items[count - 1].length += stretches->items[i].length;
        else
            stretches->items[count++] = stretches->items[i];
    }
    stretches->count = count;
}

void stretches_join(struct arena *arena, stretch_list *stretches) {
    join_equals(stretches);
    if (stretches->count < 2)
        return;
    struct arena *scratch = arena_create_like(arena);
    struct way *ways = NEW_ARRAY(scratch, struct way, stretches->count + 1);
    for (size_t end = 1; end <= stretches->count; end++) {
        struct way way = {.feed = INFINITY};
        ways[end].minutes = INFINITY;
        for (way.start = end; way.start-- > 0;) {
            way.length += stretches->items[way.start].length;
            way.feed = fmin(way.feed, stretches->items[way.start].feed);
            way.minutes = ways[way.start].minutes + way.length / way.feed + COST_OF_BLOCK;
            if (way.minutes < ways[end].minutes)
                ways[end] = way;
        }
    }
    size_t count = 0;
    for (size_t end = stretches->count; end > 0; end = ways[end].start)
        count++;
    for (size_t end = stretches->count, i = count; end > 0; end = ways[end].start)
        stretches->items[--i] = (struct stretch){ways[end].length, ways[end].feed};
    stretches->count = count;
    arena_destroy(scratch);
}
