// Each instance's record: three matrix rows, colour, info, then the attributes that materials ask for.

uniform sampler2D instance_map;
uniform int u_record_width;

vec4 instance_column(int instance, int column) {
  return texelFetch(instance_map, ivec2((instance & ((1 << RECORD_ROW_BITS) - 1)) * u_record_width + column, instance >> RECORD_ROW_BITS), 0);
}

// Turns normals, even when one axis is scaled to zero. Its sign follows the determinant's.
mat3 cofactors(mat3 m) {
  return mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
}
