// Sun, point and spot lamps: a small disc in the sky.

uniform vec4 u_cone;  // the cosine of its edge, the width of its blend, and its scale in x and y
uniform float u_soft_falloff;

float cone_factor(vec3 L, float sine_radius) {
  float cosine = normalize((L * u_axes) / vec3(u_cone.zw, 1.0)).z;
  // Each part of a large lamp has a cone of its own. These are the middles of a disc's eight equal strips.
  vec4 shifts = vec4(0.098, 0.300, 0.517, 0.773) * sine_radius * sqrt(clamp01(1.0 - squared(cosine)));
  vec4 inner = smoothstep(0.0, 1.0, (cosine + shifts - u_cone.x) / u_cone.y);
  return dot(inner + smoothstep(0.0, 1.0, (cosine - shifts - u_cone.x) / u_cone.y), vec4(0.125));
}

// GGX's distribution, averaged over the half vectors that lead to the lamp. Among slopes, GGX weighs a
// disc as the form factor of a parallel one at height alpha, which has a closed form.
float mean_distribution(vec3 normal, vec3 H, vec3 view, float alpha_squared, float radius) {
  float cosine = max(dot(normal, H), 1e-3);
  vec3 tilt = cross(normal, H) / cosine;
  // Out of the plane of incidence, the lamp covers more half vectors.
  float narrowing = mix(1.0, max(dot(view, H), 0.05), squared(radius) / (squared(radius) + alpha_squared));
  float in_plane = squared(dot(tilt, unit_or(cross(view, H), vec3(0.0))));
  float slope_squared = mix(in_plane, dot(tilt, tilt), squared(narrowing));
  float outside = alpha_squared + slope_squared - squared(radius);
  float root = sqrt(squared(outside) + 4.0 * alpha_squared * squared(radius));
  float density = outside > 0.0 ? 2.0 * alpha_squared / (root + outside) : 0.5 * (root - outside) / squared(radius);
  return narrowing * density / (PI * root * squared(squared(cosine)));
}

LampResponse unshadowed_light(vec3 offset, vec3 normal, vec3 V, float alpha, vec3 stretch, vec2 noise) {
  // A perfect mirror does not show a lamp of no size.
  float shows = float(alpha > 0.0 || u_radius > 0.0);
  alpha = max(alpha, SMALLEST_ALPHA);
#ifdef SUN
  vec3 L = u_axes[2];
  float sine_radius = u_radius * inversesqrt(1.0 + squared(u_radius));
  float strength = 1.0;
#else
  vec3 span = u_position - offset;
  float range_squared = max(dot(span, span) + u_soft_falloff * squared(u_radius), max(squared(u_radius), 1e-30));
  vec3 L = unit_or(span, normal);
  float sine_radius = u_radius * inversesqrt(range_squared);
  float strength = cone_factor(L, sine_radius) / range_squared;
#endif
  float cos_light = disc_cosine(dot(normal, L), sine_radius);
  vec3 H = unit_or(L + V, normal);
  float lobe = shows * mean_distribution(normal, H, V, squared(alpha), 0.5 * sine_radius);
  LampResponse a;
  a.diffuse = strength * cos_light / PI;
  a.specular = strength * cos_light * lobe * V_SmithGGX(dot(normal, V), cos_light, squared(alpha));
#ifdef ANISOTROPY
  if (dot(stretch, stretch) > 0.0) {
    mat3 basis = stretched_basis(stretch, normal);
    vec2 alphas = stretched_alpha(stretch, alpha);
    // No closed form has both the disc's edge and the streak's tails.
    int count = sine_radius > alphas.y ? MOST_LAMP_POINTS : 2;
    a.specular = 0.0;
    for (int i = 0; i < count; i++) {
      LampPoint p = lamp_point(offset, i, count, noise);
      lobe = stretched_distribution(unit_or(p.L + V, normal) * basis, sqrt(alphas * alphas + squared(0.2 * p.blur)));
      a.specular += lobe * max(dot(normal, p.L), 0.0) * stretched_visibility(V * basis, p.L * basis, alphas);
    }
    a.specular *= shows * strength / float(count);
  }
#endif
  a.VoH = dot(H, V);
  return a;
}
