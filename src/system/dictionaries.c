#include "src/system/dictionaries.h"

#include "model/support/buffer.h"

#include <ctype.h>
#include <dlfcn.h>
#include <stdio.h>
#include <sys/types.h>

#define CURLY_APOSTROPHE "\u2019"

/* A tag is like de_CH, and ISO 639 has codes of two or three letters. */
enum { LONGEST_TAG = 16, LONGEST_LANGUAGE = 3 };

typedef struct {
    char tag[LONGEST_TAG];
    void *handle;
} Dictionary;

struct Dictionaries {
    void *broker;
    ARRAY(Dictionary) open;
    /* Enchant 2's functions. */
    void *(*start)(void);
    void (*end)(void *broker);
    void *(*request)(void *broker, const char *tag);
    void (*release)(void *broker, void *dictionary);
    int (*check)(void *dictionary, const char *word, ssize_t size);
    char **(*suggest)(void *dictionary, const char *word, ssize_t size, size_t *count);
    void (*free_list)(void *dictionary, char **list);
};

/* ISO C has no cast from dlsym's result to a function. */
static bool look_up(void *library, const char *name, void *function)
{
    void *found = dlsym(library, name);
    memcpy(function, &found, sizeof found);
    return found != NULL;
}

/* The library stays loaded, since GLib cannot be unloaded. */
static bool load(Dictionaries *all)
{
    void *library = dlopen("libenchant-2.so.2", RTLD_NOW | RTLD_LOCAL);
    return library && look_up(library, "enchant_broker_init", &all->start) &&
           look_up(library, "enchant_broker_free", &all->end) &&
           look_up(library, "enchant_broker_request_dict", &all->request) &&
           look_up(library, "enchant_broker_free_dict", &all->release) &&
           look_up(library, "enchant_dict_check", &all->check) &&
           look_up(library, "enchant_dict_suggest", &all->suggest) &&
           look_up(library, "enchant_dict_free_string_list", &all->free_list) &&
           (all->broker = all->start());
}

static const char *users_language(void)
{
    static const char *const names[] = {"LC_ALL", "LC_MESSAGES", "LANG"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *value = getenv(names[i]);
        if (value && islower((unsigned char)*value))
            return value;
    }
    return "en_US";
}

/* de-ch-1996 and de_CH.UTF-8 both give de_CH. */
static void normalise(const char *language, char tag[static LONGEST_TAG])
{
    size_t size = 0;
    for (; size < LONGEST_LANGUAGE && isalpha((unsigned char)language[size]); size++)
        tag[size] = (char)tolower((unsigned char)language[size]);
    const char *region = language + size + (language[size] == '-' || language[size] == '_');
    const bool has_region = region > language + size && isalpha((unsigned char)region[0]) &&
                            isalpha((unsigned char)region[1]) && !isalpha((unsigned char)region[2]);
    tag[size] = '\0';
    if (has_region)
        (void)snprintf(tag + size, LONGEST_TAG - size, "_%c%c", toupper((unsigned char)region[0]),
                       toupper((unsigned char)region[1]));
}

/* A language without a region is spelt as the user does, if it is theirs. */
static void *request(const Dictionaries *all, const char *tag)
{
    char own[LONGEST_TAG];
    normalise(users_language(), own);
    const size_t size = strlen(tag);
    const bool is_own = !strchr(tag, '_') && strncmp(own, tag, size) == 0 && own[size] == '_';
    void *handle = is_own ? all->request(all->broker, own) : NULL;
    return handle || !size ? handle : all->request(all->broker, tag);
}

/* Debian's packages for English and German name a region. */
static const char *package_region(const char *tag)
{
    if (strncmp(tag, "en", 2) == 0)
        return strcmp(tag, "en_GB") == 0 ? "-gb" : "-us";
    return strncmp(tag, "de", 2) == 0 ? "-de" : "";
}

static bool refuse_language(const Dictionaries *all, const char *tag, Error *error)
{
    const int size = (int)strcspn(tag, "_");
    return REFUSE(
        error,
        "there is no dictionary for %s; install %sone for Hunspell (on Debian, %shunspell-%.*s%s)",
        tag, all->broker ? "" : "Enchant 2 and ", all->broker ? "" : "libenchant-2-2 and ", size,
        tag, package_region(tag));
}

static void *find_dictionary(Dictionaries *all, const char *language, Error *error)
{
    Dictionary wanted = {0};
    normalise(*language ? language : users_language(), wanted.tag);
    EACH (dictionary, &all->open)
        if (strcmp(dictionary->tag, wanted.tag) == 0)
            return dictionary->handle;
    if (!ARRAY_RESERVE(&all->open, all->open.count + 1))
        (void)out_of_memory(error);
    else if ((all->broker || load(all)) && (wanted.handle = request(all, wanted.tag)))
        all->open.items[all->open.count++] = wanted;
    else
        (void)refuse_language(all, *wanted.tag ? wanted.tag : language, error);
    return wanted.handle;
}

/* Dictionaries have the typewriter's apostrophe. */
static void add_with_plain_apostrophes(Buffer *out, Slice word)
{
    for (size_t at = 0, end = 0; at < word.size; at = end + strlen(CURLY_APOSTROPHE)) {
        end = slice_find(word, at, slice_of(CURLY_APOSTROPHE));
        buffer_add_string(out, at ? "'" : "");
        buffer_add(out, slice_cut(word, at, end));
    }
}

bool dictionaries_check(Dictionaries **dictionaries, const char *language, Slice word,
                        bool *is_known, Strings *suggestions, Error *error)
{
    if (!*dictionaries && !(*dictionaries = calloc(1, sizeof **dictionaries)))
        return out_of_memory(error);
    Dictionaries *all = *dictionaries;
    void *dictionary = find_dictionary(all, language, error);
    size_t count = 0;
    if (!dictionary)
        return false;
    Buffer plain = {0};
    add_with_plain_apostrophes(&plain, word);
    bool ok = !plain.failed;
    *is_known = !ok || all->check(dictionary, buffer_string(&plain), (ssize_t)plain.size) <= 0;
    char **list = ok && suggestions
                      ? all->suggest(dictionary, buffer_string(&plain), (ssize_t)plain.size, &count)
                      : NULL;
    for (size_t i = 0; list && i < count; i++)
        ok = ok && strings_add(suggestions, slice_of(list[i]));
    if (list)
        all->free_list(dictionary, list);
    buffer_free(&plain);
    return allocated(ok, error);
}

void dictionaries_free(Dictionaries *dictionaries)
{
    if (!dictionaries)
        return;
    EACH (dictionary, &dictionaries->open)
        dictionaries->release(dictionaries->broker, dictionary->handle);
    if (dictionaries->broker)
        dictionaries->end(dictionaries->broker);
    ARRAY_FREE(&dictionaries->open);
    free(dictionaries);
}
