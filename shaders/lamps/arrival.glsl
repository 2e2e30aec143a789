// The light that a lamp would bring to a point, were nothing in the way.
#include "lamps/shape.glsl"
#include "lib/ggx.glsl"

// Per unit of intensity: what a white matte and a white glossy surface send to the eye.
struct Arrival {
  float diffuse;
  float specular;
  float fresnel;
};

#ifdef AREA
#include "lamps/area.glsl"
#else
#include "lamps/round.glsl"
#endif
