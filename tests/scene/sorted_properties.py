"""Every property of Blender 4.2 to 5.3 that gives no warning, by why it needs none.

Those that do are in blender_alchemy_ao/scene/ignored_settings.py.
"""

# By this engine, or by Blender around it.
HONOURED = {
    "camera": """
        angle angle_x angle_y clip_end clip_start lens ortho_scale sensor_fit sensor_height sensor_width
        shift_x shift_y type
        central_cylindrical_radius central_cylindrical_range_u_max central_cylindrical_range_u_min
        central_cylindrical_range_v_max central_cylindrical_range_v_min fisheye_fov fisheye_lens
        fisheye_polynomial_k0 fisheye_polynomial_k1 fisheye_polynomial_k2 fisheye_polynomial_k3
        fisheye_polynomial_k4 latitude_max latitude_min longitude_max longitude_min panorama_type
    """,
    "camera.dof": """
        aperture_blades aperture_fstop aperture_ratio aperture_rotation focus_distance focus_object
        focus_subtarget
    """,
    "camera.stereo": """
        convergence_distance convergence_mode interocular_distance pivot pole_merge_angle_from
        pole_merge_angle_to use_pole_merge
    """,
    "layer": """
        aovs freestyle_settings layer_collection lightgroups material_override name objects
        pass_cryptomatte_depth use use_freestyle use_grease_pencil use_motion_blur
        use_pass_ambient_occlusion use_pass_combined use_pass_cryptomatte_asset
        use_pass_cryptomatte_material use_pass_cryptomatte_object use_pass_diffuse_color use_pass_emit
        use_pass_environment use_pass_grease_pencil use_pass_material_index use_pass_mist use_pass_normal
        use_pass_object_index use_pass_position use_pass_uv use_pass_vector use_pass_z use_sky use_solid
        use_strand use_volumes world_override
    """,
    "layer.cycles": "use_pass_shadow_catcher",
    "light": """
        angle color energy exposure node_tree normalize shadow_soft_size shape size size_y spot_blend
        spot_size spread temperature type use_nodes use_shadow use_soft_falloff use_temperature
    """,
    "light.cycles": "is_portal",
    "material": """
        diffuse_color displacement_method node_tree pass_index use_backface_culling
        use_backface_culling_shadow use_nodes
    """,
    "material.cycles": "use_bump_map_correction",
    "object": """
        add_rest_position_attribute collision color constraints data delta_location
        delta_rotation_euler delta_rotation_quaternion delta_scale dimensions display_type field hide_render
        hide_viewport instance_collection instance_faces_scale instance_type is_holdout is_shadow_catcher
        lightgroup
        location material_slots matrix_basis matrix_local matrix_parent_inverse matrix_world modifiers
        parent parent_bone parent_bone_head_tail_factor parent_type parent_vertices particle_systems
        pass_index pose rigid_body rigid_body_constraint rotation_axis_angle rotation_euler rotation_mode
        rotation_quaternion scale show_instancer_for_render show_instancer_for_viewport show_only_shape_key
        soft_body track_axis up_axis use_instance_faces_scale use_instance_vertices_rotation
        use_parent_final_indices use_simulation_cache vertex_groups visible_camera visible_diffuse
        visible_glossy visible_shadow visible_transmission visible_volume_scatter
    """,
    "scene": """
        background_set camera collection compositing_node_group display_settings frame_current
        frame_end frame_float frame_start frame_step frame_subframe gravity node_tree objects
        rigidbody_world sequence_editor simulation_frame_end simulation_frame_start timeline_markers
        use_custom_simulation_range use_gravity use_nodes view_layers view_settings world
    """,
    "scene.cycles": """
        blur_glossy caustics_refractive film_transparent_glass film_transparent_roughness
        sample_clamp_indirect
    """,
    "scene.render": """
        border_max_x border_max_y border_min_x border_min_y compositor_denoise_device
        compositor_denoise_final_quality compositor_denoise_preview_quality compositor_device
        compositor_precision dither_intensity engine ffmpeg filepath film_transparent filter_size fps
        fps_base frame_map_new frame_map_old image_settings line_thickness line_thickness_mode
        metadata_input motion_blur_position motion_blur_shutter motion_blur_shutter_curve pixel_aspect_x
        pixel_aspect_y ppm_base ppm_factor resolution_percentage resolution_x resolution_y save_output
        simplify_child_particles simplify_child_particles_render simplify_subdivision
        simplify_subdivision_render stamp_background stamp_font_size stamp_foreground stamp_note_text
        stereo_views use_border use_compositing use_crop_to_border use_file_extension use_freestyle
        use_motion_blur use_multiview use_overwrite use_placeholder use_sequencer use_simplify
        use_simplify_normals use_single_layer use_stamp use_stamp_camera use_stamp_date use_stamp_filename
        use_stamp_frame use_stamp_frame_range use_stamp_hostname use_stamp_labels use_stamp_lens
        use_stamp_marker use_stamp_memory use_stamp_note use_stamp_render_time use_stamp_scene
        use_stamp_sequencer_strip use_stamp_time views views_format
    """,
    "world": "color lightgroup node_tree use_nodes",
    "world.cycles_visibility": "camera diffuse glossy transmission",
    "world.mist_settings": "depth falloff start",
}
# They matter only with a setting, node or kind of camera that gives its own warning or error.
PART_OF_ANOTHER = {
    "camera": "custom_bytecode custom_bytecode_hash custom_filepath custom_mode custom_shader cycles_custom",
    "layer": "use_pass_cryptomatte_accurate",
    "layer.cycles": "denoising_pass_follow_reflections denoising_pass_use_albedo_roughness_weighting",
    "object": "visible_raycast",
    "object.cycles": "ao_distance dicing_rate is_caustics_caster is_caustics_receiver motion_steps",
    "scene.cycles": """
        ao_bounces ao_bounces_render dicing_camera dicing_rate fast_gi_method feature_set max_subdivisions
        offscreen_dicing_scale preview_dicing_rate rolling_shutter_duration shading_system
    """,
    "world.light_settings": "ao_factor",
}
# Cycles' quality settings, in whose place this engine has its own.
OUR_OWN = {
    "scene.cycles": """
        adaptive_min_samples caustics_reflective diffuse_bounces filter_width
        glossy_bounces guiding_training_samples max_bounces min_light_bounces min_transparent_bounces
        preview_adaptive_min_samples preview_samples sample_clamp_direct samples
        transmission_bounces transparent_max_bounces use_layer_samples volume_biased
        volume_bounces volume_max_steps volume_preview_step_rate volume_step_rate
    """,
    "material.cycles": "homogeneous_volume volume_interpolation volume_sampling volume_step_rate",
    "world.cycles": "homogeneous_volume volume_interpolation volume_sampling volume_step_size",
    "world.light_settings": "distance",
}
# They tune how Cycles reaches its picture: its noise, time, memory and artefacts.
PATH_TRACING = {
    "layer.cycles": "use_denoising",
    "light.cycles": "use_multiple_importance_sampling",
    "material.cycles": "emission_sampling",
    "object": "shadow_terminator_geometry_offset shadow_terminator_normal_offset",
    "object.cycles": "shadow_terminator_geometry_offset use_camera_cull use_distance_cull",
    "scene.cycles": """
        adaptive_threshold auto_scrambling_distance bake_type camera_cull_margin
        debug_bvh_layout debug_bvh_time_steps debug_bvh_type debug_texture_cache_preserve_unused
        debug_use_compact_bvh debug_use_cpu_avx2 debug_use_cpu_sse42 debug_use_cuda_adaptive_compile
        debug_use_hair_bvh debug_use_hip_adaptive_compile debug_use_metal_adaptive_compile
        debug_use_optix_debug debug_use_spatial_splits debug_use_texture_cache_eviction denoiser
        denoising_input_passes denoising_prefilter denoising_quality denoising_use_gpu device
        direct_light_sampling_type distance_cull_margin guiding_directional_sampling_type
        guiding_distribution_type guiding_roughness_threshold light_sampling_threshold
        preview_adaptive_threshold preview_denoiser preview_denoising_input_passes
        preview_denoising_prefilter preview_denoising_quality preview_denoising_start_sample
        preview_denoising_upscale_quality preview_denoising_use_gpu preview_pause
        preview_scrambling_distance sample_offset sample_subset_length sampling_pattern scrambling_distance
        seed surface_guiding_probability texture_limit texture_limit_render texture_resolution
        texture_resolution_render tile_size time_limit use_adaptive_sampling use_animated_seed use_auto_tile
        use_camera_cull use_denoising use_deterministic_guiding use_distance_cull use_guiding
        use_guiding_direct_light use_guiding_mis_weights use_light_tree use_pixel_jitter
        use_preview_adaptive_sampling use_preview_denoising use_sample_subset use_surface_guiding
        use_volume_guiding volume_guiding_probability
    """,
    "scene.cycles_curves": "subdivisions",
    "scene.render": """
        anisotropic_filter preview_pixel_size threads threads_mode use_auto_generate_texture_cache
        use_persistent_data use_texture_cache
    """,
    "world.cycles": "sample_map_resolution sampling_method",
}
# They belong to the editors, to baking or to other engines.
NOT_READ_BY_CYCLES = {
    "camera": """
        background_images composition_guide_color display_size lens_unit passepartout_alpha
        show_background_images show_composition_center show_composition_center_diagonal
        show_composition_golden show_composition_golden_tria_a show_composition_golden_tria_b
        show_composition_harmony_tri_a show_composition_harmony_tri_b show_composition_thirds show_limits
        show_mist show_name show_passepartout show_safe_areas show_safe_center show_sensor
    """,
    "layer": """
        active_aov active_aov_index active_layer_collection active_lightgroup active_lightgroup_index
        depsgraph eevee use_ao use_pass_shadow use_pass_subsurface_color use_pass_subsurface_direct
        use_pass_subsurface_indirect
    """,
    "light": """
        contact_shadow_bias contact_shadow_distance contact_shadow_thickness cutoff_distance diffuse_factor
        shadow_buffer_bias shadow_buffer_clip_start shadow_cascade_count shadow_cascade_exponent
        shadow_cascade_fade shadow_cascade_max_distance shadow_color shadow_filter_radius
        shadow_jitter_overblur shadow_maximum_resolution show_cone specular_factor transmission_factor
        use_absolute_resolution use_contact_shadow use_custom_distance use_shadow_jitter use_square
        volume_factor
    """,
    "material": """
        alpha_threshold blend_method grease_pencil line_color line_priority lineart max_vertex_displacement
        metallic paint_active_slot paint_clone_slot preview_render_type refraction_depth roughness
        shadow_method show_transparent_back specular_color specular_intensity surface_render_method
        texture_paint_images texture_paint_slots thickness_mode
        use_backface_culling_lightprobe_volume use_preview_world
        use_raytrace_refraction use_screen_refraction use_sss_translucency use_thickness_from_shadow
        use_transparency_overlap volume_intersection_method
    """,
    "object": """
        active_material active_material_index active_selection_set active_shape_key active_shape_key_index
        animation_visualization display display_bounds_type empty_display_size empty_display_type
        empty_image_depth empty_image_offset empty_image_side grease_pencil_modifiers hide_probe_plane
        hide_probe_sphere hide_probe_volume hide_select hide_surface_pick image_user lineart lock_location
        lock_rotation lock_rotation_w lock_rotations_4d lock_scale motion_path selection_sets shader_effects
        show_all_edges show_axis show_bounds show_empty_image_only_axis_aligned
        show_empty_image_orthographic show_empty_image_perspective show_in_front show_name
        show_texture_space show_transparent show_wire use_camera_lock_parent use_empty_image_alpha
        use_grease_pencil_lights use_mesh_mirror_x use_mesh_mirror_y use_mesh_mirror_z
        use_shape_key_edit_mode
    """,
    "scene": """
        active_clip allow_preroll annotation audio_distance_model audio_doppler_factor audio_doppler_speed
        audio_volume compositor_effects cursor display eevee frame_preview_end frame_preview_start
        grease_pencil grease_pencil_settings hydra keying_sets keying_sets_all lock_frame_selection_to_range
        playback_loop_mode safe_areas sequencer_colorspace_settings show_keys_from_selected_only
        show_subframe sync_mode time_jump_delta time_jump_unit tool_settings transform_orientation_slots
        unit_settings use_audio use_audio_scrub use_preview_range use_stamp_note wrap_timeline_navigation
    """,
    "scene.render": """
        bake bake_bias bake_margin bake_margin_type bake_samples bake_type bake_user_scale hair_subdiv
        hair_type sequencer_gl_preview simplify_gpencil simplify_gpencil_antialiasing
        simplify_gpencil_modifier simplify_gpencil_onplay simplify_gpencil_shader_fx simplify_gpencil_tint
        simplify_gpencil_view_fill simplify_volumes use_bake_clear use_bake_lores_mesh use_bake_multires
        use_bake_selected_to_active use_bake_user_scale use_compositor_frames_cache use_high_quality_normals
        use_lock_interface use_render_cache use_sequencer_override_scene_strip
    """,
    "world": """
        probe_resolution sun_angle sun_shadow_filter_radius sun_shadow_jitter_overblur
        sun_shadow_maximum_resolution sun_threshold use_eevee_finite_volume use_sun_shadow
        use_sun_shadow_jitter
    """,
    "world.cycles_visibility": "shadow",
    "world.mist_settings": "height intensity use_mist",
}
# The material's compiler warns of these, since they matter only with some trees.
WARNED_WITH_THE_TREE = {"material": "use_transparent_shadow"}
