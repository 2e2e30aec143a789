// One bounce. GATHER sums what a surfel's rays meet; REFLECT turns that into the radiance that leaves it.
#include "indirect/rows.glsl"

#ifdef GATHER
layout(rgba32f) readonly uniform image2D sky_light_map;
layout(rgba32f) readonly uniform image2D first_hit_map;
layout(rgba32f) readonly uniform image2D second_hit_map;
layout(rgba32f) readonly uniform image2D radiance_map;

vec3 radiance_of(float surfel) {
  return imageLoad(radiance_map, surfel_texel(max(int(surfel), 0))).rgb * step(0.0, surfel);
}

vec3 radiance_sum(vec4 surfels) {
  return radiance_of(surfels.x) + radiance_of(surfels.y) + radiance_of(surfels.z) + radiance_of(surfels.w);
}
#else
layout(rgba32f) readonly uniform image2D gathered_map;
#endif
#ifdef REFLECT
layout(rgba32f) readonly uniform image2D surfel_material_map;  // emission, and the root of the albedo in 3 x 7 bits
layout(rgba32f) readonly uniform image2D lamp_light_map;
uniform float u_emits;  // 0 between surfels, whose rays have counted the emitters already
#endif
out vec4 out_light;

void main() {
  ivec2 texel = ivec2(gl_FragCoord.xy);
#ifdef GATHER
  vec3 met = radiance_sum(imageLoad(first_hit_map, texel)) + radiance_sum(imageLoad(second_hit_map, texel));
  vec3 light = imageLoad(sky_light_map, texel).rgb + met / float(SURFEL_RAYS);
#else
  vec3 light = imageLoad(gathered_map, texel).rgb;
#endif
#ifdef REFLECT
  vec4 material = imageLoad(surfel_material_map, texel);
  int bits = int(material.w);
  vec3 root = vec3(ivec3(bits & 127, (bits >> 7) & 127, bits >> 14)) / 127.0;
  light = u_emits * material.rgb + root * root * (light + imageLoad(lamp_light_map, texel).rgb);
#endif
  out_light = vec4(light, 1.0);
}
