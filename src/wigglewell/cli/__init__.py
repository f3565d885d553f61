"""The `wigglewell` command. Parsing imports nothing heavy, and each command imports only what it needs."""
