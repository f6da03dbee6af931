#include "model/book/project.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

void file_settings_free(FileSettings *settings)
{
    buffer_free(&settings->schema);
    buffer_free(&settings->master);
    strings_free(&settings->catalogs);
    vocabulary_free(&settings->vocabulary);
}

void folder_notes_free(FolderNotes *notes)
{
    EACH (names, &notes->names)
        strings_free(names);
    ARRAY_FREE(&notes->names);
    table_free(&notes->by_folder);
}

static bool holds(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path &&
           access(path, F_OK) == 0;
}

static void go_up(Buffer *folder)
{
    const char *slash = folder->size ? strrchr(folder->data, '/') : NULL;
    buffer_resize(folder, slash ? (size_t)(slash - folder->data) : 0);
}

bool project_find_root(const char *absolute, Buffer *root)
{
    Buffer folder = {0};
    buffer_add_string(&folder, absolute);
    bool is_top = false;
    for (go_up(&folder); folder.size && !is_top && !root->failed; go_up(&folder)) {
        is_top = holds(folder.data, ".pleach") || holds(folder.data, ".git");
        if (is_top || (!root->size && holds(folder.data, ".pleachrules"))) {
            buffer_clear(root);
            buffer_add(root, buffer_slice(&folder));
        }
    }
    root->failed |= folder.failed;
    buffer_free(&folder);
    if (root->size || root->failed)
        return root->size > 0;
    locator_path_from_top(".", root);
    buffer_add_byte(root, '/');
    if (!root->failed && !slice_has_at(slice_of(absolute), 0, buffer_string(root)))
        locator_resolve_path(absolute, slice_of("."), root);
    return false;
}
