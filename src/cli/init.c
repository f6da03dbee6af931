#include "src/cli/init.h"

#include "src/cli/print.h"
#include "src/store/repository.h"
#include "src/system/access.h"

bool cli_init(const Arguments *arguments, Error *error)
{
    const char *path = arguments->operands[0];
    if (strstr(path, "://"))
        return FAIL(error, "%s: make the repository on that machine, with pleach init PATH", path);
    if (!repository_create(path, 0, error))
        return false;
    if (access_is_sticky_for_group(path))
        print_notice("%s: its folder has the sticky bit, so nobody can clean up after another's "
                     "crash; chmod -t it",
                     path);
    print_line("Made the repository %s. Next: pleach checkout %s FOLDER", path, path);
    return true;
}
