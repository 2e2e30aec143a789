// Light sampling of emissive surfels. A ray counts only if its surfel is the first that it meets.
#include "indirect/cascade_trace.glsl"

uniform sampler2D emitter_map;  // the middle of a surfel's face, and its number
uniform sampler2D emitter_pdf_map;  // per surfel: its face's axis times the cell's size, and its probability

// The direction, and the surfel.
vec4 sample_emitter(vec3 from, float choice, vec2 inside) {
  vec4 emitter = texelFetch(emitter_map, ivec2(min(int(choice * float(EMITTER_TABLE_SIZE)), EMITTER_TABLE_SIZE - 1), 0), 0);
  vec3 axis = texelFetch(emitter_pdf_map, surfel_texel(int(emitter.w)), 0).xyz;
  vec3 target = emitter.xyz + axis.yzx * (inside.x - 0.5) + axis.zxy * (inside.y - 0.5);
  return vec4(unit_or(target - from, vec3(0.0, 0.0, 1.0)), emitter.w);
}

// Of such a ray, per solid angle.
float emitter_pdf(Hit hit, vec3 direction) {
  vec4 face = texelFetch(emitter_pdf_map, surfel_texel(max(hit.surfel, 0)), 0);
  float seen_area = abs(dot(direction, face.xyz)) * max_of(face.xyz);
  return hit.surfel != NO_SURFEL && face.w > 0.0 ? face.w * squared(hit.t) / max(seen_area, 1e-30) : 0.0;
}
