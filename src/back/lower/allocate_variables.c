/* Gives variables their numbers or names. A parameter, and a variable of an input program, has a
 * place to itself; temporaries whose lifetimes do not meet take turns in one. */
#include <stdlib.h>
#include <string.h>

#include "back/gcode/syntax.h"
#include "back/lower/live_ranges.h"
#include "back/lower/stages.h"
#include "base/spelling.h"

enum { LONGEST_NAME = 32, MOST_NUMBERS = 5000 };

struct variable_place {
    const char *text;
    long number;       /* -1 for a name */
    size_t busy_until; /* a time, as in struct lifetime */
};

struct guest {
    const struct variable *variable;
    struct lifetime lifetime;
};

struct placer {
    struct listing *listing;
    struct arena *scratch;
    char prefix;
    LIST(struct variable_place) numbers, names;
};

static void add_numbers(struct placer *placer, struct number_range range) {
    for (long number = range.first;
         range_holds(range, number) && placer->numbers.count < MOST_NUMBERS; number++)
        LIST_APPEND(placer->scratch, &placer->numbers, (struct variable_place){.number = number});
}

/* Where each call has locals of its own, a routine reaches only the globals. */
static bool needs_global(const struct placer *placer, const struct guest *guest) {
    const struct dialect_calls *calls = &placer->listing->dialect->calls;
    return guest->lifetime.in_routine && (calls->own_locals || calls->form == CALL_O_WORD);
}

static bool suits(const struct placer *placer, const struct variable_place *place,
                  const struct guest *guest) {
    return place->busy_until < guest->lifetime.first &&
           !(needs_global(placer, guest) &&
             range_holds(placer->listing->dialect->variables.local, place->number));
}

static void occupy(struct placer *placer, struct variable_place *place, const struct guest *guest) {
    if (!place->text)
        place->text =
            arena_format(placer->listing->context->arena, "%c%ld", placer->prefix, place->number);
    place->busy_until = guest->lifetime.last;
    placer->listing->places[guest->variable->index] = place->text;
}

/* NULL if the name has characters that cannot be written. */
static const char *plain_name(struct arena *arena, const char *name) {
    struct buffer plain = {.arena = arena};
    name += strspn(name, "_");
    for (; *name && plain.length < LONGEST_NAME; name++) {
        char letter = (char)(*name | ' '); /* in lower case */
        if (*name & 0x80)
            return NULL;
        buffer_add_character(&plain, (char)(letter >= 'a' && letter <= 'z' ? letter
                                            : *name >= '0' && *name <= '9' ? *name
                                                                           : '_'));
    }
    return plain.text;
}

/* A global's name starts with an underscore, as do the control's own; its ending tells them apart.
 */
static bool place_by_name(struct placer *placer, const struct guest *guest) {
    struct arena *arena = placer->listing->context->arena;
    const char *name = guest->variable->name ? plain_name(arena, guest->variable->name) : NULL;
    if (!name || !placer->listing->dialect->variables.named)
        return false;
    if (needs_global(placer, guest))
        name = arena_format(arena, "_%s_g", name);
    for (size_t count = 1;; count++) {
        const char *text = count == 1 ? arena_format(arena, "#<%s>", name)
                                      : arena_format(arena, "#<%s_%zu>", name, count);
        size_t i = 0;
        while (i < placer->names.count && strcmp(placer->names.items[i].text, text) != 0)
            i++;
        if (i == placer->names.count)
            LIST_APPEND(placer->scratch, &placer->names, (struct variable_place){text, -1, 0});
        if (suits(placer, &placer->names.items[i], guest)) {
            occupy(placer, &placer->names.items[i], guest);
            return true;
        }
    }
}

/* Any number will do if `wanted` is negative. */
static bool place_by_number(struct placer *placer, const struct guest *guest, long wanted) {
    for (size_t i = 0; i < placer->numbers.count; i++) {
        struct variable_place *place = &placer->numbers.items[i];
        if ((wanted < 0 || place->number == wanted) && suits(placer, place, guest)) {
            occupy(placer, place, guest);
            return true;
        }
    }
    return false;
}

/* Even a number that we would not choose is kept on a control of the input's own kind. */
static void add_kept_number(struct placer *placer, const struct variable *variable) {
    const struct dialect_variables *ranges = &placer->listing->dialect->variables;
    long number = variable->number;
    if (variable->keeps_number && !range_holds(ranges->free, number) &&
        !range_holds(ranges->spare, number) &&
        (range_holds(ranges->local, number) || range_holds(ranges->global, number) ||
         range_holds(ranges->kept, number)))
        LIST_APPEND(placer->scratch, &placer->numbers, (struct variable_place){.number = number});
}

/* An input's variable keeps its number. Else it keeps the last two digits of it, in the hundred
 * where the free variables begin, or after 100. */
static void keep_numbers(struct placer *placer, const struct guest *guests, size_t count) {
    long hundreds = placer->listing->dialect->variables.free.first / 100 * 100;
    for (size_t i = 0; i < count; i++)
        add_kept_number(placer, guests[i].variable);
    for (int round = 0; round < 3; round++) {
        for (size_t i = 0; i < count; i++) {
            long number = guests[i].variable->number;
            if (number >= 0 && !placer->listing->places[guests[i].variable->index])
                place_by_number(placer, &guests[i],
                                round == 0 ? number : number % 100 + (round == 1 ? hundreds : 100));
        }
    }
}

static int by_start(const void *first, const void *second) {
    const struct guest *a = first;
    const struct guest *b = second;
    if (a->lifetime.first != b->lifetime.first)
        return a->lifetime.first < b->lifetime.first ? -1 : 1;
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

const struct instruction *place_variables(struct printer *printer) {
    struct listing *listing = printer->listing;
    const struct pool *pool = listing->program->pool;
    const struct dialect *dialect = listing->dialect;
    struct arena *scratch = arena_create_like(listing->context->arena);
    struct placer placer = {
        .listing = listing, .scratch = scratch, .prefix = printer->syntax->variable};
    const struct lifetime *lifetimes = lifetimes_find(scratch, listing);
    struct guest *guests = NEW_ARRAY(scratch, struct guest, pool->variables.count);
    size_t count = 0;
    for (size_t i = 0; i < pool->variables.count; i++) {
        struct guest guest = {pool->variables.items[i], lifetimes[i]};
        if (guest.variable->role != VARIABLE_TEMPORARY)
            guest.lifetime = (struct lifetime){1, SIZE_MAX, lifetimes[i].in_routine};
        if (lifetimes[i].first)
            guests[count++] = guest;
    }
    qsort(guests, count, sizeof *guests, by_start);
    listing->places = NEW_ARRAY(listing->context->arena, const char *, pool->variables.count);
    add_numbers(&placer, dialect->variables.free);
    add_numbers(&placer, dialect->variables.spare);
    keep_numbers(&placer, guests, count);
    const struct instruction *failure = NULL;
    for (size_t i = 0; i < count && !failure; i++) {
        size_t index = guests[i].variable->index;
        if (!listing->places[index] && !place_by_name(&placer, &guests[i]) &&
            !place_by_number(&placer, &guests[i], -1))
            failure = &listing->instructions.items[(lifetimes[index].first - 1) / 2];
    }
    if (!failure)
        drop_needless_comments(listing);
    arena_destroy(scratch);
    return failure;
}
