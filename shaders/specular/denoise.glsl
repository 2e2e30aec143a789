// One pass of a bilateral mean over the rays' light, as wide as their surfaces are rough.
#include "lib/occlusion_texel.glsl"
#include "lib/traced_lobe.glsl"
#include "lib/view.glsl"

layout(rgba32f) readonly uniform image2D traced_map;
uniform ivec2 u_axis;
uniform int u_frame_width;
uniform float u_least_width;
uniform float u_narrowing;  // since more samples leave less noise
out vec4 out_traced;

// Paths through one frosted surface differ widely in roughness, since some go on to many more bounces.
#define CLEARLY_ROUGH 0.05

void main() {
  ivec2 centre = ivec2(gl_FragCoord.xy);
  TracedLight own = unpack_traced_light(imageLoad(traced_map, centre));
  vec3 position = view_position(gl_FragCoord.xy, own.depth);
  vec3 normal = unpack_direction(own.packed_normal);
  float pixel_size = u_image_plane.x * spread_at(own.depth);
  // About the lobe's width on screen, for a thing that is as far from the mirror as a third of the eye. An
  // orthographic camera's distance says nothing, so the frame's width stands for it.
  float eye_distance = u_orthographic > 0.5 ? float(u_frame_width) : own.depth / pixel_size;
  float width = max(min(squared(own.roughness) * 0.3 * eye_distance + 0.5, float(WIDEST_DENOISING)) * u_narrowing, u_least_width);
  vec4 total = vec4(own.radiance, own.open) * width;
  float weights = width;
  for (int i = 0; i < 2 * int(ceil(width - 1.0)); i++) {
    int away = (i >> 1) + 1;
    ivec2 pixel = centre + u_axis * ((i & 1) == 0 ? away : -away);
    vec4 texel = imageLoad(traced_map, clamp(pixel, ivec2(0), u_view_size - 1));
    TracedLight other = unpack_traced_light(is_inside(pixel, u_view_size) ? texel : vec4(0.0));
    float height = dot(view_position(vec2(pixel) + 0.5, other.depth) - position, u_to_view * normal);
    float turn = distance(unpack_direction(other.packed_normal), normal);
    float weight = (width - float(away)) * clamp01(2.0 - turn / (0.02 + squared(own.roughness)));
    bool is_rough_too = other.roughness > min(0.5 * own.roughness, CLEARLY_ROUGH);
    weight = other.depth > 0.0 && abs(height) < 3.0 * pixel_size && is_rough_too ? weight : 0.0;
    // Branches must be averaged with their next neighbours, whatever the surface does.
    weight = u_least_width > float(away) && abs(other.depth - own.depth) < 0.05 * own.depth ? width - float(away) : weight;
    total += weight * vec4(other.radiance, other.open);
    weights += weight;
  }
  own.radiance = total.rgb / weights;
  own.open = total.a / weights;
  out_traced = pack_traced_light(own);
}
