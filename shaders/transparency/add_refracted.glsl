// Adds what the bent ray ends on, by marching the opaque depth (McGuire and Mara 2014). Rough glass sends
// several coarse rays, spread as GGX's slopes are.
#include "lib/environment.glsl"
#include "lib/noise.glsl"
#include "lib/view.glsl"
#include "transparency/behind.glsl"
#ifdef WORLD
#include "lib/world.glsl"
#endif

layout(rgba32f) readonly uniform image2D origin_map;
layout(rgba32f) readonly uniform image2D direction_map;
layout(rgba32f) readonly uniform image2D bent_map;
uniform sampler2D lamps_map;
uniform vec2 u_sequence;
uniform float u_reach;  // beyond the farthest surface
uniform float u_film_roughness;  // glass up to this roughness shows the transparent film, not the world
out vec4 out_value;

#define ROUGH_RAYS 12
#define SHARP_STEPS 32
#define ROUGH_STEPS 6
#define NOWHERE ivec2(-1000000)

ivec2 frame_pixel(vec2 place) {
  return ivec2(floor(clamp(place, vec2(-u_frame_offset), vec2(u_frame_size - u_frame_offset - 1))));
}

// Neighbours differ as much as they can, in both numbers. The second steps by the plastic number's powers.
vec2 even_noise(ivec2 pixel) {
  return vec2(interleaved_gradient_noise(pixel), dot(vec2(pixel & 1023), R2_STEP));
}

float depth_along(vec2 ends, float share) {
  return u_orthographic > 0.5 ? mix(ends.x, ends.y, share) : 1.0 / mix(1.0 / ends.x, 1.0 / ends.y, share);
}

// The pixel whose surface the ray meets, or NOWHERE for the world.
ivec2 traced(vec3 origin, vec3 direction, int most_steps, int refinements, float jitter) {
  float reach = direction.z > 0.0 ? min(u_reach, -0.95 * origin.z / direction.z) : u_reach;
  vec3 end = origin + direction * reach;
  vec2 depths = vec2(-origin.z, -end.z);
  vec2 from = clamp(pixel_of(origin), vec2(-u_frame_offset) + 0.01, vec2(u_frame_size - u_frame_offset) - 0.01);
  vec2 span = pixel_of(end) - from;
  vec2 room = mix(from + vec2(u_frame_offset), vec2(u_frame_size - u_frame_offset) - from, step(0.0, span)) / max(abs(span), 1e-6);
  float on_screen = min(min(room.x, room.y), 1.0);
  float stride = on_screen / clamp(0.5 * length(span) * on_screen, 1.0, float(most_steps));

  ivec2 latest = NOWHERE;  // the last pixel on the way that nothing nearer than the glass hides
  bool sky = true;
  bool behind = false;
  float low = 0.0;
  float high = stride * jitter;
  float share = high;
  int left = -1;  // of the refinements, while a crossing is narrowed down
  for (int i = 0; i < 3 * most_steps && low < on_screen; i++) {
    ivec2 pixel = frame_pixel(from + span * share);
    float depth = depth_behind(pixel);
    bool visible = depth == 0.0 || depth > min(depths.x, depth_along(depths, share)) * 0.999;
    bool under = visible && depth > 0.0 && depth < depth_along(depths, share);
    if (left < 0) {
      latest = visible ? pixel : latest;
      sky = visible ? depth == 0.0 : sky;
      left = under && !behind ? refinements : -1;
      behind = under;
    } else {
      low = under ? low : share;
      high = under ? share : high;
      left--;
    }
    if (left == 0) {
      // A ray that passes well behind an outline has not met that thing.
      pixel = frame_pixel(from + span * high);
      depth = depth_behind(pixel);
      float slack = 0.15 * max(depth - depths.x, 0.0) + u_image_plane.x * spread_at(depth);
      if (min(depth_along(depths, low), depth_along(depths, high)) < depth + slack) {
        return pixel;
      }
      left = -1;
    }
    if (left < 0) {
      low = high;
      high = min(high + stride, on_screen);
    }
    share = left < 0 ? high : 0.5 * (low + high);
  }
  if (sky) {
    return NOWHERE;
  }
  // Past the frame's edge, the last surface is taken to go on.
  vec3 geometric_normal = u_to_view * normal_behind(latest);
  return (on_screen == 1.0 && direction.z < 0.0) || dot(geometric_normal, direction) < 0.0 ? latest : NOWHERE;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 origin = imageLoad(origin_map, pixel);
  vec3 direction = imageLoad(direction_map, pixel).xyz;
  vec4 bent = imageLoad(bent_map, pixel);
  float spread = origin.w;
  bool rough = spread > 0.002;
  int rays = max_of(bent.rgb) == 0.0 ? 0 : rough ? ROUGH_RAYS : 1;
  vec2 noise = fract(even_noise(pixel + u_frame_offset) + u_sequence);
  mat3 basis = basis_about(direction);
  vec2 turn = on_circle(noise.x);
  vec3 found = vec3(0.0);
  vec4 open = vec4(0.0);  // the sum of the rays that reach the world, and their number
  for (int i = 0; i < rays; i++) {
    float share = 0.97 * (float(i) + noise.y) / float(rays);
    vec3 ray = rough ? normalize(basis * vec3(turn * spread * sqrt(share / (1.0 - share)), 1.0)) : direction;
    ivec2 met = traced(origin.xyz, ray, rough ? ROUGH_STEPS : SHARP_STEPS, rough ? 3 : 6, rough ? 0.5 + 0.5 * noise.y : 1.0);
    if (met.x != NOWHERE.x) {
      found += light_behind(met);
    } else {
      open += vec4(ray, 1.0);
    }
    turn = turned(turn, GOLDEN_TURN);
  }
  vec3 light = bent.rgb / float(max(rays, 1));
  bool film = bent.a <= u_film_roughness;
  out_value = vec4(found * light, film ? -open.a * mean_of(light) : 0.0);
  out_value.rgb += texelFetch(lamps_map, min(pixel, textureSize(lamps_map, 0) - 1), 0).rgb;
#ifdef WORLD
  // One lookup for all of them has no grain. A reflection's lobe is twice as wide as its slopes.
  float whole = squared(open.a / float(max(rays, 1)));
  vec3 middle = view_to_world(mix(unit_or(open.xyz, direction), direction, whole));
  vec3 world = prefiltered_radiance(middle, sqrt(min(spread * mix(0.3, 0.5, whole), 1.0)));
  // The prefiltered map is too coarse for clear glass.
  if (!rough && open.a > 0.0) {
    world = world_radiance(view_to_world(direction), DIFFUSE_RAY);
  }
  out_value.rgb += film ? vec3(0.0) : world * open.a * light;
#endif
}
