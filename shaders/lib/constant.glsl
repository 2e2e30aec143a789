uniform vec4 u_value;
out vec4 out_value;

void main() {
  out_value = u_value;
}
