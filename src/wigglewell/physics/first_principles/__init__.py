"""A check of the models by density-functional theory, on superlattices that are small enough for ABINIT."""
