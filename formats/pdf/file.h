/* A PDF file's objects, through libqpdf.
 *
 * The handle 0 stands for an object that is missing or null, and every function takes it. Only calls that catch their
 * own exceptions are made; an error stays with the file until pare_pdf_status() is asked. */
#ifndef PARE_PDF_FILE_H
#define PARE_PDF_FILE_H

#include <qpdf/qpdf-c.h>

#include "pdf/table.h"
#include "print/content.h"

enum { PARE_PDF_MAX_DEPTH = 64, PARE_PDF_LOOKUP_STEPS = 50 /* what a question to libqpdf takes from the budget */ };

typedef struct {
    const unsigned char *bytes;
    size_t size;
    pare_content_budget budget;
    pare_pdf_table stream_offsets;       /* where the data starts; SIZE_MAX if that is not certain */
    PARE_ARRAY(uint32_t) packed_objects; /* the number of the first in each object stream */
    bool linearised;

    qpdf_data qpdf;
    qpdf_oh trailer, root;
    PARE_ARRAY(qpdf_oh) held; /* the handles given out, oldest first */
    bool out_of_memory;
    char first_fault[160]; /* that libqpdf has warned of, in ASCII; or empty */
    bool gave_up;          /* on an object, which it then takes for null */
} pare_pdf_file;

/* Close the file after any result. An encrypted one fails with PARE_UNSUPPORTED. */
pare_status pare_pdf_open(const unsigned char *bytes, size_t size, pare_pdf_file *file, pare_error *error);
void pare_pdf_close(pare_pdf_file *file);

/* Whether all calls so far have worked. */
pare_status pare_pdf_status(pare_pdf_file *file, pare_error *error);

/* Takes up libqpdf's warnings so far, and tells whether it has had to repair anything. */
bool pare_pdf_is_damaged(pare_pdf_file *file);

/* Whether it has given up on an object so far, or its repair has missed an object stream. */
bool pare_pdf_lost_objects(pare_pdf_file *file);

/* Releases the handles given out since `held.count` was `mark`. */
void pare_pdf_release(pare_pdf_file *file, size_t mark);

qpdf_oh pare_pdf_object(pare_pdf_file *file, pare_pdf_id id);
pare_pdf_id pare_pdf_id_of(pare_pdf_file *file, qpdf_oh object);
bool pare_pdf_is(pare_pdf_file *file, qpdf_oh object, enum qpdf_object_type_e type);
bool pare_pdf_is_name(pare_pdf_file *file, qpdf_oh object, const char *name);

/* The dictionary of a stream, a dictionary itself, or 0. */
qpdf_oh pare_pdf_dictionary(pare_pdf_file *file, qpdf_oh object);
qpdf_oh pare_pdf_get(pare_pdf_file *file, qpdf_oh dictionary_or_stream, const char *key);
bool pare_pdf_has_name(pare_pdf_file *file, qpdf_oh dictionary_or_stream, const char *key, const char *name);

/* Any other object counts as an array of one. */
size_t pare_pdf_count(pare_pdf_file *file, qpdf_oh array);
qpdf_oh pare_pdf_item(pare_pdf_file *file, qpdf_oh array, size_t index);

/* Adds a dictionary's values to the end of `held`, and returns how many. */
size_t pare_pdf_hold_values(pare_pdf_file *file, qpdf_oh dictionary);

/* NaN if it is no number. */
double pare_pdf_number(pare_pdf_file *file, qpdf_oh object);

/* The identity if it is missing, and NaN where it is malformed. */
pare_matrix pare_pdf_matrix(pare_pdf_file *file, qpdf_oh array);

/* False, with `box` as it was, unless it is four numbers that enclose an area. */
bool pare_pdf_box(pare_pdf_file *file, qpdf_oh array, pare_box *box);

#endif
