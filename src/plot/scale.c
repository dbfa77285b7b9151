/* A few values get a colour each; many share a ramp. */
#include "plot/scale.h"

#include "plot/markup.h"

enum { LAST_COLOUR = SCALE_COLOURS - 1, MOST_NAMED = 7 };
enum { BAND_WIDTH = 14, TEXT_GAP = 6, LABEL_DIGITS = 4 };
/* Values that differ by less than this share count as one. */
static const double SAME = 0.002;
/* Beyond this ratio, equal steps of colour stand for equal factors. */
static const double WIDEST_EVEN_RATIO = 30;

static bool is_named(const struct scale *scale) {
    return !scale->is_signed && scale->count <= (scale->is_exact ? SCALE_COLOURS : MOST_NAMED);
}

static double slack_at(const struct scale *scale, double value) {
    return scale->is_exact ? 0 : SAME * fabs(value);
}

static size_t rank_of(const struct scale *scale, double value) {
    size_t rank = 0;
    while (rank < scale->count && scale->named[rank] < value - slack_at(scale, value))
        rank++;
    return rank;
}

void scale_include(struct scale *scale, double value) {
    range_include(&scale->range, value);
    if (scale->is_signed)
        range_include(&scale->range, -value);
    if (!is_named(scale))
        return;
    size_t rank = rank_of(scale, value);
    if (rank < scale->count && scale->named[rank] <= value + slack_at(scale, value))
        return;
    scale->count++;
    if (!is_named(scale))
        return;
    for (size_t i = scale->count - 1; i > rank; i--)
        scale->named[i] = scale->named[i - 1];
    scale->named[rank] = value;
}

static bool is_logarithmic(const struct scale *scale) {
    return scale->range.low > 0 && scale->range.high > WIDEST_EVEN_RATIO * scale->range.low;
}

/* The first colours are the faintest on paper, so a few values do without them. */
static unsigned colour_of_rank(size_t rank, size_t count) {
    enum { FAINT_COLOURS = 2, FEW = 5 };
    size_t first = count <= FEW ? FAINT_COLOURS : 0;
    return rank + 1 >= count ? LAST_COLOUR
                             : (unsigned)(first + rank * (LAST_COLOUR - first) / (count - 1));
}

unsigned scale_colour(const struct scale *scale, double value) {
    struct range range = scale->range;
    if (is_named(scale))
        return colour_of_rank(rank_of(scale, value), scale->count);
    double share = range_size(range) == 0  ? 0.5
                   : is_logarithmic(scale) ? log(value / range.low) / log(range.high / range.low)
                                           : range_share(range, value);
    return (unsigned)fmin(fmax(share * SCALE_COLOURS, 0), LAST_COLOUR);
}

const char *scale_class(struct arena *arena, const struct scale *scale, const char *style,
                        unsigned colour) {
    return arena_format(arena, "%s %c%u", style, scale->is_signed ? 's' : 'c', colour);
}

static void add_ramp(struct picture *picture, const struct scale *scale, const char *title) {
    struct arena *arena = picture->arena;
    const char *low = markup_number(arena, scale->range.low, LABEL_DIGITS - 1);
    const char *high = markup_number(arena, scale->range.high, LABEL_DIGITS - 1);
    if (is_logarithmic(scale))
        high = arena_format(arena, _("%s (logarithmic)"), high);
    double before = picture_text_width(title) + picture_text_width(low) + 3 * TEXT_GAP;
    double ramp = SCALE_COLOURS * BAND_WIDTH;
    double left =
        before + picture_place_key(picture, before + ramp + TEXT_GAP + picture_text_width(high));
    double baseline = picture_key_baseline(picture);
    picture_write_text(&picture->body, "key", left - before, baseline, ANCHOR_START, title);
    picture_write_text(&picture->body, "key", left - TEXT_GAP, baseline, ANCHOR_END, low);
    for (unsigned colour = 0; colour < SCALE_COLOURS; colour++)
        buffer_format(&picture->body, "<path class=\"%s\" d=\"M%.1f %.1fh%dv-9h-%dz\"/>",
                      scale_class(arena, scale, "facet", colour), left + colour * BAND_WIDTH,
                      baseline, BAND_WIDTH, BAND_WIDTH);
    picture_write_text(&picture->body, "key", left + ramp + TEXT_GAP, baseline, ANCHOR_START, high);
}

void scale_add_keys(struct picture *picture, const struct scale *scale, const char *title) {
    struct arena *arena = picture->arena;
    if (!scale->range.is_set)
        return;
    if (!is_named(scale)) {
        add_ramp(picture, scale, title);
        return;
    }
    picture_add_key(picture, SWATCH_NONE, NULL, title);
    for (size_t i = 0; i < scale->count; i++)
        picture_add_key(picture, SWATCH_LINE,
                        scale_class(arena, scale, "cut", scale_colour(scale, scale->named[i])),
                        markup_number(arena, scale->named[i], scale->is_exact ? 9 : LABEL_DIGITS));
}
