# The whole request, for wigglewell 0.5.0
device:
  strain: {xy: 0.001}
growth: {interdiffusion_nm: 0.3}
tolerances: {layer_error_nm: 0.05, blur_tolerance: 0.25, shear_tolerance: 0.2}
statistics: {threshold_ueV: 1000.0}
limits: {min_holding_time_s: 86400.0}
model: real_atoms
sampling: {until_decided: true}
