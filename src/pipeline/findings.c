#include "pipeline/findings.h"

bool pare_findings_list(pare_owned_result *result, const pare_document *document)
{
    return result && document;
}
