// Packs the sums of the probes' rounds, divided by AO. The filter then blurs only what AO does not explain, and
// the AO of each pixel puts the fine contacts back, as a texture does after denoising.
#include "lib/gbuffer_layout.glsl"
#include "indirect/probe_layout.glsl"

layout(rgba32f) readonly uniform image2D sum_map0;
layout(rgba32f) readonly uniform image2D sum_map1;
layout(rgba32f) readonly uniform image2D sum_map2;
layout(rgba32f) readonly uniform image2D sum_map3;
layout(rgba32f) readonly uniform image2D sum_map4;
layout(rgba32ui) readonly uniform uimage2D probe_surface_map;
uniform usampler2D surface_map;
uniform sampler2D occlusion_map;
uniform int u_occlusion_stride;  // 0 without AO
uniform vec2 u_blocking;  // whether the scene blocks the world's light in each lobe
uniform float u_scale;
out uvec4 out_surface;
out uvec4 out_diffuse;
out uvec4 out_glossy;

// Where AO is 0 the picture is black, whatever it is multiplied by.
#define LEAST_OCCLUSION 0.03
// Where a few lucky rays bring most of the light, probes scatter more widely than their variance says. So it gains
// this many times its size beside the light's square.
#define CAUTION 5.0

LobeLight demodulated(vec4 sky, vec3 bounced, float occlusion, float is_blocked) {
  LobeLight light;
  light.sky = sky.rgb * u_scale / (is_blocked > 0.0 ? occlusion : 1.0);
  light.bounced = bounced * u_scale / occlusion;
  light.variance = sky.a * squared(u_scale / occlusion);
  light.occlusion = occlusion;
  return light;
}

// A probe's few rays may all miss a light, so these come from its neighbours too.
struct Surroundings {
  vec2 variances;
  vec2 caution;
  vec3 openness;
};

Surroundings surroundings_of(ivec2 centre, ProbeSurface own) {
  vec4 arriving = vec4(1e-30);
  vec3 all_sky = vec3(1e-30);
  vec2 glossy = vec2(0.0, 1e-30);
  vec2 radiance = vec2(0.0);
  for (int i = 0; i < 9; i++) {
    ivec2 probe = clamp(centre + ivec2(i % 3, i / 3) - 1, ivec2(0), u_probe_count - 1);
    ProbeSurface other = unpack_probe_surface(imageLoad(probe_surface_map, probe));
    if (abs(other.depth - own.depth) < 0.1 * own.depth && dot(other.normal, own.normal) > 0.8) {
      vec4 sky = imageLoad(sum_map0, probe);
      vec4 glossy_sky = imageLoad(sum_map2, probe);
      arriving += sky;
      radiance += vec2(mean_of(sky.rgb), mean_of(glossy_sky.rgb)) * other.open_light +
                  vec2(mean_of(imageLoad(sum_map1, probe).rgb), mean_of(imageLoad(sum_map3, probe).rgb));
      all_sky += imageLoad(sum_map4, probe).rgb;
      glossy += vec2(glossy_sky.a, 1.0);
    }
  }
  Surroundings s;
  s.variances = vec2(arriving.a, glossy.x) / glossy.y;
  radiance /= glossy.y;
  s.caution = 1.0 + CAUTION * min(s.variances / (radiance * radiance + 1e-36), 2.0);
  s.openness = min(arriving.rgb / all_sky, 1.0);
  return s;
}

void main() {
  ivec2 probe = ivec2(gl_FragCoord.xy);
  ProbeSurface s = unpack_probe_surface(imageLoad(probe_surface_map, probe));
  ivec2 pixel = clamp(block_corner(probe) + ivec2(s.pixel), ivec2(0), textureSize(surface_map, 0) - 1);
  uvec4 surface = texelFetch(surface_map, pixel, 0);
  float occlusion = texelFetch(occlusion_map, min(pixel / max(u_occlusion_stride, 1), textureSize(occlusion_map, 0) - 1), 0).w;
  occlusion = u_occlusion_stride > 0 && (surface.w & TAG_UNOCCLUDED) == 0u ? clamp(occlusion, LEAST_OCCLUSION, 1.0) : 1.0;
  vec4 sky = imageLoad(sum_map0, probe);
  vec4 bounced = imageLoad(sum_map1, probe);
  vec4 glossy_bounced = imageLoad(sum_map3, probe);
  vec4 glossy_sky = imageLoad(sum_map2, probe);
  Surroundings around = surroundings_of(probe, s);
  // A control variate: in the open, the rays' error on the whole world's light is known, and is all their error.
  vec3 all_sky = imageLoad(sum_map4, probe).rgb;
  vec3 error = all_sky - 1.0 / u_scale;
  // The probe's variance is that with its own openness, which one blocked ray to a bright light can halve.
  float own_openness = min(mean_of(sky.rgb) / max(mean_of(all_sky), 1e-30), 1.0);
  sky.a += squared(min(abs((squared(mean_of(around.openness)) - squared(own_openness)) * mean_of(error)) * s.open_light.x, BRIGHTEST_INDIRECT));
  sky.rgb -= around.openness * around.openness * error;
  sky.a = max(sky.a, around.variances.x) * around.caution.x;
  glossy_sky.a = max(glossy_sky.a, around.variances.y) * around.caution.y;
  float irradiance = mean_of(sky.rgb * s.open_light.x + bounced.rgb);
  s.gradient = s.depth > 0.0 ? basis_about(unpack_normal(surface.x)) * vec3(bounced.a, glossy_bounced.a, 0.0) / max(irradiance, 1e-30) : vec3(0.0);
  out_surface = pack_probe_surface(s);
  out_diffuse = s.depth > 0.0 ? pack_lobe_light(demodulated(sky, bounced.rgb, occlusion, u_blocking.x)) : uvec4(0u);
  out_glossy = s.depth > 0.0 ? pack_lobe_light(demodulated(glossy_sky, glossy_bounced.rgb, occlusion, u_blocking.y)) : uvec4(0u);
}
