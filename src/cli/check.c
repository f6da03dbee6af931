#include "src/cli/check.h"

#include "model/book/book.h"
#include "model/support/text.h"
#include "src/cli/json.h"
#include "src/cli/print.h"
#include "src/settings/rules.h"
#include "src/system/files.h"

typedef struct {
    const Arguments *arguments;
    Json *json;
    Table told; /* each finding once, since a book and its chapters may all be named */
    FolderNotes folders;
    bool is_sound;
} Check;

typedef struct {
    const char *path;
    Source source;
    Book *book;
    Surroundings surroundings;
    Verdict verdict;
    bool failed; /* memory ran out in finding the surroundings */
} CheckedFile;

static const Surroundings *find_surroundings(void *context, Slice text)
{
    CheckedFile *file = context;
    Error fault;
    if (book_read(file->book, text, &fault) &&
        book_surround(file->book, &file->surroundings, &fault))
        return &file->surroundings;
    file->failed |= fault.kind == ERROR_MEMORY;
    return NULL;
}

static bool add_error(CheckedFile *file, const Error *fault, Error *error)
{
    file->verdict.errors++;
    return allocated(
        ARRAY_PUSH(&file->verdict.findings, (Finding){SEVERITY_ERROR, NULL, *fault, fault->offset}),
        error);
}

/* With no schema at all, nothing can be called valid. */
static bool validate(CheckedFile *file, Error *error)
{
    Verdict *verdict = &file->verdict;
    Error fault;
    if (!book_read(file->book, file->source.text, error) ||
        !book_validate(file->book, CHECK_ALL, verdict, error)) {
        error_locate(error, file->path, file->source.text);
        return false;
    }
    if (verdict->has_schema)
        return true;
    /* What could not be checked comes last among the findings. */
    const Finding *first =
        verdict->unchecked ? &verdict->findings.items[verdict->findings.count - verdict->unchecked]
                           : NULL;
    if (first)
        error_set_at(&fault, 0, "it cannot be validated without %s", first->error.message);
    else
        error_set_at(&fault, 0, "it names no schema to be valid against; give --schema");
    verdict->findings.count -= verdict->unchecked;
    verdict->unchecked = 0;
    return add_error(file, &fault, error);
}

static const char *path_of(const CheckedFile *file, const Finding *finding)
{
    return finding->file ? book_file_path(finding->file) : file->path;
}

static Position position_in(const CheckedFile *file, const Finding *finding)
{
    return position_of(finding->file ? book_file_text(finding->file) : file->source.text,
                       finding->error.offset);
}

static void print_findings(Check *check, const CheckedFile *file)
{
    EACH (finding, &file->verdict.findings) {
        const Position position = position_in(file, finding);
        const char *path = path_of(file, finding), *message = finding->error.message;
        size_t *times = table_at(
            &check->told, hash_mix(hash_mix(slice_hash(slice_of(path)), finding->error.offset),
                                   slice_hash(slice_of(message))));
        if (finding->severity == SEVERITY_UNCHECKED)
            print_notice("%s: %s: %s", file->path,
                         file->verdict.errors ? "not checked"
                                              : "no error was found, but not all was checked",
                         message);
        else if (!times || !(*times)++)
            print_notice("%s:%zu:%zu: %s%s", path, position.line, position.column,
                         finding->severity == SEVERITY_WARNING ? "warning: " : "", message);
    }
}

static void write_findings(Json *json, const CheckedFile *file)
{
    static const char *const lists[] = {[SEVERITY_ERROR] = "problems",
                                        [SEVERITY_WARNING] = "warnings",
                                        [SEVERITY_UNCHECKED] = "unchecked"};
    json_begin_object(json, NULL);
    json_string(json, "path", file->path);
    json_bool(json, "ok", !file->verdict.errors);
    json_bool(json, "well_formed", !file->source.fault.kind);
    json_string(json, "encoding", file->source.encoding.name);
    for (Severity severity = 0; severity < COUNT_OF(lists); severity++) {
        json_begin_array(json, lists[severity]);
        EACH (finding, &file->verdict.findings) {
            if (finding->severity != severity)
                continue;
            json_begin_object(json, NULL);
            json_string(json, "path", path_of(file, finding));
            json_number(json, "line", position_in(file, finding).line);
            json_number(json, "column", position_in(file, finding).column);
            json_string(json, "message", finding->error.message);
            json_end_object(json);
        }
        json_end_array(json);
    }
    json_end_object(json);
}

static bool check_file(Check *check, const char *path, Error *error)
{
    const Arguments *arguments = check->arguments;
    Buffer content = {0};
    CheckedFile file = {.path = path};
    Project project = rules_project(NULL);
    project.folders = &check->folders;
    project.schema = arguments->values[OPTION_SCHEMA];
    bool ok =
        file_read(path, &content, error) &&
        source_read_xml(&file.source, buffer_slice(&content), error) &&
        (file.book = book_new(&project, path, error)) &&
        source_check_within(&file.source, (BookFinder){find_surroundings, &file}, NULL, error) &&
        allocated(!file.failed, error);
    if (ok && file.source.fault.kind)
        ok = add_error(&file, &file.source.fault, error);
    else if (ok && (has_option(arguments, OPTION_VALID) || project.schema))
        ok = validate(&file, error);
    if (ok && check->json)
        write_findings(check->json, &file);
    else if (ok)
        print_findings(check, &file);
    check->is_sound &= !file.verdict.errors;
    ARRAY_FREE(&file.verdict.findings);
    surroundings_free(&file.surroundings);
    book_free(file.book);
    source_free(&file.source);
    buffer_free(&content);
    return ok;
}

bool cli_check(const Arguments *arguments, Error *error)
{
    Json writer = {0}, *json = has_option(arguments, OPTION_JSON) ? &writer : NULL;
    Check check = {.arguments = arguments, .json = json, .is_sound = true};
    bool ok = true;
    if (json) {
        json_begin_object(json, NULL);
        json_begin_array(json, "files");
    }
    /* One unreadable file does not keep the others from being checked. */
    for (size_t i = 0; i < arguments->count; i++) {
        Error failure;
        if (check_file(&check, arguments->operands[i], &failure))
            continue;
        if (!ok)
            print_notice("%s", error->message);
        *error = failure;
        ok = false;
    }
    if (json) {
        json_end_array(json);
        json_end_object(json);
    }
    table_free(&check.told);
    folder_notes_free(&check.folders);
    return ok && (check.is_sound || needs_a_person(error));
}
