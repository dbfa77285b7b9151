#include "ir/line_heads.h"

/* More than the windows of all passes together. */
enum { REMEMBERED_LINES = 1 << 15 };

struct line_heads *line_heads_create(struct arena *arena, bool forgets) {
    struct line_heads *heads = NEW(arena, struct line_heads);
    *heads = (struct line_heads){.arena = arena, .forgets = forgets};
    return heads;
}

static size_t place_of(const struct line_heads *heads, uint32_t origin) {
    return heads->forgets ? origin % REMEMBERED_LINES : origin;
}

struct line_head *line_heads_note(struct line_heads *heads, uint32_t origin) {
    size_t place = place_of(heads, origin);
    while (heads->lines.count <= place)
        LIST_APPEND(heads->arena, &heads->lines, (struct line_head){0});
    struct line_head *head = &heads->lines.items[place];
    if (head->origin != origin)
        *head = (struct line_head){.origin = origin};
    return head;
}

struct line_head line_heads_find(const struct line_heads *heads, uint32_t origin) {
    size_t place = heads ? place_of(heads, origin) : 0;
    bool is_known =
        heads && place < heads->lines.count && heads->lines.items[place].origin == origin;
    return is_known ? heads->lines.items[place] : (struct line_head){0};
}
