// Follows a ray over the depth buffer, in even steps on screen (McGuire and Mara 2014).
#include "lib/view.glsl"

uniform sampler2D shown_depth_map;
uniform ivec4 u_shown;  // the first and last pixel that has been shaded
uniform float u_scene_size;

#define STEPS 40
#define HALVINGS 6

struct March {
  bool met;
  ivec2 pixel;
  float clear;  // how far the ray is known to be in the open
};

float shown_depth(vec2 pixel) {
  float depth = texelFetch(shown_depth_map, clamp(ivec2(pixel), u_shown.xy, u_shown.zw), 0).x;
  return depth > 0.0 ? depth : 1e30;
}

bool is_shown(vec2 pixel) {
  return all(greaterThanEqual(pixel, vec2(u_shown.xy))) && all(lessThan(pixel, vec2(u_shown.zw) + 1.0));
}

// In view space. A ray that passes behind something ends there, unmet.
March march_screen(vec3 origin, vec3 direction, float jitter) {
  float reach = direction.z > 0.0 ? min(u_scene_size, -0.98 * origin.z / direction.z) : u_scene_size;
  vec3 end = origin + direction * reach;
  vec2 from = pixel_of(origin);
  vec2 span = pixel_of(end) - from;
  vec2 room = mix(from - vec2(u_shown.xy), vec2(u_shown.zw) + 1.0 - from, step(0.0, span)) / max(abs(span), 1e-6);
  float last = clamp01(min(room.x, room.y));
  float pixels = max(max(abs(span.x), abs(span.y)), 1e-3);
  // From a share of the way on screen to that of the way in space.
  float foreshortening = spread_at(-origin.z) / spread_at(-end.z);

  float first = min(1.5 / pixels, last);
  float open = first;
  float hidden = -1.0;
  float passed = 0.0;
  int steps = int(clamp(0.5 * pixels * last, 2.0, float(STEPS)));
  for (int i = 0; i < steps; i++) {
    // The steps lengthen, since what touches the mirror shows most.
    float share = min((float(i) + 1.0 + jitter) / float(steps), 1.0);
    float along = hidden < 0.0 ? mix(first, last, share * (0.3 + 0.7 * share)) : 0.5 * (open + hidden);
    // A long step could clip a corner unseen, so it stops where the ray gets as deep as the last surface.
    float level = clamp01((1.002 * passed + origin.z) / max(origin.z - end.z, 1e-20));
    level /= level + foreshortening * (1.0 - level);
    bool stops_short = hidden < 0.0 && level > open && level < along;
    along = stops_short ? level : along;
    float way = along * foreshortening / (1.0 - along + along * foreshortening);
    float surface = shown_depth(from + span * along);
    bool behind = -mix(origin.z, end.z, way) > surface;
    passed = stops_short ? 0.0 : min(surface, 1e15);
    steps = behind && hidden < 0.0 ? i + 1 + HALVINGS : steps;
    open = behind ? open : along;
    hidden = behind ? along : hidden;
  }
  vec2 ways = vec2(open, max(hidden, open)) * foreshortening;
  ways /= 1.0 - vec2(open, max(hidden, open)) + ways;
  vec2 depths = -mix(vec2(origin.z), vec2(end.z), ways);
  vec2 pixel = from + span * max(hidden, 0.0);
  March found;
  float tolerance = abs(depths.y - depths.x) + 8.0 * u_image_plane.x * spread_at(depths.y);
  found.met = hidden >= 0.0 && depths.y - shown_depth(pixel) < tolerance;
  found.pixel = clamp(ivec2(pixel), u_shown.xy, u_shown.zw);
  found.clear = open > first ? ways.x * reach : 0.0;
  return found;
}
