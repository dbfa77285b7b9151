/* Finds the folder, the name and the extension in a path. */
#include "base/path.h"

#include <string.h>

#include "base/spelling.h"

const char *path_file_name(const char *path) {
    for (const char *next = path; *next; next++)
        if (*next == '/' || *next == '\\')
            path = next + 1;
    return path;
}

int path_folder_length(const char *path) {
    return (int)(path_file_name(path) - path);
}

const char *path_extension(const char *path) {
    const char *point = strrchr(path_file_name(path), '.');
    return point ? point : path + strlen(path);
}

bool has_extension(const char *path, const char *extension) {
    return same_word(path_extension(path), extension);
}
