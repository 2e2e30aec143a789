// Checker, Brick, Magic and Gabor.
#include "nodes/gabor.glsl"

float checker(vec3 p) {
  // The nudge settles faces that lie exactly between two squares.
  ivec3 square = ivec3(floor((p + 1e-6) * 0.999999));
  return float((square.x + square.y + square.z) & 1);
}

// Hugo Elias' integer noise, which Blender tints its bricks with.
float brick_tint(int row, int column) {
  uint n = uint((row << 16) + (column & 0xffff) + 1013) & 0x7fffffffu;
  n ^= n >> 13u;
  return float((n * (n * n * 60493u + 19990303u) + 1376312589u) & 0x7fffffffu) / 2147483648.0;
}

// The tint and the share of mortar. `rows` holds the offset, its frequency, the squash and its frequency.
vec2 brick(vec3 p, vec4 rows, float width, float height, float mortar, float softness, float bias) {
  int row = int(floor(p.y / height));
  width *= abs(row) % max(int(rows.w), 1) == 0 ? rows.z : 1.0;
  float x = p.x + (abs(row) % max(int(rows.y), 1) == 0 ? width * rows.x : 0.0);
  int column = int(floor(x / width));
  vec2 inside = vec2(x - width * float(column), p.y - height * float(row));
  vec2 margins = min(inside, vec2(width, height) - inside);
  float margin = min(margins.x, margins.y);
  float joint = margin >= mortar ? 0.0 : softness <= 0.0 ? 1.0 : smoothstep(0.0, softness, 1.0 - margin / mortar);
  return vec2(clamp01(brick_tint(row, column) + bias), joint);
}

// One level of Magic: a channel becomes a wave of a signed sum of all three.
vec3 magic_level(vec3 waves, int channel, vec3 signs, float quarter_turns, float distortion) {
  float wave = distortion * sin(dot(waves, signs) + 0.5 * PI * quarter_turns);
  return mix(waves, vec3(wave), equal(ivec3(0, 1, 2), ivec3(channel)));
}

vec3 magic_waves(vec3 p) {
  p = 5.0 * (p - TAU * trunc(p / TAU));
  return vec3(sin(p.x + p.y + p.z), cos(p.y - p.x - p.z), -cos(p.z - p.x - p.y));
}
