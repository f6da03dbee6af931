#include "src/git/attributes.h"

#include "model/source/file_names.h"
#include "model/source/source.h"
#include "model/support/text.h"
#include "src/git/run.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

#include <ctype.h>

/* As git finds it: by the user's setting, by the system's, or beside the user's configuration. */
static bool find_global(Buffer *path, Error *error)
{
    static const char *const scopes[] = {"--global", "--system"};
    bool is_set = false;
    for (size_t i = 0; !is_set && i < COUNT_OF(scopes); i++)
        if (!GIT_ASK(path, &is_set, error, "config", scopes[i], "--includes", "--path",
                     "core.attributesFile"))
            return false;
    if (is_set)
        return true;
    if (!path_for_user(path, "XDG_CONFIG_HOME", ".config"))
        return FAIL(error, "HOME is not set");
    if (!buffer_ok(path, error))
        return false;
    buffer_resize(path, path->size - strlen("pleach"));
    buffer_add_string(path, "git/attributes");
    return buffer_ok(path, error);
}

static bool find_local(Buffer *path, Error *error)
{
    if (GIT(path, error, "rev-parse", "--git-path", "info/attributes"))
        return true;
    if (error->kind != ERROR_MEMORY)
        error_prefix(error, "run this in a git repository, or with --global; ");
    return false;
}

bool git_attributes_find(GitScope scope, Buffer *path, Error *error)
{
    if (!(scope == GIT_GLOBAL ? find_global(path, error) : find_local(path, error)))
        return false;
    buffer_resize(path, path->size - slice_ends_with(buffer_slice(path), "\n"));
    return true;
}

static bool has_line(Slice text, Slice line)
{
    for (size_t at = 0; at < text.size; at = text_next_line(text, at))
        if (slice_equal(text_trim_space(slice_cut(text, at, text_next_line(text, at))),
                        text_trim_space(line)))
            return true;
    return false;
}

static void add_line_for(const char *attribute, Slice extension, int (*in_case)(int), Slice present,
                         Buffer *lines)
{
    const size_t start = lines->size;
    buffer_add_string(lines, "*.");
    for (size_t at = 0; at < extension.size; at++)
        buffer_add_byte(lines, (char)in_case(extension.data[at]));
    buffer_printf(lines, " %s=pleach\n", attribute);
    if (has_line(present, slice_from(buffer_slice(lines), start)))
        buffer_resize(lines, start);
}

/* The new lines go first, so that the user's own ones win. */
bool git_attributes_add(const char *attribute, const char *path, Error *error)
{
    const Slice extensions = slice_of(SOURCE_XML_EXTENSIONS);
    Buffer present = {0}, wanted = {0};
    bool ok = !file_exists(path) || file_read(path, &present, error);
    for (size_t at = 0, end = 0; at < extensions.size; at = end + 1) {
        end = slice_find_byte(extensions, at, ' ');
        add_line_for(attribute, slice_cut(extensions, at, end), tolower, buffer_slice(&present),
                     &wanted);
        add_line_for(attribute, slice_cut(extensions, at, end), toupper, buffer_slice(&present),
                     &wanted);
    }
    buffer_add(&wanted, buffer_slice(&present));
    ok = ok && buffer_ok(&wanted, error) && folder_make_parent(path, error) &&
         file_save(path, buffer_slice(&wanted), DURABLE, error);
    buffer_free(&present);
    buffer_free(&wanted);
    return ok;
}

/* `repository` is an option of git itself, which may name one. */
static bool check_attribute(const char *repository, const char *attributes, Error *error)
{
    Buffer found = {0};
    size_t at = 0;
    bool ok = GIT(&found, error, repository, "check-attr", "-z", "merge", "--", "any.xml");
    const char *driver = git_next_attribute(&found, &at, NULL);
    ok = ok &&
         (strcmp(driver, "pleach") == 0 ||
          REFUSE(error,
                 "git will not use pleach here: for *.xml the attribute merge is \"%s\"; see %s, "
                 "any .gitattributes, and core.attributesFile",
                 driver, attributes));
    buffer_free(&found);
    return ok;
}

bool git_attributes_check_here(const char *path, Error *error)
{
    return check_attribute("--no-pager", path, error);
}

/* git tells attributes only in a repository. */
bool git_attributes_check_anywhere(const char *path, Error *error)
{
    const char *temporary = getenv("TMPDIR");
    Buffer option = {0}, said = {0};
    Error ignored;
    buffer_printf(&option, "--git-dir=%s/pleach-XXXXXX",
                  temporary && *temporary ? temporary : "/tmp");
    char *folder = option.failed ? NULL : mkdtemp(strchr(option.data, '=') + 1);
    const bool ok = buffer_ok(&option, error) &&
                    (folder || FAIL_SYSTEM(error, "a temporary folder", "make")) &&
                    GIT(&said, error, "init", "--bare", "--template=", folder) &&
                    check_attribute(option.data, path, error);
    if (folder)
        (void)folder_remove(folder, &ignored);
    buffer_free(&option);
    buffer_free(&said);
    return ok;
}

bool git_attributes_list_exceptions(Strings *paths, Error *error)
{
    Buffer listing = {0};
    bool has_files = false; /* a bare repository has none */
    bool ok = GIT_ASK(&listing, &has_files, error, "ls-files", "-z", "--",
                      ":(top,exclude,attr:merge=pleach)", ":(top,exclude,attr:!merge)", ":(top)");
    for (size_t at = 0; ok && has_files && at < listing.size;) {
        const char *path = git_next_field(&listing, &at);
        ok = !source_has_xml_name(path) || allocated(strings_add(paths, slice_of(path)), error);
    }
    buffer_free(&listing);
    return ok;
}

/* Each pattern serves as the name of a file of its type. */
bool git_attributes_list_other_types(Strings *types, Error *error)
{
    Strings names = {0};
    ARRAY(const char *) words = {0};
    Buffer text = {0};
    const Slice extensions = slice_of(SOURCE_XML_EXTENSIONS);
    bool ok = ARRAY_PUSH(&words, "git") && ARRAY_PUSH(&words, "check-attr") &&
              ARRAY_PUSH(&words, "-z") && ARRAY_PUSH(&words, "merge");
    for (size_t at = 0, end = 0; ok && at < extensions.size; at = end + 1) {
        end = slice_find_byte(extensions, at, ' ');
        buffer_clear(&text);
        buffer_printf(&text, "*.%.*s", (int)(end - at), extensions.data + at);
        ok = !text.failed && strings_add(&names, buffer_slice(&text)) &&
             ARRAY_PUSH(&words, ARRAY_LAST(&names));
    }
    ok = allocated(ok && ARRAY_PUSH(&words, NULL), error) && process_run(words.items, &text, error);
    for (size_t at = 0; ok && at < text.size;) {
        const char *type = NULL;
        ok = strcmp(git_next_attribute(&text, &at, &type), "pleach") == 0 ||
             allocated(strings_add(types, slice_of(type)), error);
    }
    strings_free(&names);
    ARRAY_FREE(&words);
    buffer_free(&text);
    return ok;
}
