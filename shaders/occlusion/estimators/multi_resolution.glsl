// The finest level of Hoang and Low 2010. occlusion/pyramid.glsl has the method.
#include "occlusion/pyramid.glsl"

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  Horizons found = horizons_at(p, 0);
  for (int i = 0; i < AZIMUTHS / 2; i++) {
    vec3 heading = vec3(azimuth_heading(p, i), 0.0);
    // The occluders' heights are not kept. Most lie low, so this is a little above the ground.
    vec3 along_ground = unit_or(heading - p.toward_eye * dot(heading, p.normal) / max(dot(p.toward_eye, p.normal), 1e-3), heading);
    add_occluder(o, found.upper[i], 0.6 * p.normal + along_ground);
    add_occluder(o, found.lower[i], 0.6 * p.normal - along_ground);
  }
  return scaled(o, 2.0 / float(AZIMUTHS));
}
