#include "src/host/spelling.h"

#include "model/support/table.h"
#include "model/support/text.h"
#include "model/support/unicode.h"
#include "model/xml/locator.h"
#include "src/host/hosting.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"
#include "src/workspace/workspace.h"

#define WORD_LIST ".pleachwords"

/* The nearest list; else a new one at the top of the workspace or git work tree, or beside the
 * file. */
static bool find_list(const char *path, Buffer *list, Error *error)
{
    static const char *const marks[] = {WORD_LIST, ".pleach", ".git"};
    Buffer absolute = {0}, folder = {0};
    bool ok = path_absolute(path, &absolute, error);
    for (size_t i = 0; ok && !folder.size && i < COUNT_OF(marks); i++)
        ok = folder_find_above(absolute.data, marks[i], &folder, error);
    if (folder.size)
        path_join(list, folder.data, WORD_LIST);
    else if (ok)
        locator_resolve_path(absolute.data, slice_of(WORD_LIST), list);
    buffer_free(&absolute);
    buffer_free(&folder);
    return ok && buffer_ok(list, error);
}

static Slice line_at(Slice text, size_t at)
{
    return text_trim_space(slice_cut(text, at, text_next_line(text, at)));
}

static bool load_list(WordList *list, const char *path, Error *error)
{
    Buffer content = {0};
    if (list->document != slice_hash(slice_of(path)) && !find_list(path, &list->path, error))
        return false;
    list->document = slice_hash(slice_of(path));
    const uint64_t stamp = file_stamp_of(list->path.data);
    if (stamp == list->stamp)
        return true;
    table_free(&list->words);
    bool ok = !stamp || file_read(list->path.data, &content, error);
    const Slice text = buffer_slice(&content);
    for (size_t at = bom_size(text); ok && at < text.size; at = text_next_line(text, at))
        ok = allocated(table_set(&list->words, slice_hash(line_at(text, at)), 1), error);
    list->stamp = ok ? stamp : 0;
    buffer_free(&content);
    return ok;
}

static Slice without_possessive(Slice word)
{
    if (slice_ends_with(word, "'s"))
        word.size -= strlen("'s");
    else if (slice_ends_with(word, "\u2019s"))
        word.size -= strlen("\u2019s");
    return word;
}

/* A listed word may also open a sentence, or be a possessive. */
static bool find_in_list(const WordList *list, Slice word, bool *is_listed, Error *error)
{
    const Slice stem = without_possessive(word);
    Buffer lowered = {0};
    utf8_add(&lowered, unicode_lower_case(utf8_read(stem, 0).code));
    buffer_add(&lowered, slice_from(stem, utf8_read(stem, 0).size));
    *is_listed = table_get(&list->words, slice_hash(word)) ||
                 table_get(&list->words, slice_hash(stem)) ||
                 table_get(&list->words, slice_hash(buffer_slice(&lowered)));
    const bool ok = buffer_ok(&lowered, error);
    buffer_free(&lowered);
    return ok;
}

static bool spell(void *context, const char *path, const char *language, Slice word, bool *is_known,
                  Strings *suggestions, Error *error)
{
    Hosting *hosting = context;
    if (!dictionaries_check(&hosting->dictionaries, language, word, is_known, suggestions, error))
        return false;
    return *is_known || (load_list(&hosting->word_list, path, error) &&
                         find_in_list(&hosting->word_list, word, is_known, error));
}

/* In order, so that two people's additions seldom meet. */
static void add_in_order(Slice text, Slice word, Buffer *out)
{
    size_t at = bom_size(text);
    for (; at < text.size; at = text_next_line(text, at)) {
        const Slice line = line_at(text, at);
        if (memcmp(line.data, word.data, min_size(line.size, word.size)) > 0)
            break;
    }
    const char *line_end = slice_contains(text, "\r\n") ? "\r\n" : "\n";
    buffer_add(out, slice_cut(text, 0, at));
    buffer_printf(out, "%s%.*s%s", at > bom_size(text) && text.data[at - 1] != '\n' ? line_end : "",
                  (int)word.size, word.data, line_end);
    buffer_add(out, slice_from(text, at));
}

static bool learn_word(void *context, const char *path, Slice word, Buffer *list, Error *error)
{
    const Hosting *hosting = context;
    Buffer before = {0}, after = {0}, root = {0};
    bool ok = find_list(path, list, error);
    const bool is_new = ok && !file_exists(list->data);
    ok = ok && (is_new || file_read(list->data, &before, error));
    add_in_order(buffer_slice(&before), word, &after);
    ok = ok && buffer_ok(&after, error) &&
         file_save(list->data, buffer_slice(&after), DURABLE, error) &&
         (!is_new || (workspace_find(list->data, &root, error) &&
                      (!root.size || hosting->host.add(context, list->data, error))));
    buffer_free(&before);
    buffer_free(&after);
    buffer_free(&root);
    return ok;
}

void host_install_spelling(Host *host)
{
    host->spell = spell;
    host->learn_word = learn_word;
}

void host_free_word_list(WordList *list)
{
    buffer_free(&list->path);
    table_free(&list->words);
}
