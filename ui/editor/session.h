/* What the editor is started with. */
#ifndef PLEACH_EDITOR_SESSION_H
#define PLEACH_EDITOR_SESSION_H

#include "ui/editor/host.h"
#include "ui/editor/preferences.h"

typedef struct {
    const char *path;
    Position position; /* zeros for the start */
} FileToEdit;

/* All is borrowed for as long as the editor runs. */
typedef struct {
    const Host *host;
    const Preferences *preferences;
    const FileToEdit *files;
    size_t file_count;
    bool is_live; /* sync peer files every second */
    bool is_tour; /* lead a newcomer through the demo */
} Session;

#endif
