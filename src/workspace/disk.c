#include "src/workspace/disk.h"

#include "src/system/files.h"

enum { PERMISSION_BITS = 0777 };

bool disk_read(Workspace *workspace, const char *path, Buffer *content, Digest *digest,
               Error *error)
{
    struct stat status;
    const char *absolute = workspace_path(workspace, path);
    *digest = (Digest){{0}};
    if (lstat(absolute, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISLNK(status.st_mode)))
        return true;
    if (!(S_ISLNK(status.st_mode) ? file_read_link : file_read)(absolute, content, error))
        return false;
    *digest = digest_of(buffer_slice(content));
    return true;
}

unsigned disk_mode(Workspace *workspace, const char *path)
{
    struct stat status;
    if (lstat(workspace_path(workspace, path), &status) != 0)
        return 0;
    return S_ISLNK(status.st_mode) ? S_IFLNK : status.st_mode & PERMISSION_BITS;
}

FileKind disk_kind_of_mode(const Workspace *workspace, unsigned mode, FileKind versioned)
{
    if (S_ISLNK(mode))
        return KIND_LINK;
    if (!mode || workspace->lacks_modes)
        return versioned;
    return mode & S_IXUSR ? KIND_EXECUTABLE : KIND_PLAIN;
}

FileKind disk_kind(Workspace *workspace, const Tracked *tracked)
{
    return disk_kind_of_mode(workspace, tracked->path ? disk_mode(workspace, tracked->path) : 0,
                             tracked->traits.kind);
}
