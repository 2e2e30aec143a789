// The passes and debug views that show one stored quantity. One flag chooses it.
#include "lib/surface_buffer.glsl"
#include "lib/reflectance.glsl"
#include "lib/occlusion_texel.glsl"

uniform sampler2D source_map;
uniform vec3 u_scale;
uniform vec3 u_shift;
uniform vec3 u_mist;  // start, depth, exponent
uniform ivec2 u_canvas_offset;
out vec4 out_value;

vec3 quantity(ivec2 pixel, SurfacePoint point, uvec4 surface) {
  vec4 source = texelFetch(source_map, min(pixel, textureSize(source_map, 0) - 1), 0);
#ifdef DEPTH
  return vec3(point.depth);
#endif
#ifdef MIST
  float range = dot(-point.offset, point.V);
  return vec3(pow(clamp01((range - u_mist.x) / max(u_mist.y, 1e-20)), u_mist.z));
#endif
#ifdef POSITION
  return point.offset + u_eye;
#endif
#ifdef NORMAL
  return unpack_normal(surface.y);
#endif
#ifdef OBJECT_INDEX
  return vec3(float(surface.w & INDEX_MASK));
#endif
#ifdef MATERIAL_INDEX
  return vec3(float((surface.w >> INDEX_BITS) & INDEX_MASK));
#endif
#ifdef ALBEDO
  vec3 V = point.V;
  float cos_view = dot(facing_normal(unpack_normal(surface.y), V, LEAST_NOV), V);
  return reflectance_of(unpack_material(imageLoad(material_map, pixel)), cos_view).diffuse;
#endif
#ifdef OCCLUSION
  return vec3((surface.w & TAG_UNOCCLUDED) == 0u ? source.x : 1.0);
#endif
#ifdef CALIBRATED_OCCLUSION
  return vec3((surface.w & TAG_UNOCCLUDED) == 0u ? source.w : 1.0);
#endif
#ifdef BENT_NORMAL
  return unit_or(unpack_direction(source.w), unpack_normal(surface.x));
#endif
#ifdef ONE
  return vec3(1.0);
#endif
#ifdef ZERO
  return vec3(0.0);
#endif
#ifdef DIRECT
  return source.rgb;
#endif
#ifdef EMISSION
  return source.rgb;
#endif
}

#ifdef UNFILTERED
uniform float u_background;
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) + u_canvas_offset;
  SurfacePoint point = surface_point(pixel);
  uvec4 surface = imageLoad(surface_map, pixel);
  out_value = vec4(quantity(pixel, point, surface) * u_scale + u_shift, float((surface.w & TAG_HOLDOUT) == 0u));
#ifdef UNFILTERED
  out_value = point.depth > 0.0 ? out_value : vec4(u_background);
#endif
}
