/* The files of a UFO, read through the caller's function. */
#ifndef PARE_UFO_FILES_H
#define PARE_UFO_FILES_H

#include "ufo/font.h"

/* A zeroed one may be closed. */
typedef struct {
    char *path;
    pare_buffer bytes;
    pare_xml_tree xml;
    const pare_xml_element *top; /* NULL if there is no such file */
} pare_ufo_file;

/* The caller frees it. NULL when memory runs out, which the next function takes for that failure. */
char *pare_ufo_join(const char *folder, const char *name);

/* `out` stays without bytes if the file is optional and missing. */
pare_status pare_ufo_load(const pare_ufo_font *font, const char *path, bool is_optional, pare_buffer *out,
                          pare_error *error);

/* `kind` is that of the list's top element. Close the file after any result. */
pare_status pare_ufo_open_plist(const pare_ufo_font *font, const char *folder, const char *name, const char *kind,
                                bool is_optional, pare_ufo_file *file, pare_error *error);
void pare_ufo_close(pare_ufo_file *file);

#endif
