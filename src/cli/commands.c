#include "src/cli/commands.h"

#include "src/cli/blame.h"
#include "src/cli/check.h"
#include "src/cli/checkout.h"
#include "src/cli/claim.h"
#include "src/cli/commit.h"
#include "src/cli/compare.h"
#include "src/cli/demo.h"
#include "src/cli/edit.h"
#include "src/cli/git_setup.h"
#include "src/cli/help.h"
#include "src/cli/init.h"
#include "src/cli/log.h"
#include "src/cli/merge.h"
#include "src/cli/peer.h"
#include "src/cli/pin.h"
#include "src/cli/resolve.h"
#include "src/cli/restore.h"
#include "src/cli/revert.h"
#include "src/cli/serve.h"
#include "src/cli/show.h"
#include "src/cli/status.h"
#include "src/cli/tag.h"
#include "src/cli/track.h"
#include "src/cli/transfer.h"
#include "src/cli/update.h"
#include "src/cli/verify.h"

#include <assert.h>

static_assert(OPTION_COUNT <= 64, "Command.options has a bit for each option");

#define WITH(option) ((uint64_t)1 << OPTION_##option)
#define MERGE_OPTIONS (WITH(POLICY) | WITH(UNIT) | WITH(MARK) | WITH(LOCK) | WITH(PREFER))
#define VIEW_OPTIONS (WITH(STAT) | WITH(SIDE_BY_SIDE) | WITH(HTML) | WITH(JSON))
#define ANY SIZE_MAX

const Command CLI_COMMANDS[] = {
    {"edit", "[+LINE[:COL]] FILE...", 1, ANY, WITH(NO_INDENT) | WITH(LIVE), cli_edit, NULL,
     "edit files; the word edit may be left out"},
    {"demo", "[DIR]", 0, 1, 0, cli_demo, NULL,
     "try it: two authors, one repository, a conflict waiting"},
    {"init", "REPO", 1, 1, 0, cli_init, NULL, "make a repository file"},
    {"checkout", "REPO DIR", 2, 2, WITH(REVISION), cli_checkout, "checking out",
     "make a workspace from a repository"},
    {"add", "PATH...", 1, ANY, 0, cli_add, "adding", "put files under version control"},
    {"rm", "PATH...", 1, ANY, WITH(FORCE) | WITH(KEEP), cli_rm, "removing",
     "remove versioned files"},
    {"mv", "FROM TO", 2, 2, 0, cli_mv, "moving", "rename or move a file or a folder"},
    {"revert", "PATH...", 1, ANY, WITH(REVISION), cli_revert, "reverting",
     "set uncommitted changes aside, or go back to a version"},
    {"status", "", 0, 0, WITH(JSON), cli_status, "looking",
     "list changed files, locks, marks, claims and shared conflicts"},
    {"diff", "[PATH...]", 0, ANY, WITH(REVISION) | VIEW_OPTIONS, cli_diff, "comparing",
     "show what is not committed, or what versions changed"},
    {"commit", "-m MESSAGE [PATH...]", 0, ANY, WITH(MESSAGE) | WITH(FORCE) | WITH(JSON), cli_commit,
     "committing", "make the changes a new version"},
    {"update", "", 0, 0, MERGE_OPTIONS | WITH(DRY_RUN) | WITH(UNDO) | WITH(EXPLAIN) | WITH(JSON),
     cli_update, "updating", "merge the newest version into the workspace"},
    {"lock", "FILE XPATH", 2, 2, 0, cli_lock, "locking",
     "keep your version of nodes, whatever comes in"},
    {"unlock", "FILE XPATH", 2, 2, 0, cli_unlock, "unlocking", "take a lock away"},
    {"mark", "FILE XPATH", 2, 2, 0, cli_mark, "marking",
     "make changes by both inside nodes a conflict"},
    {"unmark", "FILE XPATH", 2, 2, 0, cli_unmark, "unmarking", "take a mark away"},
    {"claim", "FILE XPATH", 2, 2, WITH(MESSAGE), cli_claim, "claiming",
     "tell the others that you are working on nodes"},
    {"unclaim", "FILE XPATH", 2, 2, WITH(FORCE), cli_unclaim, "unclaiming",
     "end your claim, or break another's"},
    {"tag", "[NAME]", 0, 1, WITH(REVISION) | WITH(FORCE) | WITH(DELETE) | WITH(JSON), cli_tag,
     "tagging", "name a version, or list the names"},
    {"log", "[PATH]", 0, 1, WITH(REVISION) | WITH(LIMIT) | WITH(NODE) | WITH(JSON), cli_log,
     "reading", "list the versions of everything, a folder, a file or a node"},
    {"show", "FILE", 1, 1, WITH(REVISION), cli_show, "rebuilding",
     "print a file as a version has it"},
    {"blame", "FILE", 1, 1, WITH(REVISION) | WITH(JSON), cli_blame, "tracing",
     "show who wrote each word, and in which version"},
    {"restore", "[ID]", 0, 1,
     WITH(POLICY) | WITH(SHOW) | WITH(DISCARD) | WITH(OUTPUT) | WITH(PATH) | WITH(JSON),
     cli_restore, "restoring", "list, or bring back, changes that were set aside"},
    {"verify", "[REPO]", 0, 1, WITH(JSON), cli_verify, "verifying",
     "rebuild and check every version"},
    {"import", "REPO", 1, 1, 0, cli_import, "importing",
     "fill a repository from what git fast-export writes"},
    {"export", "REPO", 1, 1, 0, cli_export, NULL,
     "write a repository's history for git fast-import"},
    {"compare", "OLD NEW", 2, 2, VIEW_OPTIONS | WITH(PATH), cli_compare, "comparing",
     "show how any two files or folders differ"},
    {"merge", "BASE LOCAL REMOTE", 3, 3,
     MERGE_OPTIONS | WITH(OUTPUT) | WITH(PATH) | WITH(INTERACTIVE) | WITH(EXPLAIN) |
         WITH(MARKER_SIZE) | WITH(CONFLICT_STYLE) | WITH(LABEL) | WITH(JSON),
     cli_merge, "merging", "merge two edited copies of a file"},
    {"resolve", "[FILE]", 0, 1, WITH(POLICY), cli_resolve, NULL,
     "decide shared conflicts, or git's, in the split view"},
    {"git-setup", "", 0, 0, WITH(GLOBAL) | WITH(DIFF_DRIVER), cli_git_setup, NULL,
     "make pleach git's merge driver, mergetool and difftool"},
    {"git-diff", "PATH...", 1, 9, 0, cli_git_diff, NULL,
     "compare for git, which runs this as its diff driver"},
    {"serve", "", 0, 0, WITH(ROOT) | WITH(READ_ONLY), cli_serve, NULL,
     "answer another pleach; ssh runs this on the far side"},
    {"peer init", "FILE FOLDER", 2, 2, 0, cli_peer_init, "sharing",
     "share a file through a folder, with no repository"},
    {"peer join", "FOLDER FILE", 2, 2, 0, cli_peer_join, "joining",
     "get the file that is shared through a folder"},
    {"peer sync", "FILE", 1, 1, WITH(JSON), cli_peer_sync, "syncing",
     "send your changes to the peers and take in theirs"},
    {"peer status", "[FILE]", 0, 1, WITH(JSON), cli_peer_status, "looking",
     "show the peers, when each was last seen, and what waits"},
    {"check", "FILE...", 1, ANY, WITH(VALID) | WITH(SCHEMA) | WITH(JSON), cli_check, "checking",
     "check that files are well-formed, or valid too"},
    {"help", "[COMMAND]", 0, 2, WITH(LIST), cli_help, NULL,
     "list the commands, explain one, or with \"keys\" list the keys"},
    {0},
};

const Command *command_find(char *const *words, size_t count, size_t *used)
{
    for (const Command *command = CLI_COMMANDS; command->name && count; command++) {
        const Slice name = slice_of(command->name);
        const size_t space = slice_find_byte(name, 0, ' ');
        *used = space < name.size ? 2 : 1;
        if (slice_is(slice_cut(name, 0, space), words[0]) &&
            (*used == 1 || (count > 1 && slice_is(slice_from(name, space + 1), words[1]))))
            return command;
    }
    *used = 0;
    return NULL;
}

bool command_takes(const Command *command, OptionId option)
{
    return option == OPTION_HELP || (command->options & ((uint64_t)1 << option));
}
