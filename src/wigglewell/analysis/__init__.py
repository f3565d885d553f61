"""Results as labelled xarray datasets, one module for each kind."""
