// Smooth glass. `eta` is the index of refraction beyond the surface, over that before it.
#include "lib/common.glsl"

// Fresnel's reflectance for unpolarised light. It is 1 for total internal reflection.
float fresnel_dielectric(float cosine, float eta) {
  float beyond_squared = 1.0 - (1.0 - squared(cosine)) / squared(eta);
  float beyond = sqrt(max(beyond_squared, 1e-12));
  float across = (cosine - eta * beyond) / (cosine + eta * beyond);
  float along = (eta * cosine - beyond) / (eta * cosine + beyond);
  return beyond_squared > 0.0 ? 0.5 * (squared(across) + squared(along)) : 1.0;
}

// For shadows, whose rays are straight: how far one surface would turn the light, as a thin prism does, and 1
// or -1 for entering or leaving glass. Both add up along a ray. N and V are on the side that it comes from.
vec4 deflection_at(vec3 N, vec3 V, float refractivity, bool backfacing) {
  float NoV = abs(dot(N, V));
  float turn = sqrt(squared(1.0 + refractivity) - 1.0 + squared(NoV)) - NoV;
  return vec4((N - V * dot(N, V)) * turn, float(refractivity > 0.01)) * (backfacing ? -1.0 : 1.0);
}

// Light that is turned by this many radians mostly misses a small lamp.
#define WIDE_DEFLECTION 0.06
// As the angle of a lamp, for light that comes from all around.
#define ANY_DEFLECTION 1e6

// A pane's two faces cancel, so the sun comes through a window. A lens or a gem sends the light elsewhere, as a
// caustic, which is not drawn. A single sheet, or a water's surface, passes it all.
float undeflected_share(vec4 deflection, float lamp_angle) {
  float missing = squared(WIDE_DEFLECTION) + squared(lamp_angle);
  return abs(deflection.w) > 0.5 ? 1.0 : exp(-dot(deflection.xyz, deflection.xyz) / missing);
}
