// The mean of the world's light, and the medium's own, that reaches each point of a coarse grid in each medium.
#include "lib/environment.glsl"
#include "lib/media.glsl"
#ifdef RAY_QUERY
#include "rays/cutouts.glsl"
#endif

uniform sampler2D emission_map;
layout(rgba32f) readonly uniform image2D sky_point_map;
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
    vec3 depth = max(stride * m.density * voxel_at(extinction_map, m.size, m.corner, point).rgb, 1e-3);
    light += left * (1.0 - exp(-depth)) / depth * stride * voxel_at(emission_map, m.size, m.corner, point).rgb;
    left *= exp(-depth);
  }
  return light;
}

void main() {
  vec4 point = imageLoad(sky_point_map, ivec2(gl_FragCoord.xy));
  int row = turns_within(point.w, u_media - 1);
  Medium m = medium_at(row);
  vec3 place = point.xyz;
  vec3 offset = (place - m.eye) * inverse(m.to_box);
  vec3 total = vec3(0.0);
  for (int i = 0; i < (point.w < 0.0 ? 0 : RAYS); i++) {
    float height = 1.0 - (2.0 * float(i) + 1.0) / float(RAYS);
    vec3 L = vec3(on_circle(float(i) * GOLDEN_RATIO) * sqrt(1.0 - squared(height)), height);
    vec3 light = environment_tile(to_octahedron(L), 3) * media_transmittance(offset, L, 1e30, STEPS, 0.5);
#ifdef RAY_QUERY
    light *= transmittance_along(ambient_ray(offset, L, ENDLESS), ANY_DEFLECTION);
#endif
    total += light + medium_texel(row, 5).w * glow_along(m, place, L);
  }
  out_radiance = vec4(total / float(RAYS), 0.0);
}
