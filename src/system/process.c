#include "src/system/process.h"

#include "model/support/text.h"
#include "model/support/unicode.h"
#include "src/system/files.h"
#include "src/system/platform.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* A complaint must fit into an Error, with room left for what the callers put before it. */
enum { CHUNK = 1 << 16, LONGEST_COMPLAINT = 800 };

/* Returns an errno. */
static int spawn(const char *const *words, TerminalUse terminal, int channel, Process *process)
{
    char *const *arguments = NULL; /* posix_spawn changes none of them */
    memcpy(&arguments, &words, sizeof arguments);
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    for (int stream = STDIN_FILENO; !failure && stream <= STDERR_FILENO; stream++)
        failure = posix_spawn_file_actions_adddup2(
            &actions, stream == STDERR_FILENO ? process->complaints : channel, stream);
    posix_spawnattr_t attributes;
    failure = failure ? failure : posix_spawnattr_init(&attributes);
    if (!failure) {
        failure = posix_spawnattr_setflags(
            &attributes, terminal == TERMINAL_WITHHELD ? platform_spawn_detached() : 0);
        failure = failure ? failure
                          : posix_spawnp(&process->id, words[0], &actions, &attributes, arguments,
                                         environ);
        (void)posix_spawnattr_destroy(&attributes);
    }
    (void)posix_spawn_file_actions_destroy(&actions);
    return failure;
}

bool process_start(const char *const *words, TerminalUse terminal, Process *process, Error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return FAIL(error, "cannot run %s: %s", words[0], strerror(errno));
    *process = (Process){.channel = ends[0], .complaints = platform_nameless_file()};
    const bool is_ready = process->complaints >= 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
                          fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
    const int failure = !is_ready ? errno : spawn(words, terminal, ends[1], process);
    (void)close(ends[1]);
    if (!failure)
        return true;
    (void)close(ends[0]);
    if (process->complaints >= 0)
        (void)close(process->complaints);
    return allocated(failure != ENOMEM, error) &&
           FAIL(error, "cannot run %s: %s", words[0], strerror(failure));
}

void process_stop_unless_ending(const Process *process)
{
    enum { STEPS = 2000, STEP_NS = 1000000 }; /* two seconds, in milliseconds */
    siginfo_t ended = {0};
    (void)shutdown(process->channel, SHUT_RDWR);
    for (size_t step = 0; step < STEPS; step++) {
        if (waitid(P_PID, (id_t)process->id, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 ||
            ended.si_pid)
            return;
        (void)nanosleep(&(struct timespec){0, STEP_NS}, NULL);
    }
    (void)kill(process->id, SIGTERM);
    (void)kill(process->id, SIGCONT); /* it may have been stopped for reading the terminal */
}

bool process_finish(Process *process, const char *name, Error *error)
{
    char said[LONGEST_COMPLAINT];
    int status = -1;
    (void)close(process->channel);
    while (waitpid(process->id, &status, 0) < 0 && errno == EINTR)
        continue;
    const off_t size = lseek(process->complaints, 0, SEEK_END);
    const ssize_t count = pread(process->complaints, said, sizeof said,
                                size > LONGEST_COMPLAINT ? size - LONGEST_COMPLAINT : 0);
    (void)close(process->complaints);
    for (ssize_t i = 0; i < count; i++)
        said[i] = is_space(said[i]) ? ' ' : said[i];
    const Slice complaint = text_trim_space((Slice){said, count > 0 ? (size_t)count : 0});
    return status == 0 ||
           (complaint.size ? FAIL(error, "%s: %.*s", name, (int)complaint.size, complaint.data)
                           : FAIL(error, "%s failed", name));
}

bool process_run(const char *const *words, Buffer *output, Error *error)
{
    Process process;
    char chunk[CHUNK];
    ssize_t count = 0;
    buffer_clear(output);
    if (!process_start(words, TERMINAL_SHARED, &process, error))
        return false;
    (void)shutdown(process.channel, SHUT_WR);
    while ((count = read(process.channel, chunk, sizeof chunk)) > 0 ||
           (count < 0 && errno == EINTR))
        buffer_add(output, (Slice){chunk, count > 0 ? (size_t)count : 0});
    return process_finish(&process, words[0], error) && buffer_ok(output, error) &&
           (count == 0 || FAIL(error, "the output of %s was cut short", words[0]));
}

bool process_feed(const char *command, Slice input)
{
    enum { NOT_FOUND = 127 }; /* the shell's status for a command that it cannot find */
    int ends[2], status = 0;
    if (pipe(ends) != 0)
        return false;
    const pid_t id = fork();
    if (id == 0) {
        if (dup2(ends[0], STDIN_FILENO) >= 0 && close(ends[0]) == 0 && close(ends[1]) == 0)
            (void)execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(NOT_FOUND);
    }
    /* A reader may leave early, and Ctrl-C is its to handle. */
    void (*on_pipe)(int) = signal(SIGPIPE, SIG_IGN);
    void (*on_interrupt)(int) = signal(SIGINT, SIG_IGN);
    (void)close(ends[0]);
    (void)file_write_all(ends[1], input);
    (void)close(ends[1]);
    while (id > 0 && waitpid(id, &status, 0) < 0 && errno == EINTR)
        continue;
    (void)signal(SIGPIPE, on_pipe);
    (void)signal(SIGINT, on_interrupt);
    return id > 0 && !(WIFEXITED(status) && WEXITSTATUS(status) == NOT_FOUND);
}

void process_add_shell_quoted(Buffer *out, Slice word)
{
    buffer_add_byte(out, '\'');
    for (size_t at = 0; at < word.size; at++)
        buffer_add(out, word.data[at] == '\'' ? slice_of("'\\''") : slice_cut(word, at, at + 1));
    buffer_add_byte(out, '\'');
}
