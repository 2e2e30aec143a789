// Adds a layer's share of one output.
layout(rgba32f) readonly uniform image2D picture_map;
layout(rgba32f) readonly uniform image2D straight_share_map;
#ifdef GLASS
layout(rgba32f) readonly uniform image2D bent_share_map;
layout(rgba32f) readonly uniform image2D blocked_map;
#endif
out vec4 out_value;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 share = imageLoad(straight_share_map, pixel);
#ifndef LIGHT
  share.rgb = share.aaa;
#endif
  out_value = max(share.r + share.g + share.b, share.a) > 0.0 ? share * imageLoad(picture_map, pixel) : vec4(0.0);
#ifdef GLASS
  vec4 bent = imageLoad(bent_share_map, pixel);
  ivec2 met = ivec2(vec2(bent.a, imageLoad(blocked_map, pixel).a));
  out_value.rgb += bent.r + bent.g + bent.b > 0.0 ? bent.rgb * imageLoad(picture_map, met).rgb : vec3(0.0);
#endif
}
