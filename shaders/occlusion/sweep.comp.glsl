// Timonen 2013. A thread walks one line of the depth map, and keeps the convex hull of what it has passed on
// a stack. Each point pops what a farther occluder outdoes, which leaves its strongest one on top.
#include "occlusion/sweep_lines.glsl"

#define HULL 16  // a longer one forgets its oldest points

layout(r32ui) writeonly uniform uimage2D occluder_image;
uniform int u_first_row;

// The cosine from the view vector, and how many radii away a point is.
vec2 bearing(Receiver p, vec3 point) {
  vec3 offset = (point - p.position) * (1.0 / p.radius);
  float range = max(length(offset), 1e-10);
  return vec2(dot(offset, p.toward_eye) / range, range);
}

// Without this falloff beyond R, a far peak would take the place of all that is near.
float strength(vec2 seen) {
  return seen.x - max(seen.y - 1.0, 0.0);
}

bool is_outdone(vec2 top, vec2 next) {
  return next.x >= top.x - 1e-3 && strength(next) >= strength(top) - 1e-3;
}

void main() {
  Azimuth a = azimuth_at(int(gl_WorkGroupID.y) + u_first_row);
  int line = int(gl_GlobalInvocationID.x);
  vec3 hull[HULL];
  uint hull_pixels[HULL];
  int top = 0;
  int count = 0;
  for (int walked = 0; walked < (line < a.lines ? a.steps : 0); walked++) {
    int point = a.backward ? a.steps - 1 - walked : walked;
    int column = column_at(a, point);
    ivec2 pixel = swapped_if(a.steep, ivec2(column, wrapped(line * u_line_spacing + rise_at(a, column), a.lines * u_line_spacing)));
    bool inside = is_inside(pixel, u_view_size);
    float depth = inside ? imageLoad(depth_map, clamp(pixel, ivec2(0), u_view_size - 1)).x : 0.0;
    // A line always passes outside before it comes back.
    count = inside ? count : 0;
    uint found = NO_OCCLUDER;
    if (depth > 0.0) {
      Receiver p = placed_receiver(pixel, depth);
      vec2 best = bearing(p, count > 0 ? hull[top] : p.position);
      while (count > 1) {
        int below = (top - 1) & (HULL - 1);
        vec2 next = bearing(p, hull[below]);
        if (!is_outdone(best, next)) {
          break;
        }
        best = next;
        top = below;
        count--;
      }
      found = count > 0 ? hull_pixels[top] : NO_OCCLUDER;
      top = (top + 1) & (HULL - 1);
      count = min(count + 1, HULL);
      hull[top] = p.position;
      hull_pixels[top] = uint(pixel.x) | (uint(pixel.y) << 16u);
    }
    imageStore(occluder_image, point_texel(a, line, point), uvec4(found));
  }
}
