/* The statements of a machine file, for its reader and for editors. */
#ifndef PARTC_MACHINE_SETTINGS_H
#define PARTC_MACHINE_SETTINGS_H

#include "ir/settings.h"
#include "machine/machine.h"

struct machine_word {
    const char *name;
    const char *help; /* marked with N_() */
    const struct setting_row *rows;
    /* Copies the settings that were given, so a later statement refines an earlier one. */
    bool (*apply)(struct context *context, struct span span, const void *settings,
                  struct machine *machine);
};

/* Ends with {0}. */
extern const struct machine_word machine_words[];

#endif
