// Vardis et al. 2013: the receiver is also sought in the depth maps of auxiliary views. Each view gets a
// share of the slices by its confidence, so that their mean is the views' estimates joined by those weights.
// Neighbouring pixels take different views, and the blur completes the mean.
#include "occlusion/estimators/sectors.glsl"

// Those views share one lens, and their maps lie two by two in one texture.
layout(r32f) readonly uniform image2D auxiliary_map;
uniform ivec2 u_auxiliary_size;
uniform vec4 u_auxiliary_plane;  // as u_image_plane
uniform vec3 u_rig_eye;  // depth of field moves each sample's eye away from it
uniform vec4 u_auxiliary_rows[AUXILIARY_ROWS];  // for each view, the matrix from an offset from u_rig_eye to its view space

vec3 to_auxiliary(int view, vec4 v) {
  return vec3(dot(u_auxiliary_rows[3 * view], v), dot(u_auxiliary_rows[3 * view + 1], v), dot(u_auxiliary_rows[3 * view + 2], v));
}

vec3 from_auxiliary(int view, vec3 v) {
  return v.x * u_auxiliary_rows[3 * view].xyz + v.y * u_auxiliary_rows[3 * view + 1].xyz + v.z * u_auxiliary_rows[3 * view + 2].xyz;
}

Receiver seen_from(Receiver p, int view) {
  p.position = to_auxiliary(view, vec4(view_to_world(p.position) + place_difference(u_eye, u_rig_eye), 1.0));
  p.normal = to_auxiliary(view, vec4(view_to_world(p.normal), 0.0));
  p.toward_eye = to_eye_from(p.position);
  float spread = max(spread_at(-p.position.z), 1e-20);
  p.pixel = clamp((p.position.xy / spread - u_auxiliary_plane.zw) / u_auxiliary_plane.xy, -1e6, 1e6);
  p.screen_radius = min(p.radius / (spread * u_auxiliary_plane.xy), 1e6);
  return p;
}

Tap auxiliary_tap(Receiver p, int view, vec2 pixels_away, float bias) {
  ivec2 pixel = ivec2(floor(p.pixel + pixels_away));
  ivec2 corner = ivec2(view & 1, view >> 1) * u_auxiliary_size;
  float depth = imageLoad(auxiliary_map, corner + clamp(pixel, ivec2(0), u_auxiliary_size - 1)).x;
  vec2 on_plane = (vec2(pixel) + 0.5) * u_auxiliary_plane.xy + u_auxiliary_plane.zw;
  Tap tap;
  tap.offset = (vec3(on_plane * spread_at(depth), -depth) - p.position) * (1.0 / p.radius);
  tap.to_eye = to_eye_from(vec3(on_plane, -1.0));
  tap.bias = bias;
  tap.found = is_inside(pixel, u_auxiliary_size) && depth > 0.0;
  return tap;
}

// How squarely a view faces the receiver, how near it is (the pixels that it has for a radius), and how
// much of that radius it has in frame.
float confidence(Receiver p, vec2 size) {
  float facing = max(dot(p.normal, p.toward_eye), 0.0);
  vec2 room = min(p.pixel, size - p.pixel) / p.screen_radius;
  return (0.05 + facing) * facing * sqrt(p.screen_radius.x) * (0.1 + clamp01(min(room.x, room.y)));
}

float auxiliary_confidence(Receiver p, int view) {
  Tap own = auxiliary_tap(p, view, vec2(0.0), 0.0);
  vec3 pixels_off = own.offset * p.screen_radius.x;
  bool sees_it = own.found && p.position.z < 0.0 && abs(dot(pixels_off, p.normal)) < 1.0 && length(pixels_off) < 8.0;
  return sees_it ? confidence(p, vec2(u_auxiliary_size)) : 0.0;
}

Obscurance estimate(Receiver p) {
  vec4 ends;  // of each auxiliary view's share; the camera's comes first
  float total = confidence(p, vec2(u_view_size)) + 1e-6;
  float camera_end = total;
  for (int view = 0; view < AUXILIARY_VIEWS; view++) {
    total += auxiliary_confidence(seen_from(p, view), view);
    ends[view] = total;
  }
  Obscurance o = no_obscurance();
  float bias = min(-p.position.z, u_farthest_bias) * (u_bias / p.radius);
  int slices = max(int(sqrt(float(u_taps) / 3.0)), 1);
  int taps = (2 * u_taps + slices - 1) / slices;
  for (int s = 0; s < slices; s++) {
    float drawn = total * (float(s) + fract(3.0 * p.noise.x + 2.0 * p.noise.y)) / float(slices);
    bool by_camera = drawn < camera_end;
    int view = int(drawn >= ends.x) + int(drawn >= ends.y) + int(drawn >= ends.z);
    Receiver seen = p;
    if (!by_camera) {
      seen = seen_from(p, view);
    }
    Slice slice = open_slice(seen, fract(p.noise.x + float(s) * 0.5));
    Obscurance found = no_obscurance();
    for (int i = 0; i < taps; i++) {
      vec2 pixels_away = pixels_to_tap(slice, i, taps, fract(p.noise.y + float(s) * GOLDEN_RATIO));
      for (int layer = 0; layer < LAYERS; layer++) {
        Tap tap = tap_at(seen, pixels_away, layer);
        if (!by_camera) {
          tap = auxiliary_tap(seen, view, pixels_away, bias);
        }
        add_occluder(found, newly_hidden(seen, slice, tap), tap.offset);
      }
    }
    o.amount += found.amount;
    o.direction += by_camera ? found.direction : u_to_view * from_auxiliary(view, found.direction);
  }
  return scaled(o, 1.0 / float(slices));
}
