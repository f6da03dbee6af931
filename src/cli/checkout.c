#include "src/cli/checkout.h"

#include "src/cli/print.h"
#include "src/remote/ssh.h"
#include "src/system/progress.h"
#include "src/workspace/checkout.h"

bool cli_checkout(const Arguments *arguments, Error *error)
{
    Workspace workspace = {.lock = -1};
    if (ssh_is_address(arguments->operands[0]))
        progress_stop(); /* ssh may prompt */
    const bool ok = workspace_checkout(&workspace, arguments->operands[0], arguments->operands[1],
                                       arguments->values[OPTION_REVISION], error);
    if (ok)
        print_line("%s is at version %zu (%zu file%s)", arguments->operands[1], workspace.version,
                   workspace.files.count, plural(workspace.files.count));
    workspace_close(&workspace);
    return ok;
}
