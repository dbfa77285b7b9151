/* Procedural abstraction: a run of instructions that stands several times is written once, as a
 * subprogram. Runs match if they differ only in their temporaries, and those are then coalesced, so
 * a call needs no arguments. The runs stay in place until the variables have theirs, since what is
 * alive is known exactly only there. */
#include <string.h>

#include "back/lower/live_ranges.h"
#include "back/lower/stages.h"

enum {
    LINES_OF_FRAME = 2, /* a header and a return */
    LEAST_SAVING = 4,   /* in lines: a subprogram is one more thing to load and to follow */
    FEWEST_LINES = 4,   /* a call of less hides more than it spares */
    MOST_SUBPROGRAMS = 6,
    MOST_SITES = 64,
    MOST_PAIRS = 96,
    LONGEST_RUN = 160,
    MOST_COMPARISONS = 4000000, /* of instructions, so that time is bounded */
    NUMBER_STRIDE = 1000
};

/* Temporaries of the first run, with those that stand for them in another. */
struct renaming {
    struct {
        const struct variable *own, *other;
    } pairs[MOST_PAIRS];
    size_t count;
};

struct finder {
    struct listing *listing;
    struct instruction *items;
    size_t count;   /* of the main program */
    bool *may_move; /* by instruction */
    const struct liveness *liveness;
    size_t comparisons;
};

struct repetition {
    size_t sites[MOST_SITES], site_count, length;
    long saving;
};

static bool spells(const struct listing *listing, const struct field *field, enum meaning meaning) {
    const char *spelling = listing->variant->spelling[meaning];
    return field->form == FIELD_CODE && spelling && strcmp(spelling, field->address) == 0;
}

static bool is_motion_code(const struct listing *listing, const struct field *field) {
    return spells(listing, field, MEANING_RAPID) || spells(listing, field, MEANING_LINE) ||
           spells(listing, field, MEANING_CW) || spells(listing, field, MEANING_CCW);
}

/* Under cutter compensation a control looks only a few blocks ahead for the next move, and a call
 * and a return would each take one of those. */
static void follow_compensation(const struct listing *listing, const struct instruction *block,
                                bool *is_on) {
    for (size_t i = 0; i < block->field_count; i++) {
        const struct field *field = &block->fields[i];
        *is_on |= spells(listing, field, MEANING_CUTTER_LEFT) ||
                  spells(listing, field, MEANING_CUTTER_RIGHT);
        *is_on &= !spells(listing, field, MEANING_CUTTER_OFF);
    }
}

/* The operator looks for tools, speeds and modes in the main program. */
static bool may_move(const struct listing *listing, const struct instruction *instruction) {
    for (size_t i = 0; i < instruction->field_count; i++) {
        const struct field *field = &instruction->fields[i];
        if (field->form == FIELD_CODE
                ? !is_motion_code(listing, field)
                : field->form > FIELD_NUMBER || strchr("STDHMNPQ", *field->address))
            return false;
    }
    const struct variable *assigned = instruction_assigned(instruction);
    return instruction->kind >= INSTRUCTION_BLOCK && instruction->kind <= INSTRUCTION_END_WHILE &&
           !instruction->label && !instruction->joined && !instruction->skippable &&
           (!assigned || assigned->role == VARIABLE_TEMPORARY);
}

static bool pair_up(const struct finder *finder, struct renaming *renaming,
                    const struct variable *own, const struct variable *other) {
    for (size_t i = 0; i < renaming->count; i++) {
        const struct variable *first = renaming->pairs[i].own, *second = renaming->pairs[i].other;
        if (first == own || first == other || second == own || second == other)
            return first == own && second == other;
    }
    if (renaming->count == MOST_PAIRS ||
        (own != other && (own->role != VARIABLE_TEMPORARY || other->role != VARIABLE_TEMPORARY ||
                          variables_interfere(finder->liveness, own, other))))
        return false;
    renaming->pairs[renaming->count].own = own;
    renaming->pairs[renaming->count++].other = other;
    return true;
}

static bool values_match(const struct finder *finder, struct renaming *renaming, expr own,
                         expr other) {
    if (!own.node || !other.node)
        return expr_same(own, other);
    if (own.node->kind != other.node->kind || own.node->size != other.node->size)
        return false;
    if (own.node->variable)
        return pair_up(finder, renaming, own.node->variable, other.node->variable);
    return values_match(finder, renaming, own.node->left, other.node->left) &&
           values_match(finder, renaming, own.node->right, other.node->right);
}

static bool instructions_match(const struct finder *finder, struct renaming *renaming,
                               const struct instruction *own, const struct instruction *other) {
    if (own->kind != other->kind || own->field_count != other->field_count)
        return false;
    for (size_t i = 0; i < own->field_count; i++) {
        const struct field *a = &own->fields[i], *b = &other->fields[i];
        if (a->form != b->form || a->decimals != b->decimals ||
            strcmp(a->address, b->address) != 0 ||
            !values_match(finder, renaming, a->value, b->value))
            return false;
    }
    return !instruction_has_value(own) ||
           (values_match(finder, renaming, own->value, other->value) &&
            values_match(finder, renaming, own->place, other->place));
}

/* The self-check takes all moves of a call for those of one statement. */
static bool keeps_origin(const struct instruction *instruction, uint32_t *origin) {
    if (instruction->kind != INSTRUCTION_BLOCK)
        return true;
    *origin = *origin ? *origin : instruction->origin;
    return *origin == instruction->origin;
}

/* How many instructions match from the two places on, up to `most`. */
static size_t match_runs(struct finder *finder, size_t first, size_t second, size_t most,
                         struct renaming *renaming) {
    uint32_t origins[2] = {0, 0};
    size_t length = 0;
    renaming->count = 0;
    for (; length < most && first + length < second && second + length < finder->count; length++) {
        const struct instruction *own = &finder->items[first + length];
        const struct instruction *other = &finder->items[second + length];
        finder->comparisons++;
        if (!finder->may_move[first + length] || !finder->may_move[second + length] ||
            !instructions_match(finder, renaming, own, other) || !keeps_origin(own, &origins[0]) ||
            !keeps_origin(other, &origins[1]))
            break;
    }
    return length;
}

static long lines_of(const struct listing *listing, const struct instruction *instruction) {
    enum branch_form form = listing->dialect->flow.branches;
    return instruction->kind != INSTRUCTION_END_IF || form == BRANCH_ENDIF || form == BRANCH_O_WORD;
}

static long saving_of(size_t sites, long lines) {
    return ((long)sites - 1) * lines - (long)sites - LINES_OF_FRAME;
}

/* Tries each length at which the run from `first` closes all that it opens. */
static void try_runs_from(struct finder *finder, size_t first, struct repetition *best) {
    struct {
        size_t start, length;
    } matches[MOST_SITES - 1];
    size_t count = 0;
    size_t longest = 0;
    struct renaming renaming;
    for (size_t i = first + 1; i < finder->count && count < COUNT_OF(matches); i++) {
        matches[count].start = i;
        matches[count].length = match_runs(finder, first, i, LONGEST_RUN, &renaming);
        longest = matches[count].length > longest ? matches[count].length : longest;
        count += matches[count].length > 1;
    }
    long lines = 0;
    int depth = 0;
    for (size_t length = 1; length <= longest; length++) {
        enum instruction_kind kind = finder->items[first + length - 1].kind;
        depth += (kind == INSTRUCTION_IF || kind == INSTRUCTION_WHILE) -
                 (kind == INSTRUCTION_END_IF || kind == INSTRUCTION_END_WHILE);
        if (depth < 0 || (depth == 0 && kind == INSTRUCTION_ELSE))
            return;
        lines += lines_of(finder->listing, &finder->items[first + length - 1]);
        struct repetition found = {.sites = {first}, .site_count = 1, .length = length};
        for (size_t i = 0; i < count && depth == 0; i++)
            if (matches[i].length >= length &&
                matches[i].start >= found.sites[found.site_count - 1] + length)
                found.sites[found.site_count++] = matches[i].start;
        found.saving = saving_of(found.site_count, lines);
        if (lines >= FEWEST_LINES && found.saving > best->saving)
            *best = found;
    }
}

static expr rename_node(void *data, const struct node *node, expr left, expr right) {
    const struct renaming *renaming = data;
    for (size_t i = 0; node->variable && i < renaming->count; i++)
        if (renaming->pairs[i].other == node->variable)
            return renaming->pairs[i].own->value;
    return node->variable ? node->variable->value
                          : expr_literally(node->pool, node->kind, left, right);
}

static void coalesce(struct listing *listing, struct renaming *renaming) {
    for (size_t i = 0; i < listing->instructions.count; i++) {
        struct instruction *instruction = &listing->instructions.items[i];
        instruction->place = expr_rewrite(instruction->place, rename_node, renaming);
        for (size_t k = 0; instruction_operand(instruction, k); k++)
            *instruction_operand(instruction, k) =
                expr_rewrite(*instruction_operand(instruction, k), rename_node, renaming);
    }
}

/* Coalescing one site may spoil the next, so each is matched again. */
static void claim_sites(struct finder *finder, const struct repetition *repetition, size_t routine,
                        struct arena *scratch) {
    for (size_t i = 0; i < repetition->site_count; i++) {
        size_t site = repetition->sites[i];
        struct renaming renaming = {.count = 0};
        if (i > 0 && match_runs(finder, repetition->sites[0], site, repetition->length, &renaming) <
                         repetition->length)
            continue;
        coalesce(finder->listing, &renaming);
        finder->liveness = find_liveness(scratch, finder->listing);
        for (size_t k = 0; k < repetition->length; k++) {
            finder->items[site + k].subprogram = (unsigned)routine;
            finder->items[site + k].starts_call = k == 0;
        }
    }
    for (size_t i = 0; i < finder->count; i++)
        finder->may_move[i] &= !finder->items[i].subprogram;
}

size_t find_subprograms(struct listing *listing) {
    if (listing->dialect->calls.form == CALL_NONE)
        return 0;
    struct arena *scratch = arena_create_like(listing->context->arena);
    struct finder finder = {.listing = listing,
                            .items = listing->instructions.items,
                            .may_move = NEW_ARRAY(scratch, bool, listing->instructions.count),
                            .liveness = find_liveness(scratch, listing)};
    bool is_compensated = false;
    bool in_contour = false; /* no control takes a call there */
    for (; finder.count < listing->instructions.count; finder.count++) {
        const struct instruction *instruction = &finder.items[finder.count];
        if (instruction->kind == INSTRUCTION_ROUTINE)
            break;
        in_contour ^= instruction->kind == INSTRUCTION_CONTOUR ||
                      instruction->kind == INSTRUCTION_END_CONTOUR;
        follow_compensation(listing, instruction, &is_compensated);
        finder.may_move[finder.count] =
            !in_contour && !is_compensated && may_move(listing, instruction);
    }
    size_t saved = 0;
    for (size_t routine = 1; routine <= MOST_SUBPROGRAMS; routine++) {
        struct repetition best = {.saving = LEAST_SAVING - 1};
        for (size_t i = 0; i < finder.count && finder.comparisons < MOST_COMPARISONS; i++)
            if (finder.may_move[i] && finder.items[i].kind != INSTRUCTION_BLOCK)
                try_runs_from(&finder, i, &best);
        if (!best.site_count)
            break;
        claim_sites(&finder, &best, routine, scratch);
        saved += (size_t)best.saving;
    }
    arena_destroy(scratch);
    return saved;
}

static bool has_routine(const instruction_list *instructions, long number) {
    for (size_t i = 0; i < instructions->count; i++)
        if (instructions->items[i].kind == INSTRUCTION_ROUTINE &&
            (long)instructions->items[i].label == number)
            return true;
    return false;
}

/* A control keeps subprograms beside all other programs. Those of 1003 are 2003, 3003 and so on, so
 * that parts whose numbers share their thousands never overwrite each other's. */
static struct instruction header_of(const struct listing *listing, const instruction_list *earlier,
                                    size_t routine) {
    struct number_range range = listing->dialect->text.program_numbers;
    long number = listing_program_number(listing) + (long)routine * NUMBER_STRIDE;
    if (range.given && number > range.last)
        number = range.first + (number - range.first) % (range.last - range.first + 1);
    if (listing->dialect->calls.form == CALL_O_WORD)
        number = (long)routine;
    while (number == listing_program_number(listing) ||
           has_routine(&listing->instructions, number) || has_routine(earlier, number))
        number++;
    struct arena *arena = listing->context->arena;
    const char *name = listing->program->name;
    return (struct instruction){
        .kind = INSTRUCTION_ROUTINE,
        .label = (size_t)number,
        .text = arena_format(arena, "SUB%zu_%ld", routine, listing_program_number(listing)),
        .comment = name
                       ? program_format(listing->program, N_("subprogram %zu of %s"), routine, name)
                       : NULL};
}

void extract_subprograms(struct listing *listing) {
    struct arena *arena = listing->context->arena;
    const instruction_list old = listing->instructions;
    struct instruction headers[MOST_SUBPROGRAMS + 1] = {{0}};
    instruction_list main = {0};
    instruction_list routines = {0};
    for (size_t i = 0, end = 1; i < old.count; i = end++) {
        const struct instruction *first = &old.items[i];
        if (!first->subprogram) {
            LIST_APPEND(arena, &main, *first);
            continue;
        }
        uint32_t origin = first->origin;
        for (; end < old.count && old.items[end].subprogram && !old.items[end].starts_call; end++)
            origin = old.items[end].kind == INSTRUCTION_BLOCK ? old.items[end].origin : origin;
        struct instruction *header = &headers[first->subprogram];
        if (!header->label) {
            *header = header_of(listing, &routines, first->subprogram);
            header->origin = origin;
            LIST_APPEND(arena, &routines, *header);
            for (size_t k = i; k < end; k++)
                LIST_APPEND(arena, &routines, old.items[k]);
            LIST_APPEND(arena, &routines,
                        (struct instruction){.kind = INSTRUCTION_END_ROUTINE, .origin = origin});
        }
        LIST_APPEND(arena, &main,
                    (struct instruction){.kind = INSTRUCTION_CALL,
                                         .origin = origin,
                                         .span = first->span,
                                         .text = header->text,
                                         .label = header->label});
    }
    for (size_t i = 0; i < routines.count; i++)
        LIST_APPEND(arena, &main, routines.items[i]);
    listing->instructions = main;
}
