// Shader to RGB. For each such node, a stage draws its shader in the material's place, which is then lit.
// STAGE0 and so on say which stages there are. A program without them sees a shader's flat colour.

#ifdef STAGE0
uniform int u_stage;  // that is being drawn, or -1 for the material itself
uniform sampler2D stage_map0;
Surface staged;
#endif
#ifdef STAGE1
uniform sampler2D stage_map1;
#endif
#ifdef STAGE2
uniform sampler2D stage_map2;
#endif
#ifdef STAGE3
uniform sampler2D stage_map3;
#endif
#ifdef STAGE4
uniform sampler2D stage_map4;
#endif
#ifdef STAGE5
uniform sampler2D stage_map5;
#endif

vec3 flat_color(Surface s) {
  return s.diffuse + s.specular + s.transmitted + s.emission;
}

// A stage that is yet to come has a map of one texel.
#define own_texel(map) texelFetch(map, min(ivec2(gl_FragCoord.xy), textureSize(map, 0) - 1), 0).rgb

vec3 lit_color(ShadingPoint point, int stage, Surface s) {
  vec3 color = flat_color(s);
#ifdef STAGE0
  if (stage == 0 || stage == u_stage) {
    staged = s;
  }
  color = own_texel(stage_map0);
#endif
#ifdef STAGE1
  color = stage == 1 ? own_texel(stage_map1) : color;
#endif
#ifdef STAGE2
  color = stage == 2 ? own_texel(stage_map2) : color;
#endif
#ifdef STAGE3
  color = stage == 3 ? own_texel(stage_map3) : color;
#endif
#ifdef STAGE4
  color = stage == 4 ? own_texel(stage_map4) : color;
#endif
#ifdef STAGE5
  color = stage == 5 ? own_texel(stage_map5) : color;
#endif
  return sanitized(color, 1e20);
}

Surface staged_surface(ShadingPoint point, Surface s) {
#ifdef STAGE0
  if (u_stage >= 0) {
    // It must cover the same samples as the material, and each of those makes up for the ones that it leaves.
#ifdef RAY_HITS
    float coverage = 1.0;
#else
    float coverage = max(1.0 - s.transparency, 1e-3);
#endif
    staged = weighted_sum(coverage, staged, 0.0, s);
    staged.clear = s.clear;
    staged.transparency = s.transparency;
    staged.glass = s.glass;
    staged.holdout = 0.0;
    s = staged;
  }
#else
  // What looks like emission is mostly reflected light, and must not shine in the dark.
  if (point.ray == DIFFUSE_RAY) {
    s = weighted_sum(1.0, s, 1.0, diffuse_surface(min(s.emission, 0.9), point.normal));
    s.emission = vec3(0.0);
  }
#endif
  return s;
}
