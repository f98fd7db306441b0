/* A host's own shared library, which holds libslar.a. This reference draws the archive into it. */
#include <slar.h>

const char *plugin_version(void) { return slar_version(); }
