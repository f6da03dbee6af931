/* Each member that holds the subject's text, or that the subject includes, is assembled and checked
 * against the schemas that it names, unless a file around it was already checked against the same.
 * Faults are traced from the assembled text back to their files, and only those in the subject or
 * in what it includes are kept. */
#include "model/book/validate.h"

#include "model/book/assembly.h"
#include "model/book/dita.h"
#include "model/book/link_resolution.h"
#include "model/book/members.h"
#include "model/book/schemas.h"
#include "model/grammar/schematron.h"
#include "model/grammar/validation.h"
#include "model/support/text.h"
#include "model/xml/parse.h"

enum { MOST_FINDINGS = 100 };

typedef struct {
    Book *book;
    Thoroughness thoroughness;
    Verdict *verdict;
    BookFile *file; /* that is being validated, as `assembly` */
    Assembly assembly;
    xmlDoc *tree;
    Table broken;  /* each place with each rule that it breaks */
    Table said;    /* each finding, to drop exact repeats */
    Table applied; /* each schema with each file that it was applied to */
    Table ids;     /* of the whole book */
    bool failed;
} Run;

/* Where the subject has a place in `file`, or includes that file; 0 if it does neither. */
static size_t place_in_subject(const Book *book, const BookFile *file, size_t offset)
{
    for (; file != book->subject; file = file->parent) {
        if (!file->parent)
            return 0;
        offset = file->included_at;
    }
    return offset;
}

/* Returns whether more are wanted. */
static bool add_finding(Run *run, Severity severity, const BookFile *file, const Error *fault)
{
    Verdict *verdict = run->verdict;
    const bool is_caveat = severity == SEVERITY_UNCHECKED;
    if (!is_caveat && !book_file_within(file, run->book->subject))
        return true;
    const uint64_t place = hash_mix((uintptr_t)file, fault->offset),
                   breach = hash_mix(place, (uint64_t)fault->rule);
    /* A part's own schema may find again, in other words, what its document's has found. */
    const bool is_part = run->file && run->file->document != run->file;
    if (!is_caveat && is_part && table_get(&run->broken, breach))
        return true;
    const uint64_t message = slice_hash(slice_of(fault->message)),
                   finding = is_caveat ? message : hash_mix(place, message);
    const bool is_repeat = table_get(&run->said, finding);
    run->failed |= !table_set(&run->broken, breach, 1) || !table_set(&run->said, finding, 1);
    /* However many warnings there are, the first error is kept. */
    const bool is_full = verdict->findings.count - verdict->unchecked >= MOST_FINDINGS &&
                         (verdict->errors || severity != SEVERITY_ERROR);
    if (!is_repeat && (!is_full || is_caveat)) {
        const size_t in_subject = place_in_subject(run->book, file, fault->offset);
        run->failed |=
            !ARRAY_PUSH(&verdict->findings, (Finding){severity, file, *fault, in_subject});
        verdict->errors += severity == SEVERITY_ERROR;
        verdict->unchecked += is_caveat;
    }
    return !(is_full && verdict->errors) && !run->failed;
}

static void add_unchecked(Run *run, const BookFile *file, const char *what, const char *why)
{
    Error caveat;
    error_set_at(&caveat, 0, "%s: %s", what, why);
    (void)add_finding(run, SEVERITY_UNCHECKED, file, &caveat);
}

static bool take_report(void *context, Severity severity, const Error *problem, size_t earlier)
{
    Run *run = context;
    Error placed = *problem;
    const BookFile *file = assembly_place(&run->assembly, &placed.offset);
    if (severity == SEVERITY_UNCHECKED || !file) {
        placed.offset = 0;
        return add_finding(run, severity, run->file, &placed);
    }
    if (earlier == NO_OFFSET)
        return add_finding(run, severity, file, &placed);
    /* Either of the two may be the one that the subject has. */
    size_t offsets[] = {placed.offset, earlier};
    const BookFile *files[] = {file, assembly_place(&run->assembly, &offsets[1])};
    const size_t own = !book_file_within(file, run->book->subject);
    if (files[0] == files[1] && offsets[0] == offsets[1])
        error_set_at(&placed, offsets[0], "%s, since this is included twice", problem->message);
    else
        error_set_at(&placed, offsets[own], "%s; the other is at %s:%zu", problem->message,
                     book_file_path(files[!own]),
                     position_of(files[!own]->source.text, offsets[!own]).line);
    placed.rule = problem->rule;
    return add_finding(run, severity, files[own], &placed);
}

static bool apply_grammar(Run *run, Schema *schema, Slice text, Error *error)
{
    Book *book = run->book;
    const bool is_part = run->file->document != run->file;
    Instance instance = {.text = text,
                         .is_fragment = is_part,
                         .other_ids = is_part ? &run->ids : NULL,
                         .trusts_links =
                             run->thoroughness == CHECK_OWN_TEXT && book->members.count > 1};
    if (run->file == book->subject && book_declarer(run->file) != run->file)
        instance.outer_tag = buffer_slice(&book->subject_tag);
    return book_file_doctype(book, book_declarer(run->file), &instance.doctype, error) &&
           (!is_part || link_index_hash_ids(book, run->file->document, &run->ids, error)) &&
           grammar_validate(&schema->grammar, &instance, (Reporter){take_report, run}, error);
}

/* For an XSD or Schematron. What is wrong with the schema itself becomes its fault. */
static bool apply_to_tree(Run *run, Schema *schema, Slice text, Error *error)
{
    Book *book = run->book;
    const Reporter reporter = {take_report, run};
    const ParseRequest request = {&text, 1, PARSE_WITH_DTD, .path = book_file_path(run->file),
                                  .locator = &book->locator};
    Error fault;
    if (schema->kind == MODEL_XSD && !schema->xsd &&
        !(schema->xsd = xsd_compile(&book->locator, schema->path.data, &schema->fault)))
        return true;
    if (run->assembly.has_gaps || book_declarer(run->file) != run->file) {
        add_unchecked(run, run->file, schema->path.data, "it needs the whole document");
        return true;
    }
    if (!run->tree && !xml_parse(&request, &run->tree, &fault)) {
        (void)take_report(run, SEVERITY_ERROR, &fault, NO_OFFSET);
        return allocated(fault.kind != ERROR_MEMORY, error);
    }
    if (schema->kind == MODEL_XSD)
        return xsd_validate(schema->xsd, run->tree, text, reporter, error);
    (void)schematron_validate(&book->locator, schema->path.data, run->tree, text, reporter,
                              &schema->fault);
    return true;
}

/* To the file, or to one whose assembled text holds it. */
static bool was_applied(const Run *run, const Schema *schema, const BookFile *file)
{
    for (; file;
         file = file->document == file || file->inclusion == INCLUDED_LOOSELY ? NULL : file->parent)
        if (table_get(&run->applied, hash_mix((uintptr_t)schema, (uintptr_t)file)))
            return true;
    return false;
}

static bool apply_to_assembly(Run *run, Schema *schema, Error *error)
{
    Slice text;
    if (!run->assembly.pieces.count && !assembly_build(run->book, run->file, &run->assembly, error))
        return false;
    if (!assembly_text(&run->assembly, &text, error))
        return false;
    if (schema->kind == MODEL_XSD || schema->kind == MODEL_SCHEMATRON)
        return apply_to_tree(run, schema, text, error);
    return apply_grammar(run, schema, text, error);
}

static bool apply_schema(Run *run, Schema *schema, Error *error)
{
    BookFile *file = run->file;
    if (was_applied(run, schema, file))
        return true;
    if (!schema->fault.kind && !apply_to_assembly(run, schema, error))
        return false;
    if (schema->fault.kind == ERROR_MEMORY)
        return out_of_memory(error);
    if (schema->fault.kind == ERROR_REFUSED)
        add_unchecked(run, file,
                      schema->kind == MODEL_SCHEMATRON ? "its Schematron rules" : "its schema",
                      schema->fault.message);
    else if (schema->fault.kind)
        return FAIL(error, "the schema %s cannot be used: %s", buffer_string(&schema->path),
                    schema->fault.message);
    else
        run->verdict->has_schema |= book_file_within(run->book->subject, file);
    return allocated(table_set(&run->applied, hash_mix((uintptr_t)schema, (uintptr_t)file), 1),
                     error);
}

static bool validate_file(Run *run, BookFile *file, Error *error)
{
    Book *book = run->book;
    Schemas schemas = {0};
    Schema *inherited = NULL;
    bool ok = schemas_named_by(book, file, &schemas, error);
    if (ok && !schemas.count && file->inclusion == INCLUDED_LOOSELY)
        ok = schemas_find_governing(book, file, &inherited, error) &&
             (!inherited || allocated(ARRAY_PUSH(&schemas, inherited), error));
    if (ok && !schemas.count && file->inclusion == INCLUDED_BY_MAP && file != book->subject)
        add_unchecked(run, file, book_file_path(file), "it names no schema");
    run->file = file;
    EACH (schema, &schemas)
        ok = ok && apply_schema(run, *schema, error);
    assembly_free(&run->assembly);
    run->assembly = (Assembly){0};
    xmlFreeDoc(run->tree);
    run->tree = NULL;
    run->file = NULL;
    ARRAY_FREE(&schemas);
    return ok;
}

/* Whether the file holds the subject's text, or the subject includes the file. */
static bool concerns_subject(const Book *book, const BookFile *file)
{
    const BookFile *subject = book->subject;
    return book_file_within(file, subject) ||
           (book_file_within(subject, file) && file->document == subject->document &&
            subject->inclusion != INCLUDED_LOOSELY);
}

/* Those of the book's structure. One that the subject cannot be blamed for is only a caveat. */
static void add_faults(Run *run)
{
    const BookFile *subject = run->book->subject;
    EACH (fault, &run->book->faults) {
        Error located = fault->error;
        if (fault->severity == SEVERITY_ERROR && run->thoroughness == CHECK_ALL &&
            book_file_within(fault->file, subject)) {
            (void)add_finding(run, SEVERITY_ERROR, fault->file, &fault->error);
        } else if (fault->file->document == subject->document ||
                   book_file_within(fault->file, subject)) {
            error_locate(&located, book_file_path(fault->file), fault->file->source.text);
            if (fault->severity == SEVERITY_ERROR)
                add_unchecked(run, subject, "a part of the book", located.message);
            else if (run->verdict->has_schema || !run->verdict->unchecked)
                add_unchecked(run, subject, "its entities", fault->error.message);
        }
    }
}

static bool check_links(Run *run, BookFile *file, Error *error)
{
    const LinkIndex *index = link_index_of(run->book, file, error);
    Error why;
    if (!index)
        return false;
    EACH (link, &index->links) {
        if (!link->must_lead_somewhere || link_check(run->book, file, link, &why))
            continue;
        if (why.kind == ERROR_MEMORY)
            return out_of_memory(error);
        if (!add_finding(run, SEVERITY_ERROR, file, &why))
            break;
    }
    return true;
}

static int by_place(const void *a, const void *b)
{
    const Finding *left = a, *right = b;
    int order =
        compare_sizes(left->severity == SEVERITY_UNCHECKED, right->severity == SEVERITY_UNCHECKED);
    order = order ? order : compare_sizes(left->in_subject, right->in_subject);
    order = order ? order : strcmp(book_file_path(left->file), book_file_path(right->file));
    return order ? order : compare_sizes(left->error.offset, right->error.offset);
}

bool book_validate(Book *book, Thoroughness thoroughness, Verdict *verdict, Error *error)
{
    Run run = {.book = book, .thoroughness = thoroughness, .verdict = verdict};
    Schemas own = {0};
    verdict->findings.count = verdict->errors = verdict->unchecked = 0;
    verdict->has_schema = false;
    bool ok = schemas_named_by(book, book->subject, &own, error);
    const bool is_idle =
        thoroughness == CHECK_OWN_TEXT && !own.count && book->master == book->subject;
    ARRAY_FREE(&own);
    ok = ok && (is_idle || book_gather(book, error));
    for (size_t i = 0; ok && i < book->members.count; i++) {
        BookFile *file = book->members.items[i];
        if (!concerns_subject(book, file) || file->fault.kind ||
            (thoroughness == CHECK_OWN_TEXT && !book_file_within(book->subject, file)))
            continue;
        /* An entity is checked with its document, and by itself only if that had no schema. */
        const bool is_covered =
            file->inclusion == INCLUDED_AS_ENTITY && (file != book->subject || verdict->has_schema);
        ok = is_covered || validate_file(&run, file, error);
        if (ok && thoroughness == CHECK_ALL && dita_is_map_or_topic(file))
            ok = check_links(&run, file, error);
    }
    if (ok)
        add_faults(&run);
    ARRAY_SORT(&verdict->findings, by_place);
    table_free(&run.broken);
    table_free(&run.said);
    table_free(&run.applied);
    table_free(&run.ids);
    return ok && allocated(!run.failed, error);
}
