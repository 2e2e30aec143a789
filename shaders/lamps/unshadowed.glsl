// The light that a lamp would bring to a point, were nothing in the way.
#include "lamps/shape.glsl"
#include "lib/ggx.glsl"
#ifdef ANISOTROPY
#include "lamps/points.glsl"
#include "lobes/anisotropy.glsl"
#endif

#define SMALLEST_ALPHA 2e-3

// Per unit of intensity: what a white matte and a white glossy surface send to the eye.
struct LampResponse {
  float diffuse;
  float specular;
  float VoH;
};

#ifdef AREA
#include "lamps/area.glsl"
#else
#include "lamps/round.glsl"
#endif
