// Marks the pixels that send a ray, with how much of each its light makes up. With PARTIAL, a pixel keeps the
// light of its last ray, unless that belongs to another surface or lies at an edge that shows.
#include "specular/lobe.glsl"

out float out_weight;

#ifdef PARTIAL
#include "lib/traced_map.glsl"

layout(rgba32f) readonly uniform image2D picture_map;  // the sum of the full samples
uniform float u_contrast;  // from which an edge shows, as a share of that sum

bool needs_new_ray(ivec2 pixel, float depth, TracedLobe lobe) {
  TracedLight own = traced_light_at(pixel);
  float change = 0.0;
  for (int i = 0; i < 4; i++) {
    ivec2 next = neighbour_of(pixel, i);
    TracedLight other = traced_light_at(next);
    // The open share stands for light that is not known here, so an edge in it always counts.
    float difference = max_of(abs(other.radiance - own.radiance)) + step(0.3, abs(other.open - own.open)) * 1e6;
    change = max(change, other.depth > 0.0 ? difference : 0.0);
  }
  bool is_own = abs(own.depth - depth) < 0.02 * depth && distance(own.normal, lobe.normal) < 0.2;
  return !is_own || change * lobe.albedo > u_contrast * (max_of(imageLoad(picture_map, min(pixel, imageSize(picture_map) - 1)).rgb) + 0.001);
}
#endif

void main() {
  ivec2 pixel = own_pixel();
  float depth = imageLoad(depth_map, pixel).x;
  TracedLobe lobe = lobe_at(pixel);
  bool sends = depth > 0.0 && lobe.share > 0.0;
#ifdef PARTIAL
  sends = sends && needs_new_ray(pixel, depth, lobe);
#endif
  out_weight = sends ? clamp(lobe.prominence, 1e-4, 1.0) : 0.0;
}
