"""The opening chapter: ranks, simulation, the bootstrap and the ledger."""
