import bpy

settings = bpy.context.scene.alchemy_ao
settings.reset_quality()
settings.estimator = "VOXEL"
settings.samples = 32
settings.viewport_samples = 32
settings.shading_interval = 2
settings.blur_radius = 2
settings.far_light_resolution = 144
settings.shadow_blocker_taps = 256
settings.shadow_filter_taps = 256
settings.shadow_parts = 16
