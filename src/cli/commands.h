/* The functions behind the command table. See Command.run for their contract. */
#ifndef PLEACH_COMMANDS_H
#define PLEACH_COMMANDS_H

#include "src/cli/arguments.h"

typedef bool CommandFunction(const Arguments *arguments, Error *error);

CommandFunction run_edit, run_demo, run_init, run_checkout, run_add, run_rm, run_mv, run_revert,
    run_status, run_diff, run_compare, run_git_diff, run_commit, run_update, run_pin, run_claim,
    run_tag, run_import, run_export, run_log, run_show, run_blame, run_restore, run_verify,
    run_merge, run_resolve, run_git_setup, run_serve, run_peer_init, run_peer_join, run_peer_sync,
    run_peer_status, run_check, run_help;

/* Prints the overview, or with a command its usage and options. */
void print_help(const Command *command);

/* For a command that has said all there is to say, and wants exit status 1. Always false. */
static inline bool needs_a_person(Error *error)
{
    *error = (Error){.kind = ERROR_REFUSED};
    return false;
}

/* Replaces, and tells of, a setting of git's that can lose work. Returns whether there was one. */
bool mend_git_setup(void);

#endif
