/* What every kind of font shares: big-endian bytes, a face's tables, its containers, and FreeType's second opinion. */
#ifndef PARE_SFNT_H
#define PARE_SFNT_H

#include <stdint.h>

#include "format.h"

/* A read beyond the end gives zero and sets `failed`, so a parser checks once, and in its loops. */
typedef struct {
    const unsigned char *bytes;
    size_t size, at;
    bool failed;
} pare_reader;

static inline pare_reader pare_reader_at(const unsigned char *bytes, size_t size, size_t at)
{
    return (pare_reader){ .bytes = bytes, .size = size, .at = at > size ? size : at, .failed = at > size };
}

/* Steps over `count` bytes and returns where they start, or NULL. */
static inline const unsigned char *pare_read_bytes(pare_reader *reader, size_t count)
{
    if (!reader->bytes || count > reader->size - reader->at) {
        reader->failed = true;
        reader->at = reader->size;
        return NULL;
    }
    reader->at += count;
    return reader->bytes + reader->at - count;
}

static inline unsigned pare_read_u8(pare_reader *reader)
{
    const unsigned char *p = pare_read_bytes(reader, 1);
    return p ? p[0] : 0;
}

static inline unsigned pare_read_u16(pare_reader *reader)
{
    const unsigned char *p = pare_read_bytes(reader, 2);
    return p ? (unsigned)p[0] << 8 | p[1] : 0;
}

static inline int pare_read_i16(pare_reader *reader)
{
    return (int16_t)pare_read_u16(reader);
}

static inline uint32_t pare_read_u32(pare_reader *reader)
{
    const unsigned char *p = pare_read_bytes(reader, 4);
    return p ? (uint32_t)p[0] << 24 | (uint32_t)p[1] << 16 | (uint32_t)p[2] << 8 | p[3] : 0;
}

/* These overwrite, and the caller knows there is room. Negative numbers come out in two's complement. */
static inline void pare_set_u16(unsigned char *at, long value)
{
    at[0] = (unsigned char)((unsigned long)value >> 8);
    at[1] = (unsigned char)value;
}

static inline void pare_set_u32(unsigned char *at, uint32_t value)
{
    pare_set_u16(at, value >> 16);
    pare_set_u16(at + 2, value & 0xffff);
}

static inline void pare_write_u16(pare_buffer *out, long value)
{
    unsigned char bytes[2];
    pare_set_u16(bytes, value);
    pare_buffer_append(out, bytes, sizeof bytes);
}

static inline void pare_write_u32(pare_buffer *out, uint32_t value)
{
    unsigned char bytes[4];
    pare_set_u32(bytes, value);
    pare_buffer_append(out, bytes, sizeof bytes);
}

/* Tables start at multiples of four. */
static inline size_t pare_padded(size_t size)
{
    return (size + 3) / 4 * 4;
}

/* Appends zeros until the bytes from `start` on are a multiple of `multiple`. */
static inline void pare_write_padding(pare_buffer *out, size_t start, size_t multiple)
{
    while (!out->failed && (out->size - start) % multiple)
        pare_buffer_append_byte(out, 0);
}

enum { PARE_MAX_AXES = 256 };
enum { PARE_SFNT_TRUETYPE = 0x00010000, PARE_SFNT_CFF = 0x4f54544f };

typedef struct {
    char tag[5];
    const unsigned char *bytes;
    size_t size;
    unsigned char *owned; /* `bytes` if the face must free them, or NULL */
} pare_table;

/* A zeroed face is empty. Tags are strings of four characters, such as "CFF ". */
typedef struct {
    uint32_t version;              /* PARE_SFNT_TRUETYPE or PARE_SFNT_CFF */
    PARE_ARRAY(pare_table) tables; /* in the order of their data */
} pare_face;

/* NULL if there is none. The pointer lasts until a table is added or removed. */
const pare_table *pare_face_find(const pare_face *face, const char *tag);

/* A missing table gives a reader that has failed. */
pare_reader pare_face_reader(const pare_face *face, const char *tag, size_t at);

/* Zero if the table is missing or too short. */
unsigned pare_face_u16(const pare_face *face, const char *tag, size_t at);

/* Whether both have the very same table, or both lack it. */
bool pare_faces_share(const pare_face *a, const pare_face *b, const char *tag);

/* Adds or replaces a table whose bytes outlive the face. False when memory runs out. */
bool pare_face_borrow(pare_face *face, const char *tag, const unsigned char *bytes, size_t size);

/* Adds or replaces a table, taking the buffer's bytes and leaving it zeroed after any result.
 * False if memory runs out, now or earlier in the buffer. */
bool pare_face_replace(pare_face *face, const char *tag, pare_buffer *contents);

/* The table's bytes, copied if need be so that they can be changed. NULL if it is missing, if it is shorter than
 * `least_size`, or if memory runs out. */
unsigned char *pare_face_edit(pare_face *face, const char *tag, size_t least_size);

/* Returns whether it was there. */
bool pare_face_remove(pare_face *face, const char *tag);

/* The copy borrows the tables' bytes. False when memory runs out. */
bool pare_face_copy(const pare_face *face, pare_face *copy);
void pare_face_free(pare_face *face);

/* Appends a font file, with its checksums. "woff" and "woff2" wrap it; any other extension, or NULL, does not. */
pare_status pare_face_assemble(const pare_face *face, const char *extension, pare_buffer *out, pare_error *error);

#define PARE_NOTE_IDENTITY "UniqueID and XUID are removed, or printers would use cached glyphs"
#define PARE_NOTE_LEFT_EMPTY "glyphs that cannot be read are left empty"

extern const pare_storage pare_truetype_storage;

/* Gives the face new glyf and loca tables with one plain glyph for each pare_shape_outline(), whose contours keep their
 * direction and must be lines and quadratics. Points off the grid are rounded. Sets the loca format in head, which must
 * be there, and makes maxp a version 1.0 table for these glyphs. */
pare_status pare_face_encode_glyphs(pare_face *face, const pare_shape *shapes, size_t count, pare_error *error);

/* Sets every bearing in hmtx, the extremes in hhea and the box in head from the outlines: glyf if the face has it, or
 * else the shapes. Advances stay. For a face whose outlines are all new, and drawn from the glyph's origin. */
pare_status pare_face_set_metrics(pare_face *face, const pare_shape *shapes, size_t count, pare_error *error);

/* Has FreeType load a font (plain sfnt, bare CFF or Type 1), and checks that glyph i draws
 * pare_shape_outline(&shapes[i]), from any starting node and in either direction. */
pare_status pare_font_confirm(const unsigned char *bytes, size_t size, const pare_shape *shapes, size_t count,
                              pare_error *error);

#endif
