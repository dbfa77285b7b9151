/* Goes through the expressions of an input's statement, those of its words included. */
#include "translate/translator.h"

struct visitor {
    reference_visitor *visit;
    void *data;
};

static expr visit_expr(void *data, expr value) {
    const struct visitor *visitor = data;
    const struct node *node = value.node;
    if (!node)
        return value;
    if (node->kind != OPERATOR_ELEMENT)
        visit_expr(data, node->left);
    if (!expr_same(node->left, node->right))
        visit_expr(data, node->right);
    if (node->variable || node->kind == OPERATOR_INDIRECT || node->kind == OPERATOR_ELEMENT)
        visitor->visit(visitor->data, node);
    return value;
}

void visit_references(const struct statement *statement, reference_visitor *visit, void *data) {
    struct visitor visitor = {visit, data};
    struct statement copy;
    if (statement->kind < STATEMENT_BLOCK)
        statement_map(statement, &copy, NULL, visit_expr, &visitor);
    const struct node *place =
        statement->kind == STATEMENT_ASSIGN ? statement->assign.place.node : NULL;
    if (place)
        visit_expr(&visitor, place->kind == OPERATOR_ELEMENT ? place->right : place->left);
    for (size_t i = 0; statement->kind == STATEMENT_CALL && i < statement->call.argument_count; i++)
        visit_expr(&visitor, statement->call.arguments[i].value);
    for (size_t i = 0; statement->kind == STATEMENT_BLOCK && i < statement->block->count; i++) {
        const struct word *word = &statement->block->words[i];
        visit_expr(&visitor, word->value);
        for (size_t k = 0; k < word->argument_count; k++)
            visit_expr(&visitor, word->arguments[k].value);
    }
}

const struct block *map_block(struct arena *arena, const struct block *written,
                              expr_changer *change, void *data) {
    struct word *words = NEW_ARRAY(arena, struct word, written->count);
    struct block *block = NEW(arena, struct block);
    *block = (struct block){words, written->count, NULL};
    for (size_t i = 0; i < written->count; i++) {
        words[i] = written->words[i];
        words[i].value = change(data, words[i].value);
        if (words[i].form != WORD_CALL)
            continue;
        struct argument *arguments = NEW_ARRAY(arena, struct argument, words[i].argument_count);
        for (size_t k = 0; k < words[i].argument_count; k++) {
            arguments[k] = words[i].arguments[k];
            arguments[k].value = change(data, arguments[k].value);
        }
        words[i].arguments = arguments;
    }
    return block;
}
