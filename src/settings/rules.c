/* The rules are one list in the order of their files. Every rule whose pattern fits a file is
 * applied in turn, so a later one overrides a single value and adds to a list. */
#include "src/settings/rules.h"

#include "model/book/book.h"
#include "model/support/text.h"
#include "model/tree/scan.h"
#include "src/settings/embedded.h"
#include "src/settings/file_pattern.h"
#include "src/settings/settings.h"
#include "src/system/folders.h"

typedef enum {
    RULE_UNIT,
    RULE_POLICY,
    RULE_CLAIM_PERIOD,
    RULE_WELL_FORMED,
    RULE_MARK,
    RULE_SCHEMA,
    RULE_MASTER,
    RULE_CATALOG,
    RULE_TERM, /* any of the vocabulary's */
} RuleKind;

typedef struct Rule {
    char *pattern, *value;
    RuleKind kind;
    Term term;
} Rule;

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

static bool read_rule_name(const char *name, Rule *rule, Error *error)
{
    static const char *const names[RULE_TERM] = {[RULE_UNIT] = "unit",
                                                 [RULE_POLICY] = "policy",
                                                 [RULE_CLAIM_PERIOD] = "claim-period",
                                                 [RULE_WELL_FORMED] = "well-formed",
                                                 [RULE_MARK] = "mark",
                                                 [RULE_SCHEMA] = "schema",
                                                 [RULE_MASTER] = "master",
                                                 [RULE_CATALOG] = "catalog"};
    rule->kind = 0;
    while (rule->kind < RULE_TERM && strcmp(name, names[rule->kind]) != 0)
        rule->kind++;
    rule->term = vocabulary_term_named(slice_of(name));
    return rule->kind != RULE_TERM || rule->term < TERM_COUNT ||
           FAIL(error,
                "\"%s\" is no rule; use mark, key, unit, policy, schema, master, catalog, "
                "well-formed, claim-period, entry, once, many, ordered, list, verbatim, id or link",
                name);
}

static bool check_term(Term term, const char *value, Error *error)
{
    Vocabulary tried = {0};
    const bool ok = vocabulary_add(&tried, term, slice_of(value), error);
    vocabulary_free(&tried);
    return ok;
}

/* A bad value is reported with its line when the file is read, whether or not its pattern fits. */
static bool check_value(const Rule *rule, const char *value, Error *error)
{
    switch (rule->kind) {
    case RULE_UNIT:
        return unit_parse(value, &(Unit){0}, error);
    case RULE_POLICY:
        return policy_parse(value, &(Policy){0}, error);
    case RULE_CLAIM_PERIOD:
        return parse_period(value, &(uint64_t){0}, error);
    case RULE_WELL_FORMED:
        return slice_among(slice_of(value), "yes no") || FAIL(error, "well-formed is yes or no");
    case RULE_TERM:
        return check_term(rule->term, value, error);
    default:
        return true;
    }
}

static bool add_rule(void *context, const Setting *setting, Error *error)
{
    Rules *rules = context;
    Rule rule = {0};
    if (!*setting->section)
        return FAIL(error, "put a file pattern such as [*.xml] above this line");
    return read_rule_name(setting->name, &rule, error) &&
           check_value(&rule, setting->value, error) &&
           allocated(ARRAY_PUSH(&rules->rules, rule) &&
                         string_assign(&ARRAY_LAST(&rules->rules).pattern, setting->section) &&
                         string_assign(&ARRAY_LAST(&rules->rules).value, setting->value),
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
        free(rule->value);
    }
    ARRAY_FREE(&rules->rules);
    buffer_free(&rules->folder);
    folder_notes_free(&rules->folders);
}

/* Replaces `path` by a rule's value: a URL or an absolute path as it is, any other from the rules'
 * folder. */
static bool locate(const Rules *rules, const char *value, Buffer *path, Error *error)
{
    const bool is_complete = *value == '/' || strstr(value, "://");
    path_join(path, is_complete ? "" : rules->folder.data, value);
    return buffer_ok(path, error);
}

static bool add_catalog(const Rules *rules, const char *value, Strings *catalogs, Error *error)
{
    Buffer path = {0};
    const bool ok = locate(rules, value, &path, error) &&
                    allocated(strings_add(catalogs, buffer_slice(&path)), error);
    buffer_free(&path);
    return ok;
}

static bool apply_rule(const Rules *rules, const Rule *rule, FileRules *found, Error *error)
{
    FileSettings *settings = &found->settings;
    switch (rule->kind) {
    case RULE_UNIT:
        return unit_parse(rule->value, &found->options.unit, error);
    case RULE_POLICY:
        return policy_parse(rule->value, &found->options.policy, error);
    case RULE_CLAIM_PERIOD:
        return parse_period(rule->value, &found->claim_seconds, error);
    case RULE_WELL_FORMED:
        found->may_be_ill_formed = strcmp(rule->value, "no") == 0;
        return true;
    case RULE_MARK:
        return allocated(strings_add(&found->options.xpaths[PIN_MARK], slice_of(rule->value)),
                         error);
    case RULE_SCHEMA:
        return locate(rules, rule->value, &settings->schema, error);
    case RULE_MASTER:
        return locate(rules, rule->value, &settings->master, error);
    case RULE_CATALOG:
        return add_catalog(rules, rule->value, &settings->catalogs, error);
    case RULE_TERM:
        break;
    }
    return vocabulary_add(&settings->vocabulary, rule->term, slice_of(rule->value), error);
}

static bool apply_rules(const Rules *rules, const char *path, Slice content, FileRules *found,
                        Error *error)
{
    /* Only so much is decoded to find the root element, which a longer prolog hides. */
    enum { START_SIZE = 16384 };
    Source start;
    bool ok =
        source_read(&start, slice_cut(content, 0, min_size(content.size, START_SIZE)), path, error);
    const Slice root =
        ok ? scan_local_name(scan_markup_name(slice_from(start.text, scan_prolog(start.text))))
           : slice_of("");
    bool applies = false;
    EACH (rule, &rules->rules) {
        /* The rules of one section share their pattern, which is tested once. */
        const bool is_tested =
            rule > rules->rules.items && strcmp(rule[-1].pattern, rule->pattern) == 0;
        ok =
            ok &&
            allocated(is_tested || file_pattern_test(rule->pattern, path, root, &applies), error) &&
            (!applies || apply_rule(rules, rule, found, error));
    }
    source_free(&start);
    return ok;
}

bool rules_for_file(Rules *rules, const char *path, Slice content, const MergeOptions *given,
                    FileRules *found, Error *error)
{
    bool ok = true;
    *found = (FileRules){0};
    for (PinKind kind = 0; given && kind < PIN_KIND_COUNT; kind++)
        EACH (xpath, &given->xpaths[kind])
            ok = ok && strings_add(&found->options.xpaths[kind], slice_of(*xpath));
    ok = allocated(ok, error) && apply_rules(rules, path, content, found, error);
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

/* `context` is the Rules, or NULL for the file's nearest. */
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
    Error fault;
    /* Those that were handed out must stay as they are. */
    if (surroundings_matter(&found->surroundings) ||
        (read_book(found, text, &fault) &&
         book_surround(found->book, &found->surroundings, &fault)))
        return &found->surroundings;
    found->failed |= fault.kind == ERROR_MEMORY;
    return NULL;
}

BookFinder file_rules_book(FileRules *found)
{
    return (BookFinder){find_surroundings, found};
}

/* The first finding that is no warning becomes the error: an ERROR_CONTENT if the text is invalid,
 * an ERROR_REFUSED if something could not be checked. */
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
