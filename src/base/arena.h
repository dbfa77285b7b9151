/* Memory that is given back all at once. Nothing in the library frees single objects. */
#ifndef PARTC_BASE_ARENA_H
#define PARTC_BASE_ARENA_H

#include <stdarg.h>
#include <stddef.h>

#ifdef __MINGW32__
#define PRINTF_LIKE(text, first) __attribute__((format(gnu_printf, text, first)))
#else
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
/* The struct of that type whose member the pointer points to. */
#define OWNER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

struct arena;

/* `exhausted` is called when memory runs out and must not return, so allocation never fails. */
struct arena *arena_create(void (*exhausted)(void));
/* An independent arena with the same handler: for scratch work, or for another thread. */
struct arena *arena_create_like(const struct arena *model);
void arena_destroy(struct arena *arena);

/* Zeroed memory. */
void *arena_allocate(struct arena *arena, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Makes room for `needed` items, updating `capacity`. The new room is not zeroed. */
void *arena_reserve(struct arena *arena, void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));
char *arena_copy_text(struct arena *arena, const char *text, size_t length);
char *arena_format(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
char *arena_format_list(struct arena *arena, const char *format, va_list arguments)
    PRINTF_LIKE(2, 0);

#define NEW(arena, type) ((type *)arena_allocate(arena, 1, sizeof(type)))
#define NEW_ARRAY(arena, type, count) ((type *)arena_allocate(arena, count, sizeof(type)))

/* A growing array; all zeros is the empty one. Appending may move the items. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        size_t count, capacity;                                                                    \
    }

#define LIST_APPEND(arena, list, ...)                                                              \
    do {                                                                                           \
        __typeof__(*(list)->items) appended = __VA_ARGS__;                                         \
        if ((list)->count == (list)->capacity || !(list)->items)                                   \
            (list)->items = arena_reserve(arena, (list)->items, &(list)->capacity,                 \
                                          (list)->count + 1, sizeof appended);                     \
        (list)->items[(list)->count++] = appended;                                                 \
    } while (0)

#define LIST_LAST(list) ((list)->items[(list)->count - 1])

#endif
