/* Runs one command, and turns its outcome into a message and an exit status. */
#include "src/cli/help.h"
#include "src/cli/print.h"
#include "src/system/platform.h"
#include "src/system/progress.h"

#include <signal.h>
#include <stdio.h>

typedef enum { EXIT_DONE = 0, EXIT_NEEDS_A_PERSON = 1, EXIT_ERROR = 2 } ExitStatus;

/* The commands that start with "peer" have no help of their own as a group. */
static bool asks_for_overview(int argc, char **argv)
{
    const Slice first = slice_of(argv[1]), second = slice_of(argc == 3 ? argv[2] : "");
    return slice_among(first, "--help -h") ||
           (slice_is(first, "peer") && slice_among(second, "--help -h")) ||
           (slice_is(first, "help") && slice_is(second, "peer"));
}

static bool run(int argc, char **argv, Error *error)
{
    if (argc < 2 || asks_for_overview(argc, argv)) {
        help_print(NULL);
        return true;
    }
    if (strcmp(argv[1], "--version") == 0) {
        print_line("pleach %s", PLEACH_VERSION);
        return true;
    }
    Arguments arguments;
    bool ok = arguments_parse(argc, argv, &arguments, error);
    if (ok && has_option(&arguments, OPTION_HELP)) {
        help_print(arguments.command);
    } else if (ok) {
        if (arguments.command->activity)
            progress_start(arguments.command->activity);
        ok = arguments.command->run(&arguments, error);
    }
    arguments_free(&arguments);
    return ok;
}

int main(int argc, char **argv)
{
    Error error = {0}, unwritten;
    /* A file that grows past the user's limit is then an error like a full disk. */
    (void)signal(SIGXFSZ, SIG_IGN);
    platform_keep_freed_memory();
    /* One write for each message, where there may be thousands. */
    (void)setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    bool ok = run(argc, argv, &error);
    if (!print_finish(&unwritten) && (ok || error.kind == ERROR_REFUSED)) {
        error = unwritten;
        ok = false;
    }
    if (ok)
        return EXIT_DONE;
    if (error.message[0])
        print_notice("%s", error.message);
    return error.kind == ERROR_REFUSED ? EXIT_NEEDS_A_PERSON : EXIT_ERROR;
}
