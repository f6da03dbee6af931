/* The callback that tells how a file stands: its changes, pins and claims, and the versions that
 * wait. */
#ifndef PLEACH_HOST_SURVEY_H
#define PLEACH_HOST_SURVEY_H

#include "ui/editor/host.h"

void host_install_survey(Host *host);

#endif
