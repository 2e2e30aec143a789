// The lines of LINE_SWEEP: for each azimuth, parallel ones that cover the view. They are walked along the
// axis that they follow most, and one that leaves at a side comes back at the other, so all are equally long.
#include "occlusion/estimators/interface.glsl"

#define NO_OCCLUDER 0xffffffffu

uniform int u_line_spacing;
uniform int u_azimuth_size;  // how many texels one azimuth's points take

// Its vectors hold the axis along the lines first, and then the one across them.
struct Azimuth {
  bool steep;  // whether that swaps x and y
  bool backward;
  float slope;
  ivec2 origin;  // of the view in the frame, so that a tile has the whole frame's lines
  int steps;
  int lines;
  int first_point;
};

ivec2 swapped_if(bool swap, ivec2 v) {
  return swap ? ivec2(v.y, v.x) : v;
}

Azimuth azimuth_at(int index) {
  vec2 heading = on_circle((float(index) + u_sequence.x + 0.25) / float(u_taps));
  Azimuth a;
  a.steep = abs(heading.y) > abs(heading.x);
  a.backward = (a.steep ? heading.y : heading.x) < 0.0;
  a.slope = a.steep ? heading.x / heading.y : heading.y / heading.x;
  a.origin = swapped_if(a.steep, u_canvas_origin);
  ivec2 size = swapped_if(a.steep, u_view_size);
  a.steps = size.x / SWEEP_STEP + 1;
  a.lines = size.y / u_line_spacing + 2;
  a.first_point = index * u_azimuth_size;
  return a;
}

// The operator % is undefined for negative numbers.
int floor_divided(int value, int by) {
  return int(floor((float(value) + 0.5) / float(by)));
}

int wrapped(int value, int period) {
  return value - period * floor_divided(value, period);
}

int column_at(Azimuth a, int point) {
  return point * SWEEP_STEP - (a.origin.x & (SWEEP_STEP - 1));
}

// Where the first line crosses a column.
int rise_at(Azimuth a, int column) {
  return int(floor(float(column + a.origin.x) * a.slope + 0.5)) - a.origin.y;
}

ivec2 point_texel(Azimuth a, int line, int point) {
  int index = a.first_point + point * a.lines + line;
  return list_texel(index, SWEEP_ROW_BITS);
}
