/* Faults in the outlines of a font, for a check. */
#ifndef PARE_PIPELINE_FINDINGS_H
#define PARE_PIPELINE_FINDINGS_H

#include "pipeline/result.h"

/* The result's details must be listed. Returns false when memory runs out. */
bool pare_findings_list(pare_owned_result *result, const pare_document *document);

#endif
