// The share of light that rough, clear glass scatters at its first microfacet: by the view's cosine and by
// roughness, in a row of squares for the ratios of indices.
#include "bsdf/microfacet.glsl"

out vec4 out_albedo;

#define DIRECTIONS 256

void main() {
  ivec2 texel = ivec2(gl_FragCoord.xy);
  float NoV = max(float(texel.x % GLASS_TABLE_SIDE) / float(GLASS_TABLE_SIDE - 1), LEAST_NOV);
  float alpha = max(squared(float(texel.y) / float(GLASS_TABLE_SIDE - 1)), SINGULAR_ALPHA);
  float root = 2.0 * float(texel.x / GLASS_TABLE_SIDE) / float(GLASS_TABLE_RATIOS - 1) - 1.0;
  float eta = exp2(GLASS_TABLE_OCTAVES * root * abs(root));
  vec3 V = vec3(sqrt(1.0 - squared(NoV)), 0.0, NoV);
  float total = 0.0;
  for (int i = 0; i < DIRECTIONS; i++) {
    vec3 H = sample_visible_normal(V, vec2(alpha), vec2((float(i) + 0.5) / float(DIRECTIONS), fract(float(i) * GOLDEN_RATIO)));
    float reflected = shadowing(NoV, reflect(-V, H).z, squared(alpha));
    float refracted = shadowing(NoV, -refract(-V, H, 1.0 / eta).z, squared(alpha));
    total += mix(refracted, reflected, fresnel_dielectric(dot(V, H), eta));
  }
  out_albedo = vec4(total / float(DIRECTIONS));
}
