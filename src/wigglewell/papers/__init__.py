"""The papers that go with an order: a sheet for the grower, a comparison of wafers, and the report that holds both."""
