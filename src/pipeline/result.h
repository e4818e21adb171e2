/* Builds the pare_result that a caller receives. */
#ifndef PARE_PIPELINE_RESULT_H
#define PARE_PIPELINE_RESULT_H

#include "format.h"

/* A result with what it owns. */
typedef struct {
    pare_result public;
    pare_buffer output;
    PARE_ARRAY(pare_skipped) skipped;
    PARE_ARRAY(pare_skip_code) skip_codes;
    PARE_ARRAY(const char *) notes;
    PARE_ARRAY(char *) texts;
    PARE_ARRAY(pare_detail *) details;
    PARE_ARRAY(pare_finding *) findings;
    PARE_ARRAY(const char *) packages;
    PARE_ARRAY(pare_changed_file) files;
} pare_owned_result;

/* These return NULL or false when memory runs out. */
pare_owned_result *pare_result_new(void);

/* Copies of a text, and of a shape's name or else its place, that live as long as the result. */
const char *pare_result_text(pare_owned_result *result, const char *text);
const char *pare_result_label(pare_owned_result *result, const pare_shape *shape);

/* `reason` must outlive the result. */
bool pare_result_list(pare_owned_result *result, const pare_shape *shape, const char *reason);

bool pare_result_note(pare_owned_result *result, const char *note);

/* Takes the totals, the skipped shapes, the notes and the files from a document that has been edited. */
bool pare_result_sum_up(pare_owned_result *result, const pare_document *document);

/* Whether a shape is selected and draws something. */
bool pare_result_wants(const pare_shape *shape);

/* Adds a detail with what the shape itself knows. */
pare_detail *pare_result_detail(pare_owned_result *result, const pare_shape *shape);

/* Adds a finding, whose texts must outlive the result. If it has a detail, that gives its shape, page and line. */
bool pare_result_finding(pare_owned_result *result, pare_finding finding);

/* Gives the result to the caller if `status` is PARE_OK, and otherwise releases it. Returns `status`. */
pare_status pare_result_hand_over(pare_owned_result *result, pare_status status, pare_result **out);

#endif
