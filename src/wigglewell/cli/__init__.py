"""The `wigglewell` command. Its list of commands imports nothing heavy, and each command imports only what it needs."""
