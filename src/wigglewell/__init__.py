"""Valley splitting of Si/SiGe quantum wells."""
