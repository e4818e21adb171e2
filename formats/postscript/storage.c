#include "postscript/storage.h"

#include <string.h>

#include "print/path_text.h"

const pare_storage *pare_ps_storage_for(ps_storages *storages, pare_document *document, const ps_spelling *spelling,
                                        bool relative)
{
    size_t line = strlen(spelling->names[relative ? PS_LINE_BY : PS_LINE]),
           curve = strlen(spelling->names[relative ? PS_CURVE_BY : PS_CURVE]);
    const pare_storage **known = &storages->known[relative][line][curve];
    pare_storage storage = pare_print_storage;
    storage.relative = relative;
    storage.overhead[PARE_LINE] = (double)line + 1;
    storage.overhead[PARE_CUBIC] = (double)curve + 1;
    return *known = *known ? *known : pare_document_keep(document, &storage, sizeof storage);
}
