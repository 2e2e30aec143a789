// How widely the light of a rough lobe's rays is averaged.
#include "lib/common.glsl"
#include "lib/view.glsl"

uniform int u_frame_width;

// In pixels to each side. It is about the lobe's width on screen, for a thing that is as far from the mirror as a
// third of the eye. An orthographic camera's distance says nothing, so the frame's width stands for it.
float denoising_width(float roughness) {
  float eye_distance = u_orthographic > 0.5 ? float(u_frame_width) : 1.0 / u_image_plane.x;
  return min(squared(roughness) * 0.3 * eye_distance + 0.5, float(WIDEST_DENOISING));
}
