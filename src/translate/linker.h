/* What link.c, calls.c and fixed.c share. Faults set the translator's `failed`. */
#ifndef PARTC_TRANSLATE_LINKER_H
#define PARTC_TRANSLATE_LINKER_H

#include "control/targets.h"
#include "ir/emit.h"
#include "translate/translator.h"

/* One copy of a routine. */
struct routine_instance {
    size_t source; /* its ROUTINE in the input */
    struct scope_of_locals *scope;
    bool owns_scope, is_open;
    int height; /* of the calls that it starts, itself included */
    struct label label;
    statement_list body;
};

struct linker {
    struct translator *translator;
    const statement_list *input;
    const size_t *partners;
    const struct targets *targets;
    LIST(struct routine_instance *) instances;
    size_t depth, size;
    long numbers_tried; /* for routines, from the first on */
};

/* A stretch of the input on its way into an instance. */
struct copy {
    struct linker *linker;
    struct routine_instance *instance;
    size_t first, end;
    size_t labels; /* the label at `first` would get this number */
    const struct statement *modal_call;
    int modal_depth;                 /* of the structures that have opened since that call */
    const struct cycle_run *awaited; /* whose contour the control is yet to run on into */
};

/* link.c */
void link_stretch(struct linker *linker, struct routine_instance *instance, size_t first,
                  size_t end);
/* Adds a statement that stands for `model`. */
void link_add(struct copy *copy, const struct statement *model, struct statement statement);
/* For several such statements. */
struct emitter link_emitter(struct copy *copy, const struct statement *model);
/* An expression of the statement, in the instance's own variables. */
expr link_bound(const struct copy *copy, const struct statement *statement, expr value);
/* `why` is marked with N_(). */
void link_refuse(struct copy *copy, const struct statement *statement, const char *why);

/* fixed.c */
void link_fixed(struct copy *copy, struct fixed_stretch *stretch);

/* calls.c */
void link_call(struct copy *copy, const struct statement *statement);
/* Whether a modal call is due after the block. */
bool positions_tool(const struct translator *translator, const struct block *block);
void check_modal_call(struct copy *copy, const struct statement *statement);

#endif
