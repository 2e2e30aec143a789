// How much of one part of a large lamp is seen, weighted by the light that the part would send.
#include "lamps/source.glsl"

out vec4 out_seen;  // the weight times the visibility, the weight, whether this is a penumbra, and the weighted texel

// A part whose centre is below the horizon has a poor view, and counts only where no other is in sight.
float part_cosine(float cosine, float sine_radius) {
  return max(cosine, 0.01 * disc_cosine(cosine, sine_radius));
}

float weight_of_part(vec3 offset, vec3 normal) {
#ifdef SUN
  return part_cosine(dot(normal, u_axes[2]), u_radius * inversesqrt(1.0 + squared(u_radius)));
#else
  vec3 span = (u_position - offset) / u_radius;
  float nearness = 1.0 / (dot(span, span) + 1.0);
  float weight = part_cosine(dot(normal, span) * sqrt(nearness), sqrt(nearness));
#ifdef AREA
  vec3 local = span * u_axes;
  weight *= nearness * sqrt(nearness) * max(local.z - length(local.xy) / u_beam, 1e-3 * local.z);
#endif
  return weight;
#endif
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec3 offset = surface_point(pixel).offset;
  uvec4 surface = surface_under_lamp(pixel, offset);
  float weight = weight_of_part(offset, unpack_normal(surface.y));
  out_seen = vec4(0.0);
  if (weight > 0.0) {
    vec3 visibility = visibility_at(offset, surface, lamp_noise(pixel));
    out_seen = vec4(weight * visibility.x, weight, visibility.y, weight * visibility.z);
  }
}
