# A laboratory with an ordinary CVD reactor. The values are typical, and no measurement of ours, so put in your own.
# Give it to any command with --setup, to Python with setup=, and to the workflow with --config setup=FILE.

model: atomistic # the one to trust for a real wafer. Without this line, `recommend` also checks with real atoms

device:
  density_cm2: 4.0e+11 # of the electron gas beside the dots; it sets the field and its range
  orbital_energy_mev: 3
  strain:
    substrate_ge: 0.3 # that of the relaxed buffer

# What shears the well. In its place, you can give device.strain.xy and the range tolerances.shear.
structure:
  shape: window
  width_nm: 500
  height_nm: 100
  stress_gpa: 1
  depth_nm: 35

growth:
  four_tau_nm: 0.7 # the interfaces' width in a microscope

tolerances:
  ge_scale: [0.95, 1.05] # factors on all Ge
  growth_rate: [0.97, 1.03] # factors on all thicknesses
  layer_error_nm: 0.05 # by which each layer misses its thickness, from run to run

limits: # for designs
  min_mobility_cm2_Vs: 15000
  thinnest_layer_nm: 0.25

surroundings: # for the grower's sheet
  spacer_nm: 32
  cap_nm: 2

statistics:
  threshold_ueV: 250 # the splitting that your qubits need
  magnetic_field_t: 1
