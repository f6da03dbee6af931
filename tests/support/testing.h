/* What the C tests share. Helpers fail the running test instead of returning errors. */
#ifndef PLEACH_TESTING_H
#define PLEACH_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "model/edit/document.h"
#include "tests/support/chance.h"

/* cmocka's failures do not return, but do not say so; this one does. */
_Noreturn void fail_with(const char *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);

#define EXPECT(condition, ...) ((condition) ? (void)0 : fail_with(__FILE__, __LINE__, __VA_ARGS__))
/* For a call that reports into a variable named `error`. */
#define MUST(call) EXPECT(call, "%s: %s", #call, error.message)
#define EXPECT_TEXT(slice, expected) expect_text(__FILE__, __LINE__, slice, slice_of(expected))
#define EXPECT_SAME(slice, expected) expect_text(__FILE__, __LINE__, slice, expected)
#define WHOLE(slice) (int)(slice).size, (slice).data

void expect_text(const char *file, int line, Slice actual, Slice expected);

/* A document with its text. It must stay where it is. */
typedef struct {
    Buffer loaded, text;
    Source source;
    Document document;
} Desk;

void desk_open(Desk *desk, const char *name, Slice content);
/* XML in which | is the cursor and, if there are two, the first is the selection's other end. */
void desk_open_marked(Desk *desk, const char *marked);
/* These last until the next call on the desk. */
Slice desk_text(Desk *desk);
Slice desk_marked(Desk *desk);
void desk_close(Desk *desk);

/* Presses keys: \n is Enter, \b Backspace, \x7f Delete, \x02 and \x06 Left and Right, \x1a undo.
 * Returns whether none was refused; the last refusal is left in `error`. */
bool press(Document *document, Slice keys, Error *error);

/* How many rounds a property test runs: $PLEACH_ROUNDS, or `usual`. */
size_t rounds_wanted(size_t usual);

/* Makes a folder for one test, and removes it. */
char *make_scratch_folder(void);
void remove_scratch_folder(char *folder);

/* Replaces `edited` by the file after some random actions, each of which leaves it well-formed. */
void edit_randomly(Chance *chance, const char *name, Slice file, Buffer *edited);

#endif
