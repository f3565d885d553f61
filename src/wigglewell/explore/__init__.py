"""How does a grower ask in a browser? A local page over the public API and the command line, with no physics."""
