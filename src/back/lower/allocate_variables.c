/* Gives variables their numbers or names. A parameter, and a variable of an input program, has a
 * place to itself; temporaries whose live ranges do not meet take turns in one. */
#include <stdlib.h>
#include <string.h>

#include "back/lower/live_ranges.h"
#include "back/lower/stages.h"
#include "base/characters.h"
#include "base/spelling.h"
#include "control/system_variables.h"

enum { LONGEST_NAME = 32, MOST_NUMBERS = 5000 };

struct variable_place {
    const char *text;
    long number;       /* -1 for a name */
    size_t busy_until; /* a time, as in struct live_range */
};

struct candidate {
    const struct variable *variable;
    struct live_range range;
};

struct allocator {
    struct listing *listing;
    struct arena *scratch;
    char prefix;
    LIST(struct variable_place) numbers, names;
};

static void add_numbers(struct allocator *allocator, struct number_range range) {
    for (long number = range.first;
         range_holds(range, number) && allocator->numbers.count < MOST_NUMBERS; number++)
        LIST_APPEND(allocator->scratch, &allocator->numbers,
                    (struct variable_place){.number = number});
}

/* Where each call has locals of its own, a routine reaches only the globals. */
static bool needs_global(const struct allocator *allocator, const struct candidate *candidate) {
    const struct dialect_calls *calls = &allocator->listing->dialect->calls;
    return candidate->range.in_routine && (calls->own_locals || calls->form == CALL_O_WORD);
}

static bool suits(const struct allocator *allocator, const struct variable_place *place,
                  const struct candidate *candidate) {
    return place->busy_until < candidate->range.first &&
           !(needs_global(allocator, candidate) &&
             range_holds(allocator->listing->dialect->variables.local, place->number));
}

static void occupy(struct allocator *allocator, struct variable_place *place,
                   const struct candidate *candidate) {
    if (!place->text)
        place->text = arena_format(allocator->listing->context->arena, "%c%ld", allocator->prefix,
                                   place->number);
    place->busy_until = candidate->range.last;
    allocator->listing->places[candidate->variable->index] = place->text;
}

/* NULL if the name has characters that cannot be written. */
static const char *plain_name(struct arena *arena, const char *name) {
    struct buffer plain = {.arena = arena};
    name += strspn(name, "_");
    for (; *name && plain.length < LONGEST_NAME; name++) {
        if (*name & 0x80)
            return NULL;
        buffer_add_character(&plain, (char)(is_name_part(*name) ? in_lower_case(*name) : '_'));
    }
    return plain.text;
}

/* A global's name starts with an underscore, as do the control's own; its ending tells them apart.
 */
static bool place_by_name(struct allocator *allocator, const struct candidate *candidate) {
    struct arena *arena = allocator->listing->context->arena;
    const char *name =
        candidate->variable->name ? plain_name(arena, candidate->variable->name) : NULL;
    if (!name || !allocator->listing->dialect->variables.named)
        return false;
    if (needs_global(allocator, candidate))
        name = arena_format(arena, "_%s_g", name);
    for (size_t count = 1;; count++) {
        const char *text = count == 1 ? arena_format(arena, "#<%s>", name)
                                      : arena_format(arena, "#<%s_%zu>", name, count);
        size_t i = 0;
        while (i < allocator->names.count && strcmp(allocator->names.items[i].text, text) != 0)
            i++;
        if (i == allocator->names.count)
            LIST_APPEND(allocator->scratch, &allocator->names,
                        (struct variable_place){text, -1, 0});
        if (suits(allocator, &allocator->names.items[i], candidate)) {
            occupy(allocator, &allocator->names.items[i], candidate);
            return true;
        }
    }
}

/* Any number will do if `wanted` is negative. */
static bool place_by_number(struct allocator *allocator, const struct candidate *candidate,
                            long wanted) {
    for (size_t i = 0; i < allocator->numbers.count; i++) {
        struct variable_place *place = &allocator->numbers.items[i];
        if ((wanted < 0 || place->number == wanted) && suits(allocator, place, candidate)) {
            occupy(allocator, place, candidate);
            return true;
        }
    }
    return false;
}

/* An input's variable keeps its number. Else it keeps the last two digits of it, in the hundred
 * where the free variables begin, or after 100. */
static void keep_numbers(struct allocator *allocator, const struct candidate *candidates,
                         size_t count) {
    const struct dialect *dialect = allocator->listing->dialect;
    const struct dialect_variables *ranges = &dialect->variables;
    long hundreds = ranges->free.first / 100 * 100;
    /* Even a number that we would not choose is kept on a control of the input's own kind. */
    for (size_t i = 0; i < count; i++) {
        long number = candidates[i].variable->number;
        if (candidates[i].variable->keeps_number && !range_holds(ranges->free, number) &&
            !range_holds(ranges->spare, number) &&
            numbered_variable_role(dialect, number) != VARIABLE_SYSTEM)
            add_numbers(allocator, (struct number_range){true, number, number});
    }
    for (int round = 0; round < 3; round++) {
        for (size_t i = 0; i < count; i++) {
            long number = candidates[i].variable->number;
            if (number >= 0 && !allocator->listing->places[candidates[i].variable->index])
                place_by_number(allocator, &candidates[i],
                                round == 0 ? number : number % 100 + (round == 1 ? hundreds : 100));
        }
    }
}

static int by_start(const void *first, const void *second) {
    const struct candidate *a = first;
    const struct candidate *b = second;
    if (a->range.first != b->range.first)
        return a->range.first < b->range.first ? -1 : 1;
    return a->variable->index < b->variable->index ? -1 : 1;
}

/* A variable that is written by its name needs no comment that repeats it. */
static void drop_needless_comments(struct listing *listing) {
    for (size_t i = 0; i < listing->instructions.count; i++) {
        struct instruction *instruction = &listing->instructions.items[i];
        const struct variable *variable = instruction_assigned(instruction);
        if (variable && variable->name && instruction->comment &&
            same_word(instruction->comment, variable->name) &&
            strchr(listing->places[variable->index], '<'))
            instruction->comment = NULL;
    }
}

const struct instruction *allocate_variables(struct listing *listing) {
    const struct pool *pool = listing->program->pool;
    const struct dialect *dialect = listing->dialect;
    struct arena *scratch = arena_create_like(listing->context->arena);
    struct allocator allocator = {
        .listing = listing, .scratch = scratch, .prefix = dialect_family(dialect)->variable};
    const struct live_range *ranges = find_live_ranges(scratch, listing);
    struct candidate *candidates = NEW_ARRAY(scratch, struct candidate, pool->variables.count);
    size_t count = 0;
    for (size_t i = 0; i < pool->variables.count; i++) {
        struct candidate candidate = {pool->variables.items[i], ranges[i]};
        if (candidate.variable->role != VARIABLE_TEMPORARY)
            candidate.range = (struct live_range){1, SIZE_MAX, ranges[i].in_routine};
        if (ranges[i].first)
            candidates[count++] = candidate;
    }
    qsort(candidates, count, sizeof *candidates, by_start);
    listing->places = NEW_ARRAY(listing->context->arena, const char *, pool->variables.count);
    add_numbers(&allocator, dialect->variables.free);
    add_numbers(&allocator, dialect->variables.spare);
    keep_numbers(&allocator, candidates, count);
    const struct instruction *failure = NULL;
    for (size_t i = 0; i < count && !failure; i++) {
        size_t index = candidates[i].variable->index;
        if (!listing->places[index] && !place_by_name(&allocator, &candidates[i]) &&
            !place_by_number(&allocator, &candidates[i], -1))
            failure = &listing->instructions.items[(ranges[index].first - 1) / 2];
    }
    if (!failure)
        drop_needless_comments(listing);
    arena_destroy(scratch);
    return failure;
}
