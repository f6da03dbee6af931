#include "model/edit/prose.h"

#include "model/edit/indenting.h"
#include "model/edit/lines.h"

enum {
    LONGEST_TOKEN = 256, /* a longer run without white space is data, and holds no words */
    LONGEST_LANGUAGE = 24,
    PIECE = 64 << 10, /* text is copied from the rope so much at a time */
};

/* The language codes for text that is in no language, or in an unknown one. */
#define NO_LANGUAGE "zxx"
#define UNKNOWN_LANGUAGE "und"

/* Of DocBook, DITA, TEI, JATS, XHTML and RFC XML. */
static const char code_names[] =
    "code tt kbd samp var script style literal command option filename function parameter varname "
    "classname methodname constant envar userinput computeroutput systemitem uri email tag sgmltag "
    "codeph cmdname apiname filepath parmname synph systemoutput msgph ident gi att val monospace "
    "math formula equation";

/* What holds inside an element. */
typedef struct {
    char language[LONGEST_LANGUAGE];
    bool is_code;
} Setting;

typedef struct {
    Document *document;
    Span range;
    ProseVisitor visit;
    void *context;
    ARRAY(Setting) open;
    bool is_fenced, is_over;
} Walk;

static void enter(Walk *walk, Slice tag)
{
    Setting setting = ARRAY_LAST(&walk->open);
    Slice language;
    bool is_explicit = false;
    if (scan_find_attribute(tag, "xml:lang", &language) ||
        scan_find_attribute(tag, "lang", &language)) {
        language =
            !language.size || language.size >= LONGEST_LANGUAGE ? slice_of(NO_LANGUAGE) : language;
        memcpy(setting.language, language.data, language.size);
        setting.language[language.size] = '\0';
    }
    /* xml:space stands on the prose of translations too, so it does not make code. */
    setting.is_code |=
        slice_among(scan_local_name(scan_markup_name(tag)), code_names) ||
        indent_is_verbatim(walk->document, slice_cut(tag, 0, scan_name(tag, 1)), &is_explicit);
    walk->document->failed |= !ARRAY_PUSH(&walk->open, setting);
}

static void enter_ancestors(Walk *walk, size_t offset)
{
    Document *document = walk->document;
    Offsets starts = {0};
    for (size_t start = offset;
         (start = context_parent_start(document, start)) != NO_OFFSET && !document->failed;)
        document->failed |= !ARRAY_PUSH(&starts, start);
    while (starts.count && !document->failed)
        enter(walk,
              document_peek(document,
                            context_token_starting(document, starts.items[--starts.count]).span));
    ARRAY_FREE(&starts);
}

/* An apostrophe between letters is part of the word. */
static size_t end_of_word(Slice token, size_t at)
{
    while (utf8_has_letter_at(token, at)) {
        at = utf8_grapheme_end(token, at);
        const size_t apostrophe = slice_has_at(token, at, "'")
                                      ? 1
                                      : (slice_has_at(token, at, "\u2019") ? strlen("\u2019") : 0);
        at += utf8_has_letter_at(token, at + apostrophe) ? apostrophe : 0;
    }
    return at;
}

/* A token runs from one space to the next. */
static bool is_address(Slice token)
{
    for (size_t at = 0; at < token.size; at++)
        if (strchr("_@\\=`$", token.data[at]) || slice_has_at(token, at, "://") ||
            (!at && strchr("/-", token.data[0])) ||
            (token.data[at] == '.' && utf8_has_letter_at(token, at + 1) &&
             (!at || token.data[at - 1] != '.')))
            return true;
    return token.size > LONGEST_TOKEN;
}

static bool is_identifier(Slice word)
{
    for (size_t at = 0; at < word.size; at += utf8_read(word, at).size)
        if (is_digit(word.data[at]) || (at && unicode_is_capital(utf8_read(word, at).code)))
            return true;
    return false;
}

/* Whether the word goes on past a reference or a single tag, as with a drop capital. */
static bool is_part_of_word(Walk *walk, Span word)
{
    Document *document = walk->document;
    const char before = word.start ? document_byte_at(document, word.start - 1) : ' ',
               after = document_byte_at(document, word.end);
    if (document->format != FORMAT_XML)
        return false;
    if (before == '&' || before == ';' || before == '#' || after == '&')
        return before == '&' || before == '#' || after == '&' ||
               span_size(context_reference_before(document, word.start));
    if (after == '<') {
        const size_t next = context_token_starting(document, word.end).span.end;
        if (utf8_has_letter_at(document_peek(document, (Span){next, next + UTF8_LONGEST}), 0))
            return true;
    }
    const size_t tag =
        before == '>' ? rope_previous_text(&document->rope, word.start - 1, false) : 0;
    if (!tag)
        return false;
    const char last = document_byte_at(document, tag - 1);
    return unicode_is_name_character((unsigned char)last) && !strchr(".-:", last);
}

static void visit_token(Walk *walk, Slice token, size_t base)
{
    for (size_t at = 0, end = 0; at < token.size && !walk->is_over;
         at = max_size(end, utf8_grapheme_end(token, at))) {
        end = end_of_word(token, at);
        const Slice word = slice_cut(token, at, end);
        const Span span = {base + at, base + end};
        if (utf8_count(word) > 1 && span.end >= walk->range.start && span.start < walk->range.end &&
            !is_identifier(word) && !is_part_of_word(walk, span))
            walk->is_over = !walk->visit(
                walk->context, (ProseWord){span, word, slice_of(ARRAY_LAST(&walk->open).language)});
    }
}

/* Returns how far it got, which is between two tokens. */
static size_t visit_text(Walk *walk, Span span)
{
    const Slice text =
        document_peek(walk->document, (Span){span.start, min_size(span.end, span.start + PIECE)});
    for (size_t at = 0, end = 0; !walk->is_over && (at = skip_space(text, end)) < text.size;) {
        for (end = at; end < text.size && !is_space(text.data[end]);)
            end++;
        if (at && end == PIECE)
            return span.start + at;
        walk->is_fenced ^=
            walk->document->format != FORMAT_XML && lines_starts_fence(slice_from(text, at));
        if (!walk->is_fenced && !is_address(slice_cut(text, at, end)))
            visit_token(walk, slice_cut(text, at, end), span.start + at);
    }
    return span.start + text.size;
}

bool prose_each_word(Document *document, Span range, ProseVisitor visit, void *context)
{
    const bool is_xml = document->format == FORMAT_XML;
    Walk walk = {document, range, visit, context, {0}, false, false};
    size_t at = is_xml ? rope_previous_text(&document->rope, range.start, false) : range.start;
    for (size_t left = LONGEST_TOKEN; left && at && !is_space(document_byte_at(document, at - 1)) &&
                                      document_byte_at(document, at - 1) != '>';
         left--)
        at--;
    const size_t end = min_size(min_size(range.end, document_size(document)) + LONGEST_TOKEN,
                                document_size(document));
    document->failed = !ARRAY_PUSH(&walk.open, (Setting){"", false});
    walk.is_fenced = !is_xml && lines_is_fenced(document, at);
    if (is_xml && !document->failed)
        enter_ancestors(&walk, at);
    for (size_t tidied = at; at < end && !walk.is_over && !document->failed;) {
        const size_t markup = is_xml ? context_next_markup(document, at, end) : end;
        const Setting *setting = &ARRAY_LAST(&walk.open);
        if (markup > at) {
            at = setting->is_code ||
                         slice_among(slice_of(setting->language), NO_LANGUAGE " " UNKNOWN_LANGUAGE)
                     ? markup
                     : visit_text(&walk, (Span){at, markup});
        } else {
            const Token token = context_token_starting(document, at);
            if (token.tag == TAG_START)
                enter(&walk, document_peek(document, token.span));
            walk.open.count -= token.tag == TAG_END && walk.open.count > 1;
            at = token.span.end;
        }
        if (at - tidied > PIECE) {
            document_forget_peeks(document);
            tidied = at;
        }
    }
    ARRAY_FREE(&walk.open);
    return !document->failed;
}
