// Copies a float texture into an integer one.

layout(rgba32f) readonly uniform image2D mean_map;
out uvec4 out_bits;

void main() {
  out_bits = floatBitsToUint(imageLoad(mean_map, ivec2(gl_FragCoord.xy)));
}
