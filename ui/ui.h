/* The terminal interface. Each entry point takes the terminal and gives it back as it was. */
#ifndef PLEACH_UI_H
#define PLEACH_UI_H

#include "ui/host.h"

/* A user's settings. All zeros are the defaults; release with preferences_free. */
typedef struct {
    char indent[17];   /* for files that have none of their own; empty for two spaces */
    size_t tab_width;  /* 0 for 4 */
    size_t fill_width; /* 0 for 80 */
    char *language;    /* of text that names none; NULL for the locale's */
    bool never_indents, never_wraps, never_suggests, ignores_mouse, spells;
    Strings keys;    /* pairs: a key's name, a command's name */
    Strings colours; /* pairs: a style's name, its description */
} Preferences;

/* Takes one line of the configuration file, or says what is wrong with it. */
bool preferences_set(Preferences *preferences, const char *section, const char *name,
                     const char *value, Error *error);
void preferences_free(Preferences *preferences);

typedef struct {
    const char *path;
    Position position; /* zeros for the start */
} FileToEdit;

typedef struct {
    const Host *host;
    const Preferences *preferences;
    const FileToEdit *files;
    size_t file_count;
    bool is_live; /* sync peer files every second */
    bool is_tour; /* lead a newcomer through the demo */
} Session;

bool ui_edit(const Session *session, Error *error);

/* The split view alone. `*is_decided` is false if the person left without applying. */
bool ui_decide(const Session *session, Merge *const *merges, size_t count, bool *is_decided,
               Error *error);

/* Changes side by side. The redlines must have their sources. */
bool ui_browse(const Session *session, const Redlines *redlines, Error *error);

/* Appends every command with its keys, and the keys of the other views, as F1 shows them. */
void ui_describe_keys(Buffer *lines);

#endif
