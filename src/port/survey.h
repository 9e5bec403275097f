// What can be measured on a port's layer of cells: its directions, faces, conductors and depth.
#ifndef SW_PORT_SURVEY_H
#define SW_PORT_SURVEY_H

#include "port/section.h"

SwStatus sw_section_survey(SwPool *pool, const SwMesh *mesh, SwSection *section, SwError *error);

#endif
