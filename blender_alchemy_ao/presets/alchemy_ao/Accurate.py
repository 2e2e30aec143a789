import bpy

settings = bpy.context.scene.alchemy_ao
settings.reset_quality()
settings.estimator = "VOXEL"
settings.samples = 20
settings.viewport_samples = 32
settings.shading_interval = 10
settings.blur_radius = 3
settings.far_light_resolution = 144
settings.far_light_rays = 36
settings.shadow_blocker_taps = 256
settings.shadow_filter_taps = 256
settings.shadow_parts = 16
