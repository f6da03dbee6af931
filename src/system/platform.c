#include "src/system/platform.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* link() refuses a name that is taken. A file system without hard links refuses every name, and
 * there looking first is all that can be done. */
static bool rename_by_link(const char *from, const char *to)
{
    if (link(from, to) == 0)
        return unlink(from) == 0;
    struct stat status;
    if (lstat(to, &status) != 0)
        return errno == ENOENT && rename(from, to) == 0;
    errno = EEXIST;
    return false;
}

#ifdef USES_LINUX

#include <malloc.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/xattr.h>

int platform_sync_file_system(int file)
{
    return syncfs(file);
}

bool platform_rename_if_free(const char *from, const char *to)
{
    /* The file system may lack the flag, or the kernel the call. */
    return renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0 ||
           ((errno == EINVAL || errno == ENOSYS) && rename_by_link(from, to));
}

int platform_nameless_file(void)
{
    return memfd_create("pleach", MFD_CLOEXEC);
}

bool platform_random(void *bytes, size_t size)
{
    return getrandom(bytes, size, 0) == (ssize_t)size;
}

mode_t platform_entry_type(const struct dirent *entry)
{
    return (mode_t)DTTOIF(entry->d_type);
}

short platform_spawn_detached(void)
{
    return POSIX_SPAWN_SETSID;
}

void platform_end_with_parent(void)
{
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
}

char *platform_program_path(void)
{
    return realpath("/proc/self/exe", NULL);
}

void platform_keep_freed_memory(void)
{
#ifdef M_MMAP_THRESHOLD
    enum { LARGEST_KEPT = 32 << 20 }; /* the most that glibc accepts, with 64 bits */
    (void)mallopt(M_MMAP_THRESHOLD, LARGEST_KEPT);
    (void)mallopt(M_TRIM_THRESHOLD, 4 * LARGEST_KEPT);
#endif
}

ssize_t platform_list_attributes(const char *path, char names[static PLATFORM_ATTRIBUTE_SIZE])
{
    return listxattr(path, names, PLATFORM_ATTRIBUTE_SIZE);
}

ssize_t platform_get_attribute(const char *path, const char *name,
                               char value[static PLATFORM_ATTRIBUTE_SIZE])
{
    return getxattr(path, name, value, PLATFORM_ATTRIBUTE_SIZE);
}

void platform_offer_attribute(int file, const char *name, const char *value, size_t size)
{
    (void)(value ? fsetxattr(file, name, value, size, 0) : fremovexattr(file, name));
}

#else

int platform_sync_file_system(int file)
{
    sync();
    return fsync(file);
}

bool platform_rename_if_free(const char *from, const char *to)
{
    return rename_by_link(from, to);
}

int platform_nameless_file(void)
{
    FILE *stream = tmpfile();
    if (!stream)
        return -1;
    const int file = fcntl(fileno(stream), F_DUPFD_CLOEXEC, 0);
    (void)fclose(stream);
    return file;
}

bool platform_random(void *bytes, size_t size)
{
    const int device = open("/dev/urandom", O_RDONLY | O_CLOEXEC);
    if (device < 0)
        return false;
    const bool ok = read(device, bytes, size) == (ssize_t)size;
    return close(device) == 0 && ok;
}

mode_t platform_entry_type(const struct dirent *entry)
{
    (void)entry;
    return 0;
}

short platform_spawn_detached(void)
{
    return POSIX_SPAWN_SETPGROUP;
}

void platform_end_with_parent(void)
{
}

char *platform_program_path(void)
{
    errno = ENOTSUP;
    return NULL;
}

void platform_keep_freed_memory(void)
{
}

ssize_t platform_list_attributes(const char *path, char names[static PLATFORM_ATTRIBUTE_SIZE])
{
    (void)path, (void)names;
    return 0;
}

ssize_t platform_get_attribute(const char *path, const char *name,
                               char value[static PLATFORM_ATTRIBUTE_SIZE])
{
    (void)path, (void)name, (void)value;
    errno = ENOTSUP;
    return -1;
}

void platform_offer_attribute(int file, const char *name, const char *value, size_t size)
{
    (void)file, (void)name, (void)value, (void)size;
}

#endif
