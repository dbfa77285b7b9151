/* Finds the places where a curve's formula may switch, and compares its two sides there. */
#include "ir/proof/smooth.h"

#include "ir/expr/algebra.h"
#include "ir/expr/pair.h"

enum { MOST_NESTED = 4, REMEMBERED = 256 };
/* Of the curve's range: how far beside a switch, and from an end, the curve is looked at. */
static const double beside_share = 1e-7, end_share = 1e-5;
/* A turn in radians, and a gap in mm, that are no kink and no jump. */
static const double least_turn = 1e-3, least_gap = 2e-4;

struct survey {
    const struct smooth_question *question;
    expr place; /* anywhere within the range */
    const struct node *seen[REMEMBERED];
    enum smoothness found;
};

static expr at(const struct survey *survey, expr value, expr place) {
    return expr_substitute(value, survey->question->parameter, place);
}

static bool sides_agree(const struct survey *survey, expr place) {
    const struct smooth_question *question = survey->question;
    expr range = expr_subtract(question->to, question->from);
    expr before = expr_add(place, expr_scale(range, -beside_share));
    expr after = expr_add(place, expr_scale(range, beside_share));
    expr share = expr_divide(expr_subtract(place, question->from), range);
    expr agree = expr_number(1);
    for (size_t i = 0; i < question->count; i++) {
        expr value = question->coordinates[i];
        expr slope = expr_derivative(value, question->parameter);
        expr gap = expr_subtract(at(survey, value, after), at(survey, value, before));
        agree = expr_and(agree, expr_less(expr_square(gap), expr_number(least_gap * least_gap)));
        for (size_t k = 0; k < i; k++) {
            expr other = expr_derivative(question->coordinates[k], question->parameter);
            pair in = {at(survey, slope, before), at(survey, other, before)};
            pair out = {at(survey, slope, after), at(survey, other, after)};
            expr room = expr_scale(pair_dot(in, out), least_turn);
            agree = expr_and(agree, expr_and(expr_at_most(pair_cross(in, out), room),
                                             expr_at_most(pair_cross(out, in), room)));
        }
    }
    expr outside = expr_or(expr_less(share, expr_number(end_share)),
                           expr_greater(share, expr_number(1 - end_share)));
    return is_soon_proved(question->facts, expr_or(outside, agree));
}

static const struct node *find_kink(expr value, const struct variable *parameter) {
    const struct node *node = value.node;
    if (!expr_uses(value, parameter) || node->variable)
        return NULL;
    if (node->kind == OPERATOR_ABS || node->kind == OPERATOR_MIN || node->kind == OPERATOR_MAX)
        return node;
    const struct node *inner = find_kink(node->left, parameter);
    return inner ? inner : find_kink(node->right, parameter);
}

struct way_taken {
    const struct node *kink;
    bool is_second;
};

static expr take_side(void *data, const struct node *node, expr left, expr right) {
    const struct way_taken *side = data;
    if (node != side->kink)
        return expr_rebuild(node, left, right);
    return !side->is_second ? left : node->kind == OPERATOR_ABS ? expr_negate(left) : right;
}

/* At every zero of the value, which must be made of straight pieces. */
static bool is_tangent_at_zeros(const struct survey *survey, expr value, int depth) {
    const struct variable *parameter = survey->question->parameter;
    const struct node *kink = find_kink(value, parameter);
    if (kink)
        return depth < MOST_NESTED &&
               is_tangent_at_zeros(survey,
                                   expr_rewrite(value, take_side, &(struct way_taken){kink, false}),
                                   depth + 1) &&
               is_tangent_at_zeros(survey,
                                   expr_rewrite(value, take_side, &(struct way_taken){kink, true}),
                                   depth + 1);
    expr slope = expr_derivative(value, parameter);
    if (!expr_uses(value, parameter) || expr_uses(slope, parameter) || expr_is(slope, 0))
        return !expr_uses(value, parameter);
    return sides_agree(survey, expr_negate(expr_divide(at(survey, value, expr_number(0)), slope)));
}

static bool is_fixed(const struct survey *survey, expr value) {
    const struct smooth_question *question = survey->question;
    return facts_is_constant(question->facts, question->from) &&
           facts_is_constant(question->facts, question->to) &&
           facts_is_constant(question->facts, at(survey, value, question->from)) &&
           facts_is_constant(
               question->facts,
               at(survey, value, expr_scale(expr_add(question->from, question->to), 0.5)));
}

static enum smoothness judge_switch(const struct survey *survey, const struct node *node) {
    struct facts *facts = survey->question->facts;
    bool rounds = node->kind >= OPERATOR_FLOOR && node->kind <= OPERATOR_MOD;
    bool switches = operator_is_comparison(node->kind) || node->kind == OPERATOR_SIGN ||
                    (node->kind >= OPERATOR_ABS && node->kind <= OPERATOR_MAX);
    if (!switches)
        return SMOOTH_THROUGHOUT;
    expr excess = expr_subtract(node->left, node->right);
    expr anywhere = at(survey, excess, survey->place);
    if (!rounds && (is_soon_proved(facts, expr_at_least(anywhere, expr_number(0))) ||
                    is_soon_proved(facts, expr_at_most(anywhere, expr_number(0)))))
        return SMOOTH_THROUGHOUT;
    return (survey->question->allows_fixed_kinks && is_fixed(survey, excess)) ||
                   (!rounds && is_tangent_at_zeros(survey, excess, 0))
               ? SMOOTH_IN_DIRECTION
               : SMOOTH_UNPROVED;
}

static void visit(struct survey *survey, expr value) {
    const struct node *node = value.node;
    if (!node || node->variable || survey->found == SMOOTH_UNPROVED ||
        survey->seen[node->serial % REMEMBERED] == node ||
        !expr_uses(value, survey->question->parameter))
        return;
    survey->seen[node->serial % REMEMBERED] = node;
    visit(survey, node->left);
    visit(survey, node->right);
    enum smoothness own = judge_switch(survey, node);
    survey->found = own < survey->found ? own : survey->found;
}

enum smoothness prove_smooth(const struct smooth_question *question) {
    struct variable *place =
        pool_add_variable(question->parameter->value.node->pool, VARIABLE_TEMPORARY, "place");
    expr margin = expr_scale(expr_subtract(question->to, question->from), end_share);
    facts_let_range(question->facts, place, expr_add(question->from, margin),
                    expr_subtract(question->to, margin));
    struct survey survey = {question, place->value, .found = SMOOTH_THROUGHOUT};
    for (size_t i = 0; i < question->count; i++)
        visit(&survey, question->coordinates[i]);
    return survey.found;
}
