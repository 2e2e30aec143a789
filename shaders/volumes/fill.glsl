// The mean of all media in each froxel, with their own light and the world's.
#include "volumes/own_froxel.glsl"

uniform sampler2D scattering_map;
uniform sampler2D emission_map;
uniform sampler2D sky_map;
out vec4 out_extinction;
out vec4 out_scattering;
out vec4 out_source;  // the radiance that it adds per unit of length, and the mean extinction

void main() {
  Froxel f = own_froxel();
  vec4 extinction = vec4(0.0);
  vec4 scattering = vec4(0.0);
  vec4 source = vec4(0.0);
  for (int number = 0; number < u_media; number++) {
    Medium m = medium_at(number);
    vec3 origin = m.eye + (f.origin + f.stride * f.near) * m.to_box;
    vec3 along = f.stride * (f.far - f.near) * m.to_box;
    vec2 span = span_in(m, origin, along, 1.0);
    int count = span.y <= span.x ? 0 : max_of(m.size.xyz) > 1.0 ? POINTS_PER_FROXEL : 1;
    float weight = (span.y - span.x) / float(max(count, 1));
    for (int i = 0; i < count; i++) {
      vec3 place = origin + along * (span.x + weight * (float(i) + f.jitter));
      vec4 scattered = weight * voxel_at(scattering_map, m.size, m.first_row, place);
      extinction += weight * voxel_at(extinction_map, m.size, m.first_row, place);
      scattering += scattered;
      source += weight * voxel_at(emission_map, m.size, m.first_row, place);
      source += scattered * voxel_at(sky_map, vec4(float(SKY_GRID_SIDE)), float(number * SKY_GRID_SIDE), place);
    }
  }
  out_extinction = extinction;
  out_scattering = scattering;
  out_source = vec4(source.rgb, mean_of(extinction.rgb));
}
