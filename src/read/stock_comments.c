/* The stock in a program's comments: our own line, Vectric's sizes, and Carbide Create's corners.
 */
#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "ir/setup.h"
#include "read/comments.h"

enum { LATEST_COMMENT = 100 };

struct search {
    const struct comments *comments;
    const struct program *program;
    struct setup_item item;
};

/* What follows these words in the first comment that starts with them; NULL if none does. */
static const char *after_heading(struct search *search, const char *words, size_t *index) {
    const struct comments *comments = search->comments;
    for (*index = 0; *index < comments->kept.count && *index < LATEST_COMMENT; ++*index) {
        const char *text = comments->kept.items[*index].text;
        const char *rest = after_word(text, text + strlen(text), words);
        if (rest && !search->item.span.line)
            search->item.span = (struct span){.source = comments->source,
                                              .line = comments->kept.items[*index].line};
        if (rest)
            return rest;
    }
    return NULL;
}

/* In millimetres, from "X=96 mm, Y=120 mm, Z=6 mm" or "0mm, 0mm, -19.05mm". */
static bool read_three(const struct search *search, const char *text, double values[3]) {
    const char *end = text + strlen(text);
    for (int i = 0; i < 3; i++) {
        text = after_blanks(text, end);
        if (in_upper_case(*text) == AXIS_LETTERS[i])
            text += 1 + strspn(text + 1, " =");
        const char *after = number_read(text, end, &values[i]);
        const char *unit = after_blanks(after, end);
        bool is_inch =
            after_word(unit, end, "IN") || (search->program->inch && !after_word(unit, end, "MM"));
        values[i] *= is_inch ? MILLIMETRES_PER_INCH : 1;
        if (after == text)
            return false;
        text = after_name(unit, end);
        text += *text == ',';
    }
    return after_blanks(text, end) == end;
}

static bool set_block(struct search *search, const double *low, const double *high) {
    struct setup_settings *settings = &search->item.settings;
    struct setting *sides[] = {&settings->x, &settings->y, &settings->z};
    for (size_t i = 0; i < COUNT_OF(sides); i++)
        *sides[i] =
            (struct setting){true, true, .value = expr_number(low[i]), .end = expr_number(high[i])};
    return true;
}

static bool read_corners(struct search *search) {
    size_t index = 0;
    double low[3], high[3];
    const char *least = after_heading(search, "STOCKMIN:", &index);
    const char *greatest = after_heading(search, "STOCKMAX:", &index);
    return least && greatest && read_three(search, least, low) &&
           read_three(search, greatest, high) && set_block(search, low, high);
}

/* Most of Vectric's posts give only the sizes. Its jobs start with zero at the lower left corner of
 * the top. */
static bool read_sizes(struct search *search) {
    const struct comments *comments = search->comments;
    size_t index = 0;
    double size[3], low[3], high[3];
    if (!after_heading(search, "MATERIAL SIZE", &index) || index + 1 == comments->kept.count ||
        !read_three(search, comments->kept.items[index + 1].text, size))
        return false;
    const char *plane = after_heading(search, "XY ORIGIN FOR MATERIAL", &index);
    const char *level = after_heading(search, "Z ORIGIN FOR MATERIAL", &index);
    double below[3] = {0, 0, !level || strstr(level, "Material Surface")};
    if (plane && (strstr(plane, "Center") || strstr(plane, "Centre")))
        below[0] = below[1] = 0.5;
    if (plane && strstr(plane, "Right"))
        below[0] = 1;
    if (plane && strstr(plane, "Top"))
        below[1] = 1;
    for (int i = 0; i < 3; i++) {
        low[i] = -below[i] * size[i];
        high[i] = low[i] + size[i];
    }
    search->item.is_placed_by_custom = !plane || !level;
    return set_block(search, low, high);
}

static bool read_own(struct search *search, struct context *quiet) {
    size_t index = 0;
    const char *text = after_heading(search, "STOCK ", &index);
    struct span span = search->item.span;
    bool is_read = text && setup_item_read(quiet, SETUP_STOCK, text, &search->item);
    search->item = is_read ? search->item : (struct setup_item){0};
    search->item.span = is_read ? span : NOWHERE;
    return is_read;
}

void comments_find_stock(const struct comments *comments, struct program *program) {
    struct context quiet = context_aside(comments->context);
    struct search search = {comments, program, {.kind = SETUP_STOCK}};
    struct setup setup;
    quiet.encoding = "UTF-8";
    if ((read_own(&search, &quiet) || read_corners(&search) || read_sizes(&search)) &&
        setup_evaluate(&quiet, quiet.arena, &(setup_item_list){&search.item, 1, 1},
                       &(setup_item_list){0}, NULL, program->inch, &setup) &&
        setup_suits(&quiet, &setup, program->kind))
        LIST_APPEND(quiet.arena, &program->setup, search.item);
}
