#include "src/cli/serve.h"

#include "src/remote/server.h"

#include <unistd.h>

bool cli_serve(const Arguments *arguments, Error *error)
{
    if (isatty(STDIN_FILENO))
        return FAIL(error, "pleach serve is what ssh runs on the far side; start with pleach "
                           "checkout ssh://HOST/PATH DIR");
    return server_run(&(Server){arguments->values[OPTION_ROOT],
                                has_option(arguments, OPTION_READ_ONLY), STDIN_FILENO,
                                STDOUT_FILENO},
                      error);
}
