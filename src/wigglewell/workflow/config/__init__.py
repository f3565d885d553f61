"""What can a config say? Its schema, its short forms, and errors that name the key."""
