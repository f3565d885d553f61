"""What is each column, and in which unit? Every guess about a table is made here, with its reason."""
