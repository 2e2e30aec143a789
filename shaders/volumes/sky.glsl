// The mean of the world's light, and the medium's own, that reaches each point of a coarse grid in each medium.
#include "lib/environment.glsl"
#include "lib/media.glsl"
#ifdef RAY_QUERY
#include "rays/cutouts.glsl"
#endif

uniform sampler2D emission_map;
out vec4 out_radiance;

#define RAYS 24
#define STEPS 8

vec3 glow_along(Medium m, vec3 place, vec3 direction) {
  vec3 along = direction * m.to_box;
  float stride = span_in(m, place, along, 1e15).y / float(STEPS);
  vec3 left = vec3(1.0);
  vec3 light = vec3(0.0);
  for (int i = 0; i < STEPS; i++) {
    vec3 point = place + along * stride * (float(i) + 0.5);
    vec3 depth = max(stride * voxel_at(extinction_map, m.size, m.first_row, point).rgb, 1e-3);
    light += left * (1.0 - exp(-depth)) / depth * stride * voxel_at(emission_map, m.size, m.first_row, point).rgb;
    left *= exp(-depth);
  }
  return light;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Medium m = medium_at(pixel.y / SKY_GRID_SIDE);
  vec3 place = (vec3(vec2(pixel % SKY_GRID_SIDE), float(pixel.x / SKY_GRID_SIDE)) + 0.5) / float(SKY_GRID_SIDE);
  vec3 offset = (place - m.eye) * inverse(m.to_box);
  vec3 total = vec3(0.0);
  for (int i = 0; i < RAYS; i++) {
    float height = 1.0 - (2.0 * float(i) + 1.0) / float(RAYS);
    vec3 L = vec3(on_circle(float(i) * GOLDEN_RATIO) * sqrt(1.0 - squared(height)), height);
    vec3 light = environment_tile(to_octahedron(L), 3) * media_transmittance(offset, L, 1e30, STEPS, 0.5);
#ifdef RAY_QUERY
    light *= transmittance_along(ambient_ray(offset, L, ENDLESS), ANY_DEFLECTION);
#endif
    total += light + glow_along(m, place, L);
  }
  out_radiance = vec4(total / float(RAYS), 0.0);
}
