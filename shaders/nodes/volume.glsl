// A volume's tree gives a Surface too, with all per unit of length. Its `diffuse` is the scattering, and its
// `roughness` the anisotropy times the mean of that.

Surface scattering_volume(vec3 scattering, float anisotropy) {
  Surface s = no_surface();
  s.diffuse = max(scattering, 0.0);
  s.roughness = clamp(anisotropy, -0.99, 0.99) * mean_of(s.diffuse);
  return s;
}

Surface volume_of(vec3 scattering, float anisotropy, vec3 absorption, vec3 emission) {
  Surface s = scattering_volume(scattering, anisotropy);
  s.absorption = max(absorption, 0.0);
  s.emission = max(emission, 0.0);
  return s;
}

// A grid that the volume lacks has an alpha of 0.
vec3 grid_or_one(vec4 grid) {
  return grid.a > 0.0 ? grid.rgb : vec3(1.0);
}

// Stefan and Boltzmann's law, in Cycles' units.
float blackbody_radiance(float kelvins, float intensity) {
  return intensity > 0.0 ? 5.670373e-14 / PI * mix(1.0, squared(squared(max(kelvins, 0.0))), intensity) : 0.0;
}

Surface principled_volume(vec3 color, float density, float anisotropy, vec3 absorption_color, vec3 emission) {
  density = max(density, 0.0);
  vec3 absorption = max(1.0 - color, 0.0) * max(1.0 - sqrt(max(absorption_color, 0.0)), 0.0);
  return volume_of(color * density, anisotropy, absorption * density, emission);
}
