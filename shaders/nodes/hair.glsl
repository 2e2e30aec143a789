// The hair shaders. lobes/hair.glsl has the shapes of their lobes.
#include "lobes/hair.glsl"

Surface hair_surface(vec3 r, vec3 tt, vec3 trt, vec4 roughness, vec3 fibre, vec3 tangent, ShadingPoint point) {
  Surface s = diffuse_surface(r + tt + trt, point.normal);
#ifdef LOBES
  s.lobes.hair_r = r;
  s.lobes.hair_tt = tt;
  s.lobes.hair_trt = trt;
  s.lobes.hair_tangent = mean_of(s.diffuse) * unit_or(tangent, basis_about(point.normal)[0]);
  s.lobes.hair_roughness = clamp(roughness, 0.0, 1.0) * vec4(vec2(mean_of(r)), vec2(mean_of(tt + trt)));
  s.lobes.hair_fibre = mean_of(s.diffuse) * fibre;
#endif
  return s;
}

Surface cauchy_hair_surface(vec3 color, float passes, float tilt, vec2 roughness, vec3 tangent, ShadingPoint point) {
  color = max(color, 0.0);
  return hair_surface(color * (1.0 - passes), color * passes, vec3(0.0), roughness.xyxy, vec3(tilt, 1.55, 1.0), tangent, point);
}

// The absorption that gives a mass of hair this colour. Chiang et al. 2016.
vec3 absorption_for_color(vec3 color, float radial) {
  float r = clamp01(radial);
  vec3 root = log(max(color, 1e-6)) / (5.969 + r * (-0.215 + r * (2.532 + r * (-10.73 + r * (5.574 + r * 0.245)))));
  return root * root;
}

vec3 melanin_absorption(float melanin, float redness) {
  return -log(max(1.0 - melanin, 1e-4)) * mix(vec3(0.506, 0.841, 1.653), vec3(0.343, 0.733, 1.924), redness);
}

// `gains` scale R, TT and TRT. What is reflected inside more than once counts as TRT.
Surface principled_hair_surface(vec3 absorption, vec2 roughness, float coat, float ior, float tilt, vec3 gains, vec3 tangent, ShadingPoint point) {
  ior = max(ior, 1.01);
  float sine = dot(point.incoming, unit_or(tangent, vec3(0.0)));
  float cosine = sqrt(clamp01(1.0 - squared(sine)));
  float slant = inversesqrt(1.0 - squared(sine / ior));
  vec4 strips = STRAND_STRIPS;
  vec3 r = vec3(0.0);
  vec3 tt = vec3(0.0);
  vec3 trt = vec3(0.0);
  for (int i = 0; i < 4; i++) {
    float fresnel = min(fresnel_dielectric(cosine * sqrt(1.0 - squared(strips[i])), ior), 0.999);
    vec3 left = exp(-max(absorption, 0.0) * 2.0 * slant * sqrt(1.0 - squared(strips[i] / projected_ior(ior, cosine))));
    vec3 through = 0.25 * squared(1.0 - fresnel) * left;
    r += 0.25 * fresnel;
    tt += through;
    trt += through * fresnel * left / (1.0 - fresnel * left);
  }
  gains = max(gains, 0.0);
  vec4 each = vec4(roughness.x * (1.0 - clamp01(coat)), roughness.y, roughness);
  return hair_surface(r * gains.x, tt * gains.y, trt * gains.z, each, vec3(-tilt, ior, 0.0), tangent, point);
}
