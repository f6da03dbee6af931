#include "merge/redline/tokens.h"

void tokens_free(Tokens *tokens)
{
    ARRAY_FREE(&tokens->lexemes);
    ARRAY_FREE(&tokens->hashes);
    ARRAY_FREE(&tokens->blocks);
    buffer_free(&tokens->text);
}

Slice tokens_gap(const Tokens *tokens, size_t index)
{
    const size_t start = index ? tokens->lexemes.items[index - 1].text.end : 0;
    return slice_cut(buffer_slice(&tokens->text), start,
                     index < tokens->lexemes.count ? tokens->lexemes.items[index].text.start
                                                   : start);
}

Slice tokens_text(const Tokens *tokens, Span range)
{
    return span_size(range) ? slice_cut(buffer_slice(&tokens->text),
                                        tokens->lexemes.items[range.start].text.start,
                                        tokens->lexemes.items[range.end - 1].text.end)
                            : slice_of("");
}
