/* The table of commands, which feeds the parser, the help and the completions. */
#ifndef PLEACH_CLI_COMMANDS_H
#define PLEACH_CLI_COMMANDS_H

#include "src/cli/arguments.h"

/* A failure with ERROR_REFUSED is exit status 1, and may have an empty message; any other is 2. */
typedef bool CommandFunction(const Arguments *arguments, Error *error);

typedef struct Command {
    const char *name;     /* one word or two */
    const char *operands; /* as the usage shows them */
    size_t fewest, most;
    uint64_t options; /* a bit for each OptionId */
    CommandFunction *run;
    const char *activity; /* for the progress line; NULL if the command wants none */
    const char *summary;
} Command;

/* The first is what a command line without a command runs. The last has no name. */
extern const Command CLI_COMMANDS[];

/* The command that `words` start with, or NULL. Sets `*used` to how many of them name it. */
const Command *command_find(char *const *words, size_t count, size_t *used);

/* Every command takes --help. */
bool command_takes(const Command *command, OptionId option);

/* For a command that has said all there is to say, and wants exit status 1. Always false. */
static inline bool needs_a_person(Error *error)
{
    *error = (Error){.kind = ERROR_REFUSED};
    return false;
}

#endif
