"""From a laboratory's need to a short list of recipes, and to the papers that go with an order."""
