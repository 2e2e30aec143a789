// One level of a quadtree over the environment. A cell knows where its light comes from, so a sun
// stays a point however coarse the cell.
#include "lib/equirect.glsl"

uniform sampler2D radiance_map;
uniform int u_level;
uniform int u_left;
out vec4 out_flux;  // and the solid angle
out vec4 out_light_direction;
out vec4 out_direction;

void main() {
  int side = 1 << u_level;
  ivec2 first = (ivec2(gl_FragCoord.xy) - ivec2(u_left, 0)) * side;
  vec2 size = vec2(textureSize(radiance_map, 0));
  vec4 flux = vec4(0.0);
  vec3 light = vec3(0.0);
  vec3 middle = vec3(0.0);
  for (int i = 0; i < side * side; i++) {
    ivec2 texel = first + ivec2(i & (side - 1), i >> u_level);
    vec3 direction = from_equirect((vec2(texel) + 0.5) / size);
    vec4 part = vec4(texelFetch(radiance_map, texel, 0).rgb, 1.0) * length(direction.xy);
    flux += part;
    light += direction * mean_of(part.rgb);
    middle += direction * part.w;
  }
  middle = normalize(middle);
  out_flux = flux;
  out_light_direction = vec4(unit_or(light / max(mean_of(flux.rgb), 1e-30), middle), 0.0);
  out_direction = vec4(middle, 0.0);
}
