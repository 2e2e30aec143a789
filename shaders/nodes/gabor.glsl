// Gabor noise (Lagae et al. 2009) as a sum of phasors (Tricard et al. 2019), with eight impulses of random sign
// in each cell (Tavernier et al. 2019). The hashes and the window are those that define Blender's texture.
#include "nodes/hash.glsl"

#define GABOR_IMPULSES 8

// The cell's three seeds for an impulse are `role` 0, 1 and 2: for its direction, place and sign.
vec4 impulse_seed(vec3 cell, int dimensions, int impulse, int role) {
  float number = float(3 * impulse + role);
  return dimensions == 2 ? vec4(cell.xy, number, 0.0) : vec4(cell, number);
}

// `angles` holds the azimuth and the inclination that all waves have where `scatter` is 0.
vec3 wave_direction(vec4 seed, int dimensions, vec2 angles, float scatter) {
  if (dimensions == 2) {
    return vec3(on_circle((angles.x + (random_of(seed, 3) - 0.5) * PI * scatter) / TAU), 0.0);
  }
  vec2 turns = (angles + vec2(random_of(seed.zxwy, 4), random_of(seed, 4)) * PI * scatter) / TAU;
  vec2 tilt = on_circle(turns.y);
  return vec3(on_circle(turns.x) * tilt.y, tilt.x);
}

vec2 gabor_angles(vec3 direction) {
  return vec2(atan(direction.y, direction.x + 1e-20), acos(unit_or(direction, vec3(0.0, 0.0, 1.0)).z));
}

// In units of six standard deviations.
vec2 gabor_phasor(vec3 p, int dimensions, float frequency, float anisotropy, vec2 angles) {
  vec2 total = vec2(0.0);
  for (int near = 0; near < (dimensions == 2 ? 9 : 27); near++) {
    vec3 cell = floor(p) + vec3(ivec3(near % 3 - 1, near / 3 % 3 - 1, dimensions == 2 ? 0 : near / 9 - 1));
    for (int i = 0; i < GABOR_IMPULSES; i++) {
      vec4 seed = impulse_seed(cell, dimensions, i, 1);
      vec3 centre = dimensions == 2 ? vec3(random_of(seed, 3), random_of(seed.zxyw, 3), 0.0) : random_color(seed, 4);
      vec3 away = p - cell - centre;
      float reach = dot(away, away);
      if (reach < 1.0) {
        vec3 along = wave_direction(impulse_seed(cell, dimensions, i, 0), dimensions, angles, 1.0 - clamp01(anisotropy));
        float side = random_of(impulse_seed(cell, dimensions, i, 2), dimensions + 1) < 0.5 ? -1.0 : 1.0;
        float envelope = exp(-PI * reach) * squared(cos(0.5 * PI * reach));
        total += side * envelope * on_circle(max(frequency, 0.001) * dot(away, along));
      }
    }
  }
  return total / (dimensions == 2 ? 6.0 : 5.04538);
}
