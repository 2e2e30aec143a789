// A path's random numbers: well spread over a pixel's samples, and independent between pixels, rounds and uses.
#include "lib/sobol.glsl"

uniform ivec2 u_frame_offset;
uniform ivec2 u_turn;  // the sample and the round

#define FOR_DIRECTION 0
#define FOR_LOBE_AND_ROULETTE 1
#define FOR_LIGHT_POINT 2
#define FOR_LIGHT_AND_SHADOW 3
#define FOR_SHADER 4
#define FOR_FOG 5
#define FOR_SUBSURFACE 6

uint seed_for(int use) {
  ivec2 pixel = ivec2(gl_FragCoord.xy) + u_frame_offset;
  return scrambled(scrambled(uint(pixel.x) + (uint(pixel.y) << 16u)) + uint(use + 8 * u_turn.y));
}

vec2 random_pair(int use) {
  return sobol_point(u_turn.x, seed_for(use));
}

// For walks of many steps, which nothing would spread well.
uint new_stream(int use) {
  return scrambled(seed_for(use) + uint(u_turn.x));
}

float next_random(inout uint stream) {
  stream += 0x9e3779b9u;
  return unit_float(scrambled(stream));
}
