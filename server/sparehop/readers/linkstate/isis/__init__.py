"""IS-IS: a module for each way of printing a database, and the network that its LSPs describe."""
