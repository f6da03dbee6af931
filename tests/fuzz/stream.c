/* Whatever is read of a git stream can be imported, and comes out and in again as it was. */
#include "src/git/exporting.h"
#include "src/git/importing.h"
#include "src/store/verify.h"
#include "src/system/files.h"
#include "tests/fuzz/target.h"

#include <stdio.h>
#include <unistd.h>

static void collect(void *out, Slice bytes)
{
    buffer_add(out, bytes);
}

/* Imports into a new repository, and exports that. Returns whether the stream was sound. */
static bool pass_through(Slice bytes, Buffer *out, size_t *versions)
{
    char path[200];
    GitStream stream = {0};
    Repository repository = {0};
    Imported imported = {0};
    Error error;
    const bool is_sound = git_stream_read(bytes, &stream, &error);
    insist(is_sound || (error.kind == ERROR_CONTENT && error.offset <= bytes.size)
               ? NULL
               : "a fault has no place");
    (void)snprintf(path, sizeof path, "%s/pleach-fuzz-%ld",
                   getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp", (long)getpid());
    if (stream.commits.count) {
        const bool ok = repository_create(path, 0, &error) &&
                        repository_open(&repository, path, &error) &&
                        git_import(&stream, &repository, &imported, &error) &&
                        repository_verify(&repository, &(size_t){0}, &error) &&
                        git_export(&repository, collect, out, &error);
        repository_close(&repository);
        (void)unlink(path);
        insist(ok ? NULL : error.message);
    }
    *versions = imported.versions;
    strings_free(&imported.notices);
    git_stream_free(&stream);
    return is_sound;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Buffer once = {0}, twice = {0};
    size_t versions = 0, again = 0;
    (void)pass_through((Slice){(const char *)data, size}, &once, &versions);
    insist(pass_through(buffer_slice(&once), &twice, &again) && again == versions
               ? NULL
               : "the export does not read back");
    buffer_free(&once);
    buffer_free(&twice);
    return 0;
}
