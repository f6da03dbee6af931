/* What a file's name says of its format. */
#ifndef PLEACH_SOURCE_FILE_NAMES_H
#define PLEACH_SOURCE_FILE_NAMES_H

#include <stdbool.h>

/* The extensions of files that are usually XML, separated by spaces. Of those that other formats
 * have too, such as .config, the content decides. */
extern const char SOURCE_XML_EXTENSIONS[];

/* These ignore case, and take NULL for a file without a name. */
bool source_has_xml_name(const char *name);
/* Whether the file is XML whatever it holds. */
bool source_has_sure_xml_name(const char *name);
/* Whether the file is text even if it starts like XML. */
bool source_has_text_name(const char *name);

#endif
