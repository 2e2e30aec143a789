uniform sampler2D patch_map;
uniform int u_record_width;
out vec4 out_column;

void main() {
  out_column = texelFetch(patch_map, ivec2(int(gl_FragCoord.x) % u_record_width, patch_row), 0);
}
