/* Tells the engine what a shape's segments cost in the names that the program has for them. */
#ifndef PARE_POSTSCRIPT_STORAGE_H
#define PARE_POSTSCRIPT_STORAGE_H

#include "postscript/trace.h"

/* Those that have been made, by whether they are relative and by the lengths of their names. It starts zeroed. */
typedef struct {
    const pare_storage *known[2][PS_MAX_SPELLING + 1][PS_MAX_SPELLING + 1];
} ps_storages;

/* It lasts as long as the document. NULL when memory runs out. */
const pare_storage *pare_ps_storage_for(ps_storages *storages, pare_document *document, const ps_spelling *spelling,
                                        bool relative);

#endif
