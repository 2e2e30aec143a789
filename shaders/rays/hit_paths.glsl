// The paths whose hits are shaded.
#ifdef PATH_LOOP
#include "paths/hit.glsl"
#else
#include "specular/hit.glsl"
#endif
