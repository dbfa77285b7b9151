/* Makes the nodes of the syntax tree, within the limits, and runs the parser. */
#include "part_parser.h"

/* Room for an ordinary statement's settings and terms, so that memory is bounded too. */
enum { NODES_PER_STATEMENT = 8 };

void parser_stop(struct parser *parser, struct span span, enum limit limit) {
    if (!parser->stopped)
        diagnose_limit(parser->context, span, limit);
    parser->stopped = true;
}

struct span span_through(struct span first, struct span last) {
    int length = last.offset + last.length - first.offset;
    if (last.line == first.line && length > 0 && length <= UINT16_MAX)
        first.length = (uint16_t)length;
    return first;
}

static void *new_node(struct parser *parser, struct span span, size_t size) {
    if (++parser->node_count / NODES_PER_STATEMENT > parser->context->limits[LIMIT_PROGRAM])
        parser_stop(parser, span, LIMIT_PROGRAM);
    return arena_allocate(parser->context->arena, 1, size);
}

struct term *term_branch(struct parser *parser, enum term_kind kind, struct span span,
                         struct term *first, struct term *second) {
    if (++parser->term_count > parser->context->limits[LIMIT_EXPRESSION])
        parser_stop(parser, span, LIMIT_EXPRESSION);
    struct term *term = new_node(parser, span, sizeof *term);
    *term = (struct term){.kind = kind, .span = span, .operands = first};
    if (first)
        first->next = second;
    return term;
}

struct term *term_leaf(struct parser *parser, enum term_kind kind, const struct token *token) {
    struct term *term = term_branch(parser, kind, token->span, NULL, NULL);
    term->number = token->number;
    term->is_length = token->is_length;
    term->text = token->text;
    return term;
}

struct term *term_operation(struct parser *parser, enum operator_kind operation, struct span span,
                            struct term *first, struct term *second) {
    struct term *term = term_branch(parser, TERM_OPERATION, span, first, second);
    term->operation = operation;
    return term;
}

struct clause *clause_make(struct parser *parser, const struct token *name, struct term *value,
                           struct term *range) {
    struct clause *clause = new_node(parser, name->span, sizeof *clause);
    *clause = (struct clause){name->text, name->span, value, range, NULL};
    parser->term_count = 0;
    return clause;
}

struct sentence *sentence_make(struct parser *parser, struct sentence sentence) {
    if (++parser->sentence_count > parser->context->limits[LIMIT_PROGRAM])
        parser_stop(parser, sentence.span, LIMIT_PROGRAM);
    struct sentence *kept = new_node(parser, sentence.span, sizeof *kept);
    *kept = sentence;
    return kept;
}

void sentence_set_otherwise(struct parser *parser, struct sentence *choice,
                            struct sentence *otherwise) {
    choice->otherwise = otherwise;
    size_t depth = 0;
    for (; otherwise && !parser->stopped; otherwise = otherwise->otherwise)
        if (++depth > parser->context->limits[LIMIT_NESTING])
            parser_stop(parser, choice->span, LIMIT_NESTING);
}

struct sentence *syntax_parse(struct context *context, const struct source *source) {
    struct parser parser = {.context = context, .source = source, .current.kind = TOKEN_LINE_END};
    scanner_open(&parser);
    part_parse(&parser);
    return parser.stopped ? NULL : parser.sentences;
}
