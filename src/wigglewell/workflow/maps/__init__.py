"""Parameter maps: their axes, the points of one batch, and the file that joins all batches."""
