/* pleach serve */
#include "src/cli/commands.h"
#include "src/remote/server.h"

#include <unistd.h>

bool run_serve(const Arguments *arguments, Error *error)
{
    if (isatty(STDIN_FILENO))
        return FAIL(error, "pleach serve is what ssh runs on the far side; start with pleach "
                           "checkout ssh://HOST/PATH DIR");
    return serve(&(Server){arguments->values[OPTION_ROOT], has_option(arguments, OPTION_READ_ONLY),
                           STDIN_FILENO, STDOUT_FILENO},
                 error);
}
