"""How does an answer read? Its text for a terminal or a notebook, made from the answer's JSON."""
