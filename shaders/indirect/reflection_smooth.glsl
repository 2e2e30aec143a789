// One pass of the reflections' bilateral mean, as wide as the surface is rough.
#include "lib/view.glsl"
#include "indirect/reflection_layout.glsl"

layout(rgba32f) readonly uniform image2D rays_map;
uniform ivec2 u_axis;
uniform ivec4 u_shown;
#ifdef LAST
out uvec4 out_reflection;
#else
out vec4 out_ray;
#endif

void main() {
  ivec2 centre = ivec2(gl_FragCoord.xy);
  vec4 own = imageLoad(rays_map, centre);
  vec3 position = view_position(gl_FragCoord.xy, own.z);
  vec3 normal = unpack_direction(own.w);
  float roughness = byte_in(own.z);
  float pixel_size = u_image_plane.x * spread_at(-position.z);
  // About the lobe's width on screen, for a thing that is as far from the mirror as a third of the eye.
  float width = clamp(squared(roughness) * 0.3 * -position.z / pixel_size + 0.5, 1.0, 4.0);
  vec4 total = seen_by(own) * width;
  float weights = width;
  for (int i = 0; i < 2 * int(ceil(width - 1.0)); i++) {
    int away = (i >> 1) + 1;
    ivec2 pixel = clamp(centre + u_axis * ((i & 1) == 0 ? away : -away), u_shown.xy, u_shown.zw);
    vec4 other = imageLoad(rays_map, pixel);
    float depth = other.z;
    float height = dot(view_position(vec2(pixel) + 0.5, depth) - position, u_to_view * normal);
    float turn = distance(unpack_direction(other.w), normal);
    float weight = (width - float(away)) * clamp01(2.0 - turn / (0.02 + squared(roughness)));
    weight = depth > 0.0 && abs(height) < 3.0 * pixel_size ? weight : 0.0;
    total += weight * seen_by(other);
    weights += weight;
  }
#ifdef LAST
  out_reflection = pack_reflection(total / weights, own.z);
#else
  out_ray = pack_ray(total / weights, own.z, own.w);
#endif
}
