/* The functions behind the command table. See Command.run for their contract. */
#ifndef PLEACH_CLI_COMMANDS_H
#define PLEACH_CLI_COMMANDS_H

#include "src/cli/arguments.h"

typedef bool CommandFunction(const Arguments *arguments, Error *error);

/* For a command that has said all there is to say, and wants exit status 1. Always false. */
static inline bool needs_a_person(Error *error)
{
    *error = (Error){.kind = ERROR_REFUSED};
    return false;
}

/* Ends with a command that has no name. */
extern const Command CLI_COMMANDS[];

#endif
