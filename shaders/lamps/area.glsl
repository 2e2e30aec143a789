// Area lamps, as polygons. The diffuse light is Lambert's exact form factor. So is the highlight: over
// half vectors stretched by 1 / alpha, GGX is a cosine.

#define CORNERS 8

// An octagon with the disc's area, or the square with its edges' middles.
vec2 outline(int i) {
  vec2 direction = on_circle(float(i) / float(CORNERS));
  return u_is_round > 0.5 ? direction * 1.05391 : floor(direction * 1.2 + 0.5);
}

vec3 edge_form_factor(vec3 a, vec3 b) {
  vec3 normal = cross(a, b - a);
  float sine = length(normal);
  float cosine = dot(a, b);
  float angle_over_sine = sine < 0.1 && cosine > 0.0 ? 1.0 + squared(sine) / 6.0 : atan(sine, cosine) / max(sine, 1e-9);
  return normal * angle_over_sine / TAU;
}

vec3 stretched_half_vector(vec3 light, vec3 view, vec3 scale) {
  return normalize((light + view) * scale);
}

void add_edge(inout vec3 diffuse, inout vec3 specular, vec3 a, vec3 b, vec3 view, vec3 scale) {
  diffuse += edge_form_factor(a, b);
  specular += edge_form_factor(stretched_half_vector(a, view, scale), stretched_half_vector(b, view, scale));
}

#ifdef NARROW
// The mean of Cycles' spread falloff over the lamp, weighted by the light that each part sends.
float beam_factor(vec3 local, vec2 half_size, vec2 noise) {
  vec2 low = max(local.xy + u_beam * local.z, -half_size);
  vec2 high = min(local.xy - u_beam * local.z, half_size);
  float lit = 0.0;
  float whole = 1e-30;
  for (int i = 0; i < 16; i++) {
    vec2 share = (vec2(i & 3, i >> 2) + noise) / 4.0;
    vec2 point = mix(low, high, share);
    float tangent = length(point - local.xy) / -local.z;
    float inside = u_is_round > 0.5 ? step(length(point / half_size), 1.0) : 1.0;
    lit += inside * max(u_beam - tangent, 0.0) / squared(1.0 + squared(tangent));
    point = half_size * (2.0 * share - 1.0);
    whole += 1.0 / squared(1.0 + squared(length(point - local.xy) / local.z));
  }
  vec2 part = max(high - low, 0.0) / (2.0 * half_size);
  float excess = u_beam < 0.05 ? u_beam * squared(u_beam) / 3.0 : u_beam - atan(u_beam);
  return lit / whole * part.x * part.y / (excess * (u_is_round > 0.5 ? PI / 4.0 : 1.0));
}
#endif

LampResponse unshadowed_light(vec3 offset, vec3 normal, vec3 V, float alpha, vec3 stretch, vec2 noise) {
  alpha = max(alpha, SMALLEST_ALPHA);
#ifdef ANISOTROPY
  mat3 basis = stretched_basis(stretch, normal);
  vec2 alphas = stretched_alpha(stretch, alpha);
  vec3 scale = vec3(alpha / alphas, alpha);
#else
  mat3 basis = basis_about(normal);
  vec2 alphas = vec2(alpha);
  vec3 scale = vec3(1.0, 1.0, alpha);
#endif
  vec3 view = V * basis;
  vec3 span = u_position - offset;
  // A smaller polygon would drown in rounding.
  vec2 half_size = max(u_half_size, 2e-3 * length(span));
  mat3 lamp = mat3((u_axes[0] * half_size.x) * basis, (u_axes[1] * half_size.y) * basis, span * basis);

  vec3 diffuse = vec3(0.0);
  vec3 specular = vec3(0.0);
  vec3 sets = vec3(0.0, 0.0, 1.0);
  vec3 rises = sets;
  vec3 a = normalize(lamp * vec3(outline(0), 1.0));
  for (int i = 1; i <= CORNERS + 1; i++) {
    // Edges are cut at the horizon, and a last one runs along it.
    vec3 b = normalize(lamp * vec3(outline(i % CORNERS), 1.0));
    vec3 crossing = unit_or(a * abs(b.z) + b * abs(a.z), view);
    bool closing = i > CORNERS;
    sets = !closing && a.z > 0.0 && b.z <= 0.0 ? crossing : sets;
    rises = !closing && a.z <= 0.0 && b.z > 0.0 ? crossing : rises;
    vec3 from = closing ? sets : a.z > 0.0 ? a : crossing;
    vec3 to = closing ? rises : b.z > 0.0 ? b : crossing;
    add_edge(diffuse, specular, from, to, view, scale);
    a = b;
  }

  float area = half_size.x * half_size.y * (u_is_round > 0.5 ? PI : 4.0);
  float radiance = dot(span, u_axes[2]) > 0.0 ? 1.0 / area : 0.0;
#ifdef NARROW
  radiance = radiance > 0.0 ? radiance * beam_factor(-span * u_axes, half_size, noise) : 0.0;
#endif
  // The rest of the model is taken at the mean half vector.
  vec3 H = unit_or(specular * sign(specular.z) * vec3(alphas, 1.0), vec3(0.0, 0.0, 1.0));
  float cos_light = max(reflect(-view, H).z, 0.0);
#ifdef ANISOTROPY
  float visibility = stretched_visibility(view, reflect(-view, H), alphas);
#else
  float visibility = V_SmithGGX(view.z, cos_light, squared(alpha));
#endif
  float rest = 4.0 * visibility * cos_light * abs(dot(view, H));
  LampResponse result;
  result.diffuse = radiance * abs(diffuse.z);
  result.specular = radiance * abs(specular.z) * rest / max(H.z, 0.05);
  result.VoH = dot(view, H);
  return result;
}
