/* Each span is turned into a polynomial once, since the wall's solver evaluates it very often. */
#include "geom/curve/bspline.h"

enum { MARKS_PER_SPAN = 32 };

typedef vector polynomial[BSPLINE_MOST_DEGREE + 1];

/* Knots are counted in spans, from the start of span `origin`. */
static double knot(const struct bspline *spline, size_t origin, size_t index) {
    double unclamped = (double)index - spline->degree;
    return fmin(fmax(unclamped, 0), (double)spline->span_count) - (double)origin;
}

/* De Boor's scheme, run on polynomials in the span's own parameter. */
static void expand_span(const struct bspline *spline, const vector *points, size_t span,
                        vector *powers) {
    size_t degree = (size_t)spline->degree;
    polynomial blend[BSPLINE_MOST_DEGREE + 1] = {0};
    for (size_t j = 0; j <= degree; j++)
        blend[j][0] = points[span + j];
    for (size_t level = 1; level <= degree; level++)
        for (size_t j = degree; j >= level; j--) {
            double low = knot(spline, span, span + j);
            double width = knot(spline, span, span + j + 1 + degree - level) - low;
            vector carried = {0};
            for (size_t power = 0; power <= level; power++) {
                vector slope =
                    vector_scale(vector_subtract(blend[j][power], blend[j - 1][power]), 1 / width);
                blend[j][power] =
                    vector_add(vector_along(blend[j - 1][power], slope, -low), carried);
                carried = slope;
            }
        }
    for (size_t power = 0; power <= degree; power++)
        powers[power] = blend[degree][power];
}

struct bspline bspline_create(struct arena *arena, int degree, const vector *points, size_t count) {
    struct bspline spline = {.degree = degree, .span_count = count - (size_t)degree};
    size_t order = (size_t)degree + 1;
    vector *powers = NEW_ARRAY(arena, vector, spline.span_count * order);
    for (size_t span = 0; span < spline.span_count; span++)
        expand_span(&spline, points, span, &powers[span * order]);
    spline.powers = powers;
    return spline;
}

struct curve_point bspline_at(const struct bspline *spline, double parameter) {
    double spans = (double)spline->span_count;
    double local = parameter * spans;
    size_t span = local >= spans ? spline->span_count - 1 : local > 0 ? (size_t)local : 0;
    const vector *powers = &spline->powers[span * ((size_t)spline->degree + 1)];
    local -= (double)span;
    struct curve_point point = {.at = powers[spline->degree]};
    for (int power = spline->degree - 1; power >= 0; power--) {
        point.rate = vector_along(point.at, point.rate, local);
        point.at = vector_along(powers[power], point.at, local);
    }
    point.rate = vector_scale(point.rate, spans);
    return point;
}

/* The arc length up to, and the speed at, one of evenly spaced parameters. */
struct length_mark {
    double length, speed;
};

static double speed_at(const struct bspline *spline, double parameter) {
    return vector_length(bspline_at(spline, parameter).rate);
}

struct even_bspline even_bspline_create(struct arena *arena, struct bspline spline) {
    struct even_bspline even = {.spline = spline, .count = spline.span_count * MARKS_PER_SPAN};
    even.marks = NEW_ARRAY(arena, struct length_mark, even.count + 1);
    double step = 1 / (double)even.count;
    even.marks[0].speed = speed_at(&spline, 0);
    for (size_t i = 1; i <= even.count; i++) {
        /* Gauss's rule with two points. */
        double middle = ((double)i - 0.5) * step;
        double arm = step / sqrt(12);
        even.length +=
            (speed_at(&spline, middle - arm) + speed_at(&spline, middle + arm)) * step / 2;
        even.marks[i] = (struct length_mark){even.length, speed_at(&spline, (double)i * step)};
    }
    return even;
}

static double parameter_at_length(const struct even_bspline *even, double length) {
    size_t low = 0;
    for (size_t high = even->count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(even->marks[middle].length <= length ? &low : &high) = middle;
    }
    const struct length_mark *from = &even->marks[low];
    const struct length_mark *to = from + 1;
    double count = (double)even->count;
    double gap = to->length - from->length;
    double share = (length - from->length) / gap;
    /* Hermite's cubic through the marks; slopes up to 3 keep it monotone. */
    double first = fmin(3, gap * count / from->speed);
    double last = fmin(3, gap * count / to->speed);
    if (share < 0 || share > 1)
        share = share < 0 ? share * first : 1 + (share - 1) * last;
    else
        share += share * (1 - share) * ((first - 1) * (1 - share) - (last - 1) * share);
    return ((double)low + share) / count;
}

struct curve_point even_bspline_at(const struct even_bspline *even, double share) {
    struct curve_point point =
        bspline_at(&even->spline, parameter_at_length(even, share * even->length));
    point.rate = vector_scale(vector_unit(point.rate), even->length);
    return point;
}
