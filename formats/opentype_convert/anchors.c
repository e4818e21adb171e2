#include "opentype_convert/anchors.h"

#include <string.h>

#include "base/error.h"
#include "sfnt/references.h"

enum { GDEF_ATTACHMENTS = 6 };

/* In an anchor and in a baseline coordinate alike, the plain format is a prefix of the one with a point. */
enum { PLAIN_FORMAT = 1 };

bool pare_face_has_attachment_points(const pare_face *face)
{
    return pare_face_u16(face, "GDEF", GDEF_ATTACHMENTS);
}

static bool unlink_attachments(pare_face *face)
{
    if (!pare_face_has_attachment_points(face))
        return true;
    unsigned char *gdef = pare_face_edit(face, "GDEF", GDEF_ATTACHMENTS + 2);
    if (gdef)
        pare_set_u16(gdef + GDEF_ATTACHMENTS, 0);
    return gdef;
}

static pare_status make_plain(pare_face *face, const pare_reference *reference, pare_error *error)
{
    if (!strcmp(reference->tag, "GDEF"))
        return pare_fail(error, PARE_UNSUPPORTED,
                         "table 'GDEF' has carets on numbered points, which a conversion loses");
    if (reference->shares_format)
        return pare_fail(
            error, PARE_UNSUPPORTED,
            "table '%s' has a numbered point, which a conversion loses, in bytes that another subtable shares",
            reference->tag);
    unsigned char *table = pare_face_edit(face, reference->tag, reference->offset);
    if (!table)
        return pare_fail_memory(error);
    pare_set_u16(table + reference->format_offset, PLAIN_FORMAT);
    return PARE_OK;
}

pare_status pare_face_forget_points(pare_face *face, pare_error *error)
{
    if (pare_references_hold_foreign(face, NULL, 0))
        return pare_fail(error, PARE_UNSUPPORTED,
                         "an AAT or Graphite table may address points, which a conversion loses");
    if (!unlink_attachments(face))
        return pare_fail_memory(error);
    pare_references references = { 0 };
    pare_status status = pare_references_find(face, false, &references, error);
    for (size_t i = 0; i < references.count && status == PARE_OK; i++)
        status = make_plain(face, &references.items[i], error);
    free(references.items);
    return status;
}
