// The light that a lamp would bring to a point, were nothing in the way.
#include "lamps/shape.glsl"
#include "lib/ggx.glsl"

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

#ifdef PROFILED
#include "nodes/table.glsl"
uniform sampler2D profile_map;
#endif

// The lamp's IES profile, toward a point.
float profile_toward(vec3 offset) {
#ifdef PROFILED
  return profile_at(profile_map, (offset - u_position) * u_axes);
#else
  return 1.0;
#endif
}
