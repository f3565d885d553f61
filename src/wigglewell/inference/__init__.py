"""From measured splittings to the Rice law behind them."""
