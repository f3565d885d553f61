"""What can be said of a profile? Each quantity is declared once, and every outlet renders from that list."""
