#include "src/cli/help.h"

#include "src/cli/print.h"
#include "ui/app/help.h"

#include <stdio.h>

enum { LONGEST_OPTION = 32 };

static void print_overview(void)
{
    print_line("pleach: an XML editor for people who write apart and merge later");
    print_end();
    print_line("usage: pleach FILE...   or   pleach COMMAND [OPTION...] [ARGUMENT...]");
    print_end();
    for (const Command *command = CLI_COMMANDS; command->name; command++) {
        print_part(INK_BOLD, "  %-13s", command->name);
        print_line("%s", command->summary);
    }
    print_end();
    print_line("New here? Try pleach demo. For one command: pleach COMMAND --help");
    print_line("Exit status: 0 done, 1 a person is needed, 2 an error. Version: pleach --version");
}

void help_print(const Command *command)
{
    if (!command) {
        print_overview();
        return;
    }
    print_line("usage: pleach %s [OPTION...] %s", command->name, command->operands);
    print_line("%c%s.", command->summary[0] - 'a' + 'A', command->summary + 1);
    print_end();
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        const Option *option = &ARGUMENTS_OPTIONS[id];
        char letter[] = {'-', option->letter, ',', '\0'}, form[LONGEST_OPTION];
        (void)snprintf(form, sizeof form, "--%s %s", option->name,
                       option->value ? option->value : "");
        if (command_takes(command, id))
            print_line("  %-4s%-19s%s", option->letter ? letter : "", form, option->help);
    }
}

static void print_names(const Command *command)
{
    for (const Command *listed = CLI_COMMANDS; !command && listed->name; listed++)
        print_line("%s", listed->name);
    for (OptionId id = 0; command && id < OPTION_COUNT; id++)
        if (command_takes(command, id))
            print_line("--%s", ARGUMENTS_OPTIONS[id].name);
}

static bool print_keys(Error *error)
{
    Buffer lines = {0};
    help_describe_keys(&lines);
    print_described(buffer_slice(&lines));
    const bool ok = buffer_ok(&lines, error);
    buffer_free(&lines);
    return ok;
}

bool cli_help(const Arguments *arguments, Error *error)
{
    size_t used = 0;
    const Command *command = command_find(arguments->operands, arguments->count, &used);
    if (arguments->count && strcmp(arguments->operands[0], "keys") == 0)
        return print_keys(error);
    if (arguments->count && !command)
        return FAIL(error, "pleach help: \"%s\" is no command; see pleach help",
                    arguments->operands[0]);
    if (has_option(arguments, OPTION_LIST))
        print_names(command);
    else
        help_print(command);
    return true;
}
