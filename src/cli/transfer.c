#include "src/cli/transfer.h"

#include "src/cli/print.h"
#include "src/git/exporting.h"
#include "src/git/importing.h"
#include "src/system/files.h"
#include "src/system/folders.h"

#include <unistd.h>

static bool check_nearby(const Arguments *arguments, Error *error)
{
    return !strstr(arguments->operands[0], "://") ||
           FAIL(error, "%s: run pleach %s on that machine; ssh carries the stream",
                arguments->operands[0], arguments->command->name);
}

static void tell_imported(const Imported *imported)
{
    const size_t count = imported->versions - imported->known;
    EACH (notice, &imported->notices)
        print_notice("%s", *notice);
    print_part(INK_PLAIN, "Imported %zu version%s", count, plural(count));
    if (imported->branch.size)
        print_part(INK_PLAIN, " of the branch %.*s", SLICE_ARGS(imported->branch));
    if (imported->tags)
        print_part(INK_PLAIN, ", with %zu tag%s", imported->tags, plural(imported->tags));
    if (imported->known)
        print_part(INK_PLAIN, "; the repository had the first %zu", imported->known);
    print_end();
}

static bool fill(const char *path, const GitStream *stream, Error *error)
{
    Repository repository = {0};
    Imported imported = {0};
    const bool is_open = (file_exists(path) || repository_create(path, 0, error)) &&
                         repository_open(&repository, path, error);
    const bool ok = is_open && git_import(stream, &repository, &imported, error);
    if (ok)
        tell_imported(&imported);
    else if (is_open)
        error_prefix(error, "%s: nothing was imported: ", path);
    strings_free(&imported.notices);
    repository_close(&repository);
    return ok;
}

bool cli_import(const Arguments *arguments, Error *error)
{
    const char *path = arguments->operands[0];
    Slice input = {0};
    GitStream stream = {0};
    Error fault = {0};
    if (isatty(STDIN_FILENO))
        return FAIL(error, "pleach import reads a stream: git fast-export main | pleach import %s",
                    path);
    bool ok = check_nearby(arguments, error) && folder_make_parent(path, error) &&
              file_map_input(STDIN_FILENO, path, &input, error) &&
              (git_stream_read(input, &stream, &fault) ||
               allocated(fault.kind == ERROR_CONTENT, error)) &&
              (stream.commits.count
                   ? fill(path, &stream, error)
                   : fault.kind || FAIL(error, "standard input: the stream has no commits"));
    if (ok && fault.kind)
        ok = FAIL(
            error, "standard input:%zu: %s (byte %zu); %s",
            slice_count_byte(slice_cut(input, 0, fault.offset), '\n') + 1, fault.message,
            fault.offset,
            stream.commits.count
                ? "the whole commits before it are in, and importing a sound stream adds the rest"
                : "nothing was imported");
    git_stream_free(&stream);
    file_unmap_input(input);
    return ok;
}

static void write_out(void *context, Slice bytes)
{
    (void)context;
    print_raw(bytes);
}

bool cli_export(const Arguments *arguments, Error *error)
{
    Repository repository = {0};
    const bool ok = check_nearby(arguments, error) &&
                    repository_open(&repository, arguments->operands[0], error) &&
                    git_export(&repository, write_out, NULL, error);
    repository_close(&repository);
    return ok;
}
