// What every estimator is given, and gives: `Obscurance estimate(Receiver p)`. All is in view space.
#include "lib/common.glsl"
#include "lib/noise.glsl"
#include "lib/view.glsl"
#include "occlusion/depth_mip_layout.glsl"

layout(r32f) readonly uniform image2D depth_map;
#ifdef DEPTH_MIPS
layout(r32f) readonly uniform image2D depth_mips;
#endif
#ifdef SECOND_LAYER
layout(r32f) readonly uniform image2D second_depth_map;
#define LAYERS 2
#else
#define LAYERS 1
#endif
uniform ivec2 u_canvas_origin;
uniform int u_taps;
uniform vec3 u_sequence;  // this estimate's turn, shift and second shift
uniform float u_radius;
uniform float u_largest_radius;  // on the image plane
uniform float u_bias;
uniform float u_farthest_bias;
uniform float u_falloff;
uniform float u_thickness;

struct Receiver {
  vec2 pixel;
  vec3 position;
  vec3 normal;
  vec3 geometric_normal;
  vec3 toward_eye;
  float radius;  // R, or less where its projection is limited
  vec2 screen_radius;
  float turn;  // the pixel's hashed angle, as a share of the circle
  float shift;  // where in its stratum a tap lies; the same for all pixels
  vec2 spiral;  // the turn and shift of the tap spiral
  vec2 noise;  // well spread over neighbouring pixels
};

// From a point in view space.
vec3 to_eye_from(vec3 position) {
  return u_orthographic > 0.5 ? vec3(0.0, 0.0, 1.0) : normalize(-position);
}

// It faces the eye, and has no pattern of its own, until the caller says otherwise.
Receiver placed_receiver(ivec2 pixel, float depth) {
  Receiver p;
  p.pixel = vec2(pixel) + 0.5;
  p.position = view_position(p.pixel, depth);
  p.normal = p.geometric_normal = p.toward_eye = to_eye_from(p.position);
  p.radius = min(u_radius, u_largest_radius * spread_at(depth));
  p.screen_radius = p.radius / (spread_at(depth) * u_image_plane.xy);
  p.turn = u_sequence.x;
  p.shift = u_sequence.y;
  p.spiral = p.noise = u_sequence.xy;
  return p;
}

struct Obscurance {
  float amount;  // 1 - V
  vec3 direction;  // the occluders' directions, summed with the same weights
  vec3 open_light;  // per colour, the share of the environment that arrives; negative if not gathered
};

Obscurance no_obscurance() {
  Obscurance o;
  o.amount = 0.0;
  o.direction = vec3(0.0);
  o.open_light = vec3(-1.0);
  return o;
}

void add_occluder(inout Obscurance o, float weight, vec3 toward) {
  o.amount += weight;
  o.direction += weight * toward * inversesqrt(max(dot(toward, toward), 1e-20));
}

Obscurance scaled(Obscurance o, float factor) {
  o.amount *= factor;
  o.direction *= factor;
  return o;
}

// A surface point as the receiver sees it, in units of the radius, which makes every estimator scale-free.
struct Tap {
  vec3 offset;
  vec3 to_eye;
  float bias;
  bool found;
};

int binary_exponent(vec2 v) {
  return (floatBitsToInt(max(abs(v.x), abs(v.y))) >> 23) - 127;
}

// Far taps keep to fewer rows of the depth map, so that a large radius still fits in the cache. A tap moves
// by a 32nd of its distance at most. The rows shift every 16 pixels, so that no rail is missed all along.
int shared_row(ivec2 pixel, vec2 pixels_away) {
  ivec2 in_frame = pixel + u_canvas_origin;
  int rows = 1 << clamp(binary_exponent(pixels_away) - 4, 0, 5);
  return pixel.y + (rows >> 1) - ((in_frame.y + 5 * (in_frame.x >> 4)) & (rows - 1));
}

Tap tap_at(Receiver p, vec2 pixels_away, int layer) {
  ivec2 pixel = ivec2(floor(p.pixel + pixels_away));
#ifdef SHARED_ROWS
  pixel.y = shared_row(pixel, pixels_away);
#endif
  bool inside = is_inside(pixel, u_view_size);
  pixel = clamp(pixel, ivec2(0), u_view_size - 1);
#ifdef DEPTH_MIPS
  // Taps within 16 pixels read the full map.
  int level = clamp(binary_exponent(pixels_away) - 3, 0, DEEPEST_MIP);
  ivec2 block = pixel >> level;
  float depth = imageLoad(depth_mips, block + ivec2(mip_left(level, u_view_size.x), 0)).x;
  pixel = min(kept_pixel(block, level), u_view_size - 1);
#else
  float depth = imageLoad(depth_map, pixel).x;
#endif
#ifdef SECOND_LAYER
  depth = layer == 0 ? depth : imageLoad(second_depth_map, pixel).x;
#endif
  Tap tap;
  tap.offset = (view_position(vec2(pixel) + 0.5, depth) - p.position) * (1.0 / p.radius);
  tap.to_eye = to_eye_from(view_position(vec2(pixel) + 0.5, 1.0));
  tap.bias = min(depth, u_farthest_bias) * (u_bias / p.radius);
  tap.found = inside && depth > 0.0;
  return tap;
}

// The surface in the line of sight of a point that lies `offset` radii from the receiver.
Tap tap_before(Receiver p, vec3 offset, int layer) {
  vec3 point = p.position + offset * p.radius;
  Tap tap = tap_at(p, clamp(pixel_of(point) - p.pixel, -1e6, 1e6), layer);
  tap.found = tap.found && point.z < 0.0;
  return tap;
}

// Even points over the unit square: the first coordinate is stratified over the taps.
vec2 stratified(Receiver p, int i) {
  return vec2((float(i) + p.noise.y) / float(u_taps), fract(p.noise.x + float(i) * GOLDEN_RATIO));
}
