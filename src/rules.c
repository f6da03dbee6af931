#include "src/rules.h"

#include "src/embedded.h"
#include "src/settings.h"
#include "src/system/files.h"
#include "src/system/folders.h"

#include <ctype.h>
#include <fnmatch.h>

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
    const Term term = term_named(slice_of(setting->name));
    if (term < TERM_COUNT) {
        Vocabulary tried = {0};
        const bool ok = vocabulary_add(&tried, term, slice_of(setting->value), error);
        vocabulary_free(&tried);
        return ok;
    }
    return slice_among(slice_of(setting->name), "mark schema") ||
           FAIL(error,
                "\"%s\" is no rule; use mark, key, unit, policy, schema, entry, once, many, "
                "ordered, list, verbatim, id or link",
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

static bool apply_rule(const Rules *rules, const Rule *rule, FileRules *found, Error *error)
{
    if (strcmp(rule->name, "unit") == 0)
        return unit_parse(rule->value, &found->options.unit, error);
    if (strcmp(rule->name, "policy") == 0)
        return policy_parse(rule->value, &found->options.policy, error);
    if (strcmp(rule->name, "schema") == 0) {
        path_join(&found->schema, *rule->value == '/' ? "" : rules->folder.data, rule->value);
        return buffer_ok(&found->schema, error);
    }
    const Term term = term_named(slice_of(rule->name));
    return term < TERM_COUNT
               ? vocabulary_add(&found->vocabulary, term, slice_of(rule->value), error)
               : allocated(strings_add(&found->options.xpaths[PIN_MARK], slice_of(rule->value)),
                           error);
}

bool rules_for_file(const Rules *rules, const char *path, Slice content, const MergeOptions *given,
                    FileRules *found, Error *error)
{
    enum { START_SIZE = 16384 };
    Source start;
    *found = (FileRules){0};
    bool ok =
        source_read(&start, slice_cut(content, 0, min_size(content.size, START_SIZE)), path, error);
    const Slice root = ok ? local_name(markup_name(slice_from(start.text, scan_prolog(start.text))))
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
    found->validator.path = path_join(&found->path, buffer_string(&rules->folder), path);
    found->validator.schema = found->schema.data;
    return ok && buffer_ok(&found->path, error);
}

void file_rules_free(FileRules *found)
{
    merge_options_free(&found->options);
    vocabulary_free(&found->vocabulary);
    buffer_free(&found->schema);
    buffer_free(&found->path);
    validator_free(&found->validator);
}

static bool is_valid(void *validator, Slice text, Error *error)
{
    Problems problems = {0};
    const bool ok = validator_run(validator, text, &problems, error) && !problems.count;
    if (problems.count)
        *error = problems.items[0];
    ARRAY_FREE(&problems);
    return ok;
}

void file_rules_apply(FileRules *found, MergeRequest *request)
{
    request->options = &found->options;
    request->vocabulary = &found->vocabulary;
    request->validate = is_valid;
    request->validator = &found->validator;
}
