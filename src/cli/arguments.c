#include "src/cli/arguments.h"

#include "model/support/unicode.h"
#include "src/cli/commands.h"
#include "src/system/files.h"

#include <getopt.h>

enum {
    FIRST_OPTION_CODE = 256, /* getopt's code for the first long option: above every letter */
    LONGEST_COMMAND = 24,
};

const Option ARGUMENTS_OPTIONS[OPTION_COUNT] = {
    [OPTION_MESSAGE] = {"message", 'm', "MESSAGE", "what the version changes, or why you claim"},
    [OPTION_REVISION] = {"revision", 'r', "N",
                         "a version's number or tag; for diff and log also A:B"},
    [OPTION_OUTPUT] = {"output", 'o', "OUT", "write the result to this file"},
    [OPTION_PATH] = {"path", 0, "NAME", "the file's real name, for its type, rules and schema"},
    [OPTION_NODE] = {"node", 0, "XPATH", "only the versions that changed this node"},
    [OPTION_VALID] = {"valid", 0, NULL, "also validate against the schema that the file names"},
    [OPTION_SCHEMA] = {"schema", 0, "S",
                       "also validate against this .dtd, .xsd, .rng, .rnc or .sch file"},
    [OPTION_POLICY] = {"policy", 0, "P", "manual (default), local, remote, combine or share"},
    [OPTION_UNIT] = {"unit", 0, "U",
                     "char, word, phrase (default), sentence, paragraph or element"},
    [OPTION_MARK] = {"mark", 0, "XPATH", "changes by both inside these nodes are a conflict"},
    [OPTION_LOCK] = {"lock", 0, "XPATH", "keep the local version of these nodes"},
    [OPTION_PREFER] = {"prefer", 0, "AUTHOR", "this author's incoming changes win their conflicts"},
    [OPTION_DRY_RUN] = {"dry-run", 0, NULL, "say what would happen and change nothing"},
    [OPTION_UNDO] = {"undo", 0, NULL, "return to the moment before the last update"},
    [OPTION_INTERACTIVE] = {"interactive", 0, NULL, "decide conflicts in the split view"},
    [OPTION_EXPLAIN] = {"explain", 0, NULL, "list each change and what became of it"},
    [OPTION_MARKER_SIZE] = {"marker-size", 0, "N", "length of conflict markers (default 7)"},
    [OPTION_CONFLICT_STYLE] = {"conflict-style", 0, "S",
                               "merge, or diff3 or zdiff3 to show the base too"},
    [OPTION_LABEL] = {"label", 0, "NAME", "for the markers: first local, then base, then remote"},
    [OPTION_FORCE] = {"force", 'f', NULL, "go ahead over uncommitted changes, a claim or a tag"},
    [OPTION_KEEP] = {"keep", 0, NULL, "leave your copy of the files on the disk"},
    [OPTION_DELETE] = {"delete", 'd', NULL, "take the tag away"},
    [OPTION_LIMIT] = {"limit", 'n', "N", "only the newest N versions"},
    [OPTION_SHOW] = {"show", 0, NULL, "print the change in full, and leave it set aside"},
    [OPTION_DISCARD] = {"discard", 0, NULL, "forget the change for good"},
    [OPTION_GLOBAL] = {"global", 0, NULL, "for all of your repositories"},
    [OPTION_DIFF_DRIVER] = {"diff-driver", 0, NULL,
                            "have git diff show XML as pleach compare does"},
    [OPTION_STAT] = {"stat", 0, NULL, "only count the changes and words of each file"},
    [OPTION_SIDE_BY_SIDE] = {"side-by-side", 0, NULL, "walk through the changes in two panes"},
    [OPTION_HTML] = {"html", 0, "PAGE", "write the changes as a page for a browser"},
    [OPTION_NO_INDENT] = {"no-indent", 0, NULL, "never indent new lines"},
    [OPTION_LIVE] = {"live", 0, NULL, "sync a peer file every second"},
    [OPTION_ROOT] = {"root", 0, "DIR", "serve only repositories inside this folder"},
    [OPTION_READ_ONLY] = {"read-only", 0, NULL, "refuse commits"},
    [OPTION_LIST] = {"list", 0, NULL, "bare names of commands or options, for completion"},
    [OPTION_JSON] = {"json", 0, NULL, "report as JSON"},
    [OPTION_HELP] = {"help", 'h', NULL, "show this help"},
};

bool arguments_parse_number(Slice text, const char *what, size_t *number, Error *error)
{
    enum { MOST_DIGITS = 15 }; /* far from overflowing 64 bits */
    size_t at = 0;
    for (*number = 0; at < min_size(text.size, MOST_DIGITS) && is_digit(text.data[at]); at++)
        *number = *number * 10 + (size_t)(text.data[at] - '0');
    return (at && at == text.size) ||
           FAIL(error, "%s must be a number, not \"%.*s\"", what, SLICE_ARGS(text));
}

/* Edits between two short words, a swap of neighbours counting as one. */
static size_t typing_distance(Slice a, Slice b)
{
    size_t cost[LONGEST_COMMAND + 1][LONGEST_COMMAND + 1] = {{0}};
    if (a.size > LONGEST_COMMAND || b.size > LONGEST_COMMAND)
        return LONGEST_COMMAND;
    for (size_t i = 0; i <= a.size; i++) {
        for (size_t j = 0; j <= b.size; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            const size_t by_gap = min_size(cost[i - 1][j], cost[i][j - 1]) + 1;
            const size_t by_pair = cost[i - 1][j - 1] + (a.data[i - 1] != b.data[j - 1]);
            cost[i][j] = min_size(by_gap, by_pair);
            if (i > 1 && j > 1 && a.data[i - 1] == b.data[j - 2] && a.data[i - 2] == b.data[j - 1])
                cost[i][j] = min_size(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a.size][b.size];
}

/* A first word that is no command is a file to edit, unless it looks like a slip of the fingers. */
static bool check_not_mistyped(const char *word, Error *error)
{
    const Command *closest = NULL;
    /* Two edits turn almost any short word into some command. */
    enum { SHORT_WORD = 4 };
    const size_t most_slips = strlen(word) > SHORT_WORD ? 2 : 1;
    size_t least = most_slips + 1;
    if (strcmp(word, "peer") == 0)
        return FAIL(error, "pleach peer needs init, join or sync; see pleach help");
    if (strpbrk(word, "./+") || *word == '-' || file_exists(word))
        return true;
    for (const Command *command = CLI_COMMANDS; command->name; command++) {
        const Slice name = slice_of(command->name);
        const size_t distance =
            typing_distance(slice_of(word), slice_cut(name, 0, slice_find_byte(name, 0, ' ')));
        if (distance < least) {
            least = distance;
            closest = command;
        }
    }
    return !closest || FAIL(error,
                            "pleach: \"%s\" is no command; did you mean %s? (To start a file of "
                            "that name: pleach edit %s)",
                            word, closest->name, word);
}

static bool take_label(Arguments *arguments, const char *label, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(arguments->labels); i++) {
        if (!arguments->labels[i]) {
            arguments->labels[i] = label;
            return true;
        }
    }
    return FAIL(error, "--label names the local, base and remote versions, so three are enough");
}

static bool take_option(Arguments *arguments, OptionId id, const char *value, Error *error)
{
    MergeOptions *merge = &arguments->merge;
    arguments->values[id] = value;
    switch (id) {
    case OPTION_POLICY:
        return policy_parse(value, &merge->policy, error);
    case OPTION_UNIT:
        return unit_parse(value, &merge->unit, error);
    case OPTION_LABEL:
        return take_label(arguments, value, error);
    case OPTION_PREFER:
        merge->prefer = value;
        return true;
    case OPTION_MARK:
        return allocated(strings_add(&merge->xpaths[PIN_MARK], slice_of(value)), error);
    case OPTION_LOCK:
        return allocated(strings_add(&merge->xpaths[PIN_LOCK], slice_of(value)), error);
    default:
        return true;
    }
}

static bool parse_options(int argc, char **argv, Arguments *arguments, Error *error)
{
    struct option long_options[OPTION_COUNT + 1] = {{0}};
    char letters[2 * OPTION_COUNT + 2] =
        ":"; /* so that a missing value is told from an unknown option */
    const char *name = arguments->command->name;
    size_t longs = 0, shorts = 1;
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        const Option *option = &ARGUMENTS_OPTIONS[id];
        if (!command_takes(arguments->command, id))
            continue;
        long_options[longs++] =
            (struct option){option->name, option->value ? required_argument : no_argument, NULL,
                            FIRST_OPTION_CODE + (int)id};
        if (option->letter)
            letters[shorts++] = option->letter;
        if (option->letter && option->value)
            letters[shorts++] = ':';
    }
    for (int code; (code = getopt_long(argc, argv, letters, long_options, NULL)) != -1;) {
        if (code == ':')
            return FAIL(error, "pleach %s: %s needs a value; see pleach %s --help", name,
                        argv[optind - 1], name);
        if (code == '?' && optopt > 0 && optopt < FIRST_OPTION_CODE)
            return FAIL(error, "pleach %s: there is no option -%c; see pleach %s --help", name,
                        optopt, name);
        if (code == '?')
            return FAIL(error, "pleach %s: there is no option %s; see pleach %s --help", name,
                        argv[optind - 1], name);
        OptionId id = 0;
        while (id + 1 < OPTION_COUNT && code != ARGUMENTS_OPTIONS[id].letter &&
               code != FIRST_OPTION_CODE + (int)id)
            id++;
        if (!take_option(arguments, id, optarg ? optarg : "", error))
            return false;
    }
    arguments->operands = argv + optind;
    arguments->count = (size_t)(argc - optind);
    return true;
}

bool arguments_parse(int argc, char **argv, Arguments *arguments, Error *error)
{
    size_t used = 0;
    *arguments = (Arguments){.command = command_find(argv + 1, (size_t)argc - 1, &used)};
    if (!arguments->command && !check_not_mistyped(argv[1], error))
        return false;
    if (!arguments->command)
        arguments->command = &CLI_COMMANDS[0];
    if (!parse_options(argc - (int)used, argv + used, arguments, error))
        return false;
    const Command *command = arguments->command;
    if (has_option(arguments, OPTION_HELP) ||
        (arguments->count >= command->fewest && arguments->count <= command->most))
        return true;
    return FAIL(error, "pleach %s: too %s arguments; usage: pleach %s %s", command->name,
                arguments->count < command->fewest ? "few" : "many", command->name,
                command->operands);
}

void arguments_free(Arguments *arguments)
{
    merge_options_free(&arguments->merge);
}
