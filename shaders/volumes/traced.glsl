// The light that falls on each froxel from the world, from emissive meshes and from glowing media, as it is
// scattered toward the eye. Alpha is 1 where that is known: where there is fog, and the eye sees it.
#include "bsdf/phase.glsl"
#include "lib/sobol.glsl"
#include "lights/light.glsl"
#include "volumes/froxel_points.glsl"
#ifdef RAY_QUERY
#include "rays/cutouts.glsl"
#endif

uniform int u_rays;
uniform sampler2D glow_map;
out vec4 out_far;  // the world's and the media's, which change slowly from place to place
out vec4 out_near;  // the emitters'

#define STEPS 8
// So few rays would miss a narrower peak of the phase function.
#define MOST_ANISOTROPY 0.7

vec3 glow_along(vec3 offset, vec3 direction, float jitter) {
  vec3 left = vec3(1.0);
  vec3 light = vec3(0.0);
  for (int row = 0; row < u_media; row++) {
    Crossing c = next_crossing(row, offset, direction, ENDLESS, 1.0, STEPS);
    for (int i = 0; i < c.steps; i++) {
      vec3 place = c.origin + c.along * (c.start + c.stride * (float(i) + jitter));
      vec3 depth = max(c.stride * c.medium.density * voxel_at(extinction_map, c.medium.size, c.medium.corner, place).rgb, 1e-3);
      light += left * (1.0 - exp(-depth)) / depth * c.stride * medium_glow(row) * voxel_at(glow_map, c.medium.size, c.medium.corner, place).rgb;
      left *= exp(-depth);
    }
  }
  return light;
}

void main() {
  Froxel f = own_froxel();
  vec4 scattering = imageLoad(froxel_scattering_map, ivec2(gl_FragCoord.xy));
  float g = clamp(anisotropy_of(scattering), -MOST_ANISOTROPY, MOST_ANISOTROPY);
  vec3 forward = normalize(f.stride);
  bool is_known = max_of(scattering.rgb) > 0.0 && seen_depth(f) > f.near;
  out_far = out_near = vec4(0.0, 0.0, 0.0, float(is_known));
  for (int i = 0; i < (is_known ? u_rays : 0); i++) {
    // The froxels of a line of sight, and those of its neighbours, share one sequence.
    int number = ((f.slice * u_rays + i) << 4) | (f.column.x & 3) | ((f.column.y & 3) << 2);
    vec2 random = sobol_point(number, 1u);
    vec3 offset = point_in(f, random.x);
    LightSample s = sample_light(offset, vec3(0.0), 0, sobol_point(number, 2u), random.y);
    vec3 light = s.radiance * s.weight * henyey_greenstein(dot(s.L, forward), g) / float(u_rays);
#ifdef RAY_QUERY
    light *= transmittance_along(ambient_ray(offset, s.L, max_of(light) > 0.0 ? s.reach : 0.0), ANY_DEFLECTION);
#endif
    light = sanitized(light * media_transmittance(offset, s.L, max_of(light) > 0.0 ? s.reach : 0.0, STEPS, fract(8.0 * random.x)), 1e20);
    out_far.rgb += s.source == FROM_WORLD ? light : vec3(0.0);
    out_near.rgb += s.source == FROM_WORLD ? vec3(0.0) : light;
#ifdef GLOWS
    out_far.rgb += sanitized(glow_along(offset, sample_phase(forward, g, sobol_point(number, 3u)), random.y), 1e20) / float(u_rays);
#endif
  }
}
