// Adds one sample to a pass's sum, and counts the samples that met a surface.
layout(rgba32f) readonly uniform image2D value_map;
layout(r32f) readonly uniform image2D depth_map;
out vec4 out_value;
out vec4 out_count;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  out_value = imageLoad(value_map, pixel);
  out_count = vec4(float(imageLoad(depth_map, pixel).x > 0.0));
}
