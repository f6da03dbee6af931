#include "model/grammar/compact_tokens.h"

#include "model/support/unicode.h"

static const char KEYWORDS[] =
    "attribute default datatypes div element empty external grammar include inherit list "
    "mixed namespace notAllowed parent start string text token";

typedef struct {
    Slice text;
    size_t at, line;
    uint32_t code; /* at `at`; 0 at the end */
    size_t size;   /* of that character, as it is written */
    bool is_escaped;
    Buffer word;
} Scanner;

/* Decodes the character at `at`. \x{41} stands for a character anywhere, but never ends a line. */
static void decode_next(Scanner *scanner)
{
    const Slice text = scanner->text;
    const Character character =
        scanner->at < text.size ? utf8_read(text, scanner->at) : (Character){0};
    size_t brace = scanner->at + 1;
    while (character.code == '\\' && slice_has_at(text, brace, "x"))
        brace++;
    const size_t digits = brace > scanner->at + 1 && slice_has_at(text, brace, "{")
                              ? strspn(text.data + brace + 1, "0123456789abcdefABCDEF")
                              : 0;
    const unsigned long code = digits && slice_has_at(text, brace + 1 + digits, "}")
                                   ? strtoul(text.data + brace + 1, NULL, 16)
                                   : 0;
    scanner->is_escaped = code <= LAST_CODE_POINT && unicode_is_xml_character((uint32_t)code);
    scanner->code = scanner->is_escaped ? (uint32_t)code : character.code;
    scanner->size = scanner->is_escaped ? brace + digits + 2 - scanner->at : character.size;
}

static bool is_line_end(const Scanner *scanner)
{
    return !scanner->is_escaped && (scanner->code == '\n' || scanner->code == '\r');
}

static void advance(Scanner *scanner)
{
    scanner->line += is_line_end(scanner) && !slice_has_at(scanner->text, scanner->at, "\r\n");
    scanner->at += scanner->size;
    decode_next(scanner);
}

static void take(Scanner *scanner)
{
    utf8_add(&scanner->word, scanner->code);
    advance(scanner);
}

static bool skip(Scanner *scanner, const char *sign)
{
    if (!slice_has_at(scanner->text, scanner->at, sign))
        return false;
    scanner->at += strlen(sign);
    decode_next(scanner);
    return true;
}

static void skip_blanks(Scanner *scanner)
{
    for (bool is_comment = false; scanner->code; advance(scanner)) {
        is_comment = scanner->code == '#' || (is_comment && !is_line_end(scanner));
        if (!is_comment && (scanner->code > ' ' || !is_space((char)scanner->code)))
            return;
    }
}

static bool read_literal(Scanner *scanner, Error *error)
{
    do {
        skip_blanks(scanner);
        const char quote = (char)scanner->code;
        char closer[] = {quote, quote, quote, '\0'};
        if (scanner->code != '"' && scanner->code != '\'')
            return FAIL(error, "%zu: a literal must follow ~", scanner->line);
        if (!skip(scanner, closer)) {
            closer[1] = '\0';
            advance(scanner);
        }
        while (!skip(scanner, closer)) {
            if (!scanner->code || (!closer[1] && is_line_end(scanner)))
                return FAIL(error, "%zu: a literal is not closed", scanner->line);
            if (slice_has_at(scanner->text, scanner->at, "\r\n"))
                advance(scanner);
            take(scanner);
        }
        skip_blanks(scanner);
    } while (skip(scanner, "~"));
    return true;
}

static CompactKind read_name(Scanner *scanner)
{
    const bool is_quoted = skip(scanner, "\\");
    while (unicode_is_name_character(scanner->code)) {
        if (skip(scanner, ":*"))
            return COMPACT_NAMESPACE;
        take(scanner);
    }
    return !is_quoted && slice_among(buffer_slice(&scanner->word), KEYWORDS) ? COMPACT_KEYWORD
                                                                             : COMPACT_NAME;
}

static bool read_token(Scanner *scanner, CompactKind *kind, Error *error)
{
    const uint32_t code = scanner->code;
    *kind = code ? COMPACT_SIGN : COMPACT_END;
    if (code == '"' || code == '\'') {
        *kind = COMPACT_LITERAL;
        return read_literal(scanner, error);
    }
    if (code == '\\' || (code != ':' && unicode_is_name_start(code))) {
        *kind = read_name(scanner);
    } else if (code) {
        take(scanner);
        if (((code == '|' || code == '&') && scanner->code == '=') ||
            (code == '>' && scanner->code == '>'))
            take(scanner);
    }
    return true;
}

bool compact_tokenise(Slice text, Arena *arena, CompactTokens *tokens, Error *error)
{
    Scanner scanner = {.text = text, .line = 1};
    CompactToken token;
    bool ok = true;
    decode_next(&scanner);
    do {
        skip_blanks(&scanner);
        buffer_clear(&scanner.word);
        token.line = scanner.line;
        ok = read_token(&scanner, &token.kind, error);
        token.text = buffer_slice(&scanner.word);
        ok = ok && allocated(!scanner.word.failed && arena_keep(arena, &token.text) &&
                                 ARRAY_PUSH(tokens, token),
                             error);
    } while (ok && token.kind);
    buffer_free(&scanner.word);
    return ok;
}
