#include "src/system/files.h"

#include "model/tree/kinds.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { READ_STEP = 64 << 10 };

bool file_write_all(int descriptor, Slice bytes)
{
    while (bytes.size) {
        const ssize_t written = write(descriptor, bytes.data, bytes.size);
        if (written < 0 && errno != EINTR)
            return false;
        bytes = slice_from(bytes, written < 0 ? 0 : (size_t)written);
    }
    return true;
}

bool file_read_all(int descriptor, char *into, size_t size)
{
    for (size_t done = 0; done < size;) {
        errno = 0;
        const ssize_t got = read(descriptor, into + done, size - done);
        if (got <= 0 && errno != EINTR)
            return false;
        done += got < 0 ? 0 : (size_t)got;
    }
    return true;
}

static bool read_descriptor(int descriptor, const char *path, size_t limit, Buffer *content,
                            Error *error)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return FAIL_SYSTEM(error, path, "read");
    /* A byte more than the file has lets the next read find its end without growing the buffer. A
     * pipe has no size, and a file may grow, so the size is only the first guess. */
    size_t expected = min_size((size_t)status.st_size, limit) + 1;
    for (; content->size < limit; expected = READ_STEP) {
        if (max_size(content->size, expected - 1) > MAX_FILE_SIZE)
            return FAIL(error, "%s: the file is larger than the limit of %zu MB", path,
                        MAX_FILE_SIZE / 1000000);
        if (content->capacity <= content->size + 1 || !content->size)
            (void)buffer_reserve(content, expected);
        if (content->failed)
            return out_of_memory(error);
        const ssize_t got =
            read(descriptor, content->data + content->size, content->capacity - content->size - 1);
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR)
            return FAIL_SYSTEM(error, path, "read");
        buffer_resize(content, content->size + (got < 0 ? 0 : (size_t)got));
    }
    return true;
}

bool file_read_start(const char *path, size_t limit, Buffer *content, Error *error)
{
    buffer_clear(content);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL_SYSTEM(error, path, "read");
    const bool ok = read_descriptor(descriptor, path, limit, content, error);
    (void)close(descriptor);
    return ok;
}

bool file_read(const char *path, Buffer *content, Error *error)
{
    return file_read_start(path, SIZE_MAX / 2, content, error);
}

bool file_read_link(const char *path, Buffer *target, Error *error)
{
    char room[PATH_MAX];
    const ssize_t size = readlink(path, room, sizeof room);
    return size < 0 ? FAIL_SYSTEM(error, path, "read")
                    : buffer_assign(target, (Slice){room, (size_t)size}, error);
}

static bool copy_all(int from, int to, size_t *size)
{
    char chunk[READ_STEP];
    for (;;) {
        const ssize_t got = read(from, chunk, sizeof chunk);
        if (got < 0 && errno == EINTR)
            continue;
        if (got <= 0)
            return got == 0;
        if (!file_write_all(to, (Slice){chunk, (size_t)got}))
            return false;
        *size += (size_t)got;
    }
}

bool file_map_input(int input, const char *near, Slice *content, Error *error)
{
    char name[PATH_MAX];
    size_t size = 0;
    (void)snprintf(name, sizeof name, "%s-XXXXXX", near);
    const int spool = mkstemp(name);
    bool ok = spool >= 0 && unlink(name) == 0 && copy_all(input, spool, &size);
    const char *mapped = ok && size ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, spool, 0) : "";
    ok = (ok && mapped != MAP_FAILED) || FAIL_SYSTEM(error, near, "keep the input beside");
    *content = ok ? (Slice){mapped, size} : slice_of("");
    if (spool >= 0)
        (void)close(spool);
    return ok;
}

void file_unmap_input(Slice content)
{
    void *mapped = NULL; /* munmap takes no pointer to const */
    memcpy(&mapped, &content.data, sizeof mapped);
    if (content.size)
        (void)munmap(mapped, content.size);
}

bool file_is_link(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

bool file_remove(const char *path, Error *error)
{
    return unlink(path) == 0 || errno == ENOENT || FAIL_SYSTEM(error, path, "remove");
}

bool file_exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

bool file_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

uint64_t file_stamp(const struct stat *status)
{
    const uint64_t parts[] = {(uint64_t)status->st_size,        status->st_ino,
                              (uint64_t)status->st_mtim.tv_sec, (uint64_t)status->st_mtim.tv_nsec,
                              (uint64_t)status->st_ctim.tv_sec, (uint64_t)status->st_ctim.tv_nsec};
    return slice_hash((Slice){(const char *)parts, sizeof parts}) | 1;
}

uint64_t file_stamp_of(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? file_stamp(&status) : 0;
}
