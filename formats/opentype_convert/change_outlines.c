/* From TrueType outlines to CFF, and back, within one face. */
#include "base/error.h"
#include "opentype_convert/anchors.h"
#include "opentype_convert/convert.h"
#include "opentype_convert/outlines.h"
#include "opentype_convert/vertical.h"
#include "sfnt/fields.h"

enum { FLAGS_ABOUT_INSTRUCTIONS = 1 << 2 | 1 << 4 };

pare_status pare_opentype_change_outlines(pare_face *face, const pare_shape *shapes, size_t count, bool to_truetype,
                                          pare_error *error)
{
    static const char *const dropped[] = { "glyf", "loca", "CFF ", "CFF2", "cvt ", "fpgm", "prep",
                                           "gasp", "hdmx", "LTSH", "VDMX", "DSIG", "TTFA", "TSI0",
                                           "TSI1", "TSI2", "TSI3", "TSI5", "TSIC" };
    if (pare_face_reader(face, "head", PARE_HEAD_SIZE).failed)
        return pare_fail(error, PARE_BAD_INPUT, "table 'head' is missing or cut short");
    unsigned char *head = pare_face_edit(face, "head", PARE_HEAD_SIZE);
    if (!head)
        return pare_fail_memory(error);
    pare_set_u16(head + PARE_HEAD_FLAGS,
                 pare_face_u16(face, "head", PARE_HEAD_FLAGS) & ~(unsigned)FLAGS_ABOUT_INSTRUCTIONS);
    pare_status status = pare_face_forget_points(face, error);
    if (status == PARE_OK)
        status = pare_face_keep_vertical_origins(face, shapes, count, to_truetype, error);
    if (status != PARE_OK)
        return status;
    for (size_t i = 0; i < PARE_COUNT(dropped); i++)
        pare_face_remove(face, dropped[i]);
    face->version = to_truetype ? PARE_SFNT_TRUETYPE : PARE_SFNT_CFF;
    return pare_face_add_outlines(face, shapes, count, true, error);
}
