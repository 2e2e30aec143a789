// One pass of a bilateral mean over the rays' light, as wide as their surfaces are rough.
#include "lib/denoising_width.glsl"
#include "lib/traced_lobe.glsl"

layout(rgba32f) readonly uniform image2D traced_map;
uniform ivec2 u_axis;
uniform float u_least_width;
uniform float u_narrowing;  // since more samples leave less noise
out vec4 out_traced;

// Paths through one frosted surface differ widely in roughness, since some go on to many more bounces.
#define CLEARLY_ROUGH 0.05

void main() {
  ivec2 centre = ivec2(gl_FragCoord.xy);
  TracedLight own = unpack_traced_light(imageLoad(traced_map, centre));
  vec3 position = view_position(gl_FragCoord.xy, own.depth);
  float pixel_size = u_image_plane.x * spread_at(own.depth);
  float width = max(denoising_width(own.roughness) * u_narrowing, u_least_width);
  vec4 total = vec4(own.radiance, own.open) * width * own.weights.xxxy;
  vec3 weights = width * vec3(own.weights, 1.0);  // with the rays' own, and without
  for (int i = 0; i < 2 * turns_within(ceil(width - 1.0), WIDEST_DENOISING); i++) {
    int away = (i >> 1) + 1;
    ivec2 pixel = centre + u_axis * ((i & 1) == 0 ? away : -away);
    vec4 texel = imageLoad(traced_map, clamp(pixel, ivec2(0), u_view_size - 1));
    TracedLight other = unpack_traced_light(is_inside(pixel, u_view_size) ? texel : vec4(0.0));
    float height = dot(view_position(vec2(pixel) + 0.5, other.depth) - position, u_to_view * own.normal);
    float turn = distance(other.normal, own.normal);
    float weight = (width - float(away)) * clamp01(2.0 - turn / (0.02 + squared(own.roughness)));
    bool is_rough_too = other.roughness > min(0.5 * own.roughness, CLEARLY_ROUGH);
    weight = other.depth > 0.0 && abs(height) < 3.0 * pixel_size && is_rough_too ? weight : 0.0;
    // Branches must be averaged with their next neighbours, whatever the surface does.
    weight = u_least_width > float(away) && abs(other.depth - own.depth) < 0.05 * own.depth ? width - float(away) : weight;
    total += weight * other.weights.xxxy * vec4(other.radiance, other.open);
    weights += weight * vec3(other.weights, 1.0);
  }
  own.radiance = total.rgb / weights.x;
  own.open = total.a / weights.y;
  own.weights = weights.xy / weights.z;
  out_traced = pack_traced_light(own);
}
