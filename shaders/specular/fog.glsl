// Takes each path through the media, on a straight line from where its round began to where it ended.
#include "lib/froxels.glsl"
#include "lib/noise.glsl"
#include "rays/path_maps.glsl"

uniform usampler2D start_map;
uniform sampler2D hit_map;
uniform sampler2D segment_map;
uniform sampler2D frame_source_map;
uniform sampler2D sphere_source_map;
uniform ivec2 u_frame_offset;
uniform vec3 u_sequence;
out uvec4 out_ray;
out uvec4 out_path;
out vec4 out_segment;

#define STEPS 24
#define FAINT_DEPTH 0.002

// The frame's grid is the finer, but has the light that is scattered toward the eye.
vec4 source_at(vec3 offset, vec3 direction) {
  vec3 place = in_frame_froxels(offset);
  vec3 sight = u_fog_orthographic > 0.5 ? vec3(0.0, 0.0, -1.0) * u_fog_to_view : unit_or(offset, direction);
  bool is_in_frame = max(abs(place.x - 0.5), abs(place.y - 0.5)) < 0.5 && (u_fog_to_view * offset).z < 0.0 && dot(sight, direction) > 0.9;
  vec4 framed = voxel_at(frame_source_map, u_frame_froxels, vec2(0.0), place);
  return is_in_frame ? framed : voxel_at(sphere_source_map, u_sphere_froxels, vec2(0.0), in_sphere_froxels(offset));
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Path path = path_at(pixel);
  vec3 start = uintBitsToFloat(texelFetch(start_map, pixel, 0).xyz);
  bool hits = texelFetch(hit_map, pixel, 0).x >= 0.0;
  vec3 direction = hits ? unit_or(path.origin - start, path.direction) : path.direction;
  float reach = weight_of(path) > 0.0 ? (hits ? distance(start, path.origin) : 1e30) : 0.0;
  vec2 bounds = vec2(1e30, 0.0);
  for (int row = 0; row < u_media; row++) {
    Crossing c = next_crossing(row, start, direction, min(reach, 2.0 * depth_of_slice(1.0)), 0.0, 1);
    bounds = c.steps > 0 ? vec2(min(bounds.x, c.start), max(bounds.y, c.start + c.stride)) : bounds;
  }
  float jitter = fract(tiled_noise(pixel + u_frame_offset).x + u_sequence.x);
  vec3 left = vec3(1.0);
  vec3 light = vec3(0.0);
  for (int i = 0; i < (bounds.y > bounds.x ? STEPS : 0); i++) {
    // Near steps are shorter.
    vec2 ends = mix(vec2(bounds.x), vec2(bounds.y), pow((float(i) + vec2(1e-6, 1.0)) / float(STEPS), vec2(1.5)));
    vec4 found = media_depth(start + direction * ends.x, direction, ends.y - ends.x, 3, jitter);
    vec3 depth = found.rgb;
    vec3 passed = exp(-depth);
    vec3 mean_passed = (1.0 - passed + 1e-3) / (depth + 1e-3);
    vec4 source = source_at(start + direction * (ends.x + found.a), direction);
    // The grids are coarser than the media, so their light is moved to where the medium really is.
    float denser = min((mean_of(depth) + FAINT_DEPTH) / (source.a * (ends.y - ends.x) + FAINT_DEPTH), 8.0);
    source *= (ends.y - ends.x) * denser;
    light += left * mean_passed * (source.rgb + u_fog_color * max(mean_of(depth) - source.a - FAINT_DEPTH, 0.0));
    left *= passed;
  }
  out_segment = texelFetch(segment_map, pixel, 0);
  out_segment.rgb = out_segment.rgb * left + sanitized(light * path.throughput, 1e20);
  path.throughput *= left;
  pack_path(path, out_ray, out_path);
}
