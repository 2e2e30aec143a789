// Interference in a thin film, summed over the spectrum in Fourier space. Belcour and Barla 2017.

// Complex numbers, one for each colour: the real parts, then the imaginary ones.
mat2x3 complex_product(mat2x3 a, mat2x3 b) {
  return mat2x3(a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]);
}

// Fresnel's amplitude (a - b) / (a + b).
mat2x3 reflected_amplitude(mat2x3 a, mat2x3 b) {
  vec3 size = (a[0] + b[0]) * (a[0] + b[0]) + (a[1] + b[1]) * (a[1] + b[1]) + 1e-12;
  return complex_product(mat2x3(a[0] - b[0], a[1] - b[1]), mat2x3((a[0] + b[0]) / size, -(a[1] + b[1]) / size));
}

// The Fourier transform of the eye's three curves, at a path difference in nanometres.
mat2x3 spectral_response(float difference) {
  vec4 frequency = TAU * difference * vec4(1.6810e-3, 1.7953e-3, 2.2084e-3, 2.2399e-3);
  vec4 size = vec4(0.8466, 1.0002, 1.0011, 0.1539) * exp(-squared(TAU * difference) * vec4(4.3278e-9, 9.3046e-9, 6.6121e-9, 4.5282e-9));
  // From XYZ under an even spectrum, whose white stays white.
  mat4x3 to_rgb = mat4x3(3.0799, -0.9212, 0.0529, -1.5371, 1.876, -0.204, -0.5428, 0.0452, 1.1511, 3.0799, -0.9212, 0.0529);
  return mat2x3(to_rgb * (size * cos(frequency)), to_rgb * (size * sin(frequency)));
}

// Airy's sum for one polarisation, from the amplitudes at the film's top and bottom.
vec3 airy_reflectance(float top, mat2x3 bottom, float difference) {
  float passed = 1.0 - squared(top);
  vec3 lower = bottom[0] * bottom[0] + bottom[1] * bottom[1];
  vec3 returned = squared(passed) * lower / max(1.0 - squared(top) * lower, 1e-6);
  mat2x3 trip = mat2x3(-top * bottom[0], -top * bottom[1]);
  mat2x3 trips = trip;
  vec3 total = squared(top) + returned;
  for (int order = 1; order < 4; order++) {
    total += 2.0 * (returned - passed) * complex_product(trips, spectral_response(float(order) * difference))[0];
    trips = complex_product(trips, trip);
  }
  return total;
}

// `film` is its thickness in nanometres and its index of refraction. It lies on a base of index n + ik.
vec3 film_reflectance(vec2 film, vec3 n, vec3 k, float roughness, vec3 normal, vec3 incoming) {
  float cosine = mix(clamp(dot(normal, incoming), 0.01, 1.0), 1.0, squared(clamp01(roughness)));
  float ior = mix(1.0, max(film.y, 1e-3), smoothstep(0.0, 1.0, film.x));
  // Each medium's index, times the cosine in it.
  float in_film = sqrt(max(squared(ior) - 1.0 + squared(cosine), 0.0));
  mat2x3 permittivity = mat2x3(n * n - k * k, 2.0 * n * k);
  vec3 real_part = permittivity[0] - 1.0 + squared(cosine);
  vec3 size = sqrt(real_part * real_part + permittivity[1] * permittivity[1]);
  mat2x3 in_base = mat2x3(sqrt(max(0.5 * (size + real_part), 0.0)), sqrt(max(0.5 * (size - real_part), 0.0)));
  mat2x3 across = reflected_amplitude(mat2x3(vec3(in_film), vec3(0.0)), in_base);
  mat2x3 along = reflected_amplitude(permittivity * in_film, in_base * squared(ior));
  float difference = 2.0 * max(film.x, 0.0) * in_film;
  vec3 both = airy_reflectance((cosine - in_film) / (cosine + in_film), across, difference) +
              airy_reflectance((squared(ior) * cosine - in_film) / (squared(ior) * cosine + in_film), along, difference);
  return in_film > 0.0 ? clamp(0.5 * both, 0.0, 1.0) : vec3(1.0);
}

// A metal that is known by its colour has the indices of Gulbrandsen 2014, for a white edge.
vec3 film_on_metal(vec2 film, vec3 color, float roughness, vec3 normal, vec3 incoming) {
  vec3 r = clamp(color, 0.0, 0.99);
  vec3 n = (1.0 - r) / (1.0 + r);
  vec3 k = sqrt(max((r * (n + 1.0) * (n + 1.0) - (n - 1.0) * (n - 1.0)) / (1.0 - r), 0.0));
  return film_reflectance(film, n, k, roughness, normal, incoming);
}

Surface filmed_glass_surface(vec2 film, vec3 reflected, vec3 passed, float roughness, float ior, vec3 normal, ShadingPoint point) {
  float outside = is_glass_entered(ior, point) ? 1.0 : max(ior, 1e-5);
  vec3 albedo = film_reflectance(film / vec2(1.0, outside), vec3(max(ior, 1e-5) / squared(outside)), vec3(0.0), roughness, normal, point.incoming);
  return glass_of_albedo(albedo, reflected, passed, roughness, ior, normal);
}
