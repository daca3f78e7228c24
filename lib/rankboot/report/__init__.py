"""The claims ledger, tables, figures, notebook execution and HTML."""
