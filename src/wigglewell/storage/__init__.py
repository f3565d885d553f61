"""Files that we write: atomic, versioned and self-describing."""
