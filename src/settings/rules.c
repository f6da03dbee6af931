#include "src/settings/rules.h"

#include "model/book/files.h"
#include "model/book/master.h"
#include "model/support/text.h"
#include "model/tree/scan.h"
#include "src/settings/embedded.h"
#include "src/settings/settings.h"
#include "src/system/folders.h"

#include <ctype.h>
#include <fnmatch.h>

static bool parse_period(const char *value, uint64_t *seconds, Error *error)
{
    static const struct {
        const char *names;
        uint64_t seconds;
    } units[] = {{"s second seconds", 1},
                 {"m minute minutes", 60},
                 {"h hour hours", 3600},
                 {"d day days", 86400},
                 {"w week weeks", 604800}};
    char *rest = NULL;
    const long count = strtol(value, &rest, 10);
    *seconds = 0;
    for (size_t i = 0; i < COUNT_OF(units) && count > 0 && count < INT32_MAX; i++)
        if (slice_among(text_trim_space(slice_of(rest)), units[i].names))
            *seconds = (uint64_t)count * units[i].seconds;
    return *seconds || FAIL(error, "\"%s\" is no period; write it like 8 hours or 3 days", value);
}

static bool check_rule(const Setting *setting, Error *error)
{
    Unit unit;
    Policy policy;
    if (!*setting->section)
        return FAIL(error, "put a file pattern such as [*.xml] above this line");
    if (strcmp(setting->name, "unit") == 0)
        return unit_parse(setting->value, &unit, error);
    if (strcmp(setting->name, "policy") == 0)
        return policy_parse(setting->value, &policy, error);
    if (strcmp(setting->name, "claim-period") == 0)
        return parse_period(setting->value, &(uint64_t){0}, error);
    if (strcmp(setting->name, "well-formed") == 0)
        return slice_among(slice_of(setting->value), "yes no") ||
               FAIL(error, "well-formed is yes or no");
    const Term term = vocabulary_term_named(slice_of(setting->name));
    if (term < TERM_COUNT) {
        Vocabulary tried = {0};
        const bool ok = vocabulary_add(&tried, term, slice_of(setting->value), error);
        vocabulary_free(&tried);
        return ok;
    }
    return slice_among(slice_of(setting->name), "mark schema master catalog") ||
           FAIL(error,
                "\"%s\" is no rule; use mark, key, unit, policy, schema, master, catalog, "
                "well-formed, claim-period, entry, once, many, ordered, list, verbatim, id or link",
                setting->name);
}

static bool add_rule(void *context, const Setting *setting, Error *error)
{
    Rules *rules = context;
    if (!check_rule(setting, error) || !allocated(ARRAY_PUSH(&rules->rules, (Rule){0}), error))
        return false;
    Rule *rule = &ARRAY_LAST(&rules->rules);
    return allocated(string_assign(&rule->pattern, setting->section) &&
                         string_assign(&rule->name, setting->name) &&
                         string_assign(&rule->value, setting->value),
                     error);
}

bool rules_check(const char *name, Slice text, Error *error)
{
    Rules rules = {0};
    const bool ok = settings_parse(name, text, add_rule, &rules, error);
    rules_free(&rules);
    return ok;
}

bool rules_parse(Rules *rules, const char *folder, Slice text, Error *error)
{
    return buffer_assign(&rules->folder, slice_of(folder), error) &&
           settings_parse("default rules", embedded_file("default.pleachrules"), add_rule, rules,
                          error) &&
           settings_parse(RULES_FILE, text, add_rule, rules, error);
}

bool rules_load(Rules *rules, const char *folder, Error *error)
{
    Buffer path = {0};
    path_join(&path, folder, RULES_FILE);
    const bool ok = buffer_ok(&path, error) && rules_parse(rules, folder, slice_of(""), error) &&
                    settings_load(path.data, add_rule, rules, error);
    buffer_free(&path);
    return ok;
}

bool rules_load_for(Rules *rules, const char *document, Buffer *relative, Error *error)
{
    Buffer absolute = {0}, folder = {0};
    bool ok = path_absolute(document, &absolute, error) &&
              folder_find_above(absolute.data, RULES_FILE, &folder, error);
    if (ok && !folder.size)
        ok = buffer_assign(
            &folder, (Slice){absolute.data, (size_t)(path_name(absolute.data) - absolute.data)},
            error);
    ok = ok && rules_load(rules, folder.data, error) &&
         buffer_assign(relative, slice_of(path_below(absolute.data, folder.data)), error);
    buffer_free(&absolute);
    buffer_free(&folder);
    return ok;
}

void rules_free(Rules *rules)
{
    EACH (rule, &rules->rules) {
        free(rule->pattern);
        free(rule->name);
        free(rule->value);
    }
    ARRAY_FREE(&rules->rules);
    buffer_free(&rules->folder);
    folder_notes_free(&rules->folders);
}

/* A copy with the extension in lower case, which the caller frees; NULL if memory runs out. */
static char *fold_extension(const char *path)
{
    char *copy = string_copy(slice_of(path));
    for (char *at = copy ? strrchr(copy, '.') : NULL; at && *at && !strchr(at, '/'); at++)
        *at = (char)tolower((unsigned char)*at);
    return copy;
}

/* A pattern with a slash is matched against the path, in which * crosses folders; <name> against
 * the root element; any other against the file's name. An extension tells a type in either case. */
static bool test_pattern(const char *pattern, const char *path, Slice root, bool *applies)
{
    const Slice whole = slice_of(pattern);
    if (slice_has_at(whole, 0, "<") && slice_ends_with(whole, ">")) {
        *applies = slice_equal(slice_cut(whole, 1, whole.size - 1), root);
        return true;
    }
    const char *subject = strchr(pattern, '/') ? path : path_name(path);
    pattern += slice_has_at(whole, 0, "./") ? 2 : *pattern == '/';
    char *folded_pattern = fold_extension(pattern), *folded_subject = fold_extension(subject);
    const bool ok = folded_pattern && folded_subject;
    *applies = fnmatch(pattern, subject, 0) == 0 ||
               (ok && fnmatch(folded_pattern, folded_subject, 0) == 0);
    free(folded_pattern);
    free(folded_subject);
    return ok;
}

/* Each choice between braces is tried in their place, as in *.{c,h}. */
static bool test_choices(const char *pattern, const char *path, Slice root, bool *applies)
{
    const char *open = strchr(pattern, '{'), *close = open ? strchr(open, '}') : NULL;
    Buffer one = {0};
    bool ok = test_pattern(pattern, path, root, applies);
    for (const char *at = open, *end = NULL; ok && close && !*applies && at < close; at = end) {
        end = at + 1 + strcspn(at + 1, ",}");
        buffer_clear(&one);
        buffer_add(&one, (Slice){pattern, (size_t)(open - pattern)});
        buffer_add(&one, (Slice){at + 1, (size_t)(end - at - 1)});
        buffer_add_string(&one, close + 1);
        ok = !one.failed && test_choices(buffer_string(&one), path, root, applies);
    }
    buffer_free(&one);
    return ok;
}

static bool apply_path(const Rules *rules, const Rule *rule, FileSettings *settings, Error *error)
{
    Buffer path = {0};
    if (slice_contains(slice_of(rule->value), "://"))
        buffer_add_string(&path, rule->value);
    else
        path_join(&path, *rule->value == '/' ? "" : rules->folder.data, rule->value);
    const bool ok = buffer_ok(&path, error) &&
                    (strcmp(rule->name, "catalog") != 0 ||
                     allocated(strings_add(&settings->catalogs, buffer_slice(&path)), error));
    if (strcmp(rule->name, "catalog") != 0)
        buffer_move(strcmp(rule->name, "schema") == 0 ? &settings->schema : &settings->master,
                    &path);
    buffer_free(&path);
    return ok;
}

static bool apply_rule(const Rules *rules, const Rule *rule, FileRules *found, Error *error)
{
    if (strcmp(rule->name, "unit") == 0)
        return unit_parse(rule->value, &found->options.unit, error);
    if (strcmp(rule->name, "policy") == 0)
        return policy_parse(rule->value, &found->options.policy, error);
    if (strcmp(rule->name, "claim-period") == 0)
        return parse_period(rule->value, &found->claim_seconds, error);
    if (strcmp(rule->name, "well-formed") == 0) {
        found->may_be_ill_formed = strcmp(rule->value, "no") == 0;
        return true;
    }
    if (slice_among(slice_of(rule->name), "schema master catalog"))
        return apply_path(rules, rule, &found->settings, error);
    const Term term = vocabulary_term_named(slice_of(rule->name));
    return term < TERM_COUNT
               ? vocabulary_add(&found->settings.vocabulary, term, slice_of(rule->value), error)
               : allocated(strings_add(&found->options.xpaths[PIN_MARK], slice_of(rule->value)),
                           error);
}

bool rules_for_file(Rules *rules, const char *path, Slice content, const MergeOptions *given,
                    FileRules *found, Error *error)
{
    enum { START_SIZE = 16384 };
    Source start;
    *found = (FileRules){0};
    bool ok =
        source_read(&start, slice_cut(content, 0, min_size(content.size, START_SIZE)), path, error);
    const Slice root =
        ok ? scan_local_name(scan_markup_name(slice_from(start.text, scan_prolog(start.text))))
           : slice_of("");
    for (PinKind kind = 0; given && kind < PIN_KIND_COUNT; kind++)
        EACH (xpath, &given->xpaths[kind])
            ok =
                ok && allocated(strings_add(&found->options.xpaths[kind], slice_of(*xpath)), error);
    bool applies = false;
    EACH (rule, &rules->rules) {
        const bool is_tested =
            rule > rules->rules.items && !strcmp(rule[-1].pattern, rule->pattern);
        ok = ok &&
             allocated(is_tested || test_choices(rule->pattern, path, root, &applies), error) &&
             (!applies || apply_rule(rules, rule, found, error));
    }
    source_free(&start);
    if (given) {
        found->options.unit = given->unit ? given->unit : found->options.unit;
        found->options.policy = given->policy ? given->policy : found->options.policy;
        found->options.prefer = given->prefer;
    }
    path_join(&found->path, buffer_string(&rules->folder), path);
    found->project = rules_project(rules);
    return ok && buffer_ok(&found->path, error);
}

void file_rules_free(FileRules *found)
{
    merge_options_free(&found->options);
    file_settings_free(&found->settings);
    buffer_free(&found->path);
    book_free(found->book);
    found->book = NULL;
    surroundings_free(&found->surroundings);
}

static bool find_settings(void *context, const char *path, Slice content, FileSettings *settings,
                          Error *error)
{
    Rules nearest = {0}, *rules = context ? context : &nearest;
    FileRules found = {0};
    Buffer name = {0};
    bool ok =
        context ? path_absolute(path, &name, error) : rules_load_for(rules, path, &name, error);
    const char *below = ok && context ? path_below(name.data, rules->folder.data) : NULL;
    ok = ok && rules_for_file(rules, below ? below : name.data, content, NULL, &found, error);
    *settings = found.settings;
    found.settings = (FileSettings){0};
    file_rules_free(&found);
    rules_free(&nearest);
    buffer_free(&name);
    return ok;
}

Project rules_project(Rules *rules)
{
    return (Project){
        .find_settings = find_settings, .rules = rules, .folders = rules ? &rules->folders : NULL};
}

static bool read_book(FileRules *found, Slice text, Error *error)
{
    return (found->book || (found->book = book_new(&found->project, found->path.data, error))) &&
           book_read(found->book, text, error);
}

static const Surroundings *find_surroundings(void *context, Slice text)
{
    FileRules *found = context;
    Error ignored;
    /* Those that were handed out must stay as they are. */
    return surroundings_matter(&found->surroundings) ||
                   (read_book(found, text, &ignored) &&
                    book_surround(found->book, &found->surroundings, &ignored))
               ? &found->surroundings
               : NULL;
}

BookFinder file_rules_book(FileRules *found)
{
    return (BookFinder){find_surroundings, found};
}

static bool is_valid(void *context, Slice text, Error *error)
{
    FileRules *found = context;
    Verdict verdict = {0};
    bool ok = read_book(found, text, error) &&
              book_validate(found->book, CHECK_OWN_TEXT, &verdict, error);
    EACH (finding, &verdict.findings) {
        if (!ok || finding->severity == SEVERITY_WARNING)
            continue;
        *error = finding->error;
        error->offset = finding->in_subject;
        error->kind = finding->severity == SEVERITY_ERROR ? ERROR_CONTENT : ERROR_REFUSED;
        ok = false;
    }
    ARRAY_FREE(&verdict.findings);
    return ok;
}

void file_rules_apply(FileRules *found, MergeRequest *request)
{
    request->options = &found->options;
    request->vocabulary = &found->settings.vocabulary;
    request->book = file_rules_book(found);
    request->validate = is_valid;
    request->validator = found;
}
