/* Keeps one node for each distinct expression, which is how subexpressions come to be shared. */
#include <string.h>

#include "ir/expr/expr.h"

enum { FIRST_BUCKET_COUNT = 256, LARGEST_SIZE = 1 << 30 };

struct pool *pool_create(struct arena *arena) {
    struct pool *pool = NEW(arena, struct pool);
    pool->arena = arena;
    pool->bucket_count = FIRST_BUCKET_COUNT;
    pool->buckets = NEW_ARRAY(arena, struct node *, pool->bucket_count);
    return pool;
}

static struct node *new_node(struct pool *pool, enum operator_kind kind) {
    struct node *node = NEW(pool->arena, struct node);
    *node = (struct node){
        .kind = kind, .serial = pool->node_count++, .size = 1, .depth = 1, .pool = pool};
    return node;
}

struct variable *pool_add_variable(struct pool *pool, enum variable_role role, const char *name) {
    struct variable *variable = NEW(pool->arena, struct variable);
    struct node *node = new_node(pool, OPERATOR_VARIABLE);
    node->variable = variable;
    *variable = (struct variable){.index = pool->variables.count,
                                  .role = role,
                                  .name = name,
                                  .number = -1,
                                  .value = {node, 0}};
    LIST_APPEND(pool->arena, &pool->variables, variable);
    return variable;
}

static uint64_t operand_bits(expr operand) {
    uint64_t bits = operand.node ? operand.node->serial + 1 : 0;
    if (!operand.node && operand.number != 0)
        memcpy(&bits, &operand.number, sizeof bits);
    return bits ^ (bits >> 32);
}

static struct node **bucket_of(struct pool *pool, enum operator_kind kind, expr left, expr right) {
    const uint64_t spread = 0x9E3779B97F4A7C15U;
    uint64_t hash = ((operand_bits(left) * spread + operand_bits(right)) * spread + kind) * spread;
    return &pool->buckets[(hash >> 32) & (pool->bucket_count - 1)];
}

static void insert(struct pool *pool, struct node *node) {
    struct node **bucket = bucket_of(pool, node->kind, node->left, node->right);
    node->next_in_bucket = *bucket;
    *bucket = node;
}

static void grow(struct pool *pool) {
    struct node **old_buckets = pool->buckets;
    size_t old_count = pool->bucket_count;
    pool->bucket_count *= 4;
    pool->buckets = NEW_ARRAY(pool->arena, struct node *, pool->bucket_count);
    for (size_t i = 0; i < old_count; i++) {
        for (struct node *node = old_buckets[i], *next; node; node = next) {
            next = node->next_in_bucket;
            insert(pool, node);
        }
    }
}

static void count_operand(struct node *node, expr operand) {
    size_t size = node->size + expr_size(operand);
    node->size = size < LARGEST_SIZE ? (uint32_t)size : LARGEST_SIZE;
    if (operand.node && operand.node->depth >= node->depth)
        node->depth = operand.node->depth + 1;
}

expr expr_literally(struct pool *pool, enum operator_kind kind, expr left, expr right) {
    for (struct node *node = *bucket_of(pool, kind, left, right); node; node = node->next_in_bucket)
        if (node->kind == kind && expr_same(node->left, left) && expr_same(node->right, right))
            return (expr){node, 0};
    if (pool->node_count > pool->bucket_count)
        grow(pool);
    struct node *node = new_node(pool, kind);
    node->left = left;
    node->right = right;
    if (operator_table[kind].operand_count > 0)
        count_operand(node, left);
    if (operator_table[kind].operand_count > 1)
        count_operand(node, right);
    insert(pool, node);
    return (expr){node, 0};
}
