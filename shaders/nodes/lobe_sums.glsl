// A surface's rarer lobes. The colours are parts of its diffuse colour, and each shape is times its lobe's weight.

struct LobeSums {
  vec3 translucent;
  vec4 subsurface;  // the mean free path, and the weight
  vec3 sheen;
  float sheen_roughness;
  float backscatter;
  vec2 tilt;  // of a fine bump: 1 less its cosine, and whether it shades itself
  vec4 toon;  // the weight, the size, the fade, and whether it is glossy
  vec3 hair_r;
  vec3 hair_tt;
  vec3 hair_trt;
  vec3 hair_tangent;
  vec4 hair_roughness;  // along and around the strand, for R and then for the others
  vec3 hair_fibre;  // the cuticle's tilt, the index of refraction, and whether the lobes are Cauchy's
  vec3 stretch;  // see lobes/anisotropy.glsl
  vec3 coat_normal;
  vec3 coat_color;
};

LobeSums no_lobes() {
  LobeSums s;
  s.translucent = s.sheen = s.stretch = s.coat_normal = s.coat_color = vec3(0.0);
  s.hair_r = s.hair_tt = s.hair_trt = s.hair_tangent = s.hair_fibre = vec3(0.0);
  s.subsurface = s.toon = s.hair_roughness = vec4(0.0);
  s.sheen_roughness = s.backscatter = 0.0;
  s.tilt = vec2(0.0);
  return s;
}

LobeSums weighted_lobes(float u, LobeSums a, float v, LobeSums b) {
  LobeSums s;
  s.translucent = u * a.translucent + v * b.translucent;
  s.subsurface = u * a.subsurface + v * b.subsurface;
  s.sheen = u * a.sheen + v * b.sheen;
  s.sheen_roughness = u * a.sheen_roughness + v * b.sheen_roughness;
  s.backscatter = u * a.backscatter + v * b.backscatter;
  s.tilt = u * a.tilt + v * b.tilt;
  s.toon = u * a.toon + v * b.toon;
  s.hair_r = u * a.hair_r + v * b.hair_r;
  s.hair_tt = u * a.hair_tt + v * b.hair_tt;
  s.hair_trt = u * a.hair_trt + v * b.hair_trt;
  s.hair_tangent = u * a.hair_tangent + v * b.hair_tangent;
  s.hair_roughness = u * a.hair_roughness + v * b.hair_roughness;
  s.hair_fibre = u * a.hair_fibre + v * b.hair_fibre;
  s.stretch = u * a.stretch + v * b.stretch;
  s.coat_normal = u * a.coat_normal + v * b.coat_normal;
  s.coat_color = u * a.coat_color + v * b.coat_color;
  return s;
}
