/* The files of dialects/. */
#ifndef PARTC_CONTROL_DIALECT_FILES_H
#define PARTC_CONTROL_DIALECT_FILES_H

#include "base/embedded.h"

extern const struct embedded_file dialect_files[];

#endif
