#include "src/host/documents.h"

#include "src/host/workspaces.h"
#include "src/peer/edits.h"
#include "src/peer/site.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"
#include "src/workspace/pinning.h"
#include "src/workspace/workspace.h"

static bool read_document(void *context, const char *path, size_t limit, Buffer *content,
                          uint64_t *stamp, Error *error)
{
    struct stat status;
    (void)context;
    buffer_clear(content);
    /* Taken first, so that a change during the reading shows as a later one. */
    *stamp = stat(path, &status) == 0 ? file_stamp(&status) : 0;
    if (*stamp && !S_ISREG(status.st_mode))
        return FAIL(error, "%s: this is %s, not a file to edit", path,
                    S_ISDIR(status.st_mode) ? "a folder" : "a device or a pipe");
    return !*stamp || file_read_start(path, limit, content, error);
}

static uint64_t stamp_document(void *context, const char *path)
{
    (void)context;
    return file_stamp_of(path);
}

static bool save_document(void *context, const Edited *file, Buffer *remark, Error *error)
{
    Workspace workspace = {.lock = -1};
    Site site = {.lock = -1};
    Buffer root = {0};
    Edited recorded = *file;
    Error trouble = {0};
    (void)context;
    /* The workspace is locked first, so that no update is replacing the file meanwhile. */
    const bool is_in_workspace =
        workspace_find(file->path, &root, &trouble) && root.size &&
        host_open_workspace_of(&workspace, file->path, &recorded.path, &trouble);
    const bool is_shared = site_is_peer_file(file->path) && site_open(&site, file->path, &trouble);
    const bool ok = file_save(file->path, file->edited, DURABLE, error);
    if (ok && ((is_in_workspace && !workspace_record(&workspace, &recorded, &trouble)) ||
               (is_shared && !edits_record(&site, file, &trouble))))
        buffer_printf(remark,
                      "its operations were not recorded, and will be found by comparing (%s)",
                      trouble.message);
    site_close(&site);
    workspace_close(&workspace);
    buffer_free(&root);
    return ok;
}

static bool find_backup(void *context, const char *path, Buffer *backup, Error *error)
{
    (void)context;
    return file_find_backup(path, backup, error);
}

static bool list_beside(const char *path, Strings *paths, Error *error)
{
    Strings names = {0};
    Buffer folder = {0}, entry = {0};
    bool ok = buffer_assign(&folder, (Slice){path, (size_t)(path_name(path) - path)}, error) &&
              folder_list(folder.size ? folder.data : ".", &names, error);
    EACH (name, &names)
        if (ok && **name != '.' &&
            !file_is_folder(path_join(&entry, buffer_string(&folder), *name)))
            ok = allocated(!entry.failed && strings_add(paths, buffer_slice(&entry)), error);
    strings_free(&names);
    buffer_free(&folder);
    buffer_free(&entry);
    return ok;
}

static bool list_files(void *context, const char *path, Strings *paths, Error *error)
{
    Workspace workspace = {.lock = -1};
    Buffer text = {0};
    (void)context;
    bool ok =
        workspace_find(path, &text, error) &&
        (text.size ? workspace_open(&workspace, path, error) : list_beside(path, paths, error));
    EACH (tracked, &workspace.files) {
        buffer_clear(&text);
        ok = ok &&
             (!tracked->path || (host_add_path_from_here(&workspace, tracked->path, &text, error) &&
                                 allocated(strings_add(paths, buffer_slice(&text)), error)));
    }
    workspace_close(&workspace);
    buffer_free(&text);
    return ok;
}

void host_install_documents(Host *host)
{
    host->read = read_document;
    host->stamp = stamp_document;
    host->save = save_document;
    host->find_backup = find_backup;
    host->list_files = list_files;
}
