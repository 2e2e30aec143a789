// One lamp as the bent ray of transparency/ray_state.glsl sees it: a highlight on a mirror that faces along the ray.
#include "lamps/source.glsl"
#include "lamps/unshadowed.glsl"

layout(rgba32f) readonly uniform image2D origin_map;
layout(rgba32f) readonly uniform image2D direction_map;
layout(rgba32f) readonly uniform image2D bent_map;
uniform vec3 u_intensity;
uniform float u_least_spread;  // below which the ray sees this lamp in the world itself
uniform float u_film_roughness;
out vec4 out_light;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 origin = imageLoad(origin_map, pixel);
  vec4 bent = imageLoad(bent_map, pixel);
  vec3 offset = view_to_world(origin.xyz);
  vec3 direction = view_to_world(imageLoad(direction_map, pixel).xyz);
  vec2 noise = lamp_noise(pixel);
  float seen = unshadowed_light(offset, direction, direction, clamp(0.5 * origin.w, SMALLEST_ALPHA, 1.0), noise).specular;
  seen *= profile_toward(offset) * float(origin.w > u_least_spread && bent.a > u_film_roughness);
#ifdef SHADOW
  if (seen > 0.0) {
    seen *= lamp_visibility(shadow_receiver(offset, direction, direction), noise).x;
  }
#endif
  out_light = vec4(sanitized(seen * bent.rgb * u_intensity, 1e20), 0.0);
}
