"""Where shear comes from: long structures along [110] that are stressed, and the elasticity of the wafer under them."""
