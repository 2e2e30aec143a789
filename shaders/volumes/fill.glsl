// The mean of all media in each froxel, with their own light and that which rays have brought.
#include "volumes/own_froxel.glsl"

uniform sampler2D scattering_map;
uniform sampler2D glow_map;
uniform sampler2D traced_map;  // see volumes/traced.glsl
uniform vec4 u_traced_size;
out vec4 out_extinction;
out vec4 out_scattering;
out vec4 out_source;  // the radiance that it adds per unit of length, and the mean extinction
out vec4 out_span;  // the part of its length that scatters, from 0 to 1; and its mean optical depth

#define MOST_STEPS 12

void main() {
  Froxel f = own_froxel();
  vec4 extinction = vec4(0.0);
  vec4 scattering = vec4(0.0);
  vec4 source = vec4(0.0);
  vec3 moments = vec3(0.0);
  vec3 through = f.stride * (f.far - f.near);
  for (int row = 0; row < u_media; row++) {
    Crossing c = next_crossing(row, f.origin + f.stride * f.near, through, 1.0, 1.0, MOST_STEPS);
    Medium m = c.medium;
    for (int i = 0; i < c.steps; i++) {
      vec3 place = c.origin + c.along * (c.start + c.stride * (float(i) + f.jitter));
      vec4 scattered = c.stride * m.density * voxel_at(scattering_map, m.size, m.corner, place);
      extinction += c.stride * m.density * voxel_at(extinction_map, m.size, m.corner, place);
      scattering += scattered;
      source += c.stride * medium_glow(row) * voxel_at(glow_map, m.size, m.corner, place);
      float middle = c.start + c.stride * (float(i) + 0.5);
      moments += mean_of(scattered.rgb) * vec3(1.0, middle, squared(middle) + squared(c.stride) / 12.0);
    }
  }
  source += scattering * voxel_at(traced_map, u_traced_size, vec2(0.0), f.place);
  out_extinction = extinction;
  out_scattering = scattering;
  out_source = vec4(source.rgb, mean_of(extinction.rgb));
  // An even stretch with the same mean and variance.
  moments /= max(moments.x, 1e-30);
  float reach = sqrt(3.0 * max(moments.z - squared(moments.y), 0.0));
  out_span = vec4(clamp01(moments.y - reach), clamp01(moments.y + reach), mean_of(extinction.rgb) * length(through), 0.0);
}
