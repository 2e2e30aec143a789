// Covers the record of one changed instance. Each row of patch_map is a record, then its instance's number.
in vec2 corner;
flat out int patch_row;

uniform sampler2D patch_map;
uniform int u_record_width;
uniform vec2 u_target_size;

void main() {
  patch_row = gl_InstanceID;
  int instance = int(texelFetch(patch_map, ivec2(u_record_width, gl_InstanceID), 0).x);
  vec2 pixel = (vec2(instance & ((1 << RECORD_ROW_BITS) - 1), instance >> RECORD_ROW_BITS) + corner) * vec2(u_record_width, 1.0);
  gl_Position = vec4(pixel / u_target_size * 2.0 - 1.0, 0.0, 1.0);
}
