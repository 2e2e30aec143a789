// The simple shaders, and sums of them. Every tree includes this file.

float tree_pass_index() {
  return node_values[0].x;
}

float tree_seed() {
  return node_values[0].y;
}

float luminance(vec3 color) {
  return dot(color, vec3(0.2126, 0.7152, 0.0722));
}

float head_on_reflectance(float ior) {
  return squared((ior - 1.0) / (ior + 1.0));
}

vec3 conductor_reflectance(vec3 n, vec3 k) {
  return ((n - 1.0) * (n - 1.0) + k * k) / max((n + 1.0) * (n + 1.0) + k * k, 1e-9);
}

// Fitted to the diffuse-colour pass of Cycles' sheen.
float sheen_albedo(float roughness, vec3 normal, vec3 incoming) {
  return 0.8 * exp(-0.86 * abs(dot(normal, incoming)) / squared(clamp(roughness, 0.1, 1.0)));
}

Surface weighted_sum(float u, Surface a, float v, Surface b) {
  Surface s;
  s.diffuse = u * a.diffuse + v * b.diffuse;
  s.specular = u * a.specular + v * b.specular;
  s.emission = u * a.emission + v * b.emission;
  s.normal = u * a.normal + v * b.normal;
  s.grazing = u * a.grazing + v * b.grazing;
  s.gloss = u * a.gloss + v * b.gloss;
  s.roughness = u * a.roughness + v * b.roughness;
  s.cover = u * a.cover + v * b.cover;
  s.transmitted = u * a.transmitted + v * b.transmitted;
  s.transparency = u * a.transparency + v * b.transparency;
  s.holdout = u * a.holdout + v * b.holdout;
  return s;
}

Surface mixed_surfaces(float share, Surface a, Surface b) {
  return weighted_sum(1.0 - clamp01(share), a, clamp01(share), b);
}

// Only samples that keep the surface can show its light, so it must keep some.
Surface added_surfaces(Surface a, Surface b) {
  Surface s = weighted_sum(1.0, a, 1.0, b);
  s.transparency = min(s.transparency, 1.0 - 0.5 * clamp01(max_of(s.diffuse + s.specular + s.emission)));
  return s;
}

Surface diffuse_surface(vec3 color, vec3 normal) {
  Surface s = no_surface();
  s.diffuse = max(color, 0.0);
  s.normal = normal * mean_of(s.diffuse);
  return s;
}

Surface specular_surface(vec3 color, float grazing, float roughness, vec3 normal) {
  Surface s = no_surface();
  s.specular = max(color, 0.0);
  s.grazing = grazing;
  s.gloss = mean_of(s.specular) + grazing / 21.0;
  s.roughness = clamp01(roughness) * s.gloss;
  s.normal = normal * s.gloss;
  return s;
}

Surface metal_surface(vec3 color, float roughness, vec3 normal) {
  color = clamp(color, 0.0, 1.0);
  return specular_surface(color, 1.0 - mean_of(color), roughness, normal);
}

// A clear layer over `base`. What it reflects, the diffuse part does not get.
Surface under_dielectric(Surface base, vec3 head_on, float roughness, vec3 normal) {
  float reflectance = max_of(head_on);
  float grazing = clamp01(50.0 * reflectance) * (1.0 - mean_of(head_on));
  base.cover += reflectance * mean_of(base.diffuse);
  return weighted_sum(1.0, base, 1.0, specular_surface(head_on, grazing, roughness, normal));
}

Surface glass_surface(vec3 color, float roughness, float ior, vec3 normal) {
  Surface s = diffuse_surface(color, normal);
  s.transmitted = mean_of(s.diffuse);
  s.gloss = 0.01;
  s.roughness = clamp01(roughness) * s.gloss;
  return under_dielectric(s, vec3(head_on_reflectance(max(ior, 1e-5))), roughness, normal);
}

Surface emission_surface(vec3 color) {
  Surface s = no_surface();
  s.emission = color;
  return s;
}

Surface transparent_surface(vec3 color) {
  Surface s = no_surface();
  s.transparency = clamp01(mean_of(color));
  return s;
}

Surface holdout_surface() {
  Surface s = no_surface();
  s.holdout = 1.0;
  return s;
}
