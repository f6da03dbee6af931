/* White space is never a token, so that rewrapping a paragraph changes none. What a gap means in
 * its style is kept with the next token instead, and alignment.c compares that between tokens
 * that are otherwise equal. */
#include "merge/redline/splitter.h"

#include "model/support/text.h"
#include "model/tree/scan.h"

/* In a text of more bytes, each line is one token, which bounds their memory. */
enum { LARGEST_SPLIT_INTO_WORDS = 4 << 20 };

/* Values of Lexeme.spacing. In a value it is TOUCHING plus the width of the gap. */
enum { TOUCHING = 1, SPACED, APART };

enum { INDENT_WIDTH = 2 };

/* Punctuation and kana. */
enum { FIRST_CJK_SIGN = 0x3000, LAST_CJK_SIGN = 0x30FF };

Slice splitter_last_line(Slice gap)
{
    return slice_from(gap, text_line_start(gap, gap.size));
}

/* Whether the line that has just ended was wrapped prose, which `next` goes on with. */
static bool is_wrapped(const Splitter *splitter, Slice next)
{
    const Slice line = text_trim_space(splitter_last_line(buffer_slice(&splitter->tokens->text)));
    return (slice_has_byte(line, ' ') || splitter->follows_unspaced || !splitter->is_listing) &&
           !slice_has_at(line, 0, "#") && !slice_ends_with(line, "\\") &&
           !slice_among(next, "- * + # > | =");
}

static Pause pause_before(const Splitter *splitter, Slice text)
{
    const bool breaks = has_line_end(buffer_slice(&splitter->gap));
    if (splitter->style == STYLE_PLAIN && splitter->has_text) {
        if (!breaks)
            return PAUSE_ABSENT;
        return is_wrapped(splitter, text) ? PAUSE_EITHER : PAUSE_MEANT;
    }
    if (splitter->at_edge && !breaks)
        return splitter->gap.size ? PAUSE_MEANT : PAUSE_ABSENT;
    return PAUSE_EITHER;
}

static uint64_t spacing_before(const Splitter *splitter, Slice text, bool is_wordlike)
{
    const Slice gap = buffer_slice(&splitter->gap);
    if (splitter->style == STYLE_EXACT)
        return slice_hash(gap) | 1;
    if (splitter->style == STYLE_VALUE)
        return has_line_end(gap) ? SPACED : TOUCHING + gap.size;
    if (splitter->style == STYLE_PLAIN && slice_count_byte(gap, '\n') > 1)
        return APART;
    if (!is_wordlike || !splitter->has_text)
        return 0;
    /* In a script without spaces, a line may be wrapped anywhere. */
    if (splitter->follows_unspaced && has_line_end(gap) &&
        unicode_is_unspaced(utf8_read(text, 0).code))
        return 0;
    return splitter->is_spaced ? SPACED : TOUCHING;
}

static uint64_t indentation_before(const Splitter *splitter)
{
    const Slice gap = buffer_slice(&splitter->gap);
    if (splitter->style != STYLE_PLAIN || (splitter->has_text && !has_line_end(gap)))
        return 0;
    const bool is_hard_break = has_line_end(gap) && slice_has_at(gap, 0, "  "); /* Markdown's */
    return hash_mix(slice_hash(splitter_last_line(gap)), is_hard_break) | 1;
}

void splitter_break_line(Splitter *splitter)
{
    buffer_clear(&splitter->gap);
    if (splitter->tokens->lexemes.count)
        buffer_printf(&splitter->tokens->text, "\n%*s", (int)(INDENT_WIDTH * splitter->depth), "");
}

void splitter_add_token(Splitter *splitter, Slice text, uint64_t hash, Lexeme lexeme,
                        bool is_wordlike)
{
    Tokens *tokens = splitter->tokens;
    const Slice gap = buffer_slice(&splitter->gap);
    lexeme.is_exact = splitter->style == STYLE_EXACT;
    lexeme.pause = pause_before(splitter, text);
    lexeme.spacing = spacing_before(splitter, text, is_wordlike);
    lexeme.indentation = indentation_before(splitter);
    if (splitter->style == STYLE_EXACT || splitter->style == STYLE_PLAIN ||
        (splitter->style == STYLE_VALUE && !has_line_end(gap)))
        buffer_add(&tokens->text, gap);
    else if (splitter->style == STYLE_LINED && has_line_end(gap))
        splitter_break_line(splitter);
    else if (gap.size && !splitter->opens_block)
        buffer_add_byte(&tokens->text, ' ');
    lexeme.text = (Span){tokens->text.size, tokens->text.size + text.size};
    buffer_add(&tokens->text, text);
    tokens->failed |= splitter->gap.failed || tokens->text.failed ||
                      !ARRAY_PUSH(&tokens->lexemes, lexeme) || !ARRAY_PUSH(&tokens->hashes, hash);
    buffer_clear(&splitter->gap);
    splitter->opens_block = splitter->at_edge = false;
    if (is_wordlike) {
        splitter->has_text = true;
        splitter->is_spaced = false;
        const uint32_t code = text.size ? utf8_read(text, 0).code : 0;
        splitter->follows_unspaced =
            unicode_is_unspaced(code) || (code >= FIRST_CJK_SIGN && code <= LAST_CJK_SIGN);
    }
}

/* A number, a hyphenated word or a file's name stays in one piece. */
static size_t end_of_token(Slice text, size_t at)
{
    if (text.data[at] == '&' && text.data[scan_reference(text, at) - 1] == ';')
        return scan_reference(text, at);
    if (!utf8_has_letter_at(text, at))
        return utf8_grapheme_end(text, at);
    while (utf8_has_letter_at(text, at) ||
           (at < text.size && strchr(".-'", text.data[at]) && utf8_has_letter_at(text, at + 1)))
        at = utf8_grapheme_end(text, at);
    return at;
}

void splitter_add_text(Splitter *splitter, Slice text, Matter matter)
{
    for (size_t at = 0, end = 0; at < text.size && !splitter->tokens->failed; at = end) {
        if (is_space(text.data[at])) {
            end = at + 1 + slice_has_at(text, at, "\r\n");
            buffer_add_byte(&splitter->gap, text.data[at] == '\r' ? '\n' : text.data[at]);
            splitter->is_spaced = true;
            continue;
        }
        end = text.size > LARGEST_SPLIT_INTO_WORDS
                  ? at + text_trim_space(slice_cut(text, at, text_next_line(text, at))).size
                  : end_of_token(text, at);
        const Slice word = slice_cut(text, at, end);
        splitter_add_token(splitter, word, slice_hash(word),
                           (Lexeme){.matter = matter,
                                    .is_word = unicode_is_word_character(utf8_read(word, 0).code)},
                           true);
        if (splitter->style == STYLE_FLOWING || splitter->style == STYLE_PLAIN)
            splitter->tokens->prose_size += word.size + 1;
    }
}

Slice splitter_respell(Splitter *splitter, Slice text)
{
    Buffer *out = &splitter->decoded;
    buffer_clear(out);
    for (size_t at = 0, end = 0; at < text.size; at = end) {
        const size_t size = out->size;
        end = text.data[at] == '&' ? scan_reference(text, at) : slice_find_byte(text, at, '&');
        const bool is_decoded = text.data[at] == '&' &&
                                scan_decode(slice_cut(text, at, end), DECODE_TEXT, out) &&
                                out->size > size;
        const char byte = is_decoded ? out->data[size] : '&';
        if (is_decoded && byte != '&' && byte != '<' && !is_space(byte))
            continue;
        buffer_resize(out, min_size(size, out->size));
        if (!is_decoded)
            buffer_add(out, slice_cut(text, at, end));
        else if (is_space(byte))
            buffer_printf(out, "&#%d;", byte);
        else
            buffer_add_string(out, byte == '&' ? "&amp;" : "&lt;");
    }
    splitter->tokens->failed |= out->failed;
    return buffer_slice(out);
}

void splitter_add_markup(Splitter *splitter, const char *before, Slice name, const char *after,
                         Lexeme lexeme, bool is_wordlike)
{
    Buffer text = {0};
    buffer_printf(&text, "%s%.*s%s", before, (int)name.size, name.data, after);
    splitter->tokens->failed |= text.failed;
    splitter_add_token(splitter, buffer_slice(&text), ~slice_hash(buffer_slice(&text)), lexeme,
                       is_wordlike);
    buffer_free(&text);
}

void splitter_finish(Splitter *splitter)
{
    splitter->tokens->failed |= splitter->tokens->text.failed;
    buffer_free(&splitter->gap);
    buffer_free(&splitter->decoded);
}
