#include "model/tree/vocabulary.h"

#include "model/support/text.h"
#include "model/tree/scan.h"

Term vocabulary_term_named(Slice word)
{
    static const char *const names[TERM_COUNT] = {"key",     "list",     "entry", "once", "many",
                                                  "ordered", "verbatim", "id",    "link"};
    Term term = 0;
    while (term < TERM_COUNT && !slice_is(word, names[term]))
        term++;
    return term;
}

/* The others take any number of subjects. */
static bool has_details(Term term)
{
    return term == TERM_KEY || term == TERM_LIST;
}

static bool takes_attributes(Term term)
{
    return term == TERM_LIST || term == TERM_ID || term == TERM_LINK;
}

/* A name, with a * at its start or its end if wanted. */
static bool is_pattern(Slice name)
{
    const size_t start = slice_has_at(name, 0, "*");
    const size_t end = scan_name(name, start);
    return name.size &&
           (end == name.size || (!start && end + 1 == name.size && name.data[end] == '*'));
}

static bool read_subject(Slice word, Subject *subject)
{
    const size_t slash = slice_find_byte(word, 0, '/');
    const bool has_owner = slash < word.size;
    const Slice name = has_owner ? slice_from(word, slash + 1) : word;
    subject->owner = slice_cut(word, 0, has_owner ? slash : 0);
    subject->is_attribute = slice_has_at(name, 0, "@");
    subject->name = slice_from(name, subject->is_attribute);
    return is_pattern(subject->name) && (!has_owner || is_pattern(subject->owner));
}

/* One character between quotes, as in ";". */
static bool take_sign(Slice *details, char *sign)
{
    const Slice rest = text_trim_space(*details);
    if (rest.size < 3 || (rest.data[0] != '"' && rest.data[0] != '\'') ||
        rest.data[2] != rest.data[0])
        return false;
    *sign = rest.data[1];
    *details = slice_from(rest, 3);
    return true;
}

static bool read_signs(Slice details, char *separator, char *assigner)
{
    *separator = *assigner = 0;
    return take_sign(&details, separator) &&
           (is_blank(details) || (take_sign(&details, assigner) && is_blank(details)));
}

void statement_list_signs(const Statement *list, char *separator, char *assigner)
{
    (void)read_signs(list->details, separator, assigner);
}

static bool check_statement(Term term, Statement *statement, Slice word, Error *error)
{
    char signs[2];
    const bool has_subject = read_subject(word, &statement->subject);
    /* A key whose subject is no name is allowed, and matches nothing. */
    if (term == TERM_KEY)
        return statement->details.size ||
               FAIL(error, "a key is an element's name and its parts, as in: key = string @name");
    if (!has_subject)
        return FAIL(error, "\"%.*s\" names nothing; write name, @name, owner/name or owner/@name",
                    SLICE_ARGS(word));
    if (statement->subject.is_attribute && !takes_attributes(term))
        return FAIL(error, "\"%.*s\" is an attribute, and this rule is about elements",
                    SLICE_ARGS(word));
    if (term == TERM_ID && !statement->subject.is_attribute)
        return FAIL(error, "an id is an attribute, as in: id = widget/@name");
    return term != TERM_LIST ||
           (read_signs(statement->details, &signs[0], &signs[1]) && signs[0] != signs[1]) ||
           FAIL(error, "a list is a name and one character in quotes, as in: list = @class \" \"");
}

bool vocabulary_add(Vocabulary *vocabulary, Term term, Slice rule, Error *error)
{
    if (!allocated(arena_keep(&vocabulary->arena, &rule), error))
        return false;
    Slice rest = text_trim_space(rule);
    do {
        size_t end = 0;
        while (end < rest.size && !is_space(rest.data[end]))
            end++;
        const Slice word = slice_cut(rest, 0, end);
        Statement statement = {.text = has_details(term) ? rest : word};
        rest = text_trim_space(slice_from(rest, end));
        statement.details = has_details(term) ? rest : slice_of("");
        if (!check_statement(term, &statement, word, error) ||
            !allocated(ARRAY_PUSH(&vocabulary->statements[term], statement), error))
            return false;
    } while (!has_details(term) && rest.size);
    return true;
}

void vocabulary_free(Vocabulary *vocabulary)
{
    for (Term term = 0; term < TERM_COUNT; term++)
        ARRAY_FREE(&vocabulary->statements[term]);
    arena_free(&vocabulary->arena);
}

static bool name_matches(Slice pattern, Slice name)
{
    if (!pattern.size || name.size + 1 < pattern.size)
        return false;
    if (pattern.data[0] == '*')
        return slice_common_suffix(pattern, name) >= pattern.size - 1;
    if (pattern.data[pattern.size - 1] == '*')
        return slice_common_prefix(pattern, name) >= pattern.size - 1 ||
               slice_common_prefix(pattern, scan_local_name(name)) >= pattern.size - 1;
    const size_t prefix = name.size - pattern.size;
    return name.size >= pattern.size && (!prefix || name.data[prefix - 1] == ':') &&
           slice_equal(slice_from(name, prefix), pattern);
}

bool statement_covers(const Statement *statement, Subject subject)
{
    const Subject *own = &statement->subject;
    return own->is_attribute == subject.is_attribute && name_matches(own->name, subject.name) &&
           (!own->owner.size || name_matches(own->owner, subject.owner));
}

const Statement *vocabulary_find(const Vocabulary *vocabulary, Term term, Subject subject)
{
    for (size_t i = vocabulary ? vocabulary->statements[term].count : 0; i-- > 0;)
        if (statement_covers(&vocabulary->statements[term].items[i], subject))
            return &vocabulary->statements[term].items[i];
    return NULL;
}
