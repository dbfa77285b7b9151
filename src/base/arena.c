/* Small objects are cut from shared blocks, and each large one has a block of its own. */
#include "base/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHARED_BLOCK_SIZE = 32 * 1024 };

/* Objects of this size get a block of their own, which can grow in place. Under the address
 * sanitizer all do, so that it sees an overrun. */
#ifdef __SANITIZE_ADDRESS__
enum { LARGE_OBJECT_SIZE = 1 };
#else
enum { LARGE_OBJECT_SIZE = 4 * 1024 };
#endif

struct arena_block {
    struct arena_block *previous, *next;
    alignas(max_align_t) char bytes[];
};

struct arena {
    struct arena_block *blocks;
    char *free_space;
    size_t free_size;
    void (*exhausted)(void);
};

static void *require(void *memory, void (*exhausted)(void)) {
    if (memory)
        return memory;
    exhausted();
    abort();
}

struct arena *arena_create(void (*exhausted)(void)) {
    struct arena *arena = require(calloc(1, sizeof *arena), exhausted);
    arena->exhausted = exhausted;
    return arena;
}

struct arena *arena_create_like(const struct arena *model) {
    return arena_create(model->exhausted);
}

void arena_destroy(struct arena *arena) {
    if (!arena)
        return;
    while (arena->blocks) {
        struct arena_block *block = arena->blocks;
        arena->blocks = block->next;
        free(block);
    }
    free(arena);
}

static size_t total_size(const struct arena *arena, size_t count, size_t size) {
    if (size && count > SIZE_MAX / 4 / size)
        require(NULL, arena->exhausted);
    return count * size > 0 ? count * size : 1;
}

static char *add_block(struct arena *arena, size_t size) {
    struct arena_block *block = require(calloc(1, sizeof *block + size), arena->exhausted);
    block->next = arena->blocks;
    if (block->next)
        block->next->previous = block;
    arena->blocks = block;
    return block->bytes;
}

static char *grow_block(struct arena *arena, char *bytes, size_t size) {
    struct arena_block *block = (void *)(bytes - offsetof(struct arena_block, bytes));
    block = require(realloc(block, sizeof *block + size), arena->exhausted);
    *(block->previous ? &block->previous->next : &arena->blocks) = block;
    if (block->next)
        block->next->previous = block;
    return block->bytes;
}

void *arena_allocate(struct arena *arena, size_t count, size_t size) {
    size_t total = total_size(arena, count, size);
    if (total >= LARGE_OBJECT_SIZE)
        return add_block(arena, total);
    total = (total + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (total > arena->free_size) {
        arena->free_space = add_block(arena, SHARED_BLOCK_SIZE);
        arena->free_size = SHARED_BLOCK_SIZE;
    }
    char *memory = arena->free_space;
    arena->free_space += total;
    arena->free_size -= total;
    return memory;
}

void *arena_reserve(struct arena *arena, void *items, size_t *capacity, size_t needed,
                    size_t size) {
    if (items && needed <= *capacity)
        return items;
    size_t old_size = *capacity * size;
    size_t grown = *capacity + *capacity / 2 + 8;
    *capacity = grown > needed ? grown : needed;
    if (items && old_size >= LARGE_OBJECT_SIZE)
        return grow_block(arena, items, total_size(arena, *capacity, size));
    void *moved = arena_allocate(arena, *capacity, size);
    return items ? memcpy(moved, items, old_size) : moved;
}

char *arena_copy_text(struct arena *arena, const char *text, size_t length) {
    char *copy = arena_allocate(arena, length + 1, 1);
    return length ? memcpy(copy, text, length) : copy;
}

char *arena_format_list(struct arena *arena, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    size_t size = length < 0 ? 1 : (size_t)length + 1;
    char *text = arena_allocate(arena, size, 1);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_format(struct arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_format_list(arena, format, arguments);
    va_end(arguments);
    return text;
}
