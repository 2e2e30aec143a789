// A lamp or one of its parts: where it is, and how much of it a surface sees.
#include "lib/surface_buffer.glsl"
#include "lib/noise.glsl"
#include "lamps/shape.glsl"
#ifdef HAIR
#include "lobes/hair.glsl"
#endif

uniform ivec2 u_frame_offset;
uniform vec2 u_sequence;

vec2 lamp_noise(ivec2 pixel) {
  return fract(white_noise(pixel + u_frame_offset) + u_sequence);
}

// Hair takes light from all sides, so for its shadow it faces the lamp.
uvec4 surface_under_lamp(ivec2 pixel, vec3 offset) {
  uvec4 surface = imageLoad(surface_map, pixel);
#ifdef HAIR
  surface.xyz = hair_share(material_at(pixel).records) > 0.0 ? uvec3(pack_normal(toward_lamp(offset))) : surface.xyz;
#endif
  return surface;
}

#ifdef SHADOW
#ifdef SUN
#include "lamps/shadow_cascades.glsl"
#else
#include "lamps/shadow_faces.glsl"
#endif
#include "lamps/shadow_filter.glsl"

// The light that gets through, whether this is a penumbra, and a texel's size if a seam may be near, or else 0.
vec3 visibility_at(vec3 offset, uvec4 surface, vec2 noise) {
  ShadowReceiver r = shadow_receiver(offset, unpack_geometric_normal(surface.z), unpack_normal(surface.x));
  vec2 visibility = lamp_visibility(r, noise);
#ifdef CONTACT_RAYS
  // What meets the surface at a seam rises along its normal.
  vec2 rising = sideways_of(r, u_to_map * unpack_geometric_normal(surface.z));
  bool is_near_seam = blockers_at(r, rising * inversesqrt(dot(rising, rising) + 1e-12) * 2.0 * r.texel).x > 0.0;
  return vec3(visibility, is_near_seam || (visibility.x < 1.0 && visibility.y == 0.0) ? r.texel : 0.0);
#else
  return vec3(visibility, r.texel);
#endif
}
#endif
