/* The files that hold faces: a plain sfnt or a collection, perhaps wrapped as WOFF or WOFF2. */
#ifndef PARE_SFNT_CONTAINER_H
#define PARE_SFNT_CONTAINER_H

#include "sfnt/sfnt.h"

enum { PARE_SFNT_COLLECTION = 0x74746366, PARE_SFNT_HEADER_SIZE = 12, PARE_SFNT_RECORD_SIZE = 16 };
enum { PARE_SFNT_MAX_TABLES = 512, PARE_SFNT_MAX_FACES = 256, PARE_SFNT_MAX_SIZE = 1 << 29 };

typedef enum { PARE_UNWRAPPED, PARE_WOFF, PARE_WOFF2 } pare_wrapper;

/* What a WOFF or WOFF2 file holds besides the font. The blocks are borrowed, and stay compressed. */
typedef struct {
    pare_wrapper kind;
    uint32_t version, metadata_expanded_size;
    const unsigned char *metadata, *private_data;
    size_t metadata_size, private_size;
    pare_reader input; /* over the file that it was read from, if any */

    /* Of WOFF2. Some decoders do not know these, so they are written only where they were read. */
    bool has_overlap_bitmap, transforms_metrics;
} pare_wrapping;

typedef struct {
    PARE_ARRAY(pare_face) faces; /* shared tables have the same `bytes` */
    bool is_collection;
    bool is_signed; /* the collection as a whole */
    bool has_corrected_versions;
    pare_wrapping wrapping;
    const unsigned char *plain; /* the file without its wrapper */
    size_t plain_size;
    pare_buffer unwrapped;
} pare_container;

bool pare_container_recognised(const unsigned char *bytes, size_t size);

/* Fills a zeroed container, which borrows `bytes`. Release it after any result. */
pare_status pare_container_read(const unsigned char *bytes, size_t size, pare_container *container, pare_error *error);

/* Gives each face the version that suits its outlines, in `plain` too. Browsers overlook a wrong one, but FreeType does
 * not. */
pare_status pare_container_correct_versions(pare_container *container, pare_error *error);

/* Appends the faces as a plain file. Tables with equal contents are stored once. */
pare_status pare_container_write(const pare_container *container, pare_buffer *out, pare_error *error);

void pare_container_free(pare_container *container);

pare_wrapper pare_wrapper_for_extension(const char *extension);
pare_wrapper pare_wrapper_of(const unsigned char *bytes, size_t size);

/* Appends the plain file that a WOFF or WOFF2 holds to `plain`, which must be empty. */
pare_status pare_unwrap(const unsigned char *bytes, size_t size, pare_wrapping *wrapping, pare_buffer *plain,
                        pare_error *error);

/* Appends a file from pare_container_write in the given wrapping, which may be none. */
pare_status pare_wrap(const pare_buffer *plain, const pare_wrapping *wrapping, pare_buffer *out, pare_error *error);

/* Reads a tag, with a question mark for each byte that a tag may not hold. */
void pare_read_tag(pare_reader *reader, char tag[5]);

#endif
