// The factor on a light sample, once its emitter's material has been run.
layout(rgba32f) readonly uniform image2D emission_map;
out vec4 out_factor;

void main() {
  out_factor = vec4(imageLoad(emission_map, ivec2(gl_FragCoord.xy)).rgb, 1.0);
}
