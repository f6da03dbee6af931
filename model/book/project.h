/* What lies around a book: the team's rules, the versions of files, and the folders. */
#ifndef PLEACH_BOOK_PROJECT_H
#define PLEACH_BOOK_PROJECT_H

#include "model/support/array.h"
#include "model/tree/vocabulary.h"
#include "model/xml/locator.h"

/* What a team's rules say about one file. Release with file_settings_free. */
typedef struct {
    Buffer schema, master; /* paths; empty if they name none */
    Strings catalogs;
    Vocabulary vocabulary;
} FileSettings;

void file_settings_free(FileSettings *settings);

/* Which files of a folder include others, so that many books need only one look at it. All zeros at
 * first; release with folder_notes_free. */
typedef struct {
    ARRAY(Strings) names;
    Table by_folder; /* by the hash of its absolute path, the index in `names` plus 1 */
} FolderNotes;

void folder_notes_free(FolderNotes *notes);

/* Where a book gets what it needs. What it points to must outlive the book. */
typedef struct {
    /* Fills empty settings. `content` is at least the start of the file. */
    bool (*find_settings)(void *rules, const char *path, Slice content, FileSettings *settings,
                          Error *error);
    void *rules;
    FindVersion *find_version; /* may be NULL */
    void *versions;
    FolderNotes *folders; /* may be NULL */
    const char *schema;   /* for the subject, in place of what the rules say; may be NULL */
} Project;

/* Fills an empty `root` with the top of the project that holds a file: the nearest workspace or git
 * work tree above it, or else the nearest folder with a rules file. Returns whether there is such a
 * mark. Without one the top is the current folder, if that holds the file, or else the file's own.
 */
bool project_find_root(const char *absolute, Buffer *root);

#endif
