/* A library for LD_PRELOAD. With PLEACH_FAULT="KIND N FILE" it fails the Nth call of that kind, and
 * makes FILE to say that it has. The kind `kill` ends the process at the Nth change to the disk.
 * The kind `pause` stops it before every sync, with the descriptor in FILE, or -1 for all files. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static const char *kind = "";
static const char *witness;
static atomic_long countdown;
static pid_t victim;

__attribute__((constructor)) static void arm(void)
{
    const char *fault = getenv("PLEACH_FAULT");
    char *rest = NULL;
    if (!fault || !strchr(fault, ' '))
        return;
    countdown = strtol(strchr(fault, ' '), &rest, 10);
    witness = rest + 1;
    victim = getpid();
    kind = fault;
}

static bool fails(const char *call, int reason)
{
    const bool kills = strncmp(kind, "kill", 4) == 0 && reason != ENOMEM;
    if ((!kills && strncmp(kind, call, strlen(call)) != 0) || getpid() != victim ||
        --countdown != 0)
        return false;
    (void)close(open(witness, O_WRONLY | O_CREAT, 0600));
    if (kills)
        (void)raise(SIGKILL);
    errno = reason;
    return true;
}

static void pause_before_sync(int file)
{
    FILE *note = strncmp(kind, "pause", 5) == 0 && getpid() == victim ? fopen(witness, "w") : NULL;
    if (note && fprintf(note, "%d", file) > 0 && fclose(note) == 0)
        (void)raise(SIGSTOP);
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name):
 * glibc's names */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);

void *malloc(size_t size)
{
    return fails("alloc", ENOMEM) ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    return fails("alloc", ENOMEM) ? NULL : __libc_calloc(count, size);
}

void *realloc(void *block, size_t size)
{
    return fails("alloc", ENOMEM) ? NULL : __libc_realloc(block, size);
}

ssize_t write(int file, const void *bytes, size_t size)
{
    return file > STDERR_FILENO && !isatty(file) && fails("write", ENOSPC)
               ? -1
               : syscall(SYS_write, file, bytes, size);
}

ssize_t pwrite64(int file, const void *bytes, size_t size, off64_t at)
{
    return fails("write", ENOSPC) ? -1 : syscall(SYS_pwrite64, file, bytes, size, at);
}

int ftruncate64(int file, off64_t size)
{
    return fails("write", EIO) ? -1 : (int)syscall(SYS_ftruncate, file, size);
}

int fsync(int file)
{
    pause_before_sync(file);
    return fails("sync", EIO) ? -1 : (int)syscall(SYS_fsync, file);
}

int fdatasync(int file)
{
    return fsync(file);
}

int syncfs(int file)
{
    pause_before_sync(-1);
    return fails("sync", EIO) ? -1 : (int)syscall(SYS_fsync, file);
}

int symlink(const char *target, const char *path)
{
    return fails("rename", EIO) ? -1 : symlinkat(target, AT_FDCWD, path);
}

int chmod(const char *path, mode_t mode)
{
    return fails("rename", EIO) ? -1 : fchmodat(AT_FDCWD, path, mode, 0);
}

int rename(const char *from, const char *to)
{
    return fails("rename", EIO) ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlink(const char *path)
{
    return fails("rename", EIO) ? -1 : unlinkat(AT_FDCWD, path, 0);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
 */
