/* `stock`, `chuck`, `tailstock` and `clamp`: what is on the machine before the first operation. */
#include "part/setup.h"

#include "part/contour/contour.h"

/* In mm: a casting is never closer to its drawing. */
static const double CASTING_TOLERANCE = 0.01;

/* The words of a contour take their tolerance and their place from the running operation. */
static bool read_casting(struct builder *builder, const struct use *use, struct contour *outline) {
    builder->operation = NEW(builder->arena, struct operation);
    *builder->operation = (struct operation){
        .kind = use->builtin->name, .span = use->span, .tolerance = CASTING_TOLERANCE};
    bool sound = contour_read(builder, use, PLANE_ZX, NULL, outline);
    builder->operation = NULL;
    return sound;
}

static bool add_item(struct builder *builder, const struct use *use, enum setup_kind kind) {
    struct setup_item item = {kind, use->span,
                              .settings = *(const struct setup_settings *)use->settings};
    if (builder->part->operations.count || builder_flow_depth(builder))
        return diagnose_error(builder->context, use->span,
                              "'%s' stands before the operations, and outside 'if' and 'for'; move "
                              "it to the top",
                              use->builtin->name);
    if (kind == SETUP_STOCK && setup_stock(builder))
        return diagnose_error(builder->context, use->span,
                              "the stock is already given on line %u; remove one",
                              (unsigned)setup_stock(builder)->span.line);
    if ((use->sentence->has_block && !read_casting(builder, use, &item.outline)) ||
        !setup_item_check(builder->context, &item))
        return false;
    LIST_APPEND(builder->arena, &builder->program->setup, item);
    return true;
}

static bool run_stock(struct builder *builder, const struct use *use) {
    return add_item(builder, use, SETUP_STOCK);
}

static bool run_chuck(struct builder *builder, const struct use *use) {
    return add_item(builder, use, SETUP_CHUCK);
}

static bool run_tailstock(struct builder *builder, const struct use *use) {
    return add_item(builder, use, SETUP_TAILSTOCK);
}

static bool run_clamp(struct builder *builder, const struct use *use) {
    return add_item(builder, use, SETUP_CLAMP);
}

static const struct builtin *const stock_body[] = {LATHE_CONTOUR_BUILTINS, NULL};

const struct builtin stock_builtin = {
    .name = "stock",
    .help = N_("what the part is cut from: a bar, a block, or a casting's contour"),
    .rows = stock_rows,
    .body = stock_body,
    .kind_with_block = MACHINE_LATHE,
    .is_declaration = true,
    .run = run_stock,
};

const struct builtin chuck_builtin = {
    .name = "chuck",
    .help = N_("the jaws, which the tool must not touch"),
    .rows = chuck_rows,
    .kind = MACHINE_LATHE,
    .is_declaration = true,
    .run = run_chuck,
};

const struct builtin tailstock_builtin = {
    .name = "tailstock",
    .help = N_("the centre, which the tool must not touch"),
    .rows = tailstock_rows,
    .kind = MACHINE_LATHE,
    .is_declaration = true,
    .run = run_tailstock,
};

const struct builtin clamp_builtin = {
    .name = "clamp",
    .help = N_("a box that the tool and its holder must not enter"),
    .rows = clamp_rows,
    .is_declaration = true,
    .run = run_clamp,
};

const struct setup_item *setup_stock(const struct builder *builder) {
    const setup_item_list *items = &builder->program->setup;
    for (size_t i = 0; i < items->count; i++)
        if (items->items[i].kind == SETUP_STOCK)
            return &items->items[i];
    return NULL;
}
