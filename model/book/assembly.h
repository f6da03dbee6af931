/* One text made of a document and all that it includes, with every entity expanded, which is what a
 * schema is about. It knows where each of its bytes came from. Private to model/book. */
#ifndef PLEACH_BOOK_ASSEMBLY_H
#define PLEACH_BOOK_ASSEMBLY_H

#include "model/book/files.h"

typedef struct {
    Slice text;
    size_t start; /* in the assembled text */
    BookFile *file;
    size_t offset;  /* in that file */
    bool is_copied; /* otherwise all of it stands for what is at `offset` */
} AssemblyPiece;

/* All zeros at first; release with assembly_free. */
typedef struct {
    ARRAY(AssemblyPiece) pieces;
    size_t size;
    bool has_gaps;   /* each is a GAP_MARK */
    Buffer joined;   /* the pieces, once assembly_text needs them as one */
    Arena generated; /* the pieces that no file has */
} Assembly;

/* The files that it meets become members, and what is wrong with them goes to the book's faults. */
bool assembly_build(Book *book, BookFile *file, Assembly *assembly, Error *error);
void assembly_free(Assembly *assembly);

/* `*text` lasts as long as the assembly and its files. */
bool assembly_text(Assembly *assembly, Slice *text, Error *error);
/* Turns an offset in that text into one in the file that it returns; NULL if the text is empty. */
BookFile *assembly_place(const Assembly *assembly, size_t *offset);

#endif
